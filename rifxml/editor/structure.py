"""Where the groups, rules, variables and conclusions of a text lie."""

from bisect import bisect_left
from functools import cached_property
from os.path import commonprefix
from typing import NamedTuple, TypeAlias

from ..diagnostics import clip
from ..logic.subject import Subject
from ..logic.symbols import uses_in
from ..standard.names import DO, FORALL, GROUP, ID, IMPLIES, SENTENCE, VAR, Element, rif
from ..syntax.parsed import ParsedText

Span: TypeAlias = tuple[int, int]


class Entry(NamedTuple):
    """A line of the outline. `kind` is group, rule or fact."""

    name: str
    kind: str
    span: Span
    children: "list[Entry]"


class Structure:
    """Of a text that cannot be read, nothing is known."""

    def outline(self) -> list[Entry]:
        return []

    def uses_of_variable(self, start: int) -> list[int]:
        """Those of the variable that starts here, with its declaration first."""
        return [start]

    def concluded(self, starts: list[int]) -> list[int]:
        """Those of these constants that are the predicate, property or class of a fact or head."""
        return []


class Read(Structure):
    def __init__(self, parsed: ParsedText) -> None:
        self.parsed, self.subject = parsed, Subject(parsed)

    def spans(self, elements: list[Element]) -> dict[Element, Span]:
        """Finding places takes a pass over the tree, so many are found at once."""
        return dict(zip(elements, self.parsed.spans(self.subject.originals(elements)), strict=True))

    @cached_property
    def sentences(self) -> dict[Element, Span]:
        return self.spans(list(self.subject.sentences()))

    def outline(self) -> list[Entry]:
        subject, heads = self.subject, {each: _head(each) for each in self.subject.sentences()}
        listed = [*subject.logic.iter(GROUP), *heads]
        spans = self.spans([*listed, *heads.values()])
        written = (
            zip(listed, subject.originals(listed), strict=True)
            if subject.logic is not subject.tree
            else ()
        )
        ids = {each: found for each, own in written if (found := own.find(f"{ID}/*")) is not None}
        names = {sentence: spans[head] for sentence, head in heads.items()}
        names |= dict(zip(ids, self.parsed.spans(list(ids.values())) if ids else (), strict=True))

        def name(element: Element) -> str:
            start, end = names.get(element, (0, 0))
            return clip(
                " ".join(self.parsed.source.text[start : min(end, start + 400)].split()), 80
            )

        def entries(element: Element) -> list[Entry]:
            if element in heads:
                kind = "fact" if heads[element] is element and element.tag != DO else "rule"
                return [Entry(name(element) or kind, kind, spans[element], [])]
            roles = element.iterchildren(SENTENCE, rif("payload"))
            inside = [entry for role in roles for entry in entries(role[0])]
            is_group = element.tag == GROUP
            return (
                [Entry(name(element) or "Group", "group", spans[element], inside)]
                if is_group
                else inside
            )

        return entries(subject.logic)

    def sentences_at(self, starts: list[int]) -> list[Element]:
        ordered = sorted(starts)
        return [
            sentence
            for sentence, (start, end) in self.sentences.items()
            if bisect_left(ordered, start) < bisect_left(ordered, end)
        ]

    def uses_of_variable(self, start: int) -> list[int]:
        declaration = self.subject.variables.declaration
        spans = self.spans(
            [each for sentence in self.sentences_at([start]) for each in sentence.iter(VAR)]
        )
        own = next((declaration[each] for each, span in spans.items() if span[0] == start), None)
        same = [each for each in spans if declaration[each] is own]
        return [spans[each][0] for each in sorted(same, key=lambda each: each is not own)] or [
            start
        ]

    def concluded(self, starts: list[int]) -> list[int]:
        uses = (use for sentence in self.sentences_at(starts) for use in uses_in(sentence))
        spans = self.spans([use.element for use in uses if use.in_head and use.is_relation])
        return sorted({start for start, _ in spans.values()}.intersection(starts))


class Edited(Structure):
    """That of an earlier version, for the parts of the text that are unchanged since."""

    def __init__(self, earlier: Structure, old: str, new: str) -> None:
        self.earlier, self.growth = earlier, len(new) - len(old)
        # The part of the old text that was replaced.
        self.start = len(commonprefix([old, new]))
        self.end = len(old) - len(commonprefix([old[self.start :][::-1], new[self.start :][::-1]]))

    def now(self, offset: int) -> int:
        return offset + self.growth if offset >= self.end else min(offset, self.start)

    def kept(self, offsets: list[int]) -> list[int]:
        return [self.now(each) for each in offsets if not self.start <= each < self.end]

    def before(self, offsets: list[int]) -> list[int]:
        unchanged = (each for each in offsets if not self.start <= each < self.end + self.growth)
        return [each if each < self.start else each - self.growth for each in unchanged]

    def outline(self) -> list[Entry]:
        def moved(entries: list[Entry]) -> list[Entry]:
            found = (
                Entry(name, kind, (self.now(a), self.now(b)), moved(inside))
                for name, kind, (a, b), inside in entries
            )
            return [each for each in found if each.span[0] < each.span[1]]

        return moved(self.earlier.outline())

    def uses_of_variable(self, start: int) -> list[int]:
        return self.kept(
            [use for old in self.before([start]) for use in self.earlier.uses_of_variable(old)]
        ) or [start]

    def concluded(self, starts: list[int]) -> list[int]:
        return self.kept(self.earlier.concluded(self.before(starts)))


def _head(sentence: Element) -> Element:
    inside = sentence
    while inside.tag == FORALL:
        inside = inside[-1][0]
    return inside[1][0] if inside.tag == IMPLIES else inside if inside.tag == DO else sentence
