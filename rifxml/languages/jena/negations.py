"""Bring each Naf into a form that Jena can test.

noValue looks for one triple. For any other condition, a helper rule marks the values for which it
holds, and noValue looks for the mark.
"""

from dataclasses import replace
from itertools import count

from ...logic.values import of
from ...rules.form import FRAME, Atom, Body, Call, Literal, Not, Rule, Shape, Var
from ...rules.numbering import Numbering
from ..exporting.clauses import OUR_STEM

MARK = "mark"  # the kind of a helper's shape. Its first term tells the helpers apart


def is_simple(negation: Not) -> bool:
    if len(negation.body) != 1:
        return False
    (only,) = negation.body
    if isinstance(only, Call):
        return only.kind == "same" or only.shape.kind == OUR_STEM + "equal"
    return isinstance(only, Atom) and only.shape.kind == MARK


def _is_one_triple(negation: Not, bound: frozenset[Var]) -> bool:
    """A variable with no value matches anything there, and so cannot be used twice."""
    if len(negation.body) != 1 or not isinstance(only := negation.body[0], Atom):
        return False
    if only.shape != FRAME or isinstance(only.terms[0], Var):
        return False
    return len(set(free := [e for e in only.terms if e in only.variables - bound])) == len(free)


class Negations:
    def __init__(self, numbering: Numbering) -> None:
        self.numbers = (numbering.constant(of(each)) for each in count(1))

    def simplified(self, rule: Rule) -> list[Rule]:
        """The helpers that it needs, and then the rule."""
        context = tuple(each for each in rule.body if not isinstance(each, Not))
        bound = frozenset[Var]().union(*(each.variables for each in context))
        helpers, body = list[Rule](), list[Literal](context)
        for each in (e for e in rule.body if isinstance(e, Not)):
            if is_simple(each) or _is_one_triple(each, bound):
                body.append(each)
                continue
            shared = tuple(sorted(_variables(each.body) & bound))
            mark = Atom(Shape(MARK, len(shared) + 1), (next(self.numbers), *shared), each.element)
            inside = each.body if _binds(each.body, shared) else _merged(context, each.body)
            helpers += self.simplified(replace(rule, head=mark, body=inside))
            body.append(replace(each, body=(mark,)))
        return [*helpers, replace(rule, body=tuple(body))]


def _variables(body: Body) -> frozenset[Var]:
    return frozenset[Var]().union(
        *(e.variables if not isinstance(e, Not) else _variables(e.body) for e in body)
    )


def _binds(body: Body, variables: tuple[Var, ...]) -> bool:
    return frozenset[Var]().union(*(e.variables for e in body if isinstance(e, Atom))) >= set(
        variables
    )


def _merged(context: Body, inside: Body) -> Body:
    """Atoms go before calls, and those before negations."""
    order = {Atom: 0, Call: 1, Not: 2}
    return tuple(sorted((*context, *inside), key=lambda each: order[type(each)]))
