"""All that is Spark's own in running SQL: its tables, its statements, and its failures.

Each table is files in Parquet, in a folder that all the executors share. So no statement has the
lineage of an earlier one, and no table goes with an executor.
"""

import math
import os
import re
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from typing import Any, TypeAlias

from ...diagnostics import CannotDecide, Diagnostic, usage_error
from ..dialect import Table, broadcast
from ..folder import Folder, note_as_temporary
from .files import Files
from .session import cause_of, is_one_machine

# What an executor makes of some rows: other rows, each with the name of its table.
Mapper: TypeAlias = Callable[[Iterator[Any]], Iterable[tuple[str, tuple[Any, ...]]]]

# The caller's own settings must not drop data, or change what our SQL means.
_ALWAYS = {
    "mapreduce.input.linerecordreader.line.maxlength": str(2**31 - 1),
    "spark.sql.groupByOrdinal": "true",
    "spark.sql.orderByOrdinal": "true",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
    "spark.sql.ansi.enforceReservedKeywords": "false",
    "spark.sql.crossJoin.enabled": "true",
    # A table has a folder for each round, and listing those is no work for a job.
    "spark.sql.sources.parallelPartitionDiscovery.threshold": "10000",
    # Its numbers are never null, so all that this could infer would only cost planning.
    "spark.sql.constraintPropagation.enabled": "false",
}
# What is broadcast passes through the driver. Spark's 10 MB of numbers would take ten times that.
_UNLESS_GIVEN = {"spark.sql.autoBroadcastJoinThreshold": "1m"}
# On few rows, one task that is not compiled takes a third of the time.
_FEW_ROWS = 20_000
_FOR_FEW_ROWS = {
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.files.minPartitionNum": "1",
    "spark.sql.files.openCostInBytes": "0",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
}
_TABLE = re.compile(r"\bt[0-9]+\b")
_HINT = re.compile(r"/\*\+.*?\*/")
_SECONDS_BETWEEN_LOOKS = 0.2


