"""The cases of exports.toml, and one for each built-in. They also make the tables of the manual."""

import re
import tomllib
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import rifxml
from rifxml.languages.exporting.refusals import DIFFERENCES
from rifxml.standard.built_ins import built_ins
from rifxml.standard.names import STANDARD_PREFIXES, abbreviate

from .engines import ENGINES, INSTALLED, Triples, in_own_words, inferred
from .trees import Check, require

PREFIXES = STANDARD_PREFIXES | {"ex": "http://example.org/e#"}
TURTLE = "".join(f"@prefix {name}: <{stem}> .\n" for name, stem in PREFIXES.items())
Case = dict[str, Any]

# Each built-in meets all of these that are of its types, and some that are not.
_VALUES = {
    "numeric": ["0", "1", "2", "-7", "7", "2.5", "-0.5", '"12"^^xs:int'],
    "string": ['""', '"a"', '"Abc é"', '"bc"', '" 12 "', '"1.5"', '"b"^^xs:token', '"urn:a:b"'],
    "boolean": ["true", "false"],
    "dateTime": [
        f'"{each}"^^xs:dateTime'
        for each in ("2020-01-01T00:30:00+01:00", "2019-12-31T23:30:00", "2019-12-31T23:45:10.5Z")
    ]
    + [
        '"2019-12-31T20:10:00-03:30"^^xs:dateTime',
        '"2019-12-31T23:09:00-00:45"^^xs:dateTime',
        '"2019-12-31T23:45:10.500000001Z"^^xs:dateTime',
        '"2020-01-01T05:15:10.5+05:30"^^xs:dateTimeStamp',
    ],
    "date": [f'"{each}"^^xs:date' for each in ("2020-01-01", "2020-01-01+05:00", "1999-02-03Z")]
    + ['"2020-01-01-00:30"^^xs:date'],
}
# Only the built-ins of these types meet them.
_RARE_VALUES = {
    "time": [f'"{each}"^^xs:time' for each in ("13:00:00.5+01:00", "23:30:00Z", "12:00:00.5Z")],
    "yearMonthDuration": [f'"{each}"^^xs:yearMonthDuration' for each in ("P1Y", "P13M", "-P2Y1M")],
    "dayTimeDuration": [
        f'"{each}"^^xs:dayTimeDuration' for each in ("P1D", "PT24H", "-P1DT2M0.5S")
    ],
    "list": ["(1 <urn:a:b>)", '("a")'],
}
# For each difference that Jena or Pellet has, the values that it says may come out otherwise.
_DIFFERING = {
    "datatypes": r"ex:type",
    "text": r"@en|ex:type",
    "integers": r"^-?\d\.5",
    "whole": r"e0|float",
    "fractions": r"float|^0$",
    "equal": r"^-?\d\.5|e0|float|Stamp",
    "zones": r'(T[\d:.]+|"[\d-]+)"\^',
    "edges": r'^0$|^""$',
}
_STRANGERS = ["<urn:a:b>", "[]", '"b"@en', '"1"^^ex:type', '"P1D"^^xs:dayTimeDuration']
_STRANGERS += ['"12:00:00"^^xs:time', '"urn:a:b"^^xs:anyURI']
# These are left out where a warning says that they may come out otherwise.
_DOUBLES = ["1e0", "-2.5e0", '"3"^^xs:float']
_ESCAPED = ['"a\\nb"', '"n"', '"\\"\\\\"']
_CONSTANTS = {"matches": ['"^.b?c.*$|[0-9]\\\\.\\\\d"'], "substring": ["2", "3"]}


def constructs() -> list[Case]:
    with open(Path(__file__).with_name("exports.toml"), "rb") as file:
        return list(tomllib.load(file)["case"])


def document_of(case: Case) -> rifxml.Document:
    return rifxml.loads(f"Group({case['rules']}\n)", prefixes=PREFIXES)


def outcome(case: Case, target: str) -> str:
    """`yes`, `no`, or the names of the differences that the export warns of."""
    try:
        found = rifxml.export(document_of(case), target).diagnostics
    except rifxml.RifError as error:
        require({e.code for e in error.diagnostics if e.severity == "error"} == {"no-form"}, error)
        return "no"
    hints = {each.hint for each in found}
    return ", ".join(name for name, (_, hint) in DIFFERENCES.items() if hint in hints) or "yes"


