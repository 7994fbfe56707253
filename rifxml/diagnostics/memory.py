"""Amounts of memory: as users write them, and how much a run takes unless it is told."""

import os
import re
from contextlib import suppress
from functools import cache

from .findings import usage_error

_SIZE = re.compile(r"(\d{1,18}(?:\.\d+)?) ?(?:([KMGT])(I?))?B?", re.I | re.A)
# With less, DuckDB cannot even read a line.
_LEAST = 100 * 10**6
_MOST = 10**18
_CONTAINERS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def checked_memory(given: str | int) -> int:
    """The bytes of a size such as 2GB or 512MiB."""
    if not (found := _SIZE.fullmatch(str(given).strip())):
        raise usage_error(f"the memory is a size such as 2GB or 500MB, and not {given!r}")
    power = " KMGT".index((found[2] or " ").upper())
    size = int(float(found[1]) * (1024 if found[3] else 1000) ** power)
    if size < _LEAST:
        hint = "" if power else "a number with no unit counts bytes; write 2GB or 500MB"
        raise usage_error(f"the memory has to be {size_text(_LEAST)} at least, not {given}", hint)
    return min(size, _MOST)


def size_text(size: int) -> str:
    return f"{size / 1e9:.3g} GB" if size >= 10**9 else f"{size / 1e6:.3g} MB"


@cache
def usual_memory() -> int:
    """Half of the machine's, or of its container's."""
    size = 8 * 10**9
    with suppress(AttributeError, ValueError):
        size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for path in _CONTAINERS:
        with suppress(OSError, ValueError), open(path) as file:
            size = min(size, int(file.read()))
    return max(size // 2, _LEAST)
