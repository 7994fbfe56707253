"""What the page says of a document: its groups and sentences, with their notes and findings."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from ..diagnostics import Diagnostic
from ..logic.subject import Subject
from ..logic.symbols import Use, uses_in
from ..standard.names import (
    DO,
    DOCUMENT,
    GROUP,
    ID,
    IMPLIES,
    META,
    PATTERN,
    SENTENCE,
    Element,
    rif,
)
from ..syntax.parsed import outer_comments
from ..syntax.presentation.comments import comment_lines

_REMARKS = (etree.Comment, etree.ProcessingInstruction)


@dataclass(eq=False)
class Sentence:
    """`written` has its annotations and comments, and `logic` has neither."""

    number: int
    written: Element
    logic: Element
    comments: list[str]
    uses: list[Use]
    line: int = 0
    findings: list[Diagnostic] = field(default_factory=list)

    @property
    def is_rule(self) -> bool:
        return next(self.logic.iter(IMPLIES, DO, PATTERN), None) is not None

    def annotated(self) -> Iterator[Element]:
        """Each part that has an annotation, but for those inside an annotation."""
        for holder in dict.fromkeys(role.getparent() for role in self.written.iter(ID, META)):
            if holder is not None and next(holder.iterancestors(META, ID), None) is None:
                yield holder


@dataclass(eq=False)
class Section:
    """A Document or a Group. A part that is a list holds the lines of a comment."""

    element: Element
    comments: list[str]
    parts: "list[Section | Sentence | list[str]]" = field(default_factory=list)


class Contents:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.sentences = subject, list[Sentence]()
        self._logic = subject.sentences()
        tree = subject.hub
        before, after = (
            [t for c in nodes for t in comment_lines(c)] for nodes in outer_comments(tree)
        )
        is_section = tree.tag in (DOCUMENT, GROUP)
        self.root = (
            self._section(tree, before)
            if is_section
            else Section(etree.Element("none"), [], [self._sentence(tree, tree, before)])
        )
        self.root.parts += [after] * bool(after)
        lines = subject.lines([each.logic for each in self.sentences])
        for sentence, line in zip(self.sentences, lines, strict=True):
            sentence.line = line

    def _section(self, element: Element, comments: list[str]) -> Section:
        section, waiting = Section(element, comments), list[str]()
        for child in element:
            if child.tag not in (SENTENCE, rif("payload")):
                waiting += _comments_in(child)
            elif (held := child.findall("*")[0]).tag != GROUP:
                section.parts.append(self._sentence(held, child, waiting))
                waiting = []
            else:
                beside = [line for each in child if each is not held for line in _comments_in(each)]
                section.parts.append(self._section(held, waiting + beside))
                waiting = []
        section.parts += [waiting] * bool(waiting)
        return section

    def _sentence(self, element: Element, role: Element, before: list[str]) -> Sentence:
        logic = next(self._logic)
        number, comments = len(self.sentences) + 1, before + _comments_in(role)
        self.sentences.append(Sentence(number, element, logic, comments, uses_in(logic)))
        return self.sentences[-1]

    def place(self, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
        """Give each sentence its findings, and return those that are of no sentence."""
        if not diagnostics or not self.sentences:
            return diagnostics
        parsed, others = self.subject.parsed, []
        owners = {e: each for each in self.sentences for e in each.written.iter(etree.Element)}
        elements = list(self.subject.hub.iter(etree.Element))
        starts = parsed.offsets(self.subject.origins(elements))
        # A role starts where its content does, and comes before it.
        at = dict(zip(starts, map(owners.get, elements), strict=True))
        offsets = sorted(at)
        for each in diagnostics:
            index = bisect_right(offsets, parsed.source.offset(each.line, each.column))
            if each.file == parsed.source.name and index and (owner := at[offsets[index - 1]]):
                owner.findings.append(each)
            else:
                others.append(each)
        return others


def _comments_in(node: Element) -> list[str]:
    return [line for each in node.iter(*_REMARKS) for line in comment_lines(each)]
