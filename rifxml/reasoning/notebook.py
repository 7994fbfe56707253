"""Results as HTML, for a notebook. All that is given here is text, and stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from ..diagnostics import Diagnostic
from ..diagnostics.limits import MAX_ROWS_SHOWN

_CODE = '<code style="white-space: pre-wrap; unicode-bidi: isolate">'
_CELL = 'style="text-align: left"'


def on_one_line(text: str) -> str:
    """No character of it can break a table, or move a terminal's cursor."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _text(text: str) -> str:
    return escape(on_one_line(text))


def paragraph(text: str) -> str:
    return f"<p>{_text(text)}</p>"


def shown(html: str, diagnostics: Iterable[Diagnostic] = ()) -> str:
    """A whole result. These classes keep MathJax from taking $...$ for a formula."""
    warnings = "".join(paragraph(str(each)) for each in diagnostics)
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}{warnings}</div>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], count: int) -> str:
    """The first of `count` rows."""
    head = "".join(f"<th {_CELL}>{_text(each)}</th>" for each in header)
    body = "".join(
        "<tr>" + "".join(f"<td {_CELL}>{_CODE}{_text(e)}</code></td>" for e in row) + "</tr>"
        for row in islice(rows, MAX_ROWS_SHOWN)
    )
    size = f"{count:,} answer{'s' * (count != 1)}"
    size = f"the first {MAX_ROWS_SHOWN:,} of {size}" if count > MAX_ROWS_SHOWN else size
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{paragraph(size)}"


def tree(steps: Iterable[tuple[int, str, str]]) -> str:
    """Each step has its depth, its fact and its reason, and is followed by its premises."""
    steps, parts, level = iter(steps), list[str](), -1
    for depth, fact, reason in islice(steps, MAX_ROWS_SHOWN):
        parts.append("<ul>" if depth > level else "</li>" + "</ul></li>" * (level - depth))
        parts.append(f"<li>{_CODE}{_text(fact)}</code> <small>{_text(reason)}</small>")
        level = depth
    parts.append("</li></ul>" * (level + 1))
    if more := sum(1 for _ in steps):
        parts.append(paragraph(f"and {more:,} more steps, which explanation() gives"))
    return "".join(parts)
