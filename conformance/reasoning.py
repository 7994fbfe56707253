"""Run the cases in reasoning.toml. README.md describes their keys."""

import tomllib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import rifxml
from rifxml.syntax.files import Held

from .own import PREFIXES
from .trees import Check, require

_CASES = Path(__file__).with_name("reasoning.toml")
_ALLOWED = {
    "yes": ("yes",),
    "no": ("no",),
    "undefined": ("undefined",),
    "undecided": ("cannot decide",),
    "never_yes": ("no", "cannot decide"),
    "never_no": ("yes", "cannot decide"),
}
_TURTLE = """@prefix ex: <http://example.org/e#> . @prefix xs: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
"""
# An endless search is to end soon.
_BOUNDS = {"timeout": 20, "max_facts": 3000}


def checks(path: Path = _CASES) -> Iterator[Check]:
    groups = tomllib.loads(path.read_text(encoding="utf-8"))
    for text in groups.pop("built_ins"):
        yield Check("reasoning: built-ins", text, partial(run, {"name": text, "yes": [text]}))
    for group, cases in groups.items():
        yield from (
            Check(f"reasoning: {group}", case["name"], partial(run, case)) for case in cases
        )


def run(case: dict[str, Any]) -> None:
    known = {"name", "rules", "data", "profile", "semantics", "queries", *_ALLOWED}
    require(case.keys() <= known, "the case's keys are wrong")
    rules = rifxml.loads(f"Group(\n{case.get('rules', '')}\n)", prefixes=PREFIXES)
    options = _BOUNDS | {key: case[key] for key in ("profile", "semantics") if key in case}
    if "data" in case:
        options["data"] = Held("data.ttl", (_TURTLE + case["data"]).encode())
    for key, allowed in _ALLOWED.items():
        for text in case.get(key, ()):
            patience = {"timeout": 3} if key.startswith("never") else {}
            for why in False, True:
                result = rifxml.entails(rules, text, why=why, **options | patience)
                require(result.answer in allowed, f"{text}: {result.answer} {result.reason}")
                is_cut = any(each.code == "limit" for each in result.diagnostics)
                require(bool(patience) or not is_cut, f"{text} is not explained")
    for text, expected in case.get("queries", {}).items():
        rows = rifxml.query(rules, text, **options).to_table().split("\n")[1:-1]
        require([" ".join(row.split()) for row in rows] == expected, f"{text}: {rows}")
