"""XPath's regular expressions, translated to Python's. The same text means other things there."""

import math
import re
import sys
from functools import lru_cache
from typing import TypeAlias

from .datatypes import NAME_FURTHER, NAME_START

Ranges: TypeAlias = list[tuple[int, int]]  # of code points; each ends before its second number

_SINGLE_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"} | {each: each for each in r"\|.?*+(){}-[]^$"}
_QUANTIFIER = re.compile(r"(?:[?*+]|\{[0-9]+(?:,[0-9]*)?\})\??")
_PROPERTY = re.compile(r"\{(Is[A-Za-z0-9-]+|[LMNPZSC][a-z]?)\}")
_IN_REPLACEMENT = re.compile(r"\\([\\$])|\$([0-9]+)|[\\$]")


def matches(text: str, pattern: str, flags: str = "") -> bool:
    return _compiled(pattern, flags).search(text) is not None


def replace(text: str, pattern: str, replacement: str, flags: str = "") -> str | None:
    compiled = _compiled(pattern, flags)
    if "q" in flags:
        replacement = re.sub(r"[\\$]", r"\\\g<0>", replacement)
    if compiled.search("") or any(
        len(each[0]) == 1 for each in _IN_REPLACEMENT.finditer(replacement)
    ):
        return None
    return compiled.sub(
        lambda found: _IN_REPLACEMENT.sub(
            lambda part: part[1] or _group(found, part[2]), replacement
        ),
        text,
    )


def split(text: str, pattern: str, flags: str = "") -> list[str] | None:
    """The parts between the matches. A pattern that matches the empty string separates nothing."""
    compiled = _compiled(pattern, flags)
    if compiled.search(""):
        return None
    # Python puts what each group took between the parts.
    return compiled.split(text)[:: compiled.groups + 1] if text else []


def most_steps(text: str, pattern: str) -> float:
    """A bound on the steps of a search, from the looks of the pattern. It errs on the high side."""
    if re.search(r"\)\s*[*+{]", pattern):
        return math.inf  # a group that repeats may be tried in exponentially many ways
    repeats, choices = (sum(map(pattern.count, signs)) for signs in ("*+{", "?|"))
    exponent = (repeats + 1) * math.log2(len(text) + 2) + choices
    return math.inf if exponent > 64 else 2**exponent


def _group(found: re.Match[str], digits: str) -> str:
    """Digits that would name no group are plain text, but for the first."""
    end = len(digits)
    while int(digits[:end]) > max(found.re.groups, 9):
        end -= 1
    number = int(digits[:end])
    return (found[number] or "" if number <= found.re.groups else "") + digits[end:]


@lru_cache(maxsize=512)
def _compiled(pattern: str, flags: str) -> re.Pattern[str]:
    if flags.strip("smixq"):
        raise ValueError(flags)
    translated = re.escape(pattern) if "q" in flags else _Translator(pattern, flags).whole()
    try:
        return re.compile(translated, re.I if "i" in flags else 0)
    except re.error as error:
        raise ValueError(pattern) from error


class Scanner:
    """What XPath's patterns share with XSD's. A fault raises ValueError or IndexError."""

    def __init__(self, pattern: str) -> None:
        self.pattern, self.at = pattern, 0

    def take(self) -> str:
        self.at += 1
        return self.pattern[self.at - 1]

    def skip(self, text: str) -> bool:
        found = self.pattern.startswith(text, self.at)
        self.at += len(text) * found
        return found

    def escape(self) -> str | Ranges:
        """What follows a backslash: one character, or a class of them."""
        letter = self.take()
        if letter in _SINGLE_ESCAPES:
            return _SINGLE_ESCAPES[letter]
        name = letter.lower()
        if name == "p" and (found := _PROPERTY.match(self.pattern, self.at)):
            name, self.at = f"{{{found[1]}}}", found.end()
        return complement(_named(name)) if letter.isupper() else _named(name)

    def class_member(self) -> tuple[str | Ranges, str | None]:
        """A character or class, and the last character if it starts a range."""
        first = self.class_character()
        is_range = self.pattern[self.at] == "-" and self.pattern[self.at + 1] not in "[]"
        if not isinstance(first, str) or not is_range:
            return first, None
        self.take()
        if not isinstance(last := self.class_character(), str):
            raise ValueError(self.pattern)
        return first, last

    def class_character(self) -> str | Ranges:
        if (character := self.take()) in "[]":
            raise ValueError(self.pattern)
        return self.escape() if character == "\\" else character


