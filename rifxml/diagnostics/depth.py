"""Room for recursion as deep as MAX_DEPTH.

Python has one recursion limit for all threads. So a call first runs within that limit, and only one
that needs more raises it, until no call is running.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

from .limits import MAX_DEPTH

P = ParamSpec("P")
T = TypeVar("T")

_FRAMES_FOR_A_LEVEL = 10


class _Calls:
    # The collector may end a call that was interrupted while this thread holds the lock.
    lock = threading.RLock()
    running = 0
    usual_limit: int | None = None  # set while the limit is raised


_this_thread = threading.local()


@contextmanager
def recursion_room(deep: bool) -> Iterator[None]:
    with _Calls.lock:
        _Calls.running += 1
        if deep and _Calls.usual_limit is None:
            _Calls.usual_limit = sys.getrecursionlimit()
            sys.setrecursionlimit(_Calls.usual_limit + _FRAMES_FOR_A_LEVEL * MAX_DEPTH)
    try:
        _this_thread.deep = deep
        yield
    finally:
        vars(_this_thread).pop("deep", None)
        with _Calls.lock:
            _Calls.running -= 1
            if not _Calls.running and _Calls.usual_limit is not None:
                sys.setrecursionlimit(_Calls.usual_limit)
                _Calls.usual_limit = None


def deep_if_needed(function: Callable[P, T]) -> Callable[P, T]:
    """Call a function again, with more room, if it runs out. It must not read from a pipe."""

    @wraps(function)
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        if hasattr(_this_thread, "deep"):
            return function(*arguments, **named)
        try:
            with recursion_room(deep=False):
                return function(*arguments, **named)
        except RecursionError:
            pass
        with recursion_room(deep=True):
            return function(*arguments, **named)

    return call


def unless_retried(error: BaseException) -> None:
    """For code that catches a RecursionError: let it pass while there is more room to be had."""
    if isinstance(error, RecursionError) and not getattr(_this_thread, "deep", True):
        raise error
