"""A small process that removes folders when this one is killed, and so cannot do it itself."""

import os
import subprocess
import sys
import weakref
from contextlib import suppress

# It wakes when its pipe closes. It tries again, since the solver's process may still be writing.
_PROGRAM = """import os, sys
paths = sys.stdin.buffer.read().split(b"\\0")[:-1]
import shutil, time
for _ in range(50):
    paths = [each for each in paths if os.path.exists(each)]
    for each in paths:
        shutil.rmtree(each, ignore_errors=True)
    time.sleep(0.1 * bool(paths))"""

# By the id of the process that it serves, since a fork needs one of its own.
_janitors = weakref.WeakValueDictionary[int, "Janitor"]()


class Janitor:
    """One serves all the folders of a process, and ends when the last of them lets go of it."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,  # out of the reach of Ctrl-C
        )
        weakref.finalize(self, _dismiss, self.process, os.getpid())


def janitor_for(path: str) -> Janitor | None:
    """None if none can be started. In a frozen program, the executable is no Python."""
    if sys.executable and not getattr(sys, "frozen", False):
        with suppress(OSError):
            janitor = _janitors[os.getpid()] = _janitors.get(os.getpid()) or Janitor()
            assert janitor.process.stdin is not None
            janitor.process.stdin.write(os.fsencode(path) + b"\0")
            return janitor
    return None


def _dismiss(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:
        with suppress(OSError), process:
            process.kill()
