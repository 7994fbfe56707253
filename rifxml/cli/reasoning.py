"""The commands that run rules, or export them. Each gives the exit status."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from .. import api
from ..diagnostics import RifError, clip, listing, usage_error
from ..dialects.loading import hold_dialect, load_dialect
from ..standard.names import TARGETS
from ..store.folder import removed_on_failure
from ..syntax.files import AnyPath, Held, ending_of
from ..syntax.rdf.detection import GRAPH_ENDINGS
from ..syntax.rdf.line_files import hold_data, is_url
from ..syntax.reading import checked_options
from .files import (
    EXPORT_BY_ENDING,
    held_input,
    names_another_syntax,
    output_syntax,
    read_rules,
)
from .output import require_folder_of, spare_inputs, sparing, write_output
from .terminal import Progress, harmless, one_line, passes

_LONGEST_MODEL = 1000
_ANSWERS_BY_ENDING = {"": "table", ".txt": "table", ".csv": "csv", ".json": "json", ".srj": "json"}
_SWRL_ENDINGS = {".owl": "swrl"}
_EACH_FILE = "put --data before each data file"
_STATUSES = {"yes": 0, "no": 1, "undefined": 1, "cannot decide": 3}


def _is_on_spark(options: Namespace) -> bool:
    return options.engine == "spark" or options.spark is not None


@contextmanager
def _with_spark_tamed() -> Iterator[None]:
    """Meanwhile its libraries print no tracebacks, and SIGTERM leaves as little as Ctrl-C does."""
    import logging
    import signal
    import warnings

    with ExitStack() as undoing, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyspark")
        logging.disable(logging.CRITICAL)
        undoing.callback(logging.disable, logging.NOTSET)
        # Only the main thread can have a handler.
        with suppress(ValueError):
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            undoing.callback(signal.signal, signal.SIGTERM, before)
        yield


def _leaves_no_spark(command: Callable[[Namespace], int]) -> Callable[[Namespace], int]:
    """The tables go while Spark is still there to remove them, and then it is stopped."""

    def run(options: Namespace) -> int:
        if not _is_on_spark(options):
            return command(options)
        from ..store.spark.session import stop_own_sessions

        try:
            with _with_spark_tamed(), removed_on_failure(always=True):
                return command(options)
        finally:
            stop_own_sessions()

    return run


@_leaves_no_spark
def infer(options: Namespace) -> int:
    output = options.output or ""
    in_parts = _is_on_spark(options) and (output.endswith("/") or _is_folder(output))
    if _is_on_spark(options) and is_url(output) and not in_parts:
        raise usage_error(f"only parts can be written to {output}", "end it in /")
    if output.endswith("/") and not in_parts:
        raise usage_error(f"{output} is a folder, and only Spark writes parts", "name a file")
    if in_parts and options.to not in (None, "nt"):
        raise usage_error("a folder of parts holds only N-Triples", "leave out --to")
    if names_another_syntax(options):
        message = f"infer writes no {ending_of(options.output)} file"
        raise usage_error(message, "use .ttl, .nt, .rifps or .rif, or pass --to")
    syntax = "nt" if in_parts else output_syntax(options, "ps")
    if options.models is not None and syntax in ("ttl", "nt"):
        raise usage_error("a graph cannot hold several models", "write them as RIF")
    _keep_out_of_the_data(options)
    _require_room_for_parts(options) if in_parts else require_folder_of(options.output)
    with Progress("reading") as progress, sparing(options.output):
        document, shared = _inputs(options, progress)
        spare_inputs(options.output, lambda: _dialect_files(options))
        facts = api.infer(
            document,
            new=options.new,
            no_trivial=options.no_trivial,
            only_triples=syntax in ("ttl", "nt"),
            models=options.models,
            undefined=options.undefined,
            **shared,
        )
        progress.label = "writing"
        pieces = facts.pieces(syntax)
        first = b"" if in_parts else next(pieces, b"")
    with closing(pieces):
        if not passes(facts.diagnostics, options.strict):
            return 1
        # On a terminal, the progress would stand in the midst of the output.
        with Progress("writing") if options.output not in (None, "-") else nullcontext():
            if in_parts:
                facts.to_parts(output)
            else:
                write_output(options.output, chain([first], pieces))
    return 0


def _require_room_for_parts(options: Namespace) -> None:
    """A slip in the folder's name should not cost a long run."""
    from ..store.spark.parts import require_room_for
    from ..store.spark.session import session_for

    require_room_for(options.output, lambda: session_for(options.spark))


def _keep_out_of_the_data(options: Namespace) -> None:
    """The next run would read the output, and keep a conclusion whose reason has gone."""
    # One that is there already is refused when it is read.
    is_new = options.output not in (None, "-") and not os.path.exists(options.output)
    for folder in filter(_is_folder, options.data) if is_new else ():
        if Path(options.output).resolve().is_relative_to(Path(folder).resolve()):
            message = f"the output {options.output} would become part of the data in {folder}"
            raise usage_error(message, "write it outside that folder")


@_leaves_no_spark
def query(options: Namespace) -> int:
    ending = ending_of(options.output)
    if not (layout := options.format or _ANSWERS_BY_ENDING.get(ending)):
        raise usage_error(f"query writes no {ending} file", "use .csv or .json, or pass --format")
    with Progress("reading") as progress, sparing(options.output):
        lone = _lone_sparql(options)
        document, shared = _inputs(options, progress)
        spare_inputs(options.output, lambda: _dialect_files(options))
        answers = api.query(
            document, lone or _question(options), undefined=options.undefined, **shared
        )
        write = getattr(answers, "to_" + layout)
        text = write() if layout == "json" else write(plain=options.plain)
    if not passes(answers.diagnostics, options.strict):
        return 1
    write_output(options.output, text)
    return 0 if answers else 1


