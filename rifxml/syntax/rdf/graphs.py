"""Read a graph, or the union of a dataset's graphs, in any of RDF's syntaxes."""

import re
import sys
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pyoxigraph import Quad, RdfFormat, parse

from ...diagnostics import Diagnostic, RifError, clip, counted
from ...standard.names import RDF, RIF
from ..compression import plain_name
from ..encoding import decode
from ..files import ending_of
from ..foreign import foreign_data
from ..presentation.reading.constant_builder import NOT_XML
from ..xml import parsing as xml
from .detection import JSON, is_markup
from .flaws import Flaws, unclosed_token, writable_tag
from .json_ld import Edit, before_edits, is_mapped, loaded
from .positions import LINE_END, TAG_END, Lines, Pieces, json_offsets
from .rdflib_text import Written, triples_of, written
from .tags import TURTLE_FAMILY, written_tags
from .terms import STRING_TOKEN, is_iri

if TYPE_CHECKING:
    from .contexts import Finder

_T = TypeVar("_T")

# A # that may start a comment, and the tokens in which one does not.
_HASH = re.compile(r'#(?:(?<![^\s]#)|(?![^\s<>"]*>))')
_TURTLE_COMMENT = "(?s)" + STRING_TOKEN + r"|<[^<>\s]*+>|\\.|#(?P<text>[^\r\n]*)"
_XML_COMMENT = r"(?s)<!\[CDATA\[.*?]]>|<!--(?P<text>.*?)-->"
_INDENT = re.compile(r"[ \t]*")
BYTES_OF_A_TRIPLE = 150
_DATASETS = {".trig": RdfFormat.TRIG, ".nq": RdfFormat.N_QUADS}


