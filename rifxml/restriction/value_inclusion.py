"""Inclusion between the sets of strings that texts and attributes allow.

Inclusion is proved from facets, and refuted by trying strings. Where neither works, it stays open.
"""

import math
from dataclasses import replace
from itertools import islice
from typing import Any

from .edges import between
from .facets import Facets, facets_of
from .languages import NCNAME, NORMAL_FORMS, ONE_WORD, always_matches, demands, examples, is_regular
from .patterns import literal
from .values import Values

_STRINGS = ("anySimpleType", "string", "normalizedString", "token")


def counterexamples(narrow: Values, wide: Values) -> list[str] | None:
    """None if inclusion is proved. Otherwise strings that seem to refute it, if any were found."""
    if _includes(narrow, wide):
        return None
    tried = dict.fromkeys([*narrow.candidates(), *wide.candidates()])
    for each in list(tried)[:40]:
        tried |= dict.fromkeys(
            (f" {each}", f"+{each}", f"0{each}", f"{each}.0", f"{each}0", each + "a")
        )
    tried |= dict.fromkeys([*(narrow.spelt_out() or ()), *_aimed(narrow.facets, wide.facets)])
    if wide.fixed is not None:
        tried |= dict.fromkeys(_other_than(narrow.facets, wide.fixed))
    allowed = sorted(filter(narrow.accepts, tried), key=lambda text: text != text.strip())
    refused = (each for each in allowed if not wide.accepts(each))
    doubted = (each for each in allowed if wide.accepts(each) and not wide.surely_accepts(each))
    return [*islice(refused, 8), *islice(doubted, 3)]


def _other_than(n: Facets, fixed: str) -> list[str]:
    """Strings that differ from a fixed value, which for an element with no text is empty."""
    outside: list[str | None] = [rf"\s*{literal(fixed)}\s*", literal(fixed)]
    return [text for each in (n, *n.atoms()) for text in examples(each, outside)]


def _aimed(n: Facets, w: Facets) -> list[str]:
    """Strings made to fail a pattern or a bound of the wide type, or the type of its items."""
    if n.members:
        return [text for member in n.parts for text in _aimed(member, w)]
    found = examples(n, [pattern for each in (w, *w.parts) for pattern in demands(each)])
    found += between(n, *w.atoms())
    if n.item is not None and w.item is not None:
        items = counterexamples(Values(n.item), Values(w.item)) or []
        found += [" ".join([each] * max(n.least_length, 1)) for each in items]
    return found


def _includes(narrow: Values, wide: Values) -> bool:
    if narrow.may_be_empty and not wide.surely_accepts(""):
        return False
    n, w = narrow.facets, wide.facets
    if wide.fixed is None and _type_includes(narrow.type, wide.type):
        return True
    if narrow.fixed is not None and narrow.fixed == wide.fixed and n == w:
        return narrow.spelling == wide.spelling
    if wide.fixed == "" and _has_no_text(n, w) and wide.surely_accepts(""):
        return True
    if (texts := narrow.spelt_out()) is None:
        return False
    if n.is_qualified or w.is_qualified:
        # One name has as many spellings as there are prefixes.
        alike = n.primitive == w.primitive and not n.parts and not w.patterns
        return alike and all(map(wide.surely_accepts, texts))
    if n.space_rule == 2:
        wide = replace(wide, may_be_empty=False)  # white space alone takes no default
    return all(map(wide.surely_accepts, texts)) and (not texts or _spelling_is_immaterial(n, w))


def _has_no_text(n: Facets, w: Facets) -> bool:
    """Whether each string of the narrow type is empty, once the wide type has normalized it."""
    if n.primitive != "string" or w.primitive != "string" or n.space_rule > w.space_rule:
        return False
    return always_matches(n, [r"\s*" if w.space_rule == 2 else ""])


