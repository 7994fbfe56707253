"""What can be typed at the cursor."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ..standard.built_ins import DATATYPES, built_ins
from ..standard.names import AGGREGATES, IRI, KNOWN_PREFIXES
from ..syntax.presentation.tables import table
from .analysis import Analysis
from .fixes import Edit, declaration_of
from .navigation import signature

_WORD = re.compile(r"(?:\?[\w.-]*|\w[\w.-]*(?::(?!-)[\w.%-]*)?|<[^<>\s]*)?\Z")
_LONGEST_WORD = 300


class Candidate(NamedTuple):
    """`kind` is variable, prefix, keyword, built-in or symbol."""

    text: str
    kind: str
    detail: str = ""
    also: Edit | None = None  # the declaration of a standard prefix that the text lacks


def completions(analysis: Analysis, offset: int) -> tuple[int, list[Candidate]]:
    """Where the word that is being typed starts, and what could stand in its place."""
    typed = _WORD.search(analysis.text, max(offset - _LONGEST_WORD, 0), offset)
    start, token = typed.start() if typed else offset, analysis.token_at(max(offset - 1, 0))
    is_type = analysis.text.endswith("^^", 0, start)
    if not analysis.is_text or (
        token and token.start < offset and _is_prose(token.kind, offset - token.end) and not is_type
    ):
        return offset, []
    word = analysis.text[start:offset]
    found = (
        _variables(analysis, start)
        if word.startswith("?")
        else _names(analysis, word, start, is_type)
    )
    unique = {each.text: each for each in found if _fits(word, each.text)}
    return start, sorted(
        unique.values(), key=lambda each: (not each.text.startswith(word), each.text)
    )


def _is_prose(kind: str, past_its_end: int) -> bool:
    return kind in ("COMMENT", "STRING", "LITERAL", "PREFIX", "BASE") and past_its_end <= 0


def _fits(word: str, text: str) -> bool:
    """The word's letters come in this order. The editor narrows the choice further."""
    letters = iter(text.lower())
    return all(each in letters for each in word.lower())


def _variables(analysis: Analysis, start: int) -> Iterator[Candidate]:
    """Those since the last Forall. The text may be too broken to tell their scopes."""
    index = bisect_left(analysis.tokens, start, key=lambda token: token.start)
    for token in reversed(analysis.tokens[max(index - 2000, 0) : index]):
        if token.kind == "VAR":
            yield Candidate(token.text, "variable")
        elif token.text in ("Forall", "Group", "Document") and token.kind == "KEYWORD":
            break


def _names(analysis: Analysis, word: str, start: int, is_type: bool) -> Iterator[Candidate]:
    own = analysis.settings.reading.prefixes | analysis.constants.declared
    prefix, colon, _ = word.partition(":")
    for name, stem in (KNOWN_PREFIXES | own).items():
        also = (
            None
            if name in own or (colon and name != prefix)
            else declaration_of(analysis, name, stem)
        )
        if not colon and (name in own or stem not in own.values()):
            yield Candidate(name + ":", "prefix", stem, also)
        # All of them together would bury the document's own names, until something is typed.
        if name == prefix if colon else (word and name in own):
            for iri in (
                each for each in (DATATYPES if is_type else built_ins()) if each.startswith(stem)
            ):
                detail = iri if is_type else signature(iri, built_ins()[iri])
                yield Candidate(f"{name}:{iri[len(stem) :]}", "built-in", detail, also)
    if is_type:
        return
    for (space, text), uses in analysis.symbols.items():
        others = [each.text for each in uses if each.start != start]
        if (
            others
            and text not in built_ins()
            and (not colon or word[0] == "<" or others[0].startswith(prefix + ":"))
        ):
            yield Candidate(others[0], "symbol", text if space == IRI else "local")
    if not colon:
        keywords = table(analysis.edition).keywords | {
            "Prefix",
            "Base",
            "Dialect",
            *AGGREGATES,
        }
        yield from (Candidate(each, "keyword") for each in keywords)
