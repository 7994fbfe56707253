"""One document as the checks see it: in rec's vocabulary, whatever its edition."""

import copy
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import filterfalse
from typing import TYPE_CHECKING

from lxml import etree

from ..diagnostics import Diagnostic, Finding, clip
from ..standard.names import (
    CONST,
    CONTENT,
    GROUP,
    ID,
    META,
    RIF,
    SENTENCE,
    STANDARD_PREFIXES,
    VAR,
    Element,
    local_name,
    rif,
)
from ..standard.spaces import NO_SPACES, Spaces
from ..syntax.editions import hub
from ..syntax.parsed import Parsed, at_ordinals, ordinals, without_comments
from .variables import Variables, resolve_variables

if TYPE_CHECKING:
    from ..syntax.presentation.printing.printer import Printer
    from ..syntax.presentation.printing.spelling import Speller


class Subject:
    def __init__(self, parsed: Parsed, spaces: Spaces = NO_SPACES) -> None:
        """`spaces` are those of the dialect. In `tree`, each goes by its identifier."""
        self.parsed, self.spaces = parsed, spaces
        self.skipped: set[Element] = set()  # sentences that count as removed
        self.hub, self.origins = hub(parsed)
        self.tree = without_comments(self.hub)
        if spaces.aliased(self.tree):
            self.tree = spaces.resolve_aliases(copy.deepcopy(self.tree))

    def __getstate__(self) -> dict[str, object]:
        """Another process makes a printer of its own."""
        return {name: value for name, value in vars(self).items() if name != "_printer"}

    @cached_property
    def logic(self) -> Element:
        """The tree without its annotations, which mean nothing."""
        if next(self.tree.iter(ID, META), None) is None:
            return self.tree
        bare = copy.deepcopy(self.tree)
        etree.strip_elements(bare, ID, META, with_tail=False)
        return bare

    @cached_property
    def variables(self) -> Variables:
        return resolve_variables(self.logic)

    @cached_property
    def constants(self) -> dict[tuple[str, str], list[Element]]:
        """The uses in `logic` of each constant, by its symbol space and text."""
        found: dict[tuple[str, str], list[Element]] = defaultdict(list)
        for element in self.logic.iter(CONST):
            found[element.get("type", ""), element.text or ""].append(element)
        return found

    @cached_property
    def external_calls(self) -> dict[Element, bool]:
        """What each External and Execute holds, and whether it is an Execute's."""
        calls = {holder[0]: False for holder in self.logic.iter(CONTENT)}
        return calls | {action[0][0]: True for action in self.logic.iter(rif("Execute"))}

    @property
    def is_query(self) -> bool:
        """A bare formula that is no rule may have free variables, which carry its answers."""
        return local_name(self.tree) not in _SENTENCE_ROOTS

    def sentences(self) -> Iterator[Element]:
        """Each rule and fact, whatever group it is in, or else the one bare formula."""
        is_bare = local_name(self.logic) not in ("Document", "Group")
        found = iter([self.logic]) if is_bare else _sentences(self.logic)
        return filterfalse(self.skipped.__contains__, found) if self.skipped else found

    def show(self, element: Element, width: int = 60) -> str:
        """A phrase of `logic` in presentation syntax, on one line."""
        return clip(_on_one_line(self._printer.show(element, 0, 0)), width)

    def spell(self, space: str, text: str) -> str:
        """A constant as this document would write it."""
        return self._printer.speller.constant(space, text)

    def show_with(self, element: Element, values: dict[Element, str], speller: "Speller") -> str:
        """Likewise, but whole, and with some of its variables replaced by these texts."""
        from ..syntax.presentation.printing.printer import Printer

        printer = Printer(speller, element)
        named = printer.methods[VAR]
        printer.methods[VAR] = lambda each, *room: values.get(each) or named(each, *room)
        return _on_one_line(printer.show(element, 0, 0))

    @cached_property
    def _printer(self) -> "Printer":
        from ..syntax.presentation.printing.printer import Printer
        from ..syntax.presentation.printing.spelling import Speller

        parsed = self.parsed
        known = STANDARD_PREFIXES | parsed.options.prefixes | parsed.written.spare_prefixes
        return Printer(Speller(parsed.written.prefixes, known, invents=False), self.logic)

    def locate(self, findings: Iterable[Finding]) -> list[Diagnostic]:
        found = list(findings)
        pairs = zip(found, self.originals([each.element for each in found]), strict=True)
        return self.parsed.locate(each._replace(element=element) for each, element in pairs)

    def lines(self, elements: Sequence[Element]) -> list[int]:
        """Those in the document's own file, where a rule that it includes has its directive's."""
        offsets = self.parsed.offsets(self.originals(list(elements))) if elements else []
        return [self.parsed.source.position(each)[0] for each in offsets]

    def ids(self, sentences: list[Element]) -> list[Element | None]:
        """The constant that names each: its own id, that of its rule, or that of a Group of one."""
        return list(map(_id_of, self.annotated(sentences)))

    def annotated(self, elements: list[Element]) -> list[Element]:
        """The elements of `tree`, for those of `logic` or `tree`."""
        if self.logic is self.tree or not elements:
            return elements
        stripped = [e for e in elements if e.getroottree().getroot() is self.logic]
        numbers = ordinals(self.logic.iter(), stripped)
        whole = dict(zip(stripped, at_ordinals(_unannotated(self.tree), numbers), strict=True))
        return [whole.get(each, each) for each in elements]

    def originals(self, elements: list[Element]) -> list[Element]:
        """The elements that the user wrote, for those of `logic` or `tree`."""
        if not elements:
            return []
        elements = self.annotated(elements)
        if self.tree is not self.hub:
            numbers = ordinals(self.tree.iter(), elements)
            elements = at_ordinals(self.hub.iter(etree.Element), numbers)
        return self.origins(elements)


_SENTENCE_ROOTS = ("Document", "Group", "Forall", "Implies", "Do")
_PLACES_OF_AN_ID = (
    ".",
    "r:formula/r:Forall",
    "r:formula/r:Implies",
    "parent::r:sentence/parent::r:Group[not(r:sentence[2])]",
)


def _id_of(sentence: Element) -> Element | None:
    paths = (f"{place}/r:id/r:Const" for place in _PLACES_OF_AN_ID)
    return next((e for path in paths for e in sentence.xpath(path, namespaces={"r": RIF})), None)


def _on_one_line(text: str) -> str:
    return re.sub(r"\n\s*", " ", re.sub(r"(?<=[(\[])\n\s*|\n\s*(?=[)\]])", "", text))


def _sentences(group: Element) -> Iterator[Element]:
    for role in group.iterchildren(SENTENCE, rif("payload")):
        if (sentence := role[0]).tag == GROUP:
            yield from _sentences(sentence)
        else:
            yield sentence


def _unannotated(tree: Element) -> Iterator[Element]:
    walk = etree.iterwalk(tree, events=("start",))
    for _, element in walk:
        if element.tag in (ID, META):
            walk.skip_subtree()
        else:
            yield element