class Graph:
    """A graph's file. `lenient` lets flawed terms pass, and `find` finds JSON-LD's contexts."""

    def __init__(
        self,
        name: str,
        content: bytes | str,
        *,
        lenient: bool = False,
        base: str | None = None,
        find: "Finder | None" = None,
    ) -> None:
        self.source, self.warnings = decode(name, content)
        self.data, self.prefixes = self.source.data, dict[str, str]()
        self.default_namespace = ""  # that of the empty prefix, which RIF lacks
        self.is_file, self.takes_flaws = isinstance(content, bytes), lenient
        self.base = base or Path(plain_name(name)).resolve().as_uri()
        # Whether the parser is the lenient one, whose terms have to be checked here.
        self.is_relaxed = False
        self.objection: Diagnostic | None = None  # what the strict parser stopped at
        self.flaws = Flaws(self.base)
        self.has_its_rules_run = False  # whether the rules that it describes were imported
        self.was_read = False  # to its end, so that all its prefixes are known
        self.of_rdflib: Written | None = None
        # Where its blank nodes are not its own: the name of their scope, the rank there of each
        # label, and the document and name of each that is from yet another scope.
        self.scope: Hashable = None
        self.ranks: Mapping[str, int] = {}
        self.elsewhere: Mapping[str, tuple[int, str]] = {}
        self.kept: list[int] = []  # see PlainXml
        self.edits: list[Edit] = []  # see PlainJson
        if is_markup(self.data):
            self._take_xml()
        elif JSON.match(self.data):
            from .plain_json import plain_json

            self.syntax = RdfFormat.JSON_LD
            self.data, self.edits, self.is_relaxed, said = plain_json(self.source, self.base, find)
            self.warnings += said
        else:
            self.syntax = _DATASETS.get(ending_of(name), RdfFormat.TURTLE)

    def with_triples(self, triples: Written) -> "Graph":
        """Another of rdflib's graphs, with the prefixes and the blank nodes of this one."""
        found = from_written(triples)
        found.scope, found.ranks, found.elsewhere = self.scope, self.ranks, self.elsewhere
        found.prefixes, found.default_namespace = self.prefixes, self.default_namespace
        return found

    @property
    def likely_size(self) -> int:
        """About how many triples it has."""
        return max(self.data.count(b"\n"), len(self.data) // BYTES_OF_A_TRIPLE)

    def _take_xml(self) -> None:
        from .plain_xml import plain_xml

        self.syntax = RdfFormat.RDF_XML
        try:
            self.data, prefixes, self.base, self.kept = plain_xml(self.source, self.base)
        except RifError as error:
            raise foreign_data(self.source) or error from None
        self._take_prefixes(prefixes)
        # The strict parser refuses the first, which is legal, and lets a flaw with the second pass.
        self.is_relaxed = b'xml:lang=""' in self.data or b"langString" in self.data

    def _take_prefixes(self, prefixes: dict[str, str]) -> None:
        self.prefixes |= {name: stem for name, stem in prefixes.items() if name and is_iri(stem)}
        self.default_namespace = prefixes.get("") or self.default_namespace

    def _parse(self, data: Any) -> Any:
        parser = parse(data, self.syntax, base_iri=self.base, lenient=self.is_relaxed)
        is_json = self.syntax == RdfFormat.JSON_LD
        return filter(is_mapped, parser) if is_json and self.is_relaxed else parser

    def read(self, consume: Callable[[Iterator[Quad]], _T]) -> _T:
        """What `consume` makes of the triples. It is called anew if they need another parser.

        So a clean file is read in one pass, though a flaw or a named graph may come at its end.
        """
        while True:
            try:
                return consume(self._triples())
            except SyntaxError as error:
                self._change_parser(error)

    def _triples(self) -> Iterator[Quad]:
        parser, self.flaws = self._parse(self.data), Flaws(self.base)
        yield from self._checked(parser) if self.is_relaxed else parser
        self._take_prefixes(getattr(parser, "prefixes", {}))
        self.was_read = True

    def _checked(self, quads: Iterator[Quad]) -> Iterator[Quad]:
        for quad in map(self.flaws.mended, quads):
            for ordinal, flaw in () if self.takes_flaws else self.flaws.firsts:
                message = f"RIF in RDF cannot have a flawed term: {flaw.message.split(', ')[0]}"
                raise self.source.error("rdf-syntax", message, self.starts([ordinal])[0], flaw.hint)
            yield quad

    def _change_parser(self, error: SyntaxError) -> None:
        """Take the syntax or the leniency that gets past the error, or else refuse the file."""
        if self.is_relaxed:
            raise self._refusal(error)
        syntax, failure = self._best_syntax()
        if syntax != self.syntax and not failure:
            if syntax == RdfFormat.N_QUADS and ending_of(self.source.name) in (".ttl", ".nt"):
                # A fourth term could as well be an object that lacks its comma.
                raise self._refusal(error, "if it is N-Quads, give it the ending .nq")
            self.syntax = syntax
            return
        if not self.takes_flaws:
            raise self._refusal(error)
        message = f"this is not valid {syntax.name}, but is read: {_plainly(error)}"
        offset = self._offset_of(error)
        self.objection = self.source.diagnostic("flawed-data", message, offset, "", "warning")
        self.syntax, self.is_relaxed = syntax, True
        if syntax in TURTLE_FAMILY:
            self._refuse_unclosed_tokens(failure)
        if failure:
            raise self._refusal(failure)

    def _best_syntax(self) -> tuple[RdfFormat, SyntaxError | None]:
        """The one in which a lenient parser gets furthest, and what stops it there."""
        failures: dict[RdfFormat, SyntaxError] = {}
        others = TURTLE_FAMILY if self.syntax in TURTLE_FAMILY else ()
        for syntax in dict.fromkeys([self.syntax, *others]):
            try:
                deque(parse(self.data, syntax, base_iri=self.base, lenient=True), maxlen=0)
            except SyntaxError as error:
                failures[syntax] = error
            else:
                return syntax, None
        # Within one line, a longer way shows little: to TriG, any subject may be a graph's name.
        return max(failures.items(), key=lambda each: each[1].lineno or 0)

    def _refuse_unclosed_tokens(self, failure: SyntaxError | None) -> None:
        if found := unclosed_token(self.data):
            offset = len(self.data[: found[0]].decode(errors="ignore"))
            if not failure or self.source.position(offset)[0] <= (failure.lineno or 0):
                message = f"this is not valid {self.syntax.name}: this {found[1]} is not closed"
                raise foreign_data(self.source) or self.source.error("rdf-syntax", message, offset)

    def flaw_warnings(self) -> list[Diagnostic]:
        """One for each kind of flaw that the last reading met."""
        firsts, warnings = self.flaws.firsts, []
        if self.objection and not firsts:
            return [self.objection]
        offsets = self.starts([ordinal for ordinal, _ in firsts]) if firsts else []
        for (_, flaw), offset in zip(firsts, offsets, strict=True):
            message = counted(flaw.message, self.flaws.counts[flaw.kind])
            warnings += [
                self.source.diagnostic("flawed-data", message, offset, flaw.hint, "warning")
            ]
        return warnings

    def tags(self) -> list[str]:
        """The tag of each tagged literal as it is written. Empty if Oxigraph changes none."""
        # Whatever is wrong with the text, `read` says so.
        with suppress(SyntaxError, ValueError, IndexError):
            tags = written_tags(self.data, self.syntax, self._parse)
            return list(map(writable_tag, tags)) if self.is_relaxed else tags
        return []

    def lines(self, ordinals: list[int]) -> list[int]:
        return [self.source.position(offset)[0] for offset in self.offsets(ordinals)]

    def starts(self, ordinals: list[int]) -> list[int]:
        """Like `offsets`, but past the indentation."""
        indents = (_INDENT.match(self.source.text, offset) for offset in self.offsets(ordinals))
        return [each.end() for each in indents if each]

    def comments(self) -> dict[int, list[str]]:
        """The lines of each comment, by its offset. JSON has none."""
        text, is_xml = self.source.text, self.syntax == RdfFormat.RDF_XML
        if self.syntax == RdfFormat.JSON_LD or not (is_xml or _HASH.search(text)):
            return {}
        return {
            found.start(): _lines_of(found["text"])
            for found in re.finditer(_XML_COMMENT if is_xml else _TURTLE_COMMENT, text)
            if found["text"] is not None
        }

    def describes_rules(self) -> bool:
        """Whether some node has one of RIF's classes."""
        if b"2007/rif" not in self.data:
            return False
        return self.read(lambda triples: any(map(_gives_a_class_of_rif, triples)))

    def syntax_name(self) -> str:
        if self.syntax not in TURTLE_FAMILY:
            return "rdf-xml" if self.syntax == RdfFormat.RDF_XML else "json-ld"
        try:
            # A file that starts as N-Triples is meant to be that.
            for _ in islice(parse(self.data, RdfFormat.N_QUADS), 100):
                pass
        except SyntaxError:
            return "ttl"
        return "nt"

    def offsets(self, ordinals: list[int]) -> list[int]:
        """Where these triples end, or else where the reading fails."""
        if self.syntax == RdfFormat.JSON_LD and max(ordinals) < len(self._json_offsets):
            return [self._json_offsets[ordinal] for ordinal in ordinals]
        is_xml = self.syntax == RdfFormat.RDF_XML
        stream: Any = Lines(self.data)
        if is_xml or not Lines.serves(self.data):
            endings = (TAG_END if is_xml else LINE_END).finditer(self.data)
            stream = Pieces(self.data, (each.end() for each in endings))
        starts, passed = dict[int, int](), 0
        with suppress(SyntaxError):
            triples = self._parse(stream)
            for ordinal in sorted(set(ordinals)):
                deque(islice(triples, ordinal + 1 - passed), maxlen=0)
                starts[ordinal], passed = stream.start, ordinal + 1
        places = [starts.get(n, stream.start) for n in ordinals]
        if not is_xml:
            characters = {0: 0}
            for start, end in pairwise([0, *sorted(set(places) - {0})]):
                characters[end] = characters[start] + len(
                    self.data[start:end].decode(errors="ignore")
                )
            return [before_edits(characters[place], self.edits) for place in places]
        tags = [found.start() for found in re.finditer(rb"<[^/]", self.data)]
        ends = (self.data.find(b">", place) for place in places)
        numbers = (max(bisect_left(tags, end) - 1, 0) for end in ends)
        return xml.start_offsets(self.source, [self.kept[n] if self.kept else n for n in numbers])

    @cached_property
    def _json_offsets(self) -> list[int]:
        with suppress(SyntaxError):
            options = {"base_iri": self.base, "lenient": self.is_relaxed}
            found = json_offsets(self.data.decode(), list(self._parse(self.data)), options)
            return [before_edits(offset, self.edits) for offset in found or ()]
        return []

    def _offset_of(self, error: SyntaxError) -> int:
        if error.lineno and self.syntax != RdfFormat.RDF_XML and not self.edits:
            return self.source.offset(error.lineno, error.offset or 1)
        return self.offsets([len(self.data)])[0]

    def _refusal(self, error: SyntaxError, hint: str = "") -> RifError:
        source, offset, said = self.source, self._offset_of(error), _plainly(error)
        if self.syntax in TURTLE_FAMILY:
            if foreign := foreign_data(source):
                return foreign
            if ending_of(source.name) in (".json", ".jsonld"):
                loaded(source)  # raises what is wrong with it as JSON
            if not hint and not re.compile("[\r\n]").search(source.text, offset):
                hint = "this is the file's last line, so it may have been cut short"
        message = f"this is not valid {self.syntax.name}: {said}"
        return source.error("rdf-syntax", message, offset, hint)


def _plainly(error: SyntaxError) -> str:
    return clip(re.sub(r"^Parser error [^:]*: ", "", error.msg), 160)


def _gives_a_class_of_rif(triple: Quad) -> bool:
    return triple.predicate.value == RDF + "type" and str(triple.object).startswith(f"<{RIF}")


def _lines_of(comment: str) -> list[str]:
    text = NOT_XML.sub("\ufffd", comment).strip()
    return [line.strip() for line in re.split(r"\r\n?|\n", text)]


def is_rdflib_graph(given: object) -> bool:
    # Whoever has one has imported rdflib, which is slow to import for the others.
    return "rdflib" in sys.modules and isinstance(given, sys.modules["rdflib"].Graph)


def from_rdflib(graph: Any, lenient: bool = False) -> Graph:
    found = from_written(written(triples_of(graph)), lenient)
    found.prefixes = {name: str(stem) for name, stem in graph.namespaces() if name}
    found.default_namespace = str(dict(graph.namespaces()).get("", ""))
    return found


def from_written(triples: Written, lenient: bool = True) -> Graph:
    found = Graph("<graph>", "".join(triples.lines), lenient=lenient)
    found.of_rdflib = triples
    return found
