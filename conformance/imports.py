"""The cases of imports.toml, which describes their keys. They also make the manual's tables."""

import re
import tempfile
import tomllib
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import rifxml
from rifxml.languages.importing.differences import DIFFERENCES
from rifxml.languages.n3.syntax import PREFIXES as OF_N3
from rifxml.standard.names import LANGUAGES, SHACL, STANDARD_PREFIXES

from . import java_engines, swrl_text
from .engines import (
    EX,
    HAS_PYSHACL,
    INSTALLED,
    Triples,
    by_value,
    in_own_words,
    on_eye_unless_broken,
    on_pyshacl,
    once_on_oxigraph,
)
from .trees import Check, require

PREFIXES = STANDARD_PREFIXES | swrl_text.PREFIXES | {"ex": EX, "sh": SHACL}
PREFIXES |= {name: OF_N3[name] for name in ("log", "math", "string", "list", "time")}
SPARQL = "".join(f"PREFIX {name}: <{stem}>\n" for name, stem in PREFIXES.items())
TURTLE = "".join(f"@prefix {name}: <{stem}> .\n" for name, stem in PREFIXES.items())
_RUNNERS = {"sparql": once_on_oxigraph, "shacl": on_pyshacl, "n3": on_eye_unless_broken}
# The languages whose engines are installed.
WITH_AN_ENGINE = [*INSTALLED, *["shacl"] * HAS_PYSHACL]
Case = dict[str, Any]
# Around a call: the rule's start, its conditions on ?a and ?b, and its two heads.
_FRAMES = {
    "jena": ("[", "(?c ex:{0} ?{0}) ", "{} -> (?c ex:r ?r)]", "{} -> (?c rdf:type ex:A)]"),
    "swrl": ("", "ex:{0}(?c, ?{0}) ^ ", "swrlb:{} -> ex:r(?c, ?r)", "swrlb:{} -> ex:A(?c)"),
    "sparql": ("CONSTRUCT { ?c ex:r ?r } { ", "?c ex:{0} ?{0} . ", "BIND({} AS ?r) }}", ""),
    "n3": ("{ ", "?c ex:{0} ?{0} . ", "{} }} => {{ ?c ex:r ?r }} .", "{} }} => {{ ?c a ex:A }} ."),
}


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("imports.toml").read_text(encoding="utf-8"))


def constructs(language: str) -> list[Case]:
    return [case | {"language": language} for case in _file()[language]["case"]]


def built_in_cases(language: str) -> Iterator[Case]:
    if language not in _FRAMES:
        return
    own, (start, given, function, test) = _file()[language], _FRAMES[language]
    beyond = ([*row, "it lacks this"] for row in own.get("built_ins_beyond_the_engine", ()))
    for call, a, b, result, *engine in (*own["built_ins"], *beyond):
        values = {name: value for name, value in (("a", a), ("b", b)) if value}
        rules = start + "".join(given.format(name) for name in values if f"?{name}" in call)
        derived = "a ex:A" if result == "yes" else f"ex:r {result}"
        yield {
            "language": language,
            "name": " ".join([call, *values.values()]),
            "built_in": _name_in(call, language),
            "rules": rules + (function if "?r" in call or not test else test).format(call),
            "data": "".join(f"ex:c ex:{name} {value} . " for name, value in values.items()),
            "derives": f"ex:c {derived} ." * bool(result),
            **({"engine": engine[0]} if engine else {}),
        }


def _name_in(call: str, language: str) -> str:
    """That of its first built-in, or else its operator."""
    if language == "n3":
        return re.search(r"\b(?:math|string|list|log|time):\w+", call)[0]
    return call.partition("(")[0] if call[0] != "?" else re.search(r" ((?:NOT )?\S+)", call)[1]


def cases(language: str) -> list[Case]:
    return [*constructs(language), *built_in_cases(language)]


def sources(case: Case) -> list[str]:
    """The case's rules in each syntax. The last is the one that an engine takes."""
    texts = [case["rules"]]
    if case["language"] == "swrl":
        texts.append(swrl_text.as_turtle(case["rules"], case.get("turtle")))
    return [(SPARQL if case["language"] == "sparql" else TURTLE) + each for each in texts]


def outcome(source: str) -> tuple[str, rifxml.Document | rifxml.RifError]:
    """`yes`, `no`, or the names of the differences that the import warns of."""
    try:
        document = rifxml.import_rules(text=source)
    except rifxml.RifError as error:
        return "no", error
    hints = {each.hint for each in document.diagnostics}
    names = (name for name, each in DIFFERENCES.items() if each.hint in hints)
    return ", ".join(names) or "yes", document


def derived(document: rifxml.Document, data: str) -> Triples | None:
    """What the RIF gives once it is written and read again. None if there is no model."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "data.ttl")).write_text(TURTLE + data, encoding="utf-8")
        try:
            facts = rifxml.infer(rifxml.loads(document.to_ps()), data=path)
        except rifxml.CannotDecide:
            return None
    return by_value(facts.to_nt(), "nt") - by_value(TURTLE + data, "turtle")


def on_its_engine(language: str, source: str, data: str) -> Triples | None:
    """Likewise on the language's own engine, as far as it is in the cases' own words."""
    if language in _RUNNERS:
        triples = _RUNNERS[language](source, TURTLE + data)
        return triples and in_own_words(triples - by_value(TURTLE + data, "turtle"))
    try:
        if language == "jena":
            triples = java_engines.on_jena(source, TURTLE + data)
        else:
            triples = java_engines.on_pellet(source + data + swrl_text.declarations(source + data))
    except java_engines.EngineFailure as failure:
        require("inconsistent" in str(failure), failure)
        return None
    return in_own_words(by_value(triples, "nt") - by_value(TURTLE + data, "turtle"))


def _expected(case: Case) -> Triples | None:
    return None if case.get("broken") else by_value(TURTLE + case.get("derives", ""), "turtle")


def run(case: Case) -> None:
    for source in sources(case):
        found, result = outcome(source)
        require(found == case.get("outcome", found), f"the outcome is {found}: {result}")
        if isinstance(result, rifxml.RifError):
            (error,) = result.diagnostics
            require("says" in case and case["says"] in error.message + error.hint, error)
            continue
        got = derived(result, case.get("data", ""))
        require(got == _expected(case), f"infer gives {got} from {result.to_ps()}")
        if "outcome" in case:
            dialects = rifxml.validate(result).dialects
            require(dialects[:1] == [case.get("dialect", "Core")], f"the RIF is {dialects}")


def run_on_its_engine(case: Case) -> None:
    expected = _expected(case)
    expected = expected and in_own_words(expected)
    # Pellet 2.3 now and then loses a result, or takes two individuals for different.
    for _ in range(5 if case["language"] == "swrl" else 1):
        got = on_its_engine(case["language"], sources(case)[-1], case.get("data", ""))
        if got == expected:
            return
    require(False, f"the engine gives {got}")


def for_an_engine(language: str) -> list[Case]:
    return [
        each for each in cases(language) if "engine" not in each and each.get("outcome") != "no"
    ]


def checks() -> Iterator[Check]:
    for language in LANGUAGES:
        for case in cases(language):
            yield Check(f"import from {language}", case["name"], partial(run, case))
        for case in for_an_engine(language) if language in WITH_AN_ENGINE else ():
            yield Check(
                f"import from {language}: its engine",
                case["name"],
                partial(run_on_its_engine, case),
            )
