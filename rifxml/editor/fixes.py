"""Edits that mend a diagnostic, and the standard layout."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..comparison.documents import compare_parsed
from ..diagnostics import DOUBTS, Diagnostic, RifError
from ..formatting import standard_layout
from ..standard.names import KNOWN_PREFIXES, expand
from ..syntax.parsed import Parsed
from ..syntax.presentation.printing.spelling import Speller, name
from ..syntax.presentation.reading.tokens import Token, pieces
from ..syntax.reading import read
from .analysis import Analysis

_SUGGESTION = re.compile(
    r"did you mean (?:the namespace <(?P<stem>\S+)>|`?(?P<name>\??[^`?]+)`?)\?"
)


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Fix(NamedTuple):
    title: str
    edits: list[Edit]


def formatted(analysis: Analysis) -> str:
    """As `rifxml fmt` writes it. Text that it would leave alone raises RifError."""
    if analysis.parsed is None:
        raise RifError(analysis.diagnostics)
    if doubts := _doubts(analysis.parsed):
        raise RifError(doubts)
    return standard_layout(analysis.parsed)


def _doubts(parsed: Parsed) -> list[Diagnostic]:
    return [each for each in parsed.warnings if each.code in DOUBTS]


def fixes(analysis: Analysis, diagnostic: Diagnostic) -> Iterator[Fix]:
    offset = analysis.source.offset(diagnostic.line, diagnostic.column)
    if (token := analysis.token_at(offset)) and (
        meant := _SUGGESTION.search(f"{diagnostic.message} {diagnostic.hint}")
    ):
        yield from _suggested(analysis, token, diagnostic.code, meant)
    parsed = analysis.parsed
    if (
        parsed is None
        or diagnostic.code in DOUBTS
        or diagnostic.code not in {each.code for each in parsed.warnings}
    ):
        return
    if analysis.is_text and diagnostic.code in _IN_PLACE:
        title, edits_for = _IN_PLACE[diagnostic.code]
        if _mends(analysis, edits := edits_for(analysis), diagnostic.code):
            yield Fix(title, edits)
            return
    try:
        edits = [Edit(0, len(analysis.text), formatted(analysis))]
    except RifError:
        return
    if _mends(analysis, edits, diagnostic.code):
        yield Fix("Mend this, and lay the file out as rifxml fmt does", edits)


def _mends(analysis: Analysis, edits: list[Edit], code: str) -> bool:
    """Whether the edits leave the same document and doubts, and no warning with this code."""
    parts, offset = [], 0
    for start, end, text in sorted(edits):
        parts += [analysis.text[offset:start], text]
        offset = end
    try:
        after = read(
            "".join(parts) + analysis.text[offset:], analysis.path, analysis.settings.reading
        )
    except RifError:
        return False
    assert analysis.parsed is not None
    # `_True` reads as `True` does, but no longer warns that a boolean may be meant.
    if [e.message for e in _doubts(after)] != [e.message for e in _doubts(analysis.parsed)]:
        return False
    had = {each.code for each in analysis.parsed.warnings} - {code}
    return (
        all(each.code in had for each in after.warnings)
        and compare_parsed(analysis.parsed, after).same
    )


def _suggested(analysis: Analysis, token: Token, code: str, meant: re.Match[str]) -> Iterator[Fix]:
    start, end, text = token.start, token.end, meant["name"]
    parts = {style: (a, b) for style, a, b in pieces(token)}
    if meant["stem"]:
        # The namespace is mended where it is written: in the Prefix, or else in the IRI.
        prefix = analysis.text[slice(*parts.get("prefix", (0, 0)))].rstrip(":")
        declared = analysis.prefix_declarations.get(prefix)
        if declared and (holder := analysis.token_at(declared[0])):
            (start, end), text = (
                next(p[1:] for p in pieces(holder) if p[0] == "iri"),
                f"<{meant['stem']}>",
            )
        elif local := re.fullmatch(r"<.*[#/]([\w-]+)>", token.text):
            text = f"<{meant['stem']}{local[1]}>"
        else:
            return
    elif code == "unknown-prefix" and "prefix" in parts:
        (start, end), text = parts["prefix"], text + ":"
    elif code == "unknown-datatype" and token.kind == "LITERAL":
        start, text = (
            token.end - len(token.text.rpartition("^^")[2].lstrip()),
            _spelt(analysis, text),
        )
    elif code in ("not-given", "not-used"):
        # It is spelt as this text would spell it, unless it has been cut short.
        if text.endswith("...") or text.startswith("<") != text.endswith(">"):
            return
    elif token.kind == "IRI" and ":" in text:
        text = _spelt(analysis, text)
    elif token.kind == "VAR" and text.startswith("?") and not text.endswith("..."):
        text = "?" + name(text[1:])
    elif not (token.kind == "WORD" and code == "syntax"):
        return
    yield Fix(f"Change to {text}", [Edit(start, end, text)])


def _spelt(analysis: Analysis, standard: str) -> str:
    """A suggestion has a standard prefix, which this text may have given another meaning."""
    constants = analysis.constants
    known = KNOWN_PREFIXES | constants.given | constants.declared
    return Speller(constants.declared, known, invents=False).iri(expand(standard, KNOWN_PREFIXES))


def declaration_of(analysis: Analysis, prefix: str, stem: str) -> Edit | None:
    """A Prefix after the other directives, if the text has a Document to hold it."""
    tokens, text = analysis.tokens, analysis.text
    at = next(
        (
            n
            for n, each in enumerate(tokens[:-1])
            if each.text == "Document" and each.kind == "KEYWORD"
        ),
        None,
    )
    if at is None or tokens[at + 1].text != "(":
        return None
    last = tokens[at + 1]
    for token in tokens[at + 2 :]:
        if token.kind not in ("DIALECT", "BASE", "PREFIX", "COMMENT"):
            break
        last = last if token.kind == "COMMENT" else token
    before = text[analysis.source.line_start(last.start) : last.start]
    line_end = "\r\n" if "\r\n" in text else "\n"
    return Edit(
        last.end,
        last.end,
        f"{line_end}{before if before.isspace() else '  '}Prefix({prefix} <{stem}>)",
    )


def _declarations(analysis: Analysis) -> list[Edit]:
    assert analysis.parsed is not None
    borrowed = analysis.parsed.written.spare_prefixes.items()
    found = [
        edit
        for name, stem in borrowed
        if name not in analysis.options.prefixes and (edit := declaration_of(analysis, name, stem))
    ]
    return [found[0]._replace(text="".join(each.text for each in found))] if found else []


def _commas(analysis: Analysis) -> list[Edit]:
    commas = (each for each in analysis.tokens if each.text == ",")
    return [
        Edit(each.start, each.end, "" if analysis.text[each.end : each.end + 1].isspace() else " ")
        for each in commas
    ]


def _bare_words(analysis: Analysis) -> list[Edit]:
    words = (each for each in analysis.tokens if each.kind == "WORD" and each.text[0] != "_")
    return [Edit(each.start, each.start, "_") for each in words]


# These need no new layout.
_IN_PLACE: dict[str, tuple[str, Callable[[Analysis], list[Edit]]]] = {
    "comma": ("Remove the commas", _commas),
    "bare-word": ("Write each bare word as a local constant", _bare_words),
    "undeclared-prefix": ("Declare the standard prefixes", _declarations),
}
