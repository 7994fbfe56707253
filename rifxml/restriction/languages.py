"""What a simple type asks of a string, as patterns over the string once its space is normalized."""

import math
import re
from contextlib import suppress
from dataclasses import replace

from .facets import Facets
from .patterns import Undecided, literal, shortest

# By the rule for white space: preserve, replace, collapse.
NORMAL_FORMS = (r"[\s\S]*", r"[^\t\n\r]*", r"(\S+( \S+)*)?")
ONE_WORD = r"\S+"
NCNAME = r"[\i-[:]][\c-[:]]*"
_LEXICAL = {
    "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    "NCName": NCNAME,
    "Name": r"\i\c*",
    "NMTOKEN": r"\c+",
    "QName": f"({NCNAME}:)?{NCNAME}",
    "integer": r"[+\-]?[0-9]+",
    "decimal": r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)",
    "boolean": "true|false|1|0",
}


def demands(of: Facets) -> list[str]:
    """A string that matches them all is of the type, if that `is_regular`."""
    found = ["|".join(sorted(group)) for group in sorted(of.patterns, key=sorted)]
    found += [_LEXICAL[name] for name in of.built_ins if name in _LEXICAL][:1]
    if of.primitive == "string":
        if of.enumeration is not None:
            found.append("|".join(map(literal, of.enumeration)))
        if of.least_length:
            found.append(rf"[\s\S]{{{of.least_length},}}")
        if of.most_length < math.inf:
            found.append(rf"[\s\S]{{0,{of.most_length}}}")
    return found


def _known(of: Facets) -> tuple[str, ...]:
    """Every string of the type matches them all."""
    if of.enumeration is not None:
        spaced = [re.sub("[\t\n\r]", " ", each) for each in of.enumeration]
        collapsed = [re.sub(" +", " ", each).strip(" ") for each in spaced]
        of = replace(of, enumeration=(of.enumeration, spaced, collapsed)[of.space_rule])
    return NORMAL_FORMS[of.space_rule], *demands(of)


def is_regular(of: Facets) -> bool:
    if of.primitive == "string":
        return True
    digits = of.total_digits < math.inf or (of.fraction_digits < math.inf and not of.is_integer)
    limited = digits or of.bounds or of.enumeration is not None
    return of.primitive in ("decimal", "boolean") and not limited


def always_matches(of: Facets, patterns: list[str], *given: str) -> bool:
    """Whether it is proved that the type's strings match the patterns, if they match `given`."""
    own = (*given, *_known(of))
    return all(each in own or _implied(own, each) for each in patterns)


def _implied(own: tuple[str, ...], pattern: str) -> bool:
    # A large bound on the length costs states, and mostly has no part in the proof.
    unbounded = tuple(each for each in own if not each.startswith(r"[\s\S]{"))
    for premises in dict.fromkeys((unbounded, own)):
        with suppress(Undecided):
            if shortest(premises, pattern) is None:
                return True
    return False


def examples(of: Facets, outside: list[str | None]) -> list[str]:
    """For each pattern, a string that meets the type's demands and not that pattern."""
    found = []
    for pattern in outside:
        with suppress(Undecided):
            found.append(shortest(_known(of), pattern))
    return [each for each in found if each is not None]
