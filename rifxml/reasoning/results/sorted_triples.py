"""Write stored facts as sorted N-Triples, together with the lines that Python has made.

Each term gets its rank among the texts. Ranks are sorted, which takes a tenth of the room of lines.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ...diagnostics.stages import announce
from ...rules.form import FRAME, Row, Shape
from ...store.dialect import Table
from ...store.duck import DuckDB
from ...store.rows import columns_of
from ...syntax.rdf.rdflib_text import tokens_of
from .selection import LINKS
from .stored import StoredFacts
from .triples import Triples
from .trivia import Trivia

# The memory that it takes to make and to sort a line of the usual length.
_BYTES_FOR_A_LINE = 1200
# Small pieces stay in the caches, but each has to go through all the terms.
_FEWEST_LINES = 250_000


class InDuckDB(StoredFacts):
    """Stored facts that can be written."""

    @contextmanager
    def lines(self, more: Iterable[str]) -> "Iterator[SortedTriples]":
        with self.database.connection_apart() as duck:
            with self.database.kept_open():
                everything = SortedTriples(self, duck, more)
            yield everything


class SortedTriples:
    """The facts as triples, in a database that is open."""

    def __init__(self, facts: StoredFacts, duck: DuckDB, lines: Iterable[str]) -> None:
        self.facts, self.duck = facts, duck
        self.shapes = [each for each in facts.queries if each == FRAME or each in LINKS]
        # Terms that are in no stored fact are numbered here, below 0.
        others = {f"<{name}>": ~number for number, name in enumerate(LINKS.values())}
        self.keys = dict(zip(LINKS, others.values(), strict=True))
        rows = (
            [others.setdefault(token, ~len(others)) for token in tokens_of(line)] for line in lines
        )
        self.more = duck.of_numbers(["s", "p", "o"], rows)
        self.texts = self._ranked(others)
        self._sort()

    def _ranked(self, others: dict[str, int]) -> str:
        facts, triples = self.facts, Triples(self.facts.knowledge)
        usual = (n for n in range(len(facts.knowledge.numbering.entries)) if n not in facts.unusual)
        pairs = [*((str(n), triples[n]) for n in usual), *((str(n), t) for t, n in others.items())]
        held = self.duck.of_texts(["number", "token"], pairs).sql
        return self.duck.table(f"""
            SELECT number, token, (rank() OVER texts)::INTEGER AS rank,
                rank() OVER texts = row_number() OVER texts AS is_first FROM (
                SELECT number, token FROM {facts.terms.table.sql}
                UNION ALL SELECT number::INTEGER, token FROM {held})
            WINDOW texts AS (ORDER BY token)""").sql

    def left_out(self, trivia: Trivia) -> Iterator[tuple[int, tuple[Shape, Row]]]:
        """For each shape with facts of the user's that are no triples: how many, and the first."""
        for shape in self.facts.queries:
            if self.has_unfit or shape not in self.shapes:
                count, first = self._count_and_first(shape, self._unfit(shape, trivia))
                yield from ((count, (shape, row)) for row in first)

    def _unfit(self, shape: Shape, trivia: Trivia) -> str:
        query = f"FROM ({self.facts.queries[shape]})"
        if shape not in self.shapes:
            return query
        if shape == FRAME:
            keys = (n for (n,) in self.duck.rows(f"SELECT DISTINCT c0 FROM ({query})"))
            own = ", ".join(map(str, [-1, *(n for n in keys if trivia.is_concluded(shape, n))]))
            query = f"FROM ({query}) WHERE is_given OR c0 IN ({own})"
        elif not trivia.is_concluded(shape, -1):
            query = f"FROM ({query}) WHERE is_given"
        key, subject, _ = self.facts.choices.as_triple(shape)
        is_unfit = f"{subject} IN (SELECT number FROM {self.texts} WHERE token < '<')"
        if shape == FRAME:
            is_unfit += f" OR {key} IN (SELECT number FROM {self.properties} WHERE token[1] <> '<')"
        counts = f"is_given OR NOT {self.facts.is_trivial(shape, self.duck)}"
        return f"FROM ({query}) WHERE ({is_unfit}) AND ({counts})"

    def _count_and_first(self, shape: Shape, query: str) -> tuple[int, list[Row]]:
        """How many facts there are, and the one whose texts come first."""
        duck, columns = self.duck, columns_of(shape.size)
        if not (found := duck.table(query)).size:
            return 0, []
        joins = "".join(f" JOIN {self.texts} t{c} ON t{c}.number = {c}" for c in columns)
        order = ", ".join(f"t{each}.rank" for each in columns)
        first = duck.rows(
            f"SELECT {', '.join(columns)} FROM {found.sql}{joins} ORDER BY {order} LIMIT 1"
        )
        duck.drop(found.sql)
        return found.size, first

    def _sort(self) -> None:
        announce("sorting the triples")
        duck, texts = self.duck, self.texts
        sources = [f"FROM {self.more.sql}"] * bool(self.more.size)
        for shape in self.shapes:
            key, subject, value = self.facts.choices.as_triple(shape)
            columns = f"{subject} AS s, {self.keys.get(shape, key)} AS p, {value} AS o"
            sources.append(f"SELECT {columns} FROM ({self.facts.queries[shape]})")
        every = " UNION ALL ".join(sources) or f"FROM {self.more.sql}"
        keys = f"FROM {texts} SEMI JOIN (SELECT DISTINCT p FROM ({every})) ON number = p"
        self.properties = duck.table(keys).sql
        ranks = f"""(SELECT a.rank AS s, b.rank AS p, c.rank AS o
            FROM ({every}) JOIN {self.properties} b ON p = b.number
            JOIN {texts} a ON s = a.number JOIN {texts} c ON o = c.number)"""
        # In one statement, the joins and the sorting would compete for the memory.
        is_tight = self.facts.terms.table.size * _BYTES_FOR_A_LINE > duck.memory
        ranks = duck.table(ranks).sql if is_tight else ranks
        with duck.keeping_order():
            once = "DISTINCT" * (len(sources) > 1)
            self.sorted: Table = duck.table(f"SELECT {once} * FROM {ranks} ORDER BY 1, 2, 3")
        if is_tight:
            duck.drop(ranks)
        ((last_literal,),) = duck.rows(f"SELECT max(rank) FROM {texts} WHERE token < '<'")
        self.first = duck.count(f"{self.sorted.sql} WHERE s <= {last_literal or 0}")
        self.has_unfit = bool(self.first or duck.count(f"{self.properties} WHERE token[1] <> '<'"))

    def pieces(self) -> Iterator[bytes]:
        return self.duck.text(self._queries())

    def _queries(self) -> Iterator[str]:
        duck, (table, size) = self.duck, self.sorted
        step = min(
            duck.memory // _BYTES_FOR_A_LINE, max(_FEWEST_LINES, self.facts.terms.table.size // 4)
        )
        properties = f"(SELECT DISTINCT rank, token FROM {self.properties} WHERE token[1] = '<')"
        for start in range(self.first, size, step):
            announce(f"writing triple {start - self.first + 1:,} of {size - self.first:,}")
            some = f"""(SELECT rowid AS line, * FROM {table}
                WHERE rowid >= {start} AND rowid < {start + step})"""
            ((low, high),) = duck.rows(f"SELECT min(s), max(s) FROM {some}")
            subjects = f"FROM {self.texts} WHERE rank BETWEEN {low} AND {high}"
            objects = f"FROM {self.texts} SEMI JOIN (SELECT DISTINCT o FROM {some}) ON rank = o"
            yield f"""SELECT concat(a.token, ' ', b.token, ' ', c.token, ' .')
                FROM {some} JOIN {properties} b ON p = b.rank
                JOIN ({_once(subjects)}) a ON s = a.rank JOIN ({_once(objects)}) c ON o = c.rank
                ORDER BY line"""


def _once(texts: str) -> str:
    """Several numbers may have one text."""
    return f"SELECT rank, token FROM ({texts}) WHERE is_first"
