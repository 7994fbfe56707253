"""Find the variables of a query that nothing binds. SPARQL takes them, and a slip goes unseen."""

from collections.abc import Iterator, Set

from ...diagnostics import clip
from ...diagnostics.suggestions import did_you_mean
from ..importing.formulas import Var
from ..importing.places import Remark
from .syntax import (
    Bind,
    Fact,
    Filter,
    Operation,
    Triple,
    Values,
    is_blank,
    may_bind,
    mentioned,
    parts_of,
)


def unbound_variables(operation: Operation, given: Set[Var]) -> Iterator[Remark]:
    parts = list(parts_of(operation.where))
    binders = (each for each in parts if isinstance(each, Triple | Fact | Bind | Values))
    known = {*given, *(variable for each in binders for variable in may_bind(each))}
    names = sorted(f"?{each.name}" for each in known if not is_blank(each))
    for user in (*operation.template, *(each for each in parts if isinstance(each, Bind | Filter))):
        for each in mentioned(user):
            if each not in known and not is_blank(each):
                known.add(each)
                is_concluded = isinstance(user, Triple)
                effect = "its triple is never made" if is_concluded else "it never has a value"
                message = f"nothing in this query binds ?{clip(each.name)}, so {effect}"
                yield Remark(
                    "doubtful-source", message, user.at, did_you_mean(f"?{each.name}", names)
                )
