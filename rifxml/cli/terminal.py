"""Diagnostics and progress as a person sees them."""

import os
import re
import sys
import threading
import time
from collections.abc import Sequence
from typing import TextIO

from ..diagnostics import Diagnostic
from ..diagnostics.source import character_width
from ..diagnostics.stages import listening

_COLOURS = {"error": "1;31", "warning": "1;33", "hint": "36", "good": "32", "-": "31", "+": "32"}
# Text from a file must not be able to move the cursor or reorder a line.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_PROGRESS_DELAY = 1.0


def paint(text: str, colour: str, stream: TextIO) -> str:
    if _is_terminal(stream) and not os.environ.get("NO_COLOR"):
        return f"\x1b[{_COLOURS[colour]}m{text}\x1b[0m"
    return text


def harmless(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def one_line(text: str) -> str:
    return harmless(text).replace("\n", "\\n")


def render(diagnostic: Diagnostic, stream: TextIO) -> str:
    label = paint(f"{diagnostic.severity}[{diagnostic.code}]", diagnostic.severity, stream)
    place = (
        f"{diagnostic.file}:{diagnostic.line}:{diagnostic.column}" if diagnostic.file else "rifxml"
    )
    rows = [f"{one_line(place)}: {label}: {one_line(diagnostic.message)}"]
    excerpt, index = diagnostic._excerpt
    if excerpt.strip() and diagnostic.code != "not-rif":
        excerpt, number = harmless(excerpt).replace("\t", " "), str(diagnostic.line)
        caret = " " * sum(map(character_width, excerpt[:index])) + paint(
            "^", diagnostic.severity, stream
        )
        rows += [f"  {number} | {excerpt.rstrip()}", f"  {' ' * len(number)} | {caret}"]
    if diagnostic.hint:
        rows.append(f"  {paint('hint', 'hint', stream)}: {one_line(diagnostic.hint)}")
    return "\n".join(rows)


def capped(diagnostics: Sequence[Diagnostic], most: int) -> tuple[list[Diagnostic], int]:
    """Those to show, still in order, and how many are left out. Warnings give way to errors."""
    if not most or len(diagnostics) <= most:
        return list(diagnostics), 0
    ranked = sorted(range(len(diagnostics)), key=lambda i: diagnostics[i].severity != "error")
    return [diagnostics[i] for i in sorted(ranked[:most])], len(diagnostics) - most


def complain(diagnostics: Sequence[Diagnostic]) -> None:
    shown, omitted = capped(diagnostics, 100)
    for diagnostic in shown:
        print(render(diagnostic, sys.stderr), file=sys.stderr)
    if omitted:
        print(f"and {omitted:,} more", file=sys.stderr)


def passes(warnings: Sequence[Diagnostic], strict: bool) -> bool:
    complain(warnings)
    if warnings and strict:
        print("rifxml: refused, since --strict allows no warnings", file=sys.stderr)
    return not (warnings and strict)


def unreadable(error: OSError) -> Diagnostic:
    name = f"{os.fsdecode(error.filename)}: " if isinstance(error.filename, str | bytes) else ""
    return Diagnostic("file", "error", f"{name}{(error.strerror or str(error)).lower()}")


def report_unreadable(error: OSError) -> None:
    complain([unreadable(error)])


class Progress:
    """On a terminal, a line that says what is being done, once that has taken a while."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.done = threading.Event()
        self.thread = threading.Thread(target=self.tick, daemon=True)
        self.listening = listening(lambda stage: setattr(self, "label", stage))

    def __enter__(self) -> "Progress":
        self.listening.__enter__()
        if _is_terminal(sys.stderr):
            self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.listening.__exit__(None, None, None)
        self.done.set()
        if self.thread.is_alive():
            self.thread.join()

    def say(self, text: str) -> None:
        """Write a line to standard error, above the progress."""
        clear = "\r\x1b[K" if self.thread.is_alive() else ""
        sys.stderr.write(f"{clear}{harmless(text)}\n")

    def tick(self) -> None:
        start = time.monotonic()
        if self.done.wait(_PROGRESS_DELAY):
            return
        while not self.done.is_set():
            line = f"{one_line(self.label)[:64]} ({time.monotonic() - start:.0f} s)"
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
            self.done.wait(0.2)
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"