def built_in_cases() -> Iterator[Case]:
    """A rule that calls the built-in on values from the data."""
    for name, built_in in built_ins().items():
        types = [each.rstrip("*") for each in built_in.types.split() if each[-1] != "?"]
        types *= 2 if built_in.types == "any*" else 1
        constants = _CONSTANTS.get(name.rpartition("#")[2], [])
        types = types[:1] if constants else types
        variables = [f"?a{n}" for n in range(len(types))]
        call = f"External(<{name}>({' '.join(variables + constants)}))"
        given = f"?c[{' '.join(f'ex:a{n} -> {each}' for n, each in enumerate(variables))}]"
        rule = f"?c[ex:result -> {call}] :- {given}"
        if built_in.role == "predicate":
            rule = f"?c # ex:True :- And({given} {call})"
        if built_in.role != "action":
            rules = f"Forall ?c {' '.join(variables)} ({rule})"
            yield {"name": abbreviate(name), "rules": rules, "types": types}


def _data(types: list[str], differences: set[str], target: str) -> str:
    def values(kind: str) -> list[str]:
        own = (_VALUES | _RARE_VALUES).get(kind) or [
            value for each in _VALUES.values() for value in each
        ]
        others = [each[1] for other, each in _VALUES.items() if other != kind] + _STRANGERS
        found = own + (others if len(types) == 1 else others[::3])
        found += _DOUBLES * differences.isdisjoint(("floats", "text", "spelling"))
        found += _ESCAPED * (kind == "string" and "escapes" not in differences)
        is_typed = len(types) == 1 or kind in _VALUES or kind in _RARE_VALUES
        fewer = found if is_typed else [*found[::2], '"urn:a:b"', "<urn:a:b>"]
        if target in ("jena", "swrl"):
            # Jena 2.10 does not know xs:dateTimeStamp.
            unfit = [*(_DIFFERING.get(each) for each in differences), "Stamp" * (target == "jena")]
            fewer = [e for e in fewer if not any(re.search(p, e) for p in filter(None, unfit))]
        return list(dict.fromkeys(fewer))

    return "".join(
        f"ex:c{number} " + " ; ".join(f"ex:a{n} {value}" for n, value in enumerate(row)) + " .\n"
        for number, row in enumerate(product(*map(values, types)))
    )


def imported_again(text: str, data: str) -> Triples:
    return inferred(rifxml.import_rules(text=text), data)


def run(case: Case, target: str, comes_back: bool = False) -> None:
    """With `comes_back`, an import of the export and `infer` take the engine's place."""
    found = outcome(case, target)
    require(found == case.get(target, found), f"the outcome is {found}")
    if found == "no":
        require(target in case or "types" in case, "the case is refused")
        return
    document, is_call = document_of(case), "types" in case
    data = TURTLE + (
        _data(case["types"], set(found.split(", ")), target) if is_call else case.get("data", "")
    )
    expected = inferred(document, data)
    engine = imported_again if comes_back or "pellet" in found else ENGINES[target]
    got = engine(rifxml.export(document, target).text, data)
    if target == "swrl":
        expected, got = in_own_words(expected), in_own_words(got)
    if is_call:
        # Engines respell the data.
        expected, got = ({t for t in each if "#a" not in str(t[1])} for each in (expected, got))
    if got != expected:
        wrong = tuple(f"ex:{str(each[0]).rpartition('#')[2][:-1]} " for each in got ^ expected)
        given = [line for line in data.split("\n") if line.startswith(wrong)]
        require(
            False, f"only infer: {expected - got}\nonly {target}: {got - expected}\nfrom {given}"
        )
    require(
        expected and (is_call or expected != inferred(document_of({"rules": ""}), data)),
        "nothing follows",
    )


def checks() -> Iterator[Check]:
    for target in INSTALLED:
        for kind, cases in ("constructs", constructs()), ("built-ins", built_in_cases()):
            for case in cases:
                yield Check(f"export to {target}: {kind}", case["name"], partial(run, case, target))
