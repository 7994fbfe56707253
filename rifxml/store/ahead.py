"""Make the next item of a series in a thread, while the last one is being used."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

_T = TypeVar("_T")


def one_ahead(items: Iterable[_T], stop: Callable[[], None] = lambda: None) -> Iterator[_T]:
    """No item is None. `stop` hurries the making of one that is no longer wanted."""
    remaining, context = iter(items), copy_context()

    def make() -> _T | None:
        return context.run(lambda: next(remaining, None))

    with ThreadPoolExecutor(1) as worker:
        coming = worker.submit(make)
        try:
            while (item := coming.result()) is not None:
                coming = worker.submit(make)
                yield item
        finally:
            if not coming.done():
                stop()
