"""Number the terms of many lines, and make facts of them, all in the database."""

from collections.abc import Iterable, Iterator

from ..diagnostics import CannotDecide, Diagnostic
from .database import Database
from .dialect import Table
from .duck import DuckDB
from .lines import Lines
from .spelling import checked_tokens
from .terms import FIRST_STORED, HELD_NAMESPACES, MOST_STORED, StoredTerms

_TOKEN, _KEY = "coalesce(token, read)", "coalesce(key, token, read)"


class StoredTriples:
    """The lines of all the graphs. Some are set apart, for Python to load.

    `documents` has the number of each graph's document, by its first row.
    """

    def __init__(self, duck: DuckDB, lines: Lines, documents: dict[int, int]) -> None:
        self.duck, self.lines = duck, lines.name
        tokens = f"SELECT DISTINCT unnest([s, p, o]) AS read FROM {self.lines} WHERE s IS NOT NULL"
        self.tokens = checked_tokens(duck, tokens).sql
        self.blanks = self._named_blank_nodes(documents)
        self.apart = duck.empty_table(["line"], "BIGINT")
        self._set_apart_flaws()

    def _named_blank_nodes(self, documents: dict[int, int]) -> str:
        """They count from 1 in each document, in the order in which they first stand."""
        duck = self.duck
        scopes = duck.of_texts(
            ["scope", "document"], (map(str, each) for each in documents.items())
        )
        places = f"""SELECT s AS read, 2 * rowid AS place FROM {self.lines} WHERE s >= '_'
            UNION ALL SELECT o, 2 * rowid + 1 FROM {self.lines} WHERE o >= '_'"""
        firsts = f"""SELECT read, document, place
            FROM (SELECT read, min(place) AS place FROM ({places}) GROUP BY read)
            JOIN {scopes.sql} ON scope = split_part(read, ' ', 1)[3:]"""
        if len(set(documents.values())) < len(documents):
            label = "PARTITION BY document, split_part(read, ' ', 2)"
            firsts = f"SELECT read, document, min(place) OVER ({label}) AS place FROM ({firsts})"
        blanks = duck.table(f"""
            SELECT read, document, dense_rank() OVER (PARTITION BY document ORDER BY place) AS rank
            FROM ({firsts})""")
        if blanks.size:
            unnamed = self.tokens
            self.tokens = duck.table(f"""SELECT * FROM {unnamed} WHERE read < '_' UNION ALL
                SELECT read, '_:g' || document || 'b' || rank, NULL, false FROM {blanks.sql}""").sql
            duck.drop(unnamed)
        return blanks.sql

    def _set_apart_flaws(self) -> None:
        self._set_apart_tokens(f"SELECT read FROM {self.tokens} WHERE key = ''", "spo")
        names = f"SELECT DISTINCT g AS read FROM {self.lines} WHERE g IS NOT NULL"
        if self.duck.count(f"({names})"):
            checked = checked_tokens(self.duck, names)
            self._set_apart_tokens(f"SELECT read FROM {checked.sql} WHERE key = ''", "g")

    def _set_apart_tokens(self, query: str, places: str) -> None:
        if (tokens := self.duck.table(query)).size:
            tests = " OR ".join(f"{each} IN (SELECT read FROM {tokens.sql})" for each in places)
            self.duck.append(self.apart, f"SELECT rowid FROM {self.lines} WHERE {tests}")

    def _spellings_of(self, iris: Iterable[str]) -> Table:
        """The IRIs are ours."""
        keys = ", ".join(f"'<{each}>'" for each in iris)
        return self.duck.table(f"SELECT read FROM {self.tokens} WHERE {_KEY} IN ({keys})")

    def set_apart_first_with(self, iri: str, graphs: Iterable[range]) -> dict[range, int]:
        """The first line of each graph that has this property. Gives how many have it there."""
        counts, keys = {}, self._spellings_of([iri])
        for rows in graphs if keys.size else ():
            within = f"FROM {self.lines} WHERE rowid >= {rows.start} AND rowid < {rows.stop}"
            found = f"(SELECT rowid AS line, p {within}) SEMI JOIN {keys.sql} ON p = read"
            if count := self.duck.count(found):
                self.duck.append(self.apart, f"SELECT min(line) FROM {found}")
                counts[rows] = count
        return counts

    def set_apart_owners(self, iris: Iterable[str]) -> None:
        """Each line with a node that has one of these properties."""
        if (properties := self._spellings_of(iris)).size:
            owners = f"SELECT s FROM {self.lines} SEMI JOIN {properties.sql} ON p = read"
            keys = f"SELECT {_KEY} AS own FROM {self.tokens} SEMI JOIN ({owners}) ON s = read"
            alike = f"SELECT read FROM {self.tokens} SEMI JOIN ({keys}) ON own = {_KEY}"
            self._set_apart_tokens(alike, "so")

    def set_apart_first_uses(self, is_a: str, rows: range) -> None:
        """The first of these lines with each property or class of the standard namespaces."""
        typing, words = self._spellings_of([is_a]).sql, self._standard("read")
        word = f"if(p IN (SELECT read FROM {typing}), o, p)"
        uses = f"SELECT rowid AS line, {word} AS word FROM {self.lines}"
        first = f"SELECT min(line) FROM ({uses}) SEMI JOIN ({words}) ON word = read"
        within = f"line >= {rows.start} AND line < {rows.stop}"
        self.duck.append(self.apart, f"{first} WHERE {within} GROUP BY word")

    def set_apart_ambiguous(self, held: Iterable[tuple[str, str]]) -> None:
        """Each line with a literal that has several spellings. `held` are keys and tokens."""
        known = self.duck.of_texts(["key", "token"], held).sql
        literals = (
            f"SELECT read, {_KEY} AS key, {_TOKEN} AS token FROM {self.tokens} WHERE read < '<'"
        )
        everything = f"SELECT key, token FROM ({literals}) UNION ALL SELECT * FROM {known}"
        respelt = f"SELECT key FROM ({everything}) WHERE key <> token"
        keys = f"""SELECT key FROM ({everything}) SEMI JOIN ({respelt}) USING (key)
            GROUP BY key HAVING min(token) <> max(token)"""
        self._set_apart_tokens(f"SELECT read FROM ({literals}) SEMI JOIN ({keys}) USING (key)", "o")

    def lines_apart(self) -> list[int]:
        return [n for (n,) in self.duck.rows(f"SELECT DISTINCT line FROM {self.apart} ORDER BY 1")]

    def blank_nodes_apart(self) -> dict[int, dict[str, int]]:
        """For each document, the rank of each label in the lines that are set apart."""
        nodes = f"""SELECT unnest([s, o]) AS node FROM {self.lines} a
            SEMI JOIN {self.apart} ON line = a.rowid"""
        found: dict[int, dict[str, int]] = {}
        query = f"SELECT * FROM {self.blanks} SEMI JOIN ({nodes}) ON node = read"
        for read, document, rank in self.duck.rows(query):
            found.setdefault(int(document), {})[read.partition(" ")[2]] = rank
        return found

    def _standard(self, column: str) -> str:
        tests = " OR ".join(f"starts_with({_KEY}, '<{each}')" for each in HELD_NAMESPACES)
        return f"SELECT DISTINCT {column} FROM {self.tokens} WHERE {tests}"

    def standard_iris(self) -> Iterator[str]:
        return (key[1:-1] for (key,) in sorted(self.duck.rows(self._standard(_KEY))))

    def numbered(
        self, database: Database, held: Iterable[tuple[str, str]], first_source: int
    ) -> tuple[StoredTerms, str]:
        """The terms that Python does not hold, and a table of the other lines as frames.

        `held` are the keys and numbers of those that it does.
        """
        duck = self.duck
        known = duck.of_texts(["held_key", "held"], held).sql
        new = duck.table(f"""
            SELECT *, ({FIRST_STORED - 1} + dense_rank() OVER (ORDER BY {_KEY})) AS number
            FROM {self.tokens} ANTI JOIN {known} ON {_KEY} = held_key WHERE {_KEY} <> ''""")
        if new.size > MOST_STORED:
            message = f"the data has more than the limit of {MOST_STORED:,} different terms"
            raise CannotDecide([Diagnostic("limit", "error", message)])
        # Two tokens have one key only if they differ in their escapes.
        is_respelt = duck.count(f"{new.sql} WHERE read <> token AND read < '_'")
        terms = duck.save(f"""SELECT {"DISTINCT" * bool(is_respelt)}
            number::INTEGER AS number, {_KEY} AS key, nullif({_TOKEN}, {_KEY}) AS token, is_literal
            FROM {new.sql}""")
        old = duck.table(f"SELECT read, held FROM {self.tokens} JOIN {known} ON {_KEY} = held_key")
        duck.drop(self.tokens)
        numbers = f"""(SELECT read, number::INTEGER AS number FROM {new.sql}
            UNION ALL SELECT read, held::INTEGER FROM {old.sql})"""
        properties = (
            f"SELECT * FROM {numbers} SEMI JOIN (SELECT DISTINCT p FROM {self.lines}) ON p = read"
        )
        keyed = f"""SELECT s, number AS c0, o, line FROM (SELECT rowid AS line, * FROM {self.lines})
            ANTI JOIN {self.apart} USING (line) JOIN ({properties}) ON p = read"""
        owned = f"SELECT c0, number AS c1, o, line FROM ({keyed}) JOIN {numbers} ON s = read"
        frames = duck.table(f"""SELECT {first_source} + line AS rank, c0, c1, number AS c2
            FROM ({owned}) JOIN {numbers} ON o = read""")
        duck.drop(self.lines, new.sql)
        every = f"(SELECT * REPLACE (coalesce(token, key) AS token) FROM {terms.sql})"
        return StoredTerms(database, duck, terms._replace(sql=every)), frames.sql
