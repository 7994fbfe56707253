"""Call the caller's own functions, in the caller's process."""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from ..diagnostics import clip
from ..logic.supplied import Externals, SuppliedFailure, call_supplied, returned_value
from ..logic.values import Value
from ..rules.knowledge import Knowledge
from ..rules.loading.profiles import with_a_graph


class Memo(NamedTuple):
    """What the functions have returned in earlier runs, and where this one notes what it uses.

    A run that notes nothing only does again what one has done, and so executes no action.
    """

    earlier: Mapping[Hashable, Any]
    noted: dict[Hashable, Any] | None


class Server:
    """The Supplier of one run. A failure goes back as a value: only the run knows the call."""

    def __init__(self, externals: Externals, knowledge: Knowledge, memo: Memo | None) -> None:
        self.externals, self.knowledge, self.memo = externals, knowledge, memo
        self.failures = list[SuppliedFailure]()
        self.seconds = defaultdict[str, float](float)  # in each function

    def __call__(
        self, name: str, is_predicate: bool | None, names: tuple[str, ...], values: list[Value]
    ) -> Any:
        memo, start = self.memo, time.monotonic()
        if memo and is_predicate is None and memo.noted is None:
            return None
        key = name, is_predicate, names, *values
        memo = memo if is_predicate is not None and _name_no_numbers(values) else None
        try:
            if memo and key in memo.earlier:
                result = memo.earlier[key]
            else:
                result = call_supplied(self.externals[name], names, values, self.knowledge.blank)
            meaning = self.meaning(result, is_predicate)
            if memo and memo.noted is not None:
                memo.noted[key] = meaning
            return meaning
        except SuppliedFailure as failure:
            self.failures.append(failure)
            return SuppliedFailure(str(failure))
        finally:
            self.seconds[name] += time.monotonic() - start

    def meaning(self, result: Any, is_predicate: bool | None) -> Any:
        knowledge = self.knowledge
        if result is None or is_predicate is None:
            return None
        if not is_predicate:
            return (_beside_a_graph if knowledge.has_graph else returned_value)(result)
        if result in (True, False, "t", "f"):
            return result in (True, "t")
        if knowledge.truth_values and result in knowledge.truth_values.names:
            if knowledge.formulas:
                return result
            raise SuppliedFailure(f"returned {result}, a truth value only the prover takes")
        raise SuppliedFailure(f"returned {clip(repr(result))}, which is no truth value")


def _beside_a_graph(result: Any) -> Value:
    if isinstance(result, list):
        return returned_value(list(map(_beside_a_graph, result)))
    return with_a_graph(returned_value(result))


def _name_no_numbers(values: Iterable[Any]) -> bool:
    """A new node is known by its number, which means another thing in another run."""
    parts = (each for each in values if isinstance(each, tuple | frozenset))
    return all(
        not (isinstance(each, Value) and each.kind == "term") and _name_no_numbers(each)
        for each in parts
    )
