"""From a file in another rule language to RIF's tree."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..diagnostics import Diagnostic, RifError, listing
from ..diagnostics.limits import MAX_XML_BYTES
from ..diagnostics.source import Source
from ..logic.imports import Folders, read_graph
from ..standard.names import LANGUAGES, SHACL
from ..syntax.compression import unpacked
from ..syntax.encoding import decode
from ..syntax.files import Held, check_size
from ..syntax.foreign import foreign_data
from ..syntax.imported import ParsedImport
from ..syntax.parsed import Options
from ..syntax.rdf.graphs import Graph, from_rdflib
from .detection import kind_of
from .importing.builder import Builder
from .importing.places import Places


class Importer:
    """What the caller says about an import. `language` is found from the file if not given."""

    def __init__(
        self, options: Options, folders: Folders, language: str | None, partial: bool
    ) -> None:
        self.options, self.folders = options, folders
        self.language, self.partial = language, partial

    def read(self, name: str, content: str | bytes) -> ParsedImport:
        check_size(name, len(content), MAX_XML_BYTES, "any input")
        content = content if isinstance(content, str) else unpacked(name, content)
        source, warnings = decode(name, content)
        if (kind := kind_of(source, self.language)) is None:
            raise _no_rules(source, self.language, foreign_data(source))
        if kind.syntax == "rdf":
            held = Held(name, source.data if isinstance(content, str) else content)
            return self._graph(partial(read_graph, held, self.folders, self.options.base))
        builder = self._builder(Places(source), kind.language, warnings)
        if kind.language == "jena":
            from .jena.reader import read_jena

            read_jena(builder, self.folders)
        elif kind.language == "sparql":
            from .sparql.reader import read_sparql

            read_sparql(builder)
        elif kind.language == "n3":
            from .n3.reader import read_n3

            read_n3(builder)
        else:
            from .swrl.reader import read_others

            return _unless_empty(builder, read_others(builder, kind.syntax))
        return _unless_empty(builder, builder.finish())

    def read_rdflib(self, graph: Any) -> ParsedImport:
        """Its triples are those that it has now, whatever happens to it later."""
        first = from_rdflib(graph, lenient=True)

        def again() -> Graph:
            assert first.of_rdflib is not None
            return first.with_triples(first.of_rdflib)

        return self._graph(again)

    def _graph(self, read: Callable[[], Graph]) -> ParsedImport:
        from . import graphs

        graph = read()
        builder = self._builder(Places(graph.source, graph.starts), self.language or "", [])
        return _unless_empty(builder, graphs.read_graph(builder, graph, read))

    def _builder(self, places: Places, language: str, warnings: list[Diagnostic]) -> Builder:
        builder = Builder(places, language, self.options, self.partial)
        builder.warnings += warnings
        return builder


def _unless_empty(builder: Builder, parsed: ParsedImport) -> ParsedImport:
    if builder.drafts or any(each.code == "rule-disabled" for each in builder.remarks):
        return parsed
    raise _no_rules(parsed.source, builder.language, None)


def _no_rules(source: Source, language: str | None, foreign: RifError | None) -> RifError:
    names = listing([language] if language else LANGUAGES)
    message, hint = f"this file holds no rules in {names}", "data goes after --data"
    if foreign is not None:
        message += ": " + foreign.diagnostics[0].message.removesuffix(", and no graph")
    if b"ruleml:imp" in source.data:
        message = "SWRL in the XML of RuleML, with ruleml:imp, is not read"
        hint, offset = "save the rules as RDF or OWL/XML", source.text.find("<ruleml:imp")
        return source.error("not-imported", message, max(offset, 0), hint)
    if b"ns/shacl#" in source.data and language != "swrl":
        hint = (
            "a shape's rules follow sh:rule, and rifxml does not validate; data goes after --data"
        )
    if b"https://www.w3.org/ns/shacl" in source.data:
        hint = f"SHACL's namespace is <{SHACL}>, with no https"
    if b"2007/rif" in source.data or source.data.lstrip().startswith((b"Document", b"Group")):
        hint = "RIF needs no import; use convert"
    return source.error("no-rules", message, 0, hint)
