"""Strings, and text with a language. The only collation is that of the code points."""

import math
import re
from typing import TypeAlias
from urllib.parse import quote

from ...standard import patterns
from ...standard.datatypes import lexical_fault
from ...standard.names import PLAIN_LITERAL, SPACE
from ..numerals import Number, as_double
from ..values import Value, constant

Tagged: TypeAlias = tuple[str, str]  # a text and its language, which may be empty

_PRINTABLE = "".join(map(chr, range(32, 127)))
_IN_A_URI = "".join(each for each in _PRINTABLE if each not in ' <>"{}|\\^`')

length, upper_case, lower_case = len, str.upper, str.lower


def contains(text: str, part: str, _collation: str = "") -> bool:
    return part in text


def starts_with(text: str, part: str, _collation: str = "") -> bool:
    return text.startswith(part)


def ends_with(text: str, part: str, _collation: str = "") -> bool:
    return text.endswith(part)


def compare(a: str, b: str, _collation: str = "") -> int:
    return (a > b) - (a < b)


def before(text: str, part: str, _collation: str = "") -> str:
    return text[: max(text.find(part), 0)]


def after(text: str, part: str, _collation: str = "") -> str:
    return text[text.index(part) + len(part) :] if part in text else ""


def join(*parts: str) -> str:
    """The last is the separator."""
    return parts[-1].join(parts[:-1])


def substring(text: str, start: Number, count: Number | None = None) -> str:
    """Characters count from 1."""
    first = _rounded(start)
    end = math.inf if count is None else first + _rounded(count)
    if math.isnan(first) or math.isnan(end):
        return ""
    first, end = (min(max(each - 1, 0), len(text)) for each in (first, end))
    return text[int(first) : int(end)]


def _rounded(number: Number) -> float:
    """XPath rounds a half upwards."""
    double = as_double(number)
    if not math.isfinite(double):
        return double
    return float(math.floor(double) + (double - math.floor(double) >= 0.5))


def normalize_space(text: str) -> str:
    return " ".join(tokenize(text) or ())


def tokenize(text: str, pattern: str | None = None, flags: str = "") -> list[str] | None:
    """With no pattern, the words between XML's white space."""
    if pattern is None:
        return re.findall(f"[^{SPACE}]+", text)
    return patterns.split(text, pattern, flags)


def encode_for_uri(text: str) -> str:
    return quote(text, safe="")


def iri_to_uri(text: str) -> str:
    return quote(text, safe=_IN_A_URI)


def escape_html_uri(text: str) -> str:
    return quote(text, safe=_PRINTABLE)


def tagged(text: str, language: str = "") -> Value | None:
    written = f"{text}@{language}"
    valid = lexical_fault(PLAIN_LITERAL, written) is None and "@" not in language
    return constant(PLAIN_LITERAL, written) if valid else None


def text_of(literal: Tagged) -> str:
    return literal[0]


def language_of(literal: Tagged) -> str:
    return literal[1]


def tagged_length(literal: Tagged) -> int:
    return len(literal[0])


def compare_tagged(a: Tagged, b: Tagged, _collation: str = "") -> int | None:
    return compare(a[0], b[0]) if a[1] == b[1] else None


def in_language_range(literal: Tagged, wanted: Tagged) -> bool:
    """RFC 4647's extended filtering."""
    first, *others = wanted[0].lower().split("-")
    steps = "".join(f"(-[^-]{{2,}})*?-{re.escape(each)}" for each in others if each != "*")
    start = "[^-]+" if first == "*" else re.escape(first)
    return re.fullmatch(f"{start}{steps}(-.*)?", literal[1]) is not None
