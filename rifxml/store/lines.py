"""Split lines of N-Triples and N-Quads into tokens, in one table for all the graphs."""

from collections.abc import Iterable

from .ahead import one_ahead
from .duck import DuckDB
from .spelling import is_usual_iri

_LETTER = r"A-Za-z0-9_\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{3001}-\x{D7FF}"
_BLANK = rf"_:[{_LETTER}](?:[{_LETTER}.-]*[{_LETTER}-])?"


def _tokens(iri: str) -> tuple[str, str, str]:
    """The patterns of a subject, a predicate and an object."""
    literal = rf'"(?:[^"\\]|\\.)*"(?:@[A-Za-z]+(?:-[A-Za-z0-9]+)*|\^\^{iri})?'
    return f"(?:{iri}|{_BLANK})", iri, f"(?:{iri}|{_BLANK}|{literal})"


# Most lines have single spaces between their tokens, and splitting at those is five times as fast.
_TIGHT, _LOOSE = _tokens('<[^<>" ]*>'), _tokens('<[^<>"]*>')
_SPACE, _END = r"[ \t]*", r"[ \t]*(?:#.*)?"


class Irregular(Exception):
    """A line is not one triple, as far as a pattern can tell. `line` counts from 0."""

    def __init__(self, line: int) -> None:
        self.line = line


class Lines:
    """The table has `s`, `p` and `o`, and `g` for a graph's name that has to be checked.

    A line with no triple has NULLs. A blank node's label starts with the first row of its graph.
    """

    def __init__(self, duck: DuckDB) -> None:
        self.duck, self.end = duck, 0
        self.name = duck.empty_table("spog", "VARCHAR")

    def add(self, pieces: Iterable[bytes], has_graphs: bool) -> range:
        """Gives the `rowid` of each line. If it raises Irregular, nothing is added."""
        start = self.end
        try:
            with self.duck.keeping_order():
                for piece in one_ahead(pieces):
                    self.add_piece(piece, start, has_graphs)
        except Irregular as irregular:
            self.duck.rows(f"DELETE FROM {self.name} WHERE rowid >= {start}")
            raise Irregular(irregular.line - start) from None
        return range(start, self.end)

    def add_piece(self, piece: bytes, scope: int, has_graphs: bool) -> None:
        first = self.end
        try:
            piece.isascii() or piece.decode()
        except UnicodeDecodeError as error:
            raise Irregular(first + piece.count(b"\n", 0, error.start)) from None
        if b"\x01" in piece:
            if (escaped := piece.find(b"\\\x01")) >= 0:
                raise Irregular(first + piece.count(b"\n", 0, escaped))
            piece = piece.replace(b"\x01", rb"\u0001")
        with self.duck.lines(piece) as lines:
            query = _split(lines, scope if b"_" in piece else None, has_graphs)
            self.end += self.duck.append(self.name, query)
        ((last, irregular),) = self.duck.rows(
            f"SELECT max(rowid), min(rowid) FILTER (s = '') FROM {self.name} WHERE rowid >= {first}"
        )
        # All positions rest on this.
        assert last + 1 == self.end == first + piece.count(b"\n")
        if irregular is not None:
            raise Irregular(irregular)


def _split(lines: str, scope: int | None, has_graphs: bool) -> str:
    """Without a scope, there is no blank node."""
    triple, (node, iri, value) = " ".join(_TIGHT), _LOOSE
    # A label has to be set apart from the one before it.
    graph = rf"(?:{_SPACE}({iri})|[ \t]+{_BLANK})?" if has_graphs else "()"
    pattern = rf"^{_SPACE}({node}){_SPACE}({iri}){_SPACE}({value}){graph}{_SPACE}\.{_END}$"
    # How many of the words after the object are not part of it, or NULL for a loose line.
    after = f"CASE WHEN regexp_full_match(line, '{triple} \\.') THEN 1"
    after += f" WHEN regexp_full_match(line, '{triple} {_TIGHT[0]} \\.') THEN 2" * has_graphs
    words = f"SELECT line, string_split(line, ' ') AS w, {after} END AS after FROM {lines}"
    loose = f"""CASE WHEN after IS NULL AND NOT regexp_full_match(line, '{_END}')
        THEN regexp_extract(line, '{pattern}', ['s', 'p', 'o', 'g']) END"""
    tokens = f"""SELECT if(after IS NULL, loose.s, w[1]) AS s,
            if(after IS NULL, loose.p, w[2]) AS p,
            CASE WHEN after IS NULL THEN loose.o WHEN len(w) - after = 3 THEN w[3]
                ELSE line[length(w[1]) + length(w[2]) + 3 : -3 - (after - 1) * (length(w[-2]) + 1)]
            END AS o,
            CASE WHEN after IS NULL THEN loose.g WHEN after = 2 THEN w[-2] END AS g
        FROM (SELECT *, {loose} AS loose FROM ({words}))"""

    def scoped(token: str) -> str:
        return (
            token if scope is None else f"if({token} >= '_', '_:{scope} ' || {token}[3:], {token})"
        )

    unusual = f"CASE WHEN starts_with(g, '<') AND NOT {is_usual_iri('g')} THEN g END"
    columns = scoped("s"), "p", scoped("o"), unusual if has_graphs else "NULL"
    return f"SELECT {', '.join(columns)} FROM ({tokens})"
