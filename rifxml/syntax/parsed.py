"""What a reader hands on: a sound tree, and all that is known of where it came from."""

import copy
import re
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from lxml import etree

from ..diagnostics import Diagnostic, Finding, RifError, in_source_order
from ..diagnostics.source import Source
from ..schemata.verdict import Expectation
from ..standard.names import DO, PATTERN, Element, rif

BLANK_LINE = re.compile(r"(?>\r\n?|\n)[ \t]*[\r\n]")
IRI_HOLDERS = ("{*}Const", "{*}location", "{*}profile", "{*}ConflictResolution")


class Options(NamedTuple):
    """What the caller says about a file."""

    edition: str | None
    prefixes: dict[str, str]
    base: str | None
    expected: Expectation | None = None
    wants_positions: bool = False  # if so, text is traced at once and not in a second pass


@dataclass
class AsWritten:
    """How a file spelt what its tree now says in full. It means nothing, but writers keep it."""

    # Prefixes to write whether or not they are used, and others to write only if they are.
    prefixes: dict[str, str] = field(default_factory=dict)
    spare_prefixes: dict[str, str] = field(default_factory=dict)
    base: str | None = None
    root_attributes: dict[str, str] = field(default_factory=dict)  # xml:base and the like
    # These cost another pass over the file, which only `fmt` pays. The first gives the numbers of
    # the sentences that follow a blank line, and the second the text of each of the IRI_HOLDERS.
    paragraphs: Callable[[], set[int]] = set
    spellings: Callable[[], list[str]] = list


@dataclass(eq=False)
class Parsed:
    syntax = ""  # what it was read from
    source: Source
    options: Options
    edition: str
    tree: Element  # in the edition's own vocabulary, with comments
    xml: bytes  # the same tree, for the schema to stream through
    # The offsets in the source of some of the tree's elements.
    offsets: Callable[[Sequence[Element]], list[int]]
    written: AsWritten = field(default_factory=AsWritten)
    warnings: list[Diagnostic] = field(default_factory=list)
    # Where local constants are not its own: the name of their scope. Or else those that are blank
    # nodes, each with its document (None for rdflib's) and its name there.
    scope: Hashable = field(default=None, kw_only=True)
    nodes: Mapping[str, tuple[int | None, str]] = field(default_factory=dict, kw_only=True)

    def known_prefixes(self) -> dict[str, str]:
        """The file's own, over the caller's."""
        return self.options.prefixes | self.written.spare_prefixes | self.written.prefixes

    def locate(self, findings: Iterable[Finding]) -> list[Diagnostic]:
        found = list(findings)
        offsets = self.offsets([each.element for each in found]) if found else []
        return [
            self.source.diagnostic(each.code, each.message, offset, each.hint, each.severity)
            for each, offset in zip(found, offsets, strict=True)
        ]

    def error(self, findings: Iterable[Finding]) -> RifError:
        return RifError(in_source_order(self.locate(findings), self.source.name))


class Built(Parsed):
    """One whose tree we built: it has no white space between tags, and no namespace prefixes."""


@dataclass(eq=False, kw_only=True)
class ParsedText(Built):
    """Presentation syntax."""

    syntax = "ps"
    spans: Callable[[Sequence[Element]], list[tuple[int, int]]]  # like `offsets`, with the ends
    comments: Container[int]  # the offsets at which they start


class ParsedRdf(Built):
    """RIF in RDF. Its syntax is ttl, nt, rdf-xml or json-ld."""


@dataclass(eq=False)
class ParsedXml(Parsed):
    syntax = "xml"
    # XML is normative, so `validate` reports these errors in place of the warnings of their codes.
    faults: list[Diagnostic] = field(default_factory=list)


def ordinals(order: Iterable[Element], elements: Sequence[Element]) -> list[int]:
    """The places of some elements in a sequence, found in one pass that stops when it can."""
    wanted = set(elements)
    found: dict[Element, int] = {}
    for number, element in enumerate(order):
        if element in wanted:
            found[element] = number
            if len(found) == len(wanted):
                break
    return [found.get(element, 0) for element in elements]


def at_ordinals(order: Iterable[Element], numbers: Sequence[int]) -> list[Element]:
    wanted = set(numbers)
    pairs = zip(range(max(wanted, default=0) + 1), order, strict=False)
    found = {number: element for number, element in pairs if number in wanted}
    return [found[number] for number in numbers]


def has_comments(tree: Element) -> bool:
    """Whether comments or processing instructions stand inside the root."""
    return next(tree.iter(etree.Comment, etree.ProcessingInstruction), None) is not None


def first_comment(tree: Element) -> Element | None:
    """The first comment or processing instruction, inside the root or around it."""
    before, after = outer_comments(tree)
    return next(chain(before, tree.iter(etree.Comment, etree.ProcessingInstruction), after), None)


def has_productions(tree: Element) -> bool:
    """Whether a tree of edition rec has something that only PRD has."""
    return next(tree.iter(DO, rif("INeg"), PATTERN, rif("behavior")), None) is not None


def without_comments(tree: Element) -> Element:
    if not has_comments(tree):
        return tree
    bare = copy.deepcopy(tree)
    etree.strip_tags(bare, etree.Comment, etree.ProcessingInstruction)
    return bare


def text_of(element: Element) -> str:
    """The text of a constant or variable. The readers put it after any annotation."""
    return (element[-1].tail if len(element) else element.text) or ""


def outer_comments(tree: Element) -> tuple[list[Element], list[Element]]:
    """The comments before the root and after it."""
    return list(tree.itersiblings(preceding=True))[::-1], list(tree.itersiblings())
