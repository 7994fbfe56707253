"""Strings to try against simple types. They prove nothing until a validator has judged them."""

import re
from base64 import b64encode
from collections.abc import Iterator
from functools import cache
from typing import Any

from elementpath.regex import translate_pattern

from .edges import at_bounds, at_digits
from .facets import facets_of

# At least one literal of every built-in type, and the near misses between related types.
COMMON = (
    *(
        "a",
        "1",
        "0",
        "-1",
        "",
        "1.5",
        "true",
        "false",
        "a b",
        "A",
        "ab",
        "abc",
        "a:b",
        "en",
        "_",
        "-",
    ),
    *(
        "1.0",
        "+1",
        "01",
        "1e1",
        "INF",
        "-INF",
        "NaN",
        "0.001",
        " a",
        " 1",
        " ",
        "a  b",
        "a\tb",
        "1 1",
    ),
    *("99999999999999999999", "-99999999999999999999", "1.23456789012345678", "a" * 300),
    *("2000-01-01", "2000-01-01Z", "2000-01-01T00:00:00", "2000-01-01T00:00:00Z", "00:00:00"),
    *("0001-01-01", "9999-12-31", "0001-01-01T00:00:00", "9999-12-31T00:00:00", "23:59:59"),
    *("2000", "2000-01", "--01", "---01", "--01-01", "P1D", "P1Y", "-P1D", "0F", "YQ=="),
    *("http://example.org/a", "%", "a#b#c", "é"),
)

_ATOM = re.compile(r"\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]+|[^()|]", re.S)
_QUANTIFIER = re.compile(r"[?*+]|\{(\d+)(?:(,)(\d*))?\}")
_ALPHABET = "a1A0zZ9_-.: bcdefghijklmnopqrstuvwxyBCDEFGHIJKLMNOPQRSTUVWXY2345678/@#+!$%&*=?é"
_MOST = 12


def pattern_samples(pattern: str) -> list[str]:
    """Some short strings that an XSD pattern is likely to match."""
    return _alternatives(pattern, 0)[0]


def _alternatives(pattern: str, at: int) -> tuple[list[str], int]:
    found: list[str] = []
    branch = [""]
    while at < len(pattern) and pattern[at] != ")":
        if pattern[at] == "|":
            found, branch, at = found + branch, [""], at + 1
            continue
        if pattern[at] == "(":
            options, at = _alternatives(pattern, at + 1)
            at += 1
        else:
            atom = _ATOM.match(pattern, at)
            assert atom is not None
            options, at = _characters(atom[0]), atom.end()
        if quantifier := _QUANTIFIER.match(pattern, at):
            options = [each * count for count in _counts(quantifier) for each in options]
            at = quantifier.end()
        # Each option is tried once beside the first of all the others.
        firsts = [each + option for each in branch for option in options[:1]]
        branch = (firsts + [each + option for each in branch[:1] for option in options[1:]])[:200]
    return list(dict.fromkeys(found + branch)), at


def _counts(quantifier: re.Match[str]) -> Iterator[int]:
    least = int(quantifier[1] or quantifier[0] == "+")
    if quantifier[0] == "?" or (quantifier[1] and not quantifier[2]):
        most = least + (quantifier[0] == "?")
    else:
        most = int(quantifier[3] or least + _MOST)
    return iter({n: 0 for n in (least, min(least + 1, most), most) if n < 10_000})


@cache
def _characters(atom: str) -> list[str]:
    try:
        matches = re.compile(translate_pattern(atom, anchors=False)).fullmatch
    except Exception:  # a class that was cut wrongly only yields no sample
        return []
    found = [each for each in dict.fromkeys(_ALPHABET + atom) if matches(each)]
    return list(dict.fromkeys(found[:3] + found[-1:]))


def edge_samples(simple_type: Any, item: str = "a") -> Iterator[str]:
    """Strings at and just past the edges of a type. A list is filled with the item."""
    facets = facets_of(simple_type)
    yield from facets.names or facets.enumeration or ()
    yield from at_bounds(facets)
    units = ["a", "1", "0F"] if facets.item is None else [f"{item} "]
    for length in facets.least_length, facets.most_length, facets.total_digits:
        for count in (length, length + 1, length - 1) if 0 <= length < 100_000 else ():
            yield from ((unit * int(count)).strip() for unit in units)
            if facets.primitive == "base64Binary":
                yield b64encode(b"a" * int(count)).decode()
    yield from at_digits(facets)
    for pattern in sorted(each for group in facets.patterns for each in group):
        yield from pattern_samples(pattern)
    for part in facets.members or ([] if facets.item is None else [facets.item]):
        yield from edge_samples(part)
