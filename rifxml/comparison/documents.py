"""Find where two documents differ, apart from layout, prefixes and comments."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lxml import etree

from ..standard.names import STANDARD_PREFIXES, Element, local_name
from ..syntax.editions import in_edition
from ..syntax.parsed import Parsed, at_ordinals, ordinals
from ..syntax.presentation.printing.draft_printers import ConditionsPrinter, DraftPrinter
from ..syntax.presentation.printing.printer import Printer
from ..syntax.presentation.printing.spelling import Speller
from ..syntax.xml.writer import plain_tree
from .alignment import Change, changes
from .lines import diff

# The search goes inside these, to show only the formula that differs.
_CONTAINERS = ("Document", "Group", "Forall", "Exists", "Implies", "And", "Or")
_OWN_ROLES = ("id", "meta", "behavior", "declare", "pattern")


@dataclass(frozen=True)
class Difference:
    """A line of each file, and the formulas there as a diff: `-` is first and `+` second."""

    first_line: int
    second_line: int
    text: str


@dataclass(frozen=True)
class Comparison:
    differences: list[Difference]

    @property
    def same(self) -> bool:
        return not self.differences

    def __bool__(self) -> bool:
        return self.same


def bare_tree(parsed: Parsed) -> Element:
    if (tree := plain_tree(parsed)) is parsed.tree:
        tree = copy.deepcopy(tree)
    etree.strip_tags(tree, etree.Comment, etree.ProcessingInstruction)
    # An empty text and none at all would be written differently.
    for element in tree.xpath("descendant-or-self::*[text() = '']"):
        element.text = element.text or None
    return tree


def fingerprint(element: Element) -> bytes:
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def compare_parsed(first: Parsed, second: Parsed) -> Comparison:
    if first.edition != second.edition:
        first, second = in_edition(first, "rec"), in_edition(second, "rec")
    # The tree of a text is exactly its XML. That of an XML file may have been mended.
    elif first.syntax == second.syntax == "ps" and first.xml == second.xml:
        return Comparison([])
    trees = bare_tree(first), bare_tree(second)
    found = list(_differing(*trees)) if fingerprint(trees[0]) != fingerprint(trees[1]) else []
    if not found:
        return Comparison([])
    show = _printer(first, second, trees)
    first_lines = _lines(first, trees[0], [each[0] for each in found])
    second_lines = _lines(second, trees[1], [each[1] for each in found])
    differences = []
    for (_, _, old, new), here, there in zip(found, first_lines, second_lines, strict=True):
        before, after = (
            "\n".join(map(show, side)).split("\n") if side else [] for side in (old, new)
        )
        differences.append(Difference(here, there, diff(before, after)))
    return Comparison(differences)


def _differing(
    a: Element, b: Element
) -> Iterator[tuple[Element, Element, list[Element], list[Element]]]:
    """For each difference: where it is in each tree, and the phrases that each has there."""
    (own_a, parts_a), (own_b, parts_b) = _split(a), _split(b)
    if a.tag != b.tag or local_name(a) not in _CONTAINERS or own_a != own_b:
        yield a, b, [a], [b]
        return
    keys_a, keys_b = list(map(fingerprint, parts_a)), list(map(fingerprint, parts_b))
    if local_name(a) == "Implies":
        changed = [Change(slice(i, i + 1), slice(i, i + 1)) for i in (0, 1)]
    else:
        changed = list(changes(keys_a, keys_b))
    for in_a, in_b in changed:
        old, new, start_a, start_b = parts_a[in_a], parts_b[in_b], in_a.start, in_b.start
        if len(old) == len(new):
            for x, y in zip(old, new, strict=True):
                if fingerprint(x) != fingerprint(y):
                    yield from _differing(x, y)
        else:
            near_a = (parts_a[start_a : start_a + 1] or parts_a[-1:] or [a])[0]
            near_b = (parts_b[start_b : start_b + 1] or parts_b[-1:] or [b])[0]
            yield near_a, near_b, old, new


def _split(element: Element) -> tuple[object, list[Element]]:
    """What an element says of itself, and the phrases that it holds."""
    if local_name(element) not in _CONTAINERS:
        return None, []
    own = [fingerprint(child) for child in element if local_name(child) in _OWN_ROLES]
    held = [child for child in element if local_name(child) not in _OWN_ROLES]
    return (own, element.items()), [e[0] if local_name(e)[0].islower() else e for e in held]


def _printer(first: Parsed, second: Parsed, trees: tuple[Element, ...]) -> Callable[[Element], str]:
    if first.edition != "rec":
        draft = (DraftPrinter if first.edition == "2008" else ConditionsPrinter)(trees[0])
        return lambda element: draft.show(element, 0, 0)
    prefixes = STANDARD_PREFIXES | first.options.prefixes
    for each in second, first:
        prefixes |= each.written.spare_prefixes | each.written.prefixes
    printers = [Printer(Speller({}, prefixes, invents=False), tree) for tree in trees]
    for printer in printers:
        printer.productions = any(each.productions for each in printers)
    return lambda e: printers[e.getroottree().getroot() is not trees[0]].show(e, 0, 0)


def _lines(parsed: Parsed, bare: Element, elements: list[Element]) -> list[int]:
    originals = at_ordinals(parsed.tree.iter(etree.Element), ordinals(bare.iter(), elements))
    return [parsed.source.position(offset)[0] for offset in parsed.offsets(originals)]
