"""Give equal atoms one truth value.

In FLD the atom p(1) is true if the term p(1) is, so `p(1) = q(2)` ties two atoms together. The
rules that say so are added only if an equality could reach an atom, which none can in BLD.
"""

from collections.abc import Iterator

from ..form import EQUAL, PROPOSITION, Atom, Call, Origin, Rule, Shape, Term, Var, leaves
from ..knowledge import Knowledge
from ..numbering import Node

# The shape of a call, and its operator unless that is a variable.
_Symbol = tuple[Shape, int | None]


def tie_atoms_to_terms(knowledge: Knowledge) -> None:
    equation = next((rule for rule in knowledge.rules if rule.head.shape == EQUAL), None)
    if equation is None:
        return
    functions, predicates, individuals = dict[_Symbol, None](), set[int | None](), set[Term]()
    for shape, terms, is_formula in _uses(knowledge):
        has_operator = shape.kind in ("atom", PROPOSITION.kind)
        individuals.update(terms[has_operator:])
        operator = terms[0] if has_operator and isinstance(terms[0], int) else None
        if has_operator and is_formula:
            predicates.add(operator)
        elif has_operator:
            functions[shape, operator] = None
    as_terms = individuals.union(operator for _, operator in functions)
    if None in predicates or None in as_terms or not as_terms.isdisjoint(predicates):
        for symbol in functions:
            for negated in (False, True) if knowledge.negated else (False,):
                for rule in _ties(symbol, negated, equation.origin):
                    knowledge.add_rule(rule)


def _uses(knowledge: Knowledge) -> Iterator[tuple[Shape, tuple[Term, ...], bool]]:
    """Each fact, atom, call and term, and whether it is a formula."""
    for entry in knowledge.numbering.entries:
        if isinstance(entry, Node):
            yield entry.shape, entry.parts, False
    for rule in knowledge.rules:
        for leaf, _ in leaves((rule.head, *rule.body)):
            yield leaf.shape, leaf.terms, isinstance(leaf, Atom)
    for shape, rows in knowledge.facts.items():
        yield from ((shape, row, True) for row in rows)


def _ties(symbol: _Symbol, negated: bool, origin: Origin) -> Iterator[Rule]:
    shape, operator = symbol
    terms = (Var("p") if operator is None else operator, *(Var("x") for _ in range(shape.size - 1)))
    atom = Atom(shape._replace(negated=negated), terms)
    term = Call("build", shape, (*terms, Var()))
    is_true = Atom(PROPOSITION._replace(negated=negated), term.terms[-1:])
    yield Rule(is_true, (atom, term), origin, is_ours=True)
    yield Rule(atom, (is_true, term), origin, is_ours=True)