def _spelling_is_immaterial(n: Facets, w: Facets) -> bool:
    """Whether the wide type judges alike all the narrow type's spellings of one value."""
    if n.primitive == "string" and n.space_rule == 0:
        return True  # a string has no other spelling
    if w.members:
        collapsing = all(each.space_rule >= n.space_rule for each in w.parts)
        return not w.patterns and collapsing and n.primitive == "string"
    if n.members or n.item is not None or w.space_rule < n.space_rule:
        return False
    if n.primitive in ("string", "anyURI"):
        return True
    return n.primitive == w.primitive and w.patterns <= n.patterns and n.is_integer >= w.is_integer


def _type_includes(narrow: Any, wide: Any) -> bool:
    n, w = facets_of(narrow), facets_of(wide)
    if n == w or (w.built_ins[0] in _STRINGS and w.is_unrestricted()):
        return True
    if n.members and all(_includes(Values(each), Values(wide)) for each in n.members):
        return True
    if w.members:
        if not w.is_unrestricted():
            return False
        # libxml2 tries no member after an xs:QName whose prefix is not bound.
        last = next((i for i, each in enumerate(w.parts) if each.is_qualified), len(w.parts))
        members = w.members if always_matches(n, ["[^:]*"]) else w.members[: last + 1]
        return any(_includes(Values(narrow), Values(m)) for m in members) or _covered(n, w)
    if n.members:
        return False
    if w.item is not None:
        return _list_includes(narrow, w)
    if (n.primitive, w.primitive) == ("string", "QName"):
        # A name with no prefix is a qualified name wherever it stands.
        only_patterns = replace(w, patterns=set()).is_unrestricted()
        return only_patterns and always_matches(n, [NCNAME, *demands(w)])
    return _atom_includes(n, w) or _language_includes(n, w)


def _list_includes(narrow: Any, w: Facets) -> bool:
    n, item = facets_of(narrow), w.parts[0]
    if w.enumeration is not None or n.space_rule < 2 and w.patterns:
        return False
    if n.item is None:
        # One value is a list of one, if it cannot hold a space.
        fits = w.least_length <= 1 <= w.most_length and _type_includes(narrow, w.item)
        return fits and always_matches(n, [ONE_WORD, *demands(w)])
    if n.least_length < w.least_length or n.most_length > w.most_length:
        return False
    # An item has no white space, so that no rule for it matters.
    words = is_regular(item) and always_matches(n.parts[0], demands(item), ONE_WORD)
    items = _includes(Values(n.item), Values(w.item)) or (words and not n.parts[0].parts)
    return items and always_matches(n, demands(w))


def _language_includes(n: Facets, w: Facets) -> bool:
    """Compare as patterns, where those are all that the wide type asks."""
    if not is_regular(w) or n.space_rule > w.space_rule:
        return False
    return always_matches(n, [NORMAL_FORMS[w.space_rule], *demands(w)])


def _atom_includes(n: Facets, w: Facets) -> bool:
    if n.primitive == "decimal" and w.primitive in ("double", "float"):
        return w.is_unrestricted()
    if n.primitive != w.primitive:
        return False
    # Collapsing white space can shorten a string, but never lengthen it.
    harmless = w.space_rule > n.space_rule and not (w.patterns or w.least_length or w.name_rank())
    if (n.space_rule != w.space_rule and not harmless) or w.enumeration is not None:
        return False
    return (
        n.name_rank() >= w.name_rank()
        and (n.is_integer or not w.is_integer)
        and n.shortest() >= w.least_length
        and n.most_length <= w.most_length
        and n.digits() <= w.total_digits
        and min(n.fraction_digits, n.total_digits) <= w.fraction_digits
        and all(n.implies(bound) for bound in w.bounds)
        and always_matches(n, demands(Facets(patterns=w.patterns)))
    )


def _covered(n: Facets, w: Facets) -> bool:
    """Whether a union's ranges of integers cover a range between them."""
    decimals = [m for m in w.parts if m.primitive == "decimal" and m.total_digits == math.inf]
    plain = [m for m in decimals if not m.patterns and not m.enumeration]
    reached, high = n.whole_range()
    for start, end in sorted(each.whole_range() for each in plain):
        if start <= reached <= end:
            if end >= high:
                return n.is_integer
            reached = end + 1
    return False
