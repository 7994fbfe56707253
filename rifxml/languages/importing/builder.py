"""The builder that all readers share: it takes rules one by one, and makes a document of them."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from ...diagnostics import Diagnostic, RifError, clip, counted, in_source_order
from ...diagnostics.limits import MAX_XML_BYTES
from ...standard import iri
from ...standard.names import (
    HELPER,
    IRI,
    KNOWN_PREFIXES,
    LOCAL,
    MATH,
    RIF,
    SPARQL,
    STRATIFIED_BY_DATA,
    Element,
)
from ...syntax.compression import plain_name
from ...syntax.imported import ParsedImport
from ...syntax.parsed import AsWritten, Options, at_ordinals, ordinals
from ...syntax.presentation.comments import xml_comment
from ...syntax.presentation.printing.spelling import Speller
from ...syntax.presentation.reading.constant_builder import NOT_XML
from ...syntax.xml.parsing import TOO_DEEP, parse_own
from .annotations import LABEL
from .differences import DIFFERENCES
from .draft import Draft, NotImported
from .formulas import NOWHERE, Const, string
from .helpers import Helpers
from .markup import PLACE, Markup
from .places import Places, Remark
from .reach import Reach
from .turtle_terms import Word

# Core and BLD take only an IRI as a rule's id, so a mere name gets this stem.
RULE_STEM = "urn:rifxml:rule:"
_OUR_PREFIXES = {"rule": RULE_STEM, "helper": HELPER, "math": MATH, "sparql": SPARQL}
_PLAIN_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")
_PARTIAL = "--partial imports the other rules"


class Builder:
    """`language` is as --from names it. With `partial`, a refused rule is only left out."""

    def __init__(self, places: Places, language: str, options: Options, partial: bool) -> None:
        self.places, self.language, self.options, self.partial = places, language, options, partial
        self.entries: list[Draft | str] = []  # a text is a line of a comment
        self.prefixes: dict[str, str] = {}  # the source's, with "" for the empty one
        self.warnings: list[Diagnostic] = []
        self.remarks: list[Remark] = []
        self.markup = Markup()
        self.sentences: dict[Draft, str] = {}
        self.ids: dict[Draft, Const] = {}
        self.taken_ids: dict[str, int] = {}
        self.size = 0
        self.helpers = Helpers()
        self.is_stratified_by_data = False

    @property
    def drafts(self) -> list[Draft]:
        return [each for each in self.entries if isinstance(each, Draft)]

    @cached_property
    def base(self) -> str:
        """What a relative IRI is resolved against, as in a graph."""
        return self.options.base or Path(plain_name(self.places.source.name)).resolve().as_uri()

    def comment(self, text: str) -> None:
        lines = re.split(r"\r\n?|\n", NOT_XML.sub("\ufffd", text))
        self.entries += (line.strip() for line in lines)

    def comments_before(self, end: float, comments: deque[Word]) -> None:
        """Take those that stand before a place."""
        while comments and comments[0].at < end:
            self.comment(comments.popleft().text)

    def warn(self, code: str, message: str, at: int, hint: str = "") -> None:
        self.remarks.append(Remark(code, message, at, hint))

    @contextmanager
    def rule(self, at: int, name: str = "", identity: str = "") -> Iterator[Draft]:
        """The draft in which to translate one rule. NotImported ends the work on that rule only."""
        self.entries.append(draft := Draft(at, NOT_XML.sub("\ufffd", name), identity))
        with self.translating(draft):
            yield draft

    @contextmanager
    def translating(self, draft: Draft) -> Iterator[None]:
        """The work on a draft. If it was done before, this takes its place."""
        self.size -= len(self.sentences.pop(draft, ""))
        draft.start()
        try:
            yield
            if draft not in self.ids:
                self._identify(draft)
            self.sentences[draft] = self._written(draft, self.markup)
        except NotImported as refusal:
            refusal.at = next((e for e in (refusal.at, draft.here) if e != NOWHERE), draft.at)
            if draft.could_conclude is None and draft.clauses and draft in self.ids:
                draft.could_conclude = [each for clause in draft.clauses for each in clause.head]
            draft.refusal, draft.clauses = refusal.with_traceback(None), []
        else:
            self.size += len(self.sentences[draft])
        if self.size > MAX_XML_BYTES:
            message = f"as RIF, these rules are over the limit of {MAX_XML_BYTES // 10**6} MB"
            raise self.error(Remark("limit", message, draft.at, "split the file"))

    def comment_on_this_rule(self, lines: Iterable[str]) -> None:
        """They go before the rule that is being translated."""
        draft = self.entries.pop()
        for each in lines:
            self.comment(each)
        self.entries.append(draft)

    def leave_out(self, name: str, at: int, hint: str) -> None:
        """For a rule that its source has switched off."""
        which = f"the rule {clip(name, 120)}" if name else "a rule"
        self.comment(f"Disabled in the source, and so left out: {which}.")
        self.warn("rule-disabled", f"{which} is disabled, and so is left out", at, hint)

    def drop(self, difference: str) -> None:
        """For one that turns out not to apply to this file."""
        for draft in self.drafts:
            draft.differences = [each for each in draft.differences if each[0] != difference]

    def add_helpers(self) -> None:
        """The rules of the helpers that are asked for."""
        clauses = (clause for draft in self.drafts for clause in draft.clauses)
        for rules, at in list(self.helpers.needed_by(clauses)):
            with self.rule(at) as draft:
                draft.is_helper = True
                for head, body in rules:
                    draft.add([head], body)

    def error(self, remark: Remark) -> RifError:
        return RifError(self.places.diagnostics([remark._replace(severity="error")]))

    def _identify(self, draft: Draft) -> None:
        """Two elements with one id would be one node in RDF, so a repeated name gets a number."""
        name = draft.iri
        if not name and draft.name:
            stem = name = RULE_STEM + quote(re.sub(r"\s+", "-", draft.name), safe="")
            while name in self.taken_ids:
                self.taken_ids[stem] += 1
                name = f"{stem}-{self.taken_ids[stem]}"
            self.taken_ids[name] = 1
            is_kept = name == stem and _PLAIN_NAME.fullmatch(draft.name)
            if not is_kept and all(key != LABEL for key, _ in draft.annotations):
                draft.annotations.insert(0, (LABEL, string(draft.name)))
        self.ids[draft] = Const(name) if name else Const(f"rule{len(self.ids) + 1}", LOCAL)

    def _written(self, draft: Draft, markup: Markup) -> str:
        draft.here = draft.at
        return markup.sentences(
            draft.clauses, markup.annotation(self.ids[draft], draft.annotations)
        )

    def finish(self) -> ParsedImport:
        """The document, or else an error for each rule that is refused."""
        left_out = self._left_out()
        remarks = self.remarks + self._differences(left_out)
        remarks += (self._about(draft, refusal) for draft, refusal in left_out.items())
        source = self.places.source
        said = in_source_order(self.warnings + self.places.diagnostics(remarks), source.name)
        if left_out and not self.partial:
            raise RifError(each for each in said if each.severity == "error")
        xml = self._document(left_out, self.sentences.__getitem__)
        if (tree := parse_own(xml)) is None:
            raise source.error("limit", TOO_DEEP, 0)
        places_of = self._tracer(tree, left_out)

        def said_at(elements: Sequence[Element], like: Sequence[Diagnostic]) -> list[Diagnostic]:
            pairs = zip(like, places_of(elements), strict=True)
            return self.places.diagnostics(
                [Remark(e.code, e.message, at, e.hint, e.severity) for e, at in pairs]
            )

        return ParsedImport(
            source,
            self.options._replace(edition=None),
            "rec",
            tree,
            xml,
            lambda elements: self.places.offsets(places_of(elements)),
            self._as_written(),
            said,
            syntax=self.language,
            said_at=said_at,
        )

    def _left_out(self) -> dict[Draft, NotImported]:
        found = {each: each.refusal for each in self.drafts if each.refusal is not None}
        if found and self.partial:
            message = "it negates or aggregates what a rule that is left out could lead to"
            for draft, at in Reach(self.drafts).misled_without(found).items():
                found[draft] = NotImported(message, "without that rule, it could fire wrongly", at)
        return found

    def _about(self, draft: Draft, refusal: NotImported) -> Remark:
        if self.partial:
            return Remark("rule-left-out", _why_left_out(draft, refusal), refusal.at, refusal.hint)
        message = refusal.message + f", in the rule {clip(draft.name)}" * bool(draft.name)
        hint = "; ".join(filter(None, (refusal.hint, _PARTIAL)))
        return Remark(refusal.code, message, refusal.at, hint, "error")

    def _differences(self, left_out: Mapping[Draft, NotImported]) -> list[Remark]:
        """One warning for each kind, at its first place."""
        places: dict[str, dict[int, None]] = {}
        for draft in self.drafts:
            for how, at in draft.differences if draft not in left_out else ():
                places.setdefault(how, {})[draft.at if at == NOWHERE else at] = None
        return [
            Remark(each.code, counted(each.message, len(own)), next(iter(own)), each.hint)
            for how, own in places.items()
            for each in [DIFFERENCES[how]]
        ]

    def _document(
        self, left_out: Mapping[Draft, NotImported], written: Callable[[Draft], str]
    ) -> bytes:
        parts = []
        for each in self.entries:
            if isinstance(each, str):
                parts.append(_comment(each))
            elif each in left_out:
                why = _why_left_out(each, left_out[each])
                parts.append(_comment(NOT_XML.sub("\ufffd", why[0].upper() + why[1:] + ".")))
            else:
                parts.append(written(each))
        name = f'<id><Const type="{IRI}">{STRATIFIED_BY_DATA}</Const></id>'
        group = f"<Group>{name * self.is_stratified_by_data}{''.join(parts)}</Group>"
        return f'<Document xmlns="{RIF}"><payload>{group}</payload></Document>'.encode()

    def _tracer(
        self, tree: Element, left_out: Mapping[Draft, NotImported]
    ) -> Callable[[Sequence[Element]], list[int]]:
        """What finds the places of elements. Only then is the XML made again, with places in it."""

        @cache
        def traced() -> Element:
            markup = Markup(is_traced=True)
            found = parse_own(self._document(left_out, lambda each: self._written(each, markup)))
            assert found is not None  # it is as deep as the first
            return found

        def places_of(elements: Sequence[Element]) -> list[int]:
            numbers = ordinals(tree.iter(etree.Element), elements)
            twins = at_ordinals(traced().iter(etree.Element), numbers) if elements else []
            return list(map(_place_of, twins))

        return places_of

    def _as_written(self) -> AsWritten:
        """The prefixes that the rules use are declared. A question may use the others too."""
        given = self.options.prefixes | self.prefixes
        known = {n: stem for n, stem in given.items() if n and not iri.absolute_fault(stem)}
        stems = set(known.values())
        known |= {
            name: stem
            for name, stem in (KNOWN_PREFIXES | _OUR_PREFIXES).items()
            if name not in known and stem not in stems
        }
        speller = Speller({}, known, invents=False)
        # RIF has no empty prefix.
        if (stem := given.get("", "")) not in stems and not iri.absolute_fault(stem):
            del speller.used[speller.invent(stem)]
        for text, space in self.markup.constants():
            speller.constant(space, text)
        used = {
            n: stem for n, stem in speller.available.items() if n in speller.used and n != "rif"
        }
        return AsWritten(used, {n: s for n, s in speller.available.items() if n not in used})


def _why_left_out(draft: Draft, refusal: NotImported) -> str:
    which = f"the rule {clip(draft.name)}" if draft.name else "a rule"
    return f"{which} is left out: {refusal.message}"


def _comment(line: str) -> str:
    return etree.tostring(xml_comment(line), encoding="unicode")


def _place_of(element: Element) -> int:
    """A role stands where its content does, and a term where its formula does."""
    holders = (element, *element[:1], *element.iterancestors())
    return next((int(at) for each in holders if (at := each.get(PLACE))), 0)
