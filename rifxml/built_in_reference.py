"""The reference of the built-ins: for each its arguments, what it gives, and an example.

The table in standard/built_ins.py says which there are, and built_ins.toml has the words.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from os.path import dirname, join
from textwrap import fill
from typing import Any, NamedTuple

from . import api
from .diagnostics import usage_error
from .diagnostics.suggestions import did_you_mean
from .standard.built_ins import (
    OF_THE_PRESENT,
    BuiltIn,
    built_ins,
    hint_of_xpath,
    standard_built_ins,
)
from .standard.names import KNOWN_PREFIXES, MATH, SPARQL, abbreviate

# The examples of fn:current-dateTime and fn:current-date are at this time.
NOW = "2024-02-29T10:00:00Z"
_UNDECLARED = {"math": MATH, "sparql": SPARQL}  # a document always has to declare these
_PREFIXES = KNOWN_PREFIXES | _UNDECLARED


class Entry(NamedTuple):
    """`example` is a condition that holds, or else an action."""

    name: str
    group: str
    arguments: str
    gives: str
    example: str
    is_standard: bool


@cache
def _words() -> dict[str, Any]:
    with open(join(dirname(__file__), "standard", "built_ins.toml"), "rb") as file:
        return tomllib.load(file)


def name_of(iri: str) -> str:
    own = (f"{name}:{iri[len(e) :]}" for name, e in _UNDECLARED.items() if iri.startswith(e))
    return next(own, abbreviate(iri))


def all_entries() -> list[Entry]:
    """In the order of their groups, and then of the operations there."""
    order = [operation for group in _words()["groups"].values() for operation in group]
    return _entries(sorted(built_ins(), key=lambda each: order.index(built_ins()[each].operation)))


def _entries(iris: Sequence[str]) -> list[Entry]:
    """The functions' examples get their results from one run."""
    found = {iri: _without_result(iri, built_ins()[iri]) for iri in iris}
    functions = [each for each in iris if built_ins()[each].role == "function"]
    facts = "\n".join(f"_result({n} {found[iri].example})" for n, iri in enumerate(functions))
    document = api.loads(f"Group({facts})", prefixes=KNOWN_PREFIXES)
    answers = api.query(document, "_result(?n ?value)", now=NOW).to_table()
    for iri, row in zip(functions, answers.splitlines()[1:], strict=True):
        found[iri] = found[iri]._replace(example=f"{found[iri].example} = {row.split(None, 1)[1]}")
    return list(found.values())


def _without_result(iri: str, built_in: BuiltIn) -> Entry:
    words, name = _words(), name_of(iri)
    group = next(each for each, own in words["groups"].items() if built_in.operation in own)
    names, gives, example = words["groups"][group][built_in.operation]
    types, datatype = built_in.types.split(), abbreviate(built_in.datatype)
    text = words["texts"].get(datatype.partition(":")[2], "7")
    fillings = {"type": datatype, "text": text, "other": '"ann"' if text[-1].isdigit() else "7"}
    for place, kind in enumerate(types):
        fillings |= zip((f"{place}", f"{place}+"), words["samples"].get(kind, ()), strict=False)

    def filled(template: str) -> str:
        return re.sub(r"\{([\w+]+)\}", lambda found: fillings[found[1]], template)

    call = f"{abbreviate(iri)}({filled(words['examples'].get(name, example))})"
    return Entry(
        name,
        group,
        ", ".join(_arguments(names.split(), types)) or "none",
        filled(gives) + f" The example is at {NOW}." * (iri in OF_THE_PRESENT),
        f"Execute({call})" if built_in.role == "action" else f"External({call})",
        iri in standard_built_ins(),
    )


def _arguments(names: list[str], types: list[str]) -> Iterator[str]:
    for name, kind in zip(names, types, strict=True):
        count = {"?": ", optional", "*": ", any number"}.get(kind[-1], "")
        yield f"{name} ({kind.rstrip('?*')}{count})"


def explanation(name: str) -> str:
    """Of a built-in, by its usual prefix or by its IRI."""
    prefix, _, local = (iri := name.strip("<>")).partition(":")
    iri = _PREFIXES[prefix] + local if prefix in _PREFIXES else iri
    if iri not in built_ins():
        hint = (
            hint_of_xpath(iri)
            or meant_by(local or name)
            or did_you_mean(name, map(name_of, built_ins()))
        )
        raise usage_error(f"unknown built-in {name}", hint or "docs/built-ins.md lists them all")
    (entry,) = _entries([iri])
    lacks = "RIF lacks this built-in, so other tools may not run it." * (not entry.is_standard)
    prefix = entry.name.partition(":")[0]
    declared = f"Its prefix is declared by Prefix({prefix} <{_PREFIXES[prefix]}>)."
    parts = f"Arguments: {entry.arguments}", entry.gives, lacks, declared
    told = "\n\n".join(fill(each, 100, break_on_hyphens=False) for each in parts if each)
    return f"{entry.name} ({built_ins()[iri].role})\n\n{told}\n\n    {entry.example}\n"


def meant_by(word: str) -> str:
    """For a word with no prefix, a hint at the built-in of that name if there is one."""
    names = (each for each in map(name_of, built_ins()) if each.endswith(f":{word}"))
    return next((f"did you mean {each}?" for each in names), "")