class Cluster:
    """The tables of one question. They go when it is removed or collected."""

    def __init__(self, session: Any) -> None:
        # It has its own views and settings, so the caller's session stays as it was.
        self.session, self.context = session.newSession(), session.sparkContext
        self.tag = "rifxml-" + os.urandom(8).hex()
        self.names = (f"t{number}" for number in count())
        self.sizes: dict[str, float] = {}
        self.is_set_for_few_rows = False
        # Is called while a statement runs, and stops it by raising.
        self.check: Callable[[], None] = lambda: None
        with self.explained():
            self._take_settings(session)
            self.usual = {name: self.session.conf.get(name, None) for name in _FOR_FEW_ROWS}
            self.files = Files(session)
            place, local = self._shared_place(session)
            self.folder = self.files.url(f"{place}/{self.tag}")
        self._finalizer = weakref.finalize(
            self, _remove, self.files, self.folder, local, os.getpid()
        )
        note_as_temporary(self)

    def remove(self) -> None:
        self._finalizer()

    def _take_settings(self, session: Any) -> None:
        from pyspark.errors import AnalysisException

        inherited = self.session.conf.getAll
        for name, value in (_UNLESS_GIVEN | session.conf.getAll).items():
            if inherited.get(name) != value:
                # A later builder leaves settings in a session that can no longer take effect.
                with suppress(AnalysisException):
                    self.session.conf.set(name, value)
        for name, value in _ALWAYS.items():
            self.session.conf.set(name, value)

    def _shared_place(self, session: Any) -> tuple[str, Folder | None]:
        given = self.context.getCheckpointDir() or session.conf.get("spark.checkpoint.dir", None)
        if given:
            return given, None
        if not is_one_machine(self.context.master):
            message = "the tables need a folder that the driver and all the executors share"
            raise usage_error(message, "name one in Spark's setting spark.checkpoint.dir")
        return (local := Folder()).path, local

    def frame(self, query: str) -> Any:
        """A query's DataFrame, with the settings that suit the size of the tables that it reads."""
        has_few = sum(self.sizes[each] for each in set(_TABLE.findall(query))) <= _FEW_ROWS
        if has_few != self.is_set_for_few_rows:
            self.is_set_for_few_rows, settings = has_few, self.session.conf
            for name, value in (_FOR_FEW_ROWS if has_few else self.usual).items():
                if value is None:
                    settings.unset(name)
                else:
                    settings.set(name, value)
        return self.session.sql(_HINT.sub("", query) if has_few else query)

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        with self.explained():
            return list(map(tuple, self.frame(query).collect()))

    def streamed(self, query: str) -> Iterator[tuple[Any, ...]]:
        """The driver holds one partition of them at a time."""
        with self.explained():
            yield from self.frame(query).toLocalIterator()

    def count(self, source: str) -> int:
        return int(self.rows(f"SELECT count(*) FROM {source}")[0][0])

    def view(self, frame: Any, size: float) -> str:
        """The name of a DataFrame that has at most so many rows."""
        frame.createOrReplaceTempView(name := next(self.names))
        self.sizes[name] = size
        return name

    def _read(self, name: str, schema: Any) -> Any:
        return self.session.read.schema(schema).parquet(self.files.pattern(f"{self.folder}/{name}"))

    def _frame_of(self, rows: Any, schema: str) -> Any:
        """Making it makes our session the active one, whose settings would reach the caller's."""
        python, java = type(self.session), self.session._jvm.SparkSession
        in_python, in_java = python._activeSession, java.getActiveSession()
        try:
            return self.session.createDataFrame(rows, schema, verifySchema=False)
        finally:
            python._activeSession = in_python
            if in_java.isDefined():
                java.setActiveSession(in_java.get())
            else:
                java.clearActiveSession()

    def _saved(self, frame: Any) -> str:
        frame.write.parquet(f"{self.folder}/{(name := next(self.names))}")
        self._read(name, frame.schema).createOrReplaceTempView(name)
        return name

    def _size_of(self, name: str, schema: Any) -> int:
        """The files themselves tell, so a task that ran twice cannot count twice."""
        sizes = self.files.sizes_in_parquet(f"{self.folder}/{name}")
        return int(self._read(name, schema).count()) if sizes is None else sum(sizes)

    def table(self, query: str) -> Table:
        with self.explained():
            name = self._saved(frame := self.frame(query))
            size = self.sizes[name] = self._size_of(name, frame.schema)
        return Table(name, size)

    def lines(self, names: Sequence[str]) -> str:
        """A query for the lines of files. Each has its file's URI, its block, and its bytes."""
        with self.explained():
            text = self.session.read.text([self.files.pattern(each) for each in names])
            if (found := len(text.inputFiles())) < len(names):
                raise usage_error(f"Spark sees only {found:,} of the {len(names):,} data files")
            columns = "_metadata.file_path", "_metadata.file_block_start", "CAST(value AS binary)"
            return f"SELECT * FROM {self.view(text.selectExpr(*columns), math.inf)}"

    def of_rows(self, schema: str, rows: Sequence[tuple[Any, ...]]) -> Table:
        """A table of rows that the driver holds."""
        with self.explained():
            pieces = self.context.parallelize(rows, 1 + len(rows) // _FEW_ROWS)
            name = self._saved(self._frame_of(pieces, schema))
        self.sizes[name] = len(rows)
        return Table(name, len(rows))

    def mapped(self, query: str, mapper: Mapper, schemas: Mapping[str, str]) -> dict[str, Table]:
        """The tables that the executors make of a query's rows, in one pass."""
        schema = ", ".join(f"{name} struct<{columns}>" for name, columns in schemas.items())
        with self.explained():
            rows = self.frame(query).rdd.mapPartitions(partial(_side_by_side, mapper, [*schemas]))
            whole = self._saved(self._frame_of(rows, schema))
            self.sizes[whole] = sum(self.sizes[each] for each in _TABLE.findall(query))
            (sizes,) = self.rows(f"SELECT {', '.join(f'count({e})' for e in schemas)} FROM {whole}")
            frames = (
                self.frame(f"SELECT {e}.* FROM {whole} WHERE {e} IS NOT NULL") for e in schemas
            )
            return {
                name: Table(self.view(frame, size), size)
                for name, frame, size in zip(schemas, frames, sizes, strict=True)
            }

    def empty_table(self, columns: Iterable[str]) -> str:
        """It can be read only once it has a row."""
        self.sizes[name := next(self.names)] = 0
        return name

    def append_stamped(
        self, name: str, columns: Sequence[str], query: str, stamp: int, by_key: bool
    ) -> int:
        # Parquet has no row without a column.
        listed = ", ".join(f"CAST({each} AS bigint) AS {each}" for each in columns) or "1L AS one"
        part = f"{name}/stamp={stamp}"
        schema = ", ".join(f"{each} bigint" for each in columns or ["one"])
        with self.explained():
            frame = self.frame(f"SELECT {listed} FROM ({query})" + " SORT BY c0" * by_key)
            frame.write.parquet(f"{self.folder}/{part}")
            if size := self._size_of(part, schema):
                self._read(name, f"{schema}, stamp int").createOrReplaceTempView(name)
                self.sizes[name] += size
            else:
                self.files.remove(f"{self.folder}/{part}")
        return size

    def missing_from(self, table: str, candidates: str, columns: str) -> str:
        """Once the candidates are counted, few of them need no shuffle of the whole table."""
        name, size = self.table(candidates)
        if hint := broadcast(name, size):
            table = f"(SELECT {hint}{columns} FROM {table} SEMI JOIN {name} USING ({columns}))"
        return f"SELECT * FROM {name} ANTI JOIN {table} USING ({columns})"

    def drop(self, *names: str) -> None:
        with self.explained():
            for name in names:
                self.files.remove(f"{self.folder}/{name}")

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Spark's failures become ours, and whatever ends the wait for a job ends the job."""
        stops, is_over = list[BaseException](), threading.Event()

        def keep_watch() -> None:
            while not is_over.wait(_SECONDS_BETWEEN_LOOKS):
                try:
                    self.check()
                except Exception as stop:
                    stops.append(stop)
                    self.cancel()

        self.check()
        try:
            with explained_failures():
                self.context.addJobTag(self.tag)
                threading.Thread(target=keep_watch, daemon=True).start()
                yield
        except CannotDecide as failure:
            raise stops[0] if stops else failure from None
        except (KeyboardInterrupt, SystemExit):
            self.cancel()
            raise
        finally:
            is_over.set()
            with suppress(Exception):
                self.context.removeJobTag(self.tag)

    def cancel(self) -> None:
        with suppress(Exception):
            self.context.cancelJobsWithTag(self.tag)


def _side_by_side(mapper: Mapper, names: list[str], rows: Iterator[Any]) -> Iterator[list[Any]]:
    """On an executor. Each table has a column, and each row fills one of those."""
    for name, row in mapper(rows):
        yield [row if each == name else None for each in names]


@contextmanager
def explained_failures() -> Iterator[None]:
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    try:
        yield
    except (Py4JError, PySparkException, ConnectionError) as error:
        raise _failure(error) from None


def _failure(error: Exception) -> CannotDecide:
    cause, hint = cause_of(error), "Spark's own log has more"
    if "No module named" in cause:
        hint = "each executor needs rifxml, in the Python that PYSPARK_PYTHON names"
    elif "OutOfMemory" in cause:
        hint = "raise spark.executor.memory, or spark.driver.memory on a local master"
    elif "FileNotFound" in cause:
        hint = "each executor has to see the data and spark.checkpoint.dir under the same names"
    return CannotDecide([Diagnostic("cannot-decide", "error", f"Spark failed: {cause}", hint=hint)])


def _remove(files: Files, folder: str, local: Folder | None, owner: int) -> None:
    def by_hadoop() -> None:
        # Spark may have gone already.
        with suppress(Exception):
            files.remove(folder)

    if os.getpid() != owner:
        return
    if local:
        local.remove()
        return
    try:
        # The collector may have interrupted this thread's own exchange with Java.
        (thread := threading.Thread(target=by_hadoop)).start()
        thread.join()
    except RuntimeError:
        by_hadoop()  # Python is ending
