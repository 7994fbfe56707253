"""All that is DuckDB's own: the connection, its tables, and the ways in and out.

No text of a user's stands in a statement. Numbers do, and text goes in by way of files.
"""

import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count, islice
from typing import Any

from ..diagnostics import CannotDecide, Diagnostic, clip
from ..diagnostics.limits import MAX_LINE_BYTES
from ..diagnostics.memory import size_text
from .ahead import one_ahead
from .dialect import Table
from .folder import Folder, TemporaryFailure

# DuckDB's own advice is 125 MB for a thread at least. Sorting long texts takes more.
_BYTES_FOR_A_THREAD = 200_000_000
_ROWS_AT_ONCE = 1 << 16
# It reads a buffer of this size at once, and no line may be longer.
_USUAL_LINE_BYTES = 2_000_000
# Its estimates for a table of triples are far off, while we have counted the rows.
_OUR_OWN_CHOICES = "join_order,build_side_probe_side"
# These cost more time in each statement than they save in ours.
_NOT_WORTH_IT = "compressed_materialization,common_subplan"


class DuckDB:
    """A database in memory, which spills into the folder. A join is built on its right side."""

    def __init__(self, folder: Folder, memory: int) -> None:
        import duckdb

        self.folder, self.memory, self.errors = folder, memory, duckdb
        self.names = (f"t{number}" for number in count())
        with self._explained():
            self.connection = duckdb.connect(
                config={
                    "autoinstall_known_extensions": False,
                    "autoload_known_extensions": False,
                    "python_enable_replacements": False,
                    "temp_directory": folder.new_file(""),
                    "memory_limit": f"{memory}B",
                    "preserve_insertion_order": False,
                    "disabled_optimizers": f"{_OUR_OWN_CHOICES},{_NOT_WORTH_IT}",
                }
            )
        ((cores,),) = self.rows("SELECT current_setting('threads')")
        self.rows(f"""SET threads = {max(1, min(cores, memory // _BYTES_FOR_A_THREAD))};
            SET enable_progress_bar = false;
            SET allowed_directories = [{_quoted(folder.path)}, {_pattern(folder.path)}];
            SET enable_external_access = false""")

    def close(self) -> None:
        self.connection.close()

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        with self._explained():
            try:
                return self.connection.execute(query).fetchall()
            except self.errors.OutOfMemoryException:
                # Threads that compete for the last of the memory fail now and then. One spills.
                self.connection.execute("SET threads = 1")
                return self.connection.execute(query).fetchall()

    def batches(self, query: str) -> Iterator[list[tuple[Any, ...]]]:
        """The rows, some at a time. Other statements may run in between."""
        with self._explained(), self.connection.cursor() as cursor:
            cursor.execute(query)
            while rows := cursor.fetchmany(_ROWS_AT_ONCE):
                yield rows

    def count(self, source: str) -> int:
        return int(self.rows(f"SELECT count(*) FROM {source}")[0][0])

    def table(self, query: str) -> Table:
        name = next(self.names)
        return Table(name, self.rows(f"CREATE TABLE {name} AS {query}")[0][0])

    def empty_table(self, columns: Iterable[str], kind: str = "INTEGER") -> str:
        name = next(self.names)
        self.rows(f"CREATE TABLE {name} ({', '.join(f'{each} {kind}' for each in columns)})")
        return name

    def append(self, name: str, query: str) -> int:
        """Gives the number of rows."""
        return int(self.rows(f"INSERT INTO {name} {query}")[0][0])

    def append_stamped(
        self, name: str, columns: Sequence[str], query: str, stamp: int, by_key: bool
    ) -> int:
        stamped = f"SELECT {', '.join([*columns, str(stamp)])} FROM ({query})"
        return self.append(name, stamped + " ORDER BY c0" * by_key)

    def missing_from(self, table: str, candidates: str, columns: str) -> str:
        known = f"SELECT {columns} FROM {table} SEMI JOIN candidates USING ({columns})"
        return (
            f"WITH candidates AS MATERIALIZED ({candidates})"
            f" SELECT * FROM candidates ANTI JOIN ({known}) USING ({columns})"
        )

    def drop(self, *names: str) -> None:
        self.rows(";".join(f"DROP TABLE {each}" for each in names))

    @contextmanager
    def keeping_order(self) -> Iterator[None]:
        """Meanwhile, a table's `rowid` counts its rows in the order in which they came."""
        self.rows("SET preserve_insertion_order = true")
        try:
            yield
        finally:
            self.rows("SET preserve_insertion_order = false")

    def append_numbers(self, name: str, rows: Iterable[Sequence[int]]) -> int:
        rows, size = iter(rows), 0
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            # One string is parsed much faster than a list of numbers.
            lists = (",".join(map(int.__repr__, each)) for each in zip(*batch, strict=True))
            columns = (f"unnest(string_split('{each}', ','))" for each in lists)
            size += self.append(name, f"SELECT {', '.join(columns)}")
        return size

    def of_numbers(self, columns: Sequence[str], rows: Iterable[Sequence[int]]) -> Table:
        name = self.empty_table(columns)
        return Table(name, self.append_numbers(name, rows))

    def of_texts(self, columns: Sequence[str], rows: Iterable[Iterable[str]]) -> Table:
        """The texts have no control characters."""
        name, rows, size = self.empty_table(columns, "VARCHAR"), iter(rows), 0
        cells = ", ".join(f"cells[{place + 1}]" for place in range(len(columns)))
        while text := "".join(["\t".join(row) + "\n" for row in islice(rows, _ROWS_AT_ONCE)]):
            with self.lines(text.encode()) as lines:
                split = f"SELECT string_split(line, chr(9)) AS cells FROM {lines}"
                size += self.append(name, f"SELECT {cells} FROM ({split})")
        return Table(name, size)

    @contextmanager
    def lines(self, text: bytes) -> Iterator[str]:
        """A source with the column `line`. The text is UTF-8 with no CR and no U+0001."""
        path = self.folder.new_file(".txt")
        try:
            with self._explained(), open(path, "wb") as file:
                file.write(text)
            longest = max(_longest_line(text) + 2, _USUAL_LINE_BYTES)
            yield f"""read_csv({_pattern(path)}, columns = {{'line': 'VARCHAR'}}, delim = chr(1),
                quote = '', escape = '', header = false, auto_detect = false, new_line = '\\n',
                max_line_size = {longest}, buffer_size = {2 * longest},
                hive_partitioning = false)"""
        finally:
            with suppress(OSError):
                os.unlink(path)

    def text(self, queries: Iterable[str]) -> Iterator[bytes]:
        """The one column of each query as lines, in its order."""

        def written(query: str) -> str:
            path = self.folder.new_file(".txt")
            options = "FORMAT csv, QUOTE '', ESCAPE '', HEADER false, NEW_LINE '\\n'"
            with self.keeping_order():
                self.rows(f"COPY ({query}) TO {_quoted(path)} ({options})")
            return path

        for path in one_ahead(map(written, queries), self.connection.interrupt):
            with open(path, "rb") as file:
                yield from iter(partial(file.read, 1 << 20), b"")
            os.unlink(path)

    def save(self, query: str) -> Table:
        """The rows in a file, which outlasts this connection and serves any process."""
        path = self.folder.new_file(".parquet")
        options = "FORMAT parquet, COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0"
        ((size,),) = self.rows(f"COPY ({query}) TO {_quoted(path)} ({options})")
        return Table(f"read_parquet({_pattern(path)}, hive_partitioning = false)", size)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            # This is what DuckDB makes of the exception of a signal's handler.
            if str(error) != "Query interrupted":
                raise
            self.connection.interrupt()
            raise error.__cause__ or KeyboardInterrupt() from None
        except OSError as error:
            raise self._no_room(error.errno, error.strerror or "") from None
        except self.errors.Error as error:
            raise self._cause(error) from None

    def _cause(self, error: Exception) -> Exception:
        said = str(error)
        if "max_temp_directory_size" in said:
            return self._no_room(errno.ENOSPC, os.strerror(errno.ENOSPC))
        for number in errno.ENOSPC, errno.EDQUOT, errno.EFBIG:
            if os.strerror(number) in said:
                return self._no_room(number, os.strerror(number))
        if isinstance(error, self.errors.IOException):
            return self._no_room(errno.EIO, clip(said, 300))
        if isinstance(error, self.errors.OutOfMemoryException) or "failed to pin" in said:
            size = size_text(self.memory)
            message = f"DuckDB needs more than the limit of {size} of memory, even with spilling"
            return CannotDecide([Diagnostic("limit", "error", message, hint="raise --memory")])
        return error

    def _no_room(self, number: int | None, cause: str) -> OSError:
        return TemporaryFailure.of(number, cause, os.path.dirname(self.folder.path))


def _longest_line(text: bytes) -> int:
    """Or less, if that is no more than usual."""
    longest = start = 0
    while start < len(text):
        last = text.rfind(b"\n", start, start + _USUAL_LINE_BYTES // 2)
        if last < 0:
            last = text.find(b"\n", start) % (len(text) + 1)
            longest = max(longest, last - start)
        start = last + 1
    return min(longest, MAX_LINE_BYTES)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _pattern(path: str) -> str:
    """DuckDB takes the name of a file to read for a glob."""
    return _quoted("".join(f"[{each}]" if each in "*?[" else each for each in path))
