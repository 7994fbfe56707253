"""Draw the dependencies as SVG, at a size that never shrinks the text.

A small part gets boxes in columns. In a large one, crossing curves could not be followed, so each
symbol gets a row, and a vertical line to the rows that depend on it. Rows also suit a phone.
"""

import math
from collections.abc import Callable, Hashable
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from ..diagnostics import clip
from ..diagnostics.source import character_width
from ..logic.symbols import Symbol
from .graph import Edge, Part
from .markup import Markup, markup, tag

# In pixels. The text is monospaced, so its width is known.
_LETTER, _PADDING, _BOX, _ROW, _GAP, _LANE, _MARGIN = 7.3, 9, 24, 32, 56, 12, 14
_LONGEST_LABEL = 30
# Parts stand side by side up to these widths.
_SHELF, _ON_A_PHONE = 1040, 336
# Past any of these, a part is drawn in rows.
_MOST_BOXES, _MOST_CURVES, _WIDEST, _LARGEST_GROUP = 36, 54, 1500, 4
# With more symbols than this, a second drawing would make the page slow.
_MOST_DRAWN_TWICE = 300


class Label(NamedTuple):
    text: str
    title: str
    href: str | None

    @property
    def width(self) -> int:
        return (
            round(_LETTER * sum(map(character_width, clip(self.text, _LONGEST_LABEL))))
            + 2 * _PADDING
        )


class _Drawing(NamedTuple):
    content: Markup
    width: int
    height: int


_Labels = Callable[[Symbol], Label]


def _is_small(part: Part, label: _Labels) -> bool:
    if len(part.symbols) > _MOST_BOXES or len(part.edges) > _MOST_CURVES:
        return False
    is_narrow = (
        max(_columns_of(part).values()) * (_GAP + max(label(s).width for s in part.symbols))
        <= _WIDEST
    )
    return is_narrow and max(map(len, part.groups)) <= _LARGEST_GROUP


class Layout(NamedTuple):
    """The whole graph, for screens of at least its width."""

    svg: Markup
    width: int
    has_rows: bool


def layouts(parts: list[Part], label: _Labels) -> list[Layout]:
    """The best one, and after it a narrower one if that does not fit a phone."""
    best = _layout(parts, label, _SHELF, widest_columns=math.inf)
    if best.width <= _ON_A_PHONE or sum(len(part.symbols) for part in parts) > _MOST_DRAWN_TWICE:
        return [best]
    narrow = _layout(parts, label, _ON_A_PHONE, widest_columns=_ON_A_PHONE - 2 * _MARGIN)
    return [best, narrow] if narrow.width < best.width else [best]


def _layout(parts: list[Part], label: _Labels, shelf: int, widest_columns: float) -> Layout:
    drawings, has_rows = [], False
    for part in parts:
        drawing = _in_columns(part, label) if _is_small(part, label) else None
        if drawing is None or drawing.width > widest_columns:
            drawing, has_rows = _in_rows(part, label), True
        drawings.append(drawing)
    placed, x, y, bottom, right = [], _MARGIN, _MARGIN, 0, 0
    for drawing in sorted(drawings, key=lambda each: -each.height):
        if x > _MARGIN and x + drawing.width + _MARGIN > shelf:
            x, y = _MARGIN, bottom + _MARGIN
        placed.append(tag("g", drawing.content, transform=f"translate({x} {y})"))
        bottom, right = max(bottom, y + drawing.height), max(right, x + drawing.width)
        x += drawing.width + _GAP
    size = {"width": right + _MARGIN, "height": bottom + _MARGIN}
    whole = tag("svg", placed, role="group", aria_label="What depends on what", **size)
    return Layout(whole, size["width"], has_rows)


