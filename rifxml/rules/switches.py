"""The names of the passes, and a way for tests to switch them off.

A pass is a rewriting or a shortcut. Without it an answer may take longer, or become "cannot
decide", but no other answer may come.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto


class Pass(Enum):
    """Each is the file of that name in passes/, which says when it applies."""

    COUNTER_BOUNDS = auto()
    DEFINITIONS = auto()
    EARLY_BUILT_INS = auto()
    FREE_CHOICES = auto()
    HORN_RULES = auto()
    MAGIC_SETS = auto()
    ONE_STRANGER = auto()
    PARTIAL_MODELS = auto()
    RELEVANCE = auto()
    SCHEMA_STRATA = auto()
    SOLE_SPELLINGS = auto()
    SPLIT_RELATIONS = auto()
    UNASKED_FACTS = auto()


_IN_FORCE = ContextVar("passes", default=frozenset(Pass))


def in_force() -> frozenset[Pass]:
    return _IN_FORCE.get()


@contextmanager
def switched_off(*passes: Pass) -> Iterator[None]:
    """Rules that are loaded meanwhile run without these."""
    token = _IN_FORCE.set(in_force().difference(passes))
    try:
        yield
    finally:
        _IN_FORCE.reset(token)
