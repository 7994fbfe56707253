"""Write every generated file anew: python -m tools.regenerate"""

import json
from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path

import rifxml
from conformance import own
from rifxml.built_in_reference import all_entries
from rifxml.diagnostics.codes import codes, description
from rifxml.languages.importing.turtle_terms import TOKENS
from rifxml.syntax.presentation.tables import analyse

from . import language_tables, phrasebook

ROOT = Path(__file__).parent.parent
EDITIONS = ("rec", "2008", "conditions")
_START, _END = "<!-- generated: begin -->\n", "<!-- generated: end -->\n"


def generated() -> dict[str, Callable[[], str]]:
    """Each file's path, and the function that makes its text."""
    files: dict[str, Callable[[], str]] = {}
    for dialect in "fld", "bld", "core", "prd", "caspd", "clpwd":
        files[f"schemas/{dialect}.xsd"] = partial(rifxml.schema, dialect)
    for dialect in "fld", "bld", "core":
        files[f"schemas/{dialect}-2008.xsd"] = partial(rifxml.schema, dialect, edition="2008")
    for ending in "xsd", "dtd":
        make = partial(rifxml.schema, "fld", edition="conditions", dtd=ending == "dtd")
        files[f"schemas/conditions.{ending}"] = make
    for edition in EDITIONS:
        files[f"rifxml/syntax/presentation/grammars/{edition}.json"] = partial(
            _parse_table, edition
        )
    for language, tokens in ("jena", ""), ("swrl", ""), ("sparql", TOKENS), ("n3", TOKENS):
        folder = f"rifxml/languages/{language}"
        make = partial(_parse_table, language, str(ROOT / folder), tokens)
        files[f"{folder}/{language}.json"] = make
    pages = {"diagnostics": _diagnostics, "editions": _mapping, "built-ins": _built_ins}
    pages |= {"language-tables": language_tables.page, "phrasebook": phrasebook.page}
    for name, part in pages.items():
        files[f"docs/{name}.md"] = partial(_page, f"docs/{name}.md", part)
    return files


def _parse_table(*grammar: str) -> str:
    return json.dumps(analyse(*grammar), separators=(",", ":")) + "\n"


def _page(path: str, part: Callable[[], str]) -> str:
    before, _, rest = (ROOT / path).read_text(encoding="utf-8").partition(_START)
    return before + _START + part() + _END + rest.partition(_END)[2]


def _diagnostics() -> str:
    rows = "".join(f"| [`{name}`](#{name}) | {each.summary} |\n" for name, each in codes().items())
    entries = "".join(f"\n### {name}\n\n{description(each)}" for name, each in codes().items())
    return f"| code | meaning |\n| --- | --- |\n{rows}{entries}"


def _built_ins() -> str:
    parts = []
    for group, entries in groupby(all_entries(), key=lambda each: each.group):
        rows = [
            (f"`{e.name}`" + " †" * (not e.is_standard), e.arguments, e.gives, f"`{e.example}`")
            for e in entries
        ]
        heading = "built-in", "arguments", "gives", "example"
        parts += f"## {group}\n", language_tables.table(heading, rows)
    return "\n".join(parts)


def _mapping() -> str:
    rows = [
        "| construct | " + " | ".join(f"`{each}`" for each in EDITIONS) + " |",
        "| --- " * 4 + "|",
    ]
    for group, case in own.cases():
        if group == "side-by-side":
            document = rifxml.loads(case["input"])
            rows.append(
                f"| {case['name']} | " + " | ".join(_cell(document, e) for e in EDITIONS) + " |"
            )
    return "\n".join(rows) + "\n"


def _cell(document: rifxml.Document, edition: str) -> str:
    try:
        text, xml = document.to_ps(edition), document.to_xml(edition)
    except rifxml.RifError:
        return "refused"
    xml = "".join(line.strip() for line in xml.split("\n")[1:])
    xml = xml.replace(f' xmlns="{own.ENTITIES["rif"]}"', "")
    for name, iri in own.ENTITIES.items():
        xml = xml.replace(iri, f"&{name};")
    text = " ".join(text.split()).replace("( ", "(").replace(" )", ")")
    return f"`{text}`<br>`{xml}`".replace("|", "\\|")


if __name__ == "__main__":
    for name, make in generated().items():
        (ROOT / name).write_text(make(), encoding="utf-8", newline="\n")
