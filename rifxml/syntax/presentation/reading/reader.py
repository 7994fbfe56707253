"""Read the presentation syntax of any edition."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from lxml import etree

from ....diagnostics import Diagnostic, RifError, in_source_order
from ....diagnostics.limits import MAX_SYNTAX_ERRORS, MAX_XML_BYTES
from ....diagnostics.source import Source
from ....schemata.grammar import structure
from ....schemata.verdict import is_canonical
from ....standard.names import EDITIONS, RIF, Element, local_name
from ...parsed import (
    BLANK_LINE,
    IRI_HOLDERS,
    AsWritten,
    Options,
    Parsed,
    ParsedText,
    at_ordinals,
    ordinals,
)
from ...xml.parsing import TOO_DEEP, parse_own
from ..comments import SPAN, edition_line, insert_comments, span
from ..tables import table
from .builder import Builder
from .constant_builder import NOT_XML, Constants
from .detection import hints_at, named_edition, shows
from .doubts import Doubts
from .draft_builders import ConditionsBuilder, DraftBuilder
from .notes import Notes
from .parser import Engine, Match, Refusal, Unexpected, start_of
from .scanner import ConditionsScanner, DraftScanner, Scanner

_PARTS: dict[str, tuple[type[Scanner], type[Builder]]] = {
    "rec": (Scanner, Builder),
    "2008": (DraftScanner, DraftBuilder),
    "conditions": (ConditionsScanner, ConditionsBuilder),
}
# A text that needs one of these mended is not in the 2008 draft's style.
_HABITS_OF_REC = ("short-constant", "bare-word")
_LONGEST_DIRECTIVE = 500
_STAMPED = f' {SPAN}="'
_COMMENT_LINE = re.compile(r"(?:\A|[\r\n])[ \t]*#")


def read_text(source: Source, options: Options, warnings: list[Diagnostic]) -> Parsed:
    if bad := NOT_XML.search(source.text):
        message = f"XML cannot hold the character U+{ord(bad[0]):04X}"
        raise source.error("character", message, bad.start(), "remove it")
    given = options.edition
    named, offset = named_edition(source) or (None, 0)
    if given and named and given != named:
        message = f"the text names edition {named}, and so is not read as {given}"
        raise source.error("syntax", message, offset, "leave out --edition, or use --to-edition")
    try:
        parsed = _read(source, options, given or named or "rec")
    except RifError as error:
        if named or error.diagnostics[0].code == "limit":
            raise
        parsed = _in_another_edition(source, options, error)
    parsed.warnings = warnings + parsed.warnings
    return parsed


def comments_of(source: Source, options: Options, edition: str) -> tuple[set[int], bool]:
    """Where the comments start, and whether the text could be read to its end."""
    notes = Notes(source)
    try:
        _parse(notes, Constants(notes, options, edition), edition, traced=False)
    except RifError:
        return set(notes.comments), False
    return set(notes.comments), all(each.code not in ("syntax", "limit") for each in notes.errors)


def _in_another_edition(source: Source, options: Options, error: RifError) -> Parsed:
    """Read text that shows a draft as that draft. Otherwise fail, with a hint if one applies."""
    first = error.diagnostics[0]
    for edition in EDITIONS:
        if edition == (options.edition or "rec"):
            continue
        hinted = hints_at(edition, source.text)
        if not hinted and (not options.edition or edition == "conditions"):
            continue
        try:
            parsed = _read(source, options, edition)
        except RifError as other:
            there = other.diagnostics[0]
            if not hinted or (there.line, there.column) <= (first.line, first.column):
                continue
        else:
            if not options.edition and _is_in_the_style_of(parsed):
                parsed.warnings.insert(0, _guessed(source, edition, first))
                return parsed
        hint = f"if this is edition {edition}, pass --edition {edition}"
        first = replace(first, hint="; ".join(filter(None, (first.hint, hint))))
        break
    raise RifError([first, *error.diagnostics[1:]]) from None


def _is_in_the_style_of(draft: Parsed) -> bool:
    mended = any(each.code in _HABITS_OF_REC for each in draft.warnings)
    return not mended and shows(draft.edition, draft.source.text)


def _guessed(source: Source, edition: str, in_rec: Diagnostic) -> Diagnostic:
    message = f"the text is read as edition {edition}, since this is no text of edition rec"
    hint = f'pass --edition {edition}, or start the file with the line "{edition_line(edition)}"'
    offset = source.offset(in_rec.line, in_rec.column)
    return source.diagnostic("edition-guessed", message, offset, hint, "warning")


def _read(source: Source, options: Options, edition: str) -> Parsed:
    # Tracing where each phrase lies doubles the work, so it waits until a position is asked for.
    # Comments need it at once, and so does whatever looks like a slip.
    at_once = options.wants_positions or bool(_COMMENT_LINE.search(source.text))
    reading = _Reading(source, options, edition, traced=at_once)
    if not reading.traced and (reading.notes.comments or next(reading.suspects(), None)):
        reading = _Reading(source, options, edition, traced=True)
    tree, xml = reading.tree, reading.xml
    stamped = xml if reading.traced else b""
    if reading.traced:
        for look, element in reading.suspects():
            look(element)
        reading.raise_errors()
        insert_comments(tree, reading.notes.comments, source)
        etree.strip_attributes(tree, SPAN)
        xml = etree.tostring(tree, encoding="utf-8")

    @cache
    def traced() -> Element:
        again = parse_own(stamped) if stamped else None
        return _Reading(source, options, edition, traced=True).tree if again is None else again

    def spans(elements: Sequence[Element]) -> list[tuple[int, int]]:
        numbers = ordinals(tree.iter(etree.Element), elements)
        return [_span(each) for each in at_ordinals(traced().iter(), numbers)]

    def offsets(elements: Sequence[Element]) -> list[int]:
        return [start for start, _ in spans(elements)]

    written = AsWritten(
        reading.constants.declared,
        reading.constants.borrowed,
        reading.constants.declared_base,
        paragraphs=lambda: (
            _paragraphs(traced(), source) if BLANK_LINE.search(source.text) else set()
        ),
        spellings=lambda: [_spelling(each, source) for each in traced().iter(*IRI_HOLDERS)],
    )
    warnings = reading.notes.warnings()
    # Whoever reads another text with these options has not asked for its positions.
    options = options._replace(wants_positions=False)
    parsed = ParsedText(
        source,
        options,
        edition,
        tree,
        xml,
        offsets,
        written,
        warnings,
        spans=spans,
        comments=set(reading.notes.comments),
    )
    if not is_canonical(xml, edition, options.expected):
        from ....schemata.mismatch import mismatches

        raise parsed.error(mismatches(tree, structure(edition), in_text=True))
    return parsed


def _paragraphs(traced: Element, source: Source) -> set[int]:
    found = set()
    for number, role in enumerate(traced.iter("{*}sentence")):
        previous = next(role.itersiblings("{*}sentence", preceding=True), None)
        if previous is not None and BLANK_LINE.search(
            source.text, _span(previous)[1], _start(role)
        ):
            found.add(number)
    return found


def _spelling(element: Element, source: Source) -> str:
    """The text of a constant. A locator or strategy has no span, and gets an end of its phrase."""
    start, end = _span(element)
    if local_name(element) in ("location", "profile"):
        return source.text[max(start, end - _LONGEST_DIRECTIVE) : end]
    return source.text[start : end if element.get(SPAN) else min(end, start + _LONGEST_DIRECTIVE)]


def _span(element: Element) -> tuple[int, int]:
    return next((found for e in (element, *element.iterancestors()) if (found := span(e))), (0, 0))


def _start(element: Element) -> int:
    return _span(element)[0]


def _stamp(value: Any, first: Match, end: int) -> Any:
    if not isinstance(value, str) or value[:1] != "<":
        return value
    tag, _, rest = value.partition(">")
    if _STAMPED in tag:
        return value
    start = start_of(first)
    if tag[-1] == "/":
        return f'{tag[:-1]}{_STAMPED}{start} {end}"/>{rest}'
    return f'{tag}{_STAMPED}{start} {end}">{rest}'


class _Reading:
    """One pass over a text. It gives a tree, or raises all the errors that it can find."""

    def __init__(self, source: Source, options: Options, edition: str, traced: bool) -> None:
        self.source, self.traced = source, traced
        self.notes = Notes(source)
        self.constants = Constants(self.notes, options, edition)
        xml = _parse(self.notes, self.constants, edition, traced)
        self.raise_errors()
        if len(xml) > MAX_XML_BYTES:
            message = f"as XML, this is larger than the limit of {MAX_XML_BYTES // 10**6} MB"
            raise source.error("limit", message, 0, "split it, and Import the parts")
        if edition == "rec":
            xml = xml.replace(">", f' xmlns="{RIF}">', 1)
        self.xml = xml.encode()
        del xml
        if (tree := parse_own(self.xml)) is None:
            raise source.error("limit", TOO_DEEP, 0)
        self.tree = tree

    def raise_errors(self) -> None:
        if self.notes.errors:
            raise RifError(in_source_order(self.notes.errors, self.source.name))

    def suspects(self) -> Iterator[tuple[Callable[[Element], None], Element]]:
        return Doubts(self.tree, self.xml, self.notes).suspects()


def _parse(notes: Notes, constants: Constants, edition: str, traced: bool) -> str:
    """The XML of a text. Its errors go to the notes, and reading goes on after each."""
    engine = Engine(table(edition), notes.source.text)
    scanner_class, builder_class = _PARTS[edition]
    scanner = scanner_class(engine, notes, constants)
    builder = builder_class(notes, constants)
    offset: int | None = 0
    while offset is not None and len(notes.errors) < MAX_SYNTAX_ERRORS:
        resumed = offset > 0
        try:
            return str(engine.run(offset, scanner.read, builder, _stamp if traced else None))
        except (Refusal, Unexpected) as stop:
            from .syntax_errors import SyntaxErrors

            errors = SyntaxErrors(engine, notes.source, scanner.ahead)
            if resumed and errors.may_be_an_echo():
                break
            refusal = stop if isinstance(stop, Refusal) else errors.explain()
            at = refusal.offset or 0
            if _runaway_string(notes, constants, at):
                break
            notes.error(refusal.code, refusal.message, at, refusal.hint)
            if refusal.code == "limit" or engine.current.lastgroup == "END":
                break
            offset = errors.recover(max(at, offset))
    else:
        if offset is not None:
            message = f"reading stopped here, after {len(notes.errors):,} errors"
            notes.error("limit", message, offset)
    return ""


def _runaway_string(notes: Notes, constants: Constants, error: int) -> bool:
    """A string that spans lines, in a file with an odd quote, has swallowed what follows."""
    start = constants.first_open_string
    if start is None or start > error:
        return False
    constants.first_open_string = None
    if re.sub(r"\\.", "", notes.source.text).count('"') % 2 == 0:
        return False
    line = notes.source.position(start)[0]
    notes.errors[:] = [each for each in notes.errors if each.line < line]
    notes.error("syntax", "this string is not closed on its line", start, 'end it with "')
    return True