def _lone_sparql(options: Namespace) -> Held | None:
    """The one file of a call that has no other question. Only SPARQL leaves no doubt of that."""
    from ..reasoning.sparql.detection import sparql_source

    if options.rules is None or options.question is not None or options.text is not None:
        return None
    if sparql_source(held := held_input(options.rules)) is None:
        return None
    options.rules, options.question = None, options.rules
    return held


def entails(options: Namespace) -> int:
    with Progress("reading") as progress:
        document, shared = _inputs(options, progress)
        result = api.entails(document, _question(options), why=options.why, **shared)
    if not passes(result.diagnostics, options.strict):
        return 1
    print(result.answer)
    if reason := result.reason:
        print(one_line(f"{reason.file}:{reason.line}:{reason.column}: {reason.message}"))
        if reason.hint and not result.proof:
            print(f"  hint: {one_line(reason.hint)}")
    print(harmless(result.explanation()), end="")
    if result.model is not None:
        lines = harmless(result.model.to_ps()).split("\n")[:-1]
        print("it fails in this model:", *lines[:_LONGEST_MODEL], sep="\n")
        if len(lines) > _LONGEST_MODEL:
            print(f"and {len(lines) - _LONGEST_MODEL:,} more lines")
    return _STATUSES[result.answer]


@_leaves_no_spark
def check(options: Namespace) -> int:
    from .reports import CHECK_WRITERS

    with Progress("reading") as progress:
        document, shared = _inputs(options, progress)
        result = api.check(document, **shared)
    is_accepted = passes(result.diagnostics, options.strict)
    CHECK_WRITERS[options.format](result)
    return 0 if result and is_accepted else 1


def export(options: Namespace) -> int:
    ending = ending_of(options.output)
    if not (target := options.to or (EXPORT_BY_ENDING | _SWRL_ENDINGS).get(ending)):
        raise usage_error("no target is given", f"pass --to with {listing(TARGETS)}")
    if target == "swrl" and ending in (".nt", ".nq", ".jsonld", ".json", ".owx", ".ofn", ".xml"):
        raise usage_error(
            f"SWRL is not written as {ending}", "use .ttl, or .owl or .rdf for RDF/XML"
        )
    options.dialect, options.data = options.dialect and hold_dialect(options.dialect), []
    with Progress(f"exporting {options.file}"), sparing(options.output):
        document = read_rules(options.file, options)
        spare_inputs(options.output, lambda: _dialect_files(options))
        result = api.export(
            document,
            target,
            imports=dict(options.imports),
            dialect=options.dialect,
            rdf_xml=target == "swrl" and ending in (".owl", ".rdf"),
        )
    if not passes(result.diagnostics, options.strict):
        return 1
    write_output(options.output, result.text)
    return 0


def _inputs(options: Namespace, progress: Progress) -> tuple[api.Document, dict[str, Any]]:
    question = getattr(options, "question", None)
    if options.rules is None and not options.data:
        raise usage_error("there are no rules and no data", "give a RIF file, or --data FILE")
    if "text" in options and (options.text is None) == (question is None):
        hint = _EACH_FILE if question else "with no rules, give the question after -e"
        hint *= bool(options.data)
        raise usage_error("give either a file or -e TEXT, after the rules", hint)
    if [options.rules, question, *options.data].count("-") > 1:
        raise usage_error("only one of the files can be standard input")
    options.dialect = options.dialect and hold_dialect(options.dialect)
    names = (
        "profile",
        "dialect",
        "semantics",
        "now",
        "timeout",
        "max_facts",
        "engine",
        "spark",
        "memory",
    )
    shared = {
        name: getattr(options, name) for name in (*names, "ignore_constraints") if name in options
    }
    shared |= {
        "data": [_data(each, _is_on_spark(options)) for each in options.data],
        "imports": dict(options.imports),
        "printer": progress.say,
        "trace": progress.say if options.trace else None,
    }
    return _rules(options), shared


def _rules(options: Namespace) -> api.Document:
    from ..reasoning.inputs import no_rules

    if options.rules is not None:
        return read_rules(options.rules, options, _as_data)
    return api.Document(
        no_rules(checked_options(options.edition, dict(options.prefix), options.base))
    )


def _as_data(error: RifError, path: str) -> RifError:
    if ending_of(path) not in GRAPH_ENDINGS:
        return error
    hint = f"this file stands in the place of the rules; if it is data, {_EACH_FILE}"
    return RifError([replace(error.diagnostics[0], hint=hint)])


def _data(path: str, for_a_cluster: bool) -> AnyPath:
    if path == "-":
        return held_input(path)
    return path if _is_folder(path) else hold_data(path, for_a_cluster)


def _is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)


def _question(options: Namespace) -> str | Held:
    if options.text is not None:
        return str(options.text)
    if set(options.question) & set("[(?") and not os.path.lexists(options.question):
        raise usage_error(f"there is no file {clip(options.question)}", "give a text after -e")
    return held_input(options.question)


def _dialect_files(options: Namespace) -> list[str]:
    """A dialect is loaded only once, so `sparing` may not see its files being read."""
    return load_dialect(options.dialect).files() if options.dialect else []
