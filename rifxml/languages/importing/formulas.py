"""RIF's terms and formulas, as the reader of another language puts them together.

A place is a number that `Places` can turn into a position in the source.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias, overload

from ...logic.values import Value, constant
from ...standard.datatypes import lexical_fault
from ...standard.names import FUNC, INTEGER, IRI, PLAIN_LITERAL, PRED, RDF, STRING, XS

NOWHERE = -1


class Var(NamedTuple):
    name: str


class Const(NamedTuple):
    text: str
    space: str = IRI

    def value(self) -> Value | None:
        """None if the text is not in its lexical space."""
        is_sound = lexical_fault(self.space, self.text) is None
        return constant(self.space, self.text) if is_sound else None


class Node(NamedTuple):
    """A compound term or a formula. One with no place has that of what holds it.

    Its tag is RIF's, or else Call or Test for an external function or predicate. An operator is the
    first of the parts, and what a quantifier or an aggregate holds is the last.
    """

    tag: str
    parts: "tuple[Term, ...]"
    at: int = NOWHERE


Term: TypeAlias = Var | Const | Node


class Clause(NamedTuple):
    """A rule, or with no body some facts, or with no head a constraint."""

    head: Sequence[Node]
    body: Sequence[Node]
    at: int


IS_A, FIRST, REST, NIL = (Const(RDF + each) for each in ("type", "first", "rest", "nil"))
TRUE, FALSE = Node("And", ()), Node("Or", ())


def integer(number: int) -> Const:
    return Const(str(number), INTEGER)


def string(text: str) -> Const:
    return Const(text, STRING)


def literal(text: str, datatype: str = "", language: str = "") -> Const:
    if language:
        return Const(f"{text}@{language}", PLAIN_LITERAL)
    return Const(text, datatype or STRING)


def frame(owner: Term, key: Term, value: Term, at: int = NOWHERE) -> Node:
    """A triple. A class goes by rdf:type and not by #, which Core does not allow in a head."""
    return Node("Frame", (owner, key, value), at)


def equal(left: Term, right: Term) -> Node:
    return Node("Equal", (left, right))


def call(name: str, *arguments: Term) -> Node:
    """A built-in function, by its IRI or else by its name under func:."""
    return Node("Call", (Const(name if ":" in name else FUNC + name), *arguments))


def test(name: str, *arguments: Term) -> Node:
    """A built-in predicate, by its IRI or else by its name under pred:."""
    return Node("Test", (Const(name if ":" in name else PRED + name), *arguments))


def cast(datatype: str, term: Term) -> Node:
    return call(XS + datatype, term)


def _joined(tag: str, formulas: Iterable[Node]) -> Node:
    parts: list[Term] = []
    for each in formulas:
        if each.tag == tag:
            parts += (placed(part, each.at) for part in each.parts)
        else:
            parts.append(each)
    return parts[0] if len(parts) == 1 and isinstance(parts[0], Node) else Node(tag, tuple(parts))


def all_of(formulas: Iterable[Node]) -> Node:
    return _joined("And", formulas)


def any_of(formulas: Iterable[Node]) -> Node:
    return _joined("Or", formulas)


def naf(formula: Node) -> Node:
    return Node("Naf", (formula,))


def exists(variables: Sequence[Var], formula: Node) -> Node:
    return Node("Exists", (*variables, formula)) if variables else formula


def aggregate(function: str, value: Var, groups: Sequence[Var], condition: Node) -> Node:
    return Node("Aggregate", (string(function), value, *groups, condition))


def placed(term: Term, at: int) -> Term:
    return Node(term.tag, term.parts, at) if type(term) is Node and term.at == NOWHERE else term


def at_place(formulas: Iterable[Node], at: int) -> list[Node]:
    return [Node(each.tag, each.parts, at) if each.at == NOWHERE else each for each in formulas]


@overload
def replaced(term: Node, values: Mapping[Var, Term]) -> Node: ...
@overload
def replaced(term: Term, values: Mapping[Var, Term]) -> Term: ...
def replaced(term: Term, values: Mapping[Var, Term]) -> Term:
    """With these in place of its variables, also where a quantifier declares them."""
    if isinstance(term, Node):
        return term._replace(parts=tuple(replaced(each, values) for each in term.parts))
    return values.get(term, term) if isinstance(term, Var) else term


def free_variables(terms: Iterable[Term]) -> dict[Var, None]:
    """In the order in which they first occur."""
    found: dict[Var, None] = {}
    _gather(terms, found)
    return found


def _gather(terms: Iterable[Term], found: dict[Var, None]) -> None:
    for term in terms:
        if type(term) is Var:
            found[term] = None
        elif type(term) is Node:
            if term.tag in ("Exists", "Aggregate"):
                declared = term.parts[:-1] if term.tag == "Exists" else term.parts[1:2]
                found |= {e: None for e in free_variables(term.parts) if e not in declared}
            else:
                _gather(term.parts, found)


def statements(formulas: Iterable[Term], negated: bool = False) -> Iterator[tuple[Node, bool]]:
    """Each frame and atom at any depth, and whether a Naf or an aggregate holds it."""
    for each in formulas:
        if isinstance(each, Node):
            if each.tag in ("Frame", "Atom"):
                yield each, negated
            else:
                parts = (placed(part, each.at) for part in each.parts)
                yield from statements(parts, negated or each.tag in ("Naf", "Aggregate"))