class _Translator(Scanner):
    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern)
        self.flags, self.groups = flags, 0
        if "x" in flags:
            outside_classes = r"\\[^ \t\r\n]|\[(?:\\.|[^\\\]])*\]|([ \t\r\n])"
            self.pattern = re.sub(
                outside_classes, lambda m: "" if m[1] else m[0], pattern, flags=re.S
            )

    def whole(self) -> str:
        parts = []
        while self.at < len(self.pattern):
            parts.append(piece := self.piece())
            if piece not in ("(", "(?:", "|") and (
                times := _QUANTIFIER.match(self.pattern, self.at)
            ):
                parts.append(times[0])
                self.at = times.end()
        return "".join(parts)

    def piece(self) -> str:
        lines = "m" in self.flags
        match character := self.take():
            case "(" if self.skip("?:"):
                return "(?:"
            case "(" | ")" | "|":
                self.groups += character == "("
                return character
            case "^":
                return r"(?:\A|(?<=\n)(?!\Z))" if lines else r"(?:\A)"
            case "$":
                return r"(?:(?=\n)|\Z)" if lines else r"(?:\Z)"
            case ".":
                return r"[\s\S]" if "s" in self.flags else r"[^\n\r]"
            case "[":
                return self.character_class()
            case "\\" if self.pattern[self.at] in "123456789":
                return self.back_reference()
            case "\\":
                return _one_of(self.escape())
            case "?" | "*" | "+" | "{" | "}" | "]":
                raise ValueError(self.pattern)
        return re.escape(character)

    def back_reference(self) -> str:
        number = self.take()
        while (digit := self.pattern[self.at : self.at + 1]).isdecimal():
            if int(number + digit) > self.groups:
                break
            number += self.take()
        # A group that took no part matches the empty string.
        return f"(?({number})\\{number})"

    def character_class(self) -> str:
        negated, members, without = self.skip("^"), list[str](), ""
        while not (members and self.skip("]")):
            if members and self.skip("-["):
                without = f"(?!{self.character_class()})"
                if not self.skip("]"):
                    raise ValueError(self.pattern)
                break
            members.append(self.member())
        either = "|".join(members)
        return (
            f"(?:{without}(?!{either})[\\s\\S])"
            if negated
            else f"(?:{without}(?=(?:{either}))[\\s\\S])"
        )

    def member(self) -> str:
        first, last = self.class_member()
        if last is None or not isinstance(first, str):
            return _one_of(first)
        return f"[{re.escape(first)}-{re.escape(last)}]"


def _one_of(members: str | Ranges) -> str:
    if isinstance(members, str):
        return re.escape(members)
    ranges = "".join(f"\\U{start:08x}-\\U{end - 1:08x}" for start, end in members)
    # The flag i does not widen a class that has a name.
    return f"(?-i:[{ranges}])"


@lru_cache(maxsize=128)
def _named(name: str) -> Ranges:
    if name == "s":
        return [(9, 11), (13, 14), (32, 33)]
    if name in ("i", "c"):
        pairs = re.findall(r"(.)(?:-(.))?", ":" + (NAME_START if name == "i" else NAME_FURTHER))
        return sorted((ord(first), ord(last or first) + 1) for first, last in pairs)
    if name == "w":
        return complement(sorted(_named("{P}") + _named("{Z}") + _named("{C}")))
    if name == "d":
        return _named("{Nd}")
    if not name.startswith("{"):
        raise ValueError(name)
    from elementpath.regex import RegexError, unicode_subset

    try:
        points = unicode_subset(name[1:-1]).codepoints
    except RegexError as error:
        raise ValueError(name) from error
    return sorted((each, each + 1) if isinstance(each, int) else each for each in points)


def complement(ranges: Ranges) -> Ranges:
    found, start = [], 0
    for low, high in [*ranges, (sys.maxunicode + 1, 0)]:
        if low > start:
            found.append((start, low))
        start = max(start, high)
    return found
