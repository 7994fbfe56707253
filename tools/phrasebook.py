"""The manual's phrasebook: the same rules in RIF and in each other language.

The exporters write SPARQL, N3 and Jena. SWRL as text and SHACL have no exporter, so phrasebook.toml
has those. Each text is then imported, and has to give the triples that the RIF gives.
"""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent

import rifxml
from rifxml.standard.names import KNOWN_PREFIXES, SHACL, SWRL
from rifxml.syntax.files import Held

_PREFIXES = KNOWN_PREFIXES | {"ex": "http://example.org/e#"}
_IN_SOURCES = {name: _PREFIXES[name] for name in ("ex", "xsd")}
_IN_SOURCES |= {"sh": SHACL, "swrlb": SWRL.replace("swrl#", "swrlb#")}
_NAMES = {"sparql": "SPARQL", "n3": "N3", "jena": "Jena", "swrl": "SWRL", "shacl": "SHACL"}
_FENCES = {"sparql": "sparql", "shacl": "turtle"}
_DECLARED = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in _IN_SOURCES.items())


def page() -> str:
    book = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    data = Held("data.ttl", (_DECLARED + book["data"]).encode())
    return "\n".join(part for phrase in book["phrase"] for part in _phrase(phrase, data))


def _phrase(phrase: dict[str, str], data: Held) -> Iterator[str]:
    def triples(document: rifxml.Document) -> set[str]:
        lines = rifxml.infer(document, data=data, new=True).to_nt().splitlines()
        return {re.sub(r"_:\w+", "_:", each) for each in lines if "urn:rifxml:" not in each}

    rules = rifxml.loads(f"Group({phrase['rif']})", prefixes=_PREFIXES)
    assert (expected := triples(rules)), phrase["title"]
    yield f"## {phrase['title']}\n\n{_block('RIF', '', phrase['rif'])}"
    for language, name in _NAMES.items():
        try:
            text = phrase.get(language) or rifxml.export(rules, language).text
        except rifxml.RifError as refusal:
            yield f"**{name}** is refused: {refusal.diagnostics[0].message}.\n"
            continue
        declared = _DECLARED * (language in ("swrl", "shacl"))
        imported = rifxml.import_rules(
            text=declared + text, language=language, prefixes=_IN_SOURCES
        )
        assert triples(imported) == expected, (phrase["title"], language)
        yield _block(name, _FENCES.get(language, ""), text)


def _block(name: str, fence: str, text: str) -> str:
    """Without the prefixes and the comments."""
    lines = (e for e in dedent(text).splitlines() if e and not e.startswith(("#", "PREFIX", "@")))
    return f"**{name}**\n\n```{fence}\n" + "\n".join(lines) + "\n```\n"