def _node(
    symbol: Symbol, label: Label, x: int, y: int, lines: list[Markup], recursive: set[Symbol]
) -> Markup:
    """With the lines that leave it, so that the stylesheet can light them up together."""
    box = tag("rect", x=x, y=y - _BOX // 2, width=label.width, height=_BOX, rx=6)
    text = tag("text", clip(label.text, _LONGEST_LABEL), x=x + _PADDING, y=y + 4)
    title = tag("title", label.title + " (recursive)" * (symbol in recursive))
    inside = tag("a" if label.href else "g.unnamed", title, box, text, href=label.href)
    return tag("g.node" + ".recursive" * (symbol in recursive), lines, inside)


def _line(edge: Edge, path: str, tip: tuple[int, int], direction: int) -> Markup:
    """`direction` is 1 for an arrow that points right, and -1 for one that points left."""
    x, y = tip
    head = tag("path.head", d=f"M{x} {y}l{-7 * direction} -3.5v7z")
    if edge.is_negative:
        head = tag("circle.head", cx=x - 4 * direction, cy=y, r=3.5)
    kind = "g.edge" + ".negative" * edge.is_negative + ".loop" * edge.is_recursive
    return tag(kind, tag("path", d=path) if path else None, head)


def _columns_of(part: Part) -> dict[Symbol, int]:
    """As far left as its sources allow. One with no source stands just before its first use."""
    column: dict[Symbol, int] = {}
    forward = [edge for edge in part.edges if not edge.is_recursive]
    for group in part.groups:
        column |= dict.fromkeys(
            group, max((column[e.source] + 1 for e in forward if e.target in group), default=0)
        )
    for group in (each for each in part.groups if not column[each[0]]):
        column |= dict.fromkeys(
            group, min((column[e.target] - 1 for e in forward if e.source in group), default=0)
        )
    return column


def _in_columns(part: Part, label: _Labels) -> _Drawing:
    column = _columns_of(part)
    # A cell is a symbol, or the place where a curve from one passes a column.
    cells: list[list[Hashable]] = [[] for _ in range(max(column.values()) + 1)]
    for symbol in part.symbols:
        cells[column[symbol]].append(symbol)
    routes: dict[Edge, list[Hashable]] = {}
    for edge in (each for each in part.edges if not each.is_recursive):
        passed = [(edge, n) for n in range(column[edge.source] + 1, column[edge.target])]
        for cell in passed:
            cells[cell[1]].append(cell)
        routes[edge] = [edge.source, *passed, edge.target]
    y = _heights(cells, list(routes.values()), part)
    widths = [
        max(label(s).width for s in part.symbols if column[s] == n) for n in range(len(cells))
    ]
    lefts = [sum(widths[:n]) + n * _GAP for n in range(len(cells))]
    lines: dict[Symbol, list[Markup]] = {symbol: [] for symbol in part.symbols}
    for edge in part.edges:
        at, start = column[edge.source], y[edge.source]
        x = lefts[at] + label(edge.source).width
        if edge.is_recursive:
            # It bends back into its own column. The two directions keep apart.
            end, tip = y[edge.target] + 5, lefts[at] + label(edge.target).width
            bend = lefts[at] + widths[at] + (30 if end > start else 20)
            path = f"M{x} {start - 6}C{bend} {start - 12} {bend} {end + 4} {tip + 6} {end}"
            lines[edge.source].append(_line(edge, path, (tip, end), -1))
            continue
        # A ring stands below the arrows that reach the same box.
        ends = y | {edge.target: y[edge.target] + 8 * edge.is_negative}
        path = f"M{x} {start}"
        for n, (here, there) in enumerate(pairwise(routes[edge]), at):
            edge_of_column, next_one = lefts[n] + widths[n], lefts[n + 1] - 7
            middle = (edge_of_column + next_one) // 2
            path += f"H{edge_of_column}C{middle} {y[here]} {middle} {ends[there]}"
            path += f" {next_one} {ends[there]}"
        lines[edge.source].append(
            _line(edge, path, (lefts[column[edge.target]], ends[edge.target]), 1)
        )
    recursive = part.recursive
    nodes = [_node(s, label(s), lefts[column[s]], y[s], lines[s], recursive) for s in part.symbols]
    return _Drawing(
        markup(nodes), lefts[-1] + widths[-1] + 24 * bool(recursive), max(y.values()) + _ROW // 2
    )


def _heights(
    cells: list[list[Hashable]], routes: list[list[Hashable]], part: Part
) -> dict[Hashable, int]:
    """Each cell moves towards its neighbours, which undoes most crossings."""
    group: dict[Hashable, Hashable] = {symbol: each[0] for each in part.groups for symbol in each}
    beside: dict[Hashable, list[Hashable]] = {}
    for a, b in (pair for route in routes for pair in pairwise(route)):
        beside.setdefault(group.get(a, a), []).append(b)
        beside.setdefault(group.get(b, b), []).append(a)
    y: dict[Hashable, float] = {c: _ROW * n for column in cells for n, c in enumerate(column)}
    for column in (cells + cells[::-1]) * 4:
        wanted = {}
        for cell in column:
            others = beside.get(group.get(cell, cell), [group.get(cell, cell)])
            wanted[cell] = sum(map(y.__getitem__, others)) / len(others)
        column.sort(key=wanted.__getitem__)
        y[column[0]] = wanted[column[0]]
        for above, cell in pairwise(column):
            room = sum(_ROW / 2 if each in group else _LANE / 2 for each in (above, cell))
            y[cell] = max(wanted[cell], y[above] + room)
        pushed = sum(y[cell] - wanted[cell] for cell in column) / len(column)
        y |= {cell: y[cell] - pushed for cell in column}
    top = min(y.values())
    return {cell: round(value - top) + _ROW // 2 for cell, value in y.items()}


def _in_rows(part: Part, label: _Labels) -> _Drawing:
    y = {symbol: _BOX // 2 + (_BOX + 4) * number for number, symbol in enumerate(part.symbols)}
    edges: dict[Symbol, list[Edge]] = {symbol: [] for symbol in y}
    for edge in part.edges:
        edges[edge.source].append(edge)
    spans = {
        s: (min(ends := [y[s], *(y[e.target] for e in own)]), max(ends))
        for s, own in edges.items()
        if own
    }
    left = max(label(symbol).width for symbol in y) + 2 * _LANE
    x = {symbol: left + _LANE * lane for symbol, lane in _lanes(spans).items()}
    reach = {symbol: x.get(symbol, 0) for symbol in y}
    for edge in part.edges:
        reach[edge.target] = max(reach[edge.target], x[edge.source])
    recursive, nodes = part.recursive, []
    for symbol, own in edges.items():
        lines = []
        if own:
            top, bottom = spans[symbol]
            lane = tag("path", d=f"M{x[symbol]} {top}V{bottom}")
            lines.append(
                tag(
                    "g.edge",
                    lane,
                    tag("rect.head", x=x[symbol] - 2, y=y[symbol] - 2, width=4, height=4),
                )
            )
            lines += [_line(edge, "", (x[symbol] - 6, y[edge.target]), -1) for edge in own]
        nodes.append(_node(symbol, label(symbol), 0, y[symbol], lines, recursive))
    rows = tag("path.row", d="".join(f"M{label(s).width} {y[s]}H{reach[s]}" for s in y))
    return _Drawing(markup(rows, nodes), max(reach.values()) + _LANE, max(y.values()) + _ROW // 2)


def _lanes(spans: dict[Symbol, tuple[int, int]]) -> dict[Symbol, int]:
    """Each line takes the first lane that is free for all of its length."""
    found: dict[Symbol, int] = {}
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for symbol in sorted(spans, key=spans.__getitem__):
        top, bottom = spans[symbol]
        while busy and busy[0][0] < top:
            heappush(free, heappop(busy)[1])
        found[symbol] = heappop(free) if free else len(busy)
        heappush(busy, (bottom, found[symbol]))
    return found
