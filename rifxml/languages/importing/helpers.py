"""The helper predicates of an import, for what takes recursion. No result lists their facts."""

import re
from collections.abc import Callable, Iterable, Iterator
from hashlib import sha256
from itertools import count
from typing import TypeAlias

from ...standard.names import HELPER, LOCAL, RDFS
from .formulas import IS_A, Clause, Const, Node, Term, Var, frame, statements

X, Y, Z = Var("x"), Var("y"), Var("z")
SUBCLASS_OF = Const(RDFS + "subClassOf")
_CHAIN = HELPER + "chain-"
# Each rule of a helper, as its head and its conditions.
Definition: TypeAlias = list[tuple[Node, list[Node]]]


class Helpers:
    """Gives the atoms of helpers, and keeps their rules."""

    def __init__(self) -> None:
        self.definitions: dict[Term, Definition] = {}
        self.numbers = count(1)

    def node(self, term: Term) -> Node:
        """That a term is the subject or the object of some triple."""
        name, triples = Const(HELPER + "node"), (frame(X, Y, Z), frame(Z, Y, X))
        self.definitions[name] = [(Node("Atom", (name, X)), [each]) for each in triples]
        return Node("Atom", (name, term))

    def instance(self, term: Term, of_class: Term) -> Node:
        """That a term has a class, or a subclass of it."""
        name = Const(HELPER + "instance")
        if name not in self.definitions:
            direct, inherited = Node("Atom", (name, X, Y)), Node("Atom", (name, X, Z))
            self.definitions[name] = [
                (direct, [frame(X, IS_A, Y)]),
                (inherited, [direct, frame(Y, SUBCLASS_OF, Z)]),
            ]
        return Node("Atom", (name, term, of_class))

    def chain(self, what: object, hint: str, step: Callable[[Var, Var], Node]) -> Const:
        """The predicate for one or more steps. `what` tells this step from all others.

        It decides the name too, so the rules of two imports can be run together.
        """
        word = re.sub("[^A-Za-z0-9]", "", re.split("[#/:]", hint)[-1])[:40]
        digest = sha256(ascii(what).encode()).hexdigest()[:12]
        if (name := Const(f"{_CHAIN}{word}-{digest}")) not in self.definitions:
            so_far = Node("Atom", (name, X, Y))
            self.definitions[name] = [
                (so_far, [step(X, Y)]),
                (Node("Atom", (name, X, Z)), [so_far, step(Y, Z)]),
            ]
        return name

    def new_name(self, word: str) -> Const:
        """A local constant that the document does not have yet."""
        return Const(f"{re.sub('[0-9]+$', '', word)}{next(self.numbers)}", LOCAL)

    def needed_by(self, clauses: Iterable[Clause]) -> Iterator[tuple[Definition, int]]:
        """The rules of each helper that these ask for, with the place of its first use."""
        pending = [each for clause in clauses for each, _ in statements(clause.body)]
        left = dict(self.definitions)
        for use in pending:
            if use.tag == "Atom" and (rules := left.pop(use.parts[0], None)):
                yield rules, use.at
                inner = statements(each for _, body in rules for each in body)
                pending += (each._replace(at=use.at) for each, _ in inner)


def is_a_chain(atom: Node) -> bool:
    return isinstance(name := atom.parts[0], Const) and name.text.startswith(_CHAIN)
