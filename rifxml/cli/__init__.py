"""The rifxml command: a thin layer over the API, and the only part that prints."""

import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NoReturn

from ..diagnostics import CannotDecide, RifError, UsageError
from ..diagnostics.depth import recursion_room
from ..store.folder import removed_on_failure
from . import commands
from .arguments import function_name, parse
from .output import Closed, whole_writes
from .terminal import complain, report_unreadable

# The shell's statuses for a process that a signal ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def program() -> NoReturn:
    """Run as a process of its own, which need not tidy its memory."""
    # Nearly all that is made stays alive until its file is done; `read_document` collects then.
    gc.disable()
    try:
        status = main()
    except Exception as error:
        # Left alone, this would end with status 1, which means "no".
        print(f"rifxml: internal error, and no fault of the input: {error!r}", file=sys.stderr)
        status = 2
    with suppress(OSError):
        sys.stderr.flush()
    # Freeing a large tree node by node is slow, and gains nothing at exit.
    os._exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    sys.stdout, sys.stderr = whole_writes(sys.stdout or Closed()), sys.stderr or Closed()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # Whatever the locale is, XML declares UTF-8, and no character may be lost.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with recursion_room(deep=True), removed_on_failure(always=True):
            status = _run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        report_unreadable(error)
        return 2
    except MemoryError:
        print("rifxml: out of memory", file=sys.stderr)
        return 2
    return status


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options = parse(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        status: int = _command(function_name(options.command))(options)
    except CannotDecide as error:
        complain(error.diagnostics)
        has_no_model = any(each.code == "inconsistent" for each in error.diagnostics)
        cause = "there is no model" if has_no_model else "cannot decide"
        print(f"rifxml: {cause}, so nothing is written", file=sys.stderr)
        return 3
    except RifError as error:
        complain(error.diagnostics)
        return 2 if isinstance(error, UsageError) else 1
    return status


def _command(name: str) -> Callable[[Any], int]:
    command: Callable[[Any], int] | None = getattr(commands, name, None)
    if command is None:
        from . import reasoning

        command = getattr(reasoning, name)
    return command
