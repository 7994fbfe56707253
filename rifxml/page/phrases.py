"""Phrases and annotations as highlighted HTML, with a link on each symbol."""

import copy

from lxml import etree

from ..diagnostics import clip
from ..diagnostics.source import Source
from ..logic.subject import Subject
from ..logic.symbols import Symbol
from ..standard.names import (
    CONST,
    EXPR,
    FORALL,
    FRAME,
    ID,
    IRI,
    META,
    PLAIN_LITERAL,
    SLOT,
    STANDARD_PREFIXES,
    STRING,
    VAR,
    Element,
    rif,
)
from ..syntax.parsed import Options, text_of
from ..syntax.presentation.printing.layout import Show
from ..syntax.presentation.printing.printer import Printer
from ..syntax.presentation.printing.spelling import Speller
from ..syntax.presentation.reading.tokens import Token, pieces, tokens
from .markup import Markup, markup, tag, web_link

# These have the colour of ordinary text.
_PLAIN_STYLES = ("name", "punctuation", "iri", "error")
# A narrower text than `fmt` writes leaves room for the findings beside it.
_NARROWER_BY = 16
_NOTES = (ID, META, etree.Comment, etree.ProcessingInstruction)
_TITLES = ("label", "title", "name")


class Phrases:
    def __init__(self, subject: Subject, anchors: dict[Symbol, str]) -> None:
        parsed = subject.parsed
        known = STANDARD_PREFIXES | parsed.known_prefixes()
        self.speller = Speller(parsed.written.prefixes, known, invents=parsed.syntax != "ps")
        self.printer = Printer(self.speller, subject.logic)
        if parsed.edition == "conditions":
            for each in VAR, EXPR:
                self.printer.methods[each] = _with_its_sort(self.printer.methods[each])
        self.names = {symbol: self.speller.constant(*symbol) for symbol in anchors}
        self.links = {name: (symbol, anchors[symbol]) for symbol, name in self.names.items()}
        self.shown: dict[tuple[str, str], Markup] = {}

    def text(self, element: Element) -> str:
        """Without its annotations and comments."""
        if next(element.iter(*_NOTES), None) is not None:
            element = copy.deepcopy(element)
            etree.strip_elements(element, *_NOTES, with_tail=False)
        return self.printer.show(element, 0, _NARROWER_BY)

    def highlighted(self, text: str) -> Markup:
        parts, offset = list[str](), 0
        for token in tokens(Source("", text.encode()), Options("rec", {}, None), comments=()):
            if (key := (token.kind, token.text)) not in self.shown:
                self.shown[key] = self._token(token._replace(start=0))
            parts += text[offset : token.start], self.shown[key]
            offset = token.end
        # Only white space lies between tokens.
        return Markup("".join(parts))

    def _token(self, token: Token) -> Markup:
        parts, offset = list[str](), 0
        for style, start, end in pieces(token):
            piece = token.text[start:end]
            parts += (
                token.text[offset:start],
                piece if style in _PLAIN_STYLES else tag(f"span.{style}", piece),
            )
            offset = end
        if token.text not in self.links:
            return markup(parts)
        (space, name), anchor = self.links[token.text]
        return tag("a", parts, href=f"#{anchor}", title=name if space == IRI else None)

    def title(self, element: Element) -> str:
        """A label that its annotation gives it, or else its id."""
        own = [self.text(each) for each in element.findall(f"{ID}/*")]
        for frame in _frames(element):
            if own and self.text(frame.findall(f"{rif('object')}/*")[0]) not in own:
                continue
            for key, value in _slots_of(frame):
                name = text_of(key).replace("#", "/").rpartition("/")[2]
                if name in _TITLES and (words := _words(value)):
                    return clip(" ".join(words.split()), 120)
        return own[0] if own else ""

    def annotation(self, element: Element, heading: str = "") -> Markup | None:
        """A label that the heading shows already is left out."""
        rows = [("id", self.term(each)) for each in element.findall(f"{ID}/*")]
        own = {self.text(each) for each in element.findall(f"{ID}/*")}
        for frame in _frames(element):
            about = self.text(frame.findall(f"{rif('object')}/*")[0])
            of = "" if about in own else f" of {about}"
            slots = (
                each for each in _slots_of(frame) if of or not heading or _words(each[1]) != heading
            )
            rows += [(self.text(key) + of, self.term(value)) for key, value in slots]
        pairs = [(tag("dt", key), tag("dd", value, dir="auto")) for key, value in rows]
        return tag("dl", pairs) if pairs else None

    def term(self, element: Element) -> Markup:
        """The value of an annotation. A text reads as prose."""
        if element.tag == CONST and element.get("type") == IRI:
            return tag("code", web_link(text_of(element), self.text(element)))
        words = _words(element)
        return tag("code", self.highlighted(self.text(element))) if words is None else markup(words)


def _with_its_sort(show: Show) -> Show:
    """The draft on conditions has sorted terms, for which rec has no syntax."""
    return lambda term, *room: show(term, *room) + "".join(f"^^{sort}" for sort in term.values())


def is_the_rule(part: Element, sentence: Element) -> bool:
    """An annotation inside a rule's Forall is about the rule too."""
    while part is not sentence and sentence.tag == FORALL:
        sentence = sentence.findall(f"{rif('formula')}/*")[0]
    return part is sentence


def _frames(element: Element) -> list[Element]:
    held = element.findall(f"{META}/*")
    return held if not held or held[0].tag == FRAME else held[0].findall(f"{rif('formula')}/*")


def _slots_of(frame: Element) -> list[list[Element]]:
    return [slot.findall("*") for slot in frame.iterchildren(SLOT)]


def _words(term: Element) -> str | None:
    space, text = term.get("type"), text_of(term)
    return (
        text
        if space == STRING
        else text.rpartition("@")[0]
        if space == PLAIN_LITERAL and "@" in text
        else None
    )
