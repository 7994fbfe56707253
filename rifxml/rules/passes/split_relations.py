"""Give each predicate, property and class that the rules name a relation of its own.

An engine then scans less, and sees less recursion. It applies to each shape that the rules do not
both read and write by a variable: the facts then have to be copied in one direction only.

For the other shapes they are copied both ways, unless the plan needs a solver. clingo orders a join
by the sizes of its relations, and one relation of all the triples would tell it nothing.
"""

from collections.abc import Sequence

from ..form import Shape, Var
from ..plan import Clause, Use


def has_free_key(use: Use) -> bool:
    return use.shape.is_keyed and isinstance(use.terms[0], Var)


def unsplit_shapes(clauses: Sequence[Clause]) -> set[Shape]:
    written = {clause.head.shape for clause in clauses if has_free_key(clause.head)}
    return written & {use.shape for clause in clauses for use in clause.body if has_free_key(use)}
