"""The manual's tables of what `import` and `export` take, from the cases that the tests run."""

from collections.abc import Iterable, Sequence

from conformance import exports, imports
from rifxml.languages.exporting.refusals import DIFFERENCES as OF_EXPORTS
from rifxml.languages.importing.differences import DIFFERENCES as OF_IMPORTS
from rifxml.standard.names import LANGUAGES

_NAMES = {"sparql": "SPARQL", "n3": "N3", "swrl": "SWRL", "jena": "Jena"}
_EXPORTED = "These tables come from [cases](../conformance/exports.toml) that run on each engine."
_CALLED = """A built-in whose arguments are all constants is computed during the export.
`fn:current-dateTime` and `fn:current-date` are refused, since that would freeze the time.
On variables, these are taken. `func:substring` needs constant positions, and `pred:matches` a
constant pattern with no flags, no back-reference, and no class escape but `\\d`."""
_IMPORTED = """These tables come from [cases](../conformance/imports.toml) that run on `infer` and
on the language's own engine. A built-in that is not listed is refused by name."""


def page() -> str:
    return f"{_of_imports()}\n{_of_exports()}"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = heading, ["---"] * len(heading), *rows
    cells = ((cell.replace("|", "\\|") for cell in line) for line in lines)
    return "".join(f"| {' | '.join(each)} |\n" for each in cells)


def _worded(outcome: str) -> str:
    return outcome if outcome in ("yes", "no") else f"yes, but: {outcome}"


def _of_exports() -> str:
    differences = (
        (name, message.format("the target"), hint) for name, (message, hint) in OF_EXPORTS.items()
    )
    listed = (each for each in exports.constructs() if "sparql" in each)
    constructs = ((case["name"], *_exported(case)) for case in listed)
    alike: dict[tuple[str, ...], list[str]] = {}
    for case in exports.built_in_cases():
        alike.setdefault(_exported(case), []).append(f"`{case['name']}`")
    alike[("no",) * len(_NAMES)] = ["all others"]
    in_order = sorted(alike, key=lambda each: each.count("no"))
    parts = (
        f"## Exports\n\n{_EXPORTED}\n",
        table(("construct", *_NAMES.values()), constructs),
        _CALLED + "\n",
        table(("built-ins", *_NAMES.values()), ((", ".join(alike[e]), *e) for e in in_order)),
        "### Where a target differs\n",
        table(("name", "difference", "so"), differences),
    )
    return "\n".join(parts)


def _exported(case: exports.Case) -> tuple[str, ...]:
    return tuple(_worded(exports.outcome(case, target)) for target in _NAMES)


def _of_imports() -> str:
    differences = ((name, each.message, each.hint) for name, each in OF_IMPORTS.items())
    parts = [f"## Imports\n\n{_IMPORTED}\n"]
    for language in LANGUAGES:
        listed = (each for each in imports.constructs(language) if each.get("listed", True))
        constructs = ((each["name"], _worded(each["outcome"]), _dialect(each)) for each in listed)
        parts.append(f"### From {(_NAMES | {'shacl': 'SHACL'})[language]}\n")
        parts.append(table(("construct", "taken", "as"), constructs))
        if built_ins := _imported_built_ins(language):
            parts.append(table(("built-ins", "may draw the warning"), built_ins))
    parts += "### Where a source differs\n", table(("name", "difference", "so"), differences)
    return "\n".join(parts)


def _dialect(case: imports.Case) -> str:
    return case.get("dialect", "Core") if case["outcome"] != "no" else ""


def _imported_built_ins(language: str) -> list[tuple[str, str]]:
    """Those whose cases draw the same warnings share a row."""
    warnings: dict[str, set[str]] = {}
    for case in imports.built_in_cases(language):
        outcome, _ = imports.outcome(imports.sources(case)[0])
        warnings.setdefault(case["built_in"], set()).update(outcome.split(", "))
    alike: dict[str, list[str]] = {}
    for name, own in warnings.items():
        alike.setdefault(", ".join(sorted(own - {"yes"})), []).append(f"`{name}`")
    return [(", ".join(alike[each]), each) for each in sorted(alike)]
