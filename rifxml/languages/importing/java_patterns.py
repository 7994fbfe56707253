"""Java's regular expressions as XPath's, for those constructs that both have."""

import re
from typing import NamedTuple

from ...diagnostics import clip
from ...standard import patterns
from .draft import no_form

# Java's classes hold only ASCII, where XPath's hold the digits and letters of all scripts.
_CLASSES = {"d": "0-9", "w": "A-Za-z0-9_", "s": r" \t\n\r"}
_OUTSIDE_A_CLASS = {r"\A": "^", r"\z": "$", r"[\s\S]": r"[\s\S]"}
_SPECIAL = r"\|.?*+(){}-[]^$"
_PIECE = re.compile(
    r"\[\\s\\S]|\\[pP]\{[LMNPZSC][a-z]?}|\\.|\(\?[^:]|[*+?}]\+|\{\d+(?:,\d*)?}(?!\+)|\[\^?|&&|.",
    re.S,
)
_PIECE_OF_A_CLASS = re.compile(r"\\[pP]\{[LMNPZSC][a-z]?}|\\.|&&|.", re.S)


class Pattern(NamedTuple):
    text: str
    flags: str
    groups: int

    def matches_nothing(self) -> bool:
        """Whether it matches the empty string."""
        return patterns.matches("", self.text, self.flags)

    def whole(self) -> str:
        """A pattern that matches only if this one takes all the text."""
        return f"^({self.text})$" if "|" in self.text else f"^{self.text}$"


def translated(java: str) -> Pattern:
    prefix = re.match(r"\(\?([is]+)\)", java)
    flags, parts, in_class = prefix[1] if prefix else "", [], False
    if "i" in flags and not java.isascii():
        raise no_form("(?i) with letters beyond ASCII", "Java ignores the case only of A to Z")
    at = prefix.end() if prefix else 0
    while found := (_PIECE_OF_A_CLASS if in_class else _PIECE).match(java, at):
        piece, at = found[0], found.end()
        parts.append(_piece(piece, in_class, java))
        in_class = piece in ("[", "[^") or (in_class and piece != "]")
    text = "".join(parts)
    try:
        patterns.matches("", text, flags)
    except (ValueError, IndexError, RecursionError, OverflowError):
        raise no_form(f'the pattern "{clip(java)}"', "it is no valid one of XPath's") from None
    return Pattern(text, flags, len(re.findall(r"\((?!\?)", re.sub(r"\\.|\[.*?]", "", text))))


def _piece(piece: str, in_class: bool, java: str) -> str:
    if piece in _OUTSIDE_A_CLASS and not in_class:
        return _OUTSIDE_A_CLASS[piece]
    if piece[:3] in ("\\p{", "\\P{"):
        return piece
    letter = piece[1:] if piece[0] == "\\" else ""
    if letter in _CLASSES:
        return _CLASSES[letter] if in_class else f"[{_CLASSES[letter]}]"
    if letter.lower() in _CLASSES and not in_class:
        return f"[^{_CLASSES[letter.lower()]}]"
    if letter and not letter.isalnum():
        return piece if letter in _SPECIAL else letter
    if in_class and piece[0] not in "\\[&":
        return piece
    is_foreign = (
        letter not in ("", "n", "r", "t")
        or piece.startswith("(?")
        or (len(piece) == 2 and piece[1] == "+")
        or (in_class and piece[0] != "\\" and piece != "&")
    )
    if is_foreign:
        raise no_form(f'{piece} in the pattern "{clip(java)}"', "RIF has XPath's patterns")
    return "\\" + piece if piece in ("]", "}") else piece
