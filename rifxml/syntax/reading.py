"""From a file or a string to a sound tree, in whichever syntax it is."""

from collections.abc import Mapping
from contextlib import suppress

from ..diagnostics import Diagnostic, RifError, clip, listing, usage_error
from ..diagnostics.limits import MAX_TEXT_BYTES, MAX_XML_BYTES
from ..diagnostics.source import Source
from ..standard import iri
from ..standard.names import EDITIONS
from .compression import unpacked
from .encoding import decode
from .files import check_size
from .parsed import Options, Parsed
from .rdf.detection import may_be_text, may_hold_rules
from .xml.detection import is_xml


def checked_edition(edition: object) -> str:
    if str(edition).lower() not in EDITIONS:
        raise usage_error(
            f"unknown edition {edition}", f"the editions are {listing(EDITIONS, 'and')}"
        )
    return str(edition).lower()


def checked_options(
    edition: str | None, prefixes: Mapping[str, str] | None, base: str | None
) -> Options:
    for name, stem in (prefixes or {}).items():
        if not iri.is_prefix_name(name):
            raise usage_error(f'"{clip(name)}" cannot be the name of a prefix')
        if fault := iri.absolute_fault(stem):
            raise usage_error(f"the prefix {name} stands for no IRI: {fault}")
    if base is not None and (fault := iri.absolute_fault(base)):
        raise usage_error(f"the base is no IRI: {fault}")
    return Options(
        None if edition is None else checked_edition(edition), dict(prefixes or {}), base
    )


def read(content: str | bytes, name: str, options: Options) -> Parsed:
    check_size(name, len(content), MAX_XML_BYTES, "any input")
    source, warnings = decode(
        name, content if isinstance(content, str) else unpacked(name, content)
    )
    if may_hold_rules(source.data):
        return _read_graph(source, options, warnings)
    return _read_rif(source, options, warnings)


def _read_graph(source: Source, options: Options, warnings: list[Diagnostic]) -> Parsed:
    from .rdf.graphs import Graph
    from .rdf.reader import read_rules

    try:
        graph = Graph(source.name, source.text, base=options.base)
        graph.warnings += warnings
        return read_rules(graph, options)
    except RifError as error:
        if error.diagnostics[0].code == "rdf-syntax" and may_be_text(source.data):
            with suppress(RifError):
                return _read_rif(source, options, warnings)
        raise


def _read_rif(source: Source, options: Options, warnings: list[Diagnostic]) -> Parsed:
    if is_xml(source.data):
        from .xml.reader import read_xml

        return read_xml(source, options, warnings)
    from .presentation.reading.reader import read_text

    check_size(source.name, len(source.data), MAX_TEXT_BYTES, "presentation syntax")
    return read_text(source, options, warnings)
