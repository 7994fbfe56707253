"""Measure whole processes, and print rows of a table."""

import mmap
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

# An installed package has its bytecode compiled, and standard output is buffered.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
}


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(*arguments: object, status: int = 0) -> Cost:
    """The CPU time and peak memory of one whole Python process, with any that it forks."""
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=ENVIRONMENT)
    _, code, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(code)
    if process.returncode != status:
        raise SystemExit(f"{command} ended with status {process.returncode}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


class Run(NamedTuple):
    seconds: float
    megabytes: float


def watch(*arguments: object) -> Run:
    """The wall time of a Python process, and the most memory that it and its children had together.

    The memory is sampled, on Linux only. Pages that a fork shares count twice.
    """
    command, peak, start = [sys.executable, *map(str, arguments)], 0, time.monotonic()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, env=ENVIRONMENT, **quiet)
    ends: list[float] = []
    waiter = threading.Thread(target=lambda: (process.wait(), ends.append(time.monotonic())))
    waiter.start()
    while waiter.is_alive():
        peak = max(peak, _bytes_of(process.pid))
        waiter.join(0.05)
    if process.returncode:
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return Run(ends[0] - start, peak / 2**20)


def _bytes_of(process: int) -> int:
    try:
        folder = Path(f"/proc/{process}")
        own = int((folder / "statm").read_text().split()[1]) * mmap.PAGESIZE
        children = (folder / f"task/{process}/children").read_text().split()
    except OSError:
        return 0
    return own + sum(_bytes_of(int(each)) for each in children)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
