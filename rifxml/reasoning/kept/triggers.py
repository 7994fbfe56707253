"""Which conditions of which rules a fact can match."""

from collections.abc import Iterator
from typing import NamedTuple

from ...engines.index import Index
from ...rules.analysis import Analysis
from ...rules.form import Atom, Body, Or, Row, Rule, Shape, Var, atoms_in, leaves
from ...rules.strata import levels_of


class Trigger(NamedTuple):
    """An atom of a rule, with the conditions beside it. Under a negation it has None."""

    rule: Rule
    atom: Atom
    rest: Body | None
    level: int  # that of the rule's stratum


class Triggers:
    """The triggers of all the rules, by the constants of their atoms."""

    def __init__(self, analysis: Analysis) -> None:
        self.by_constants: dict[Shape, dict[Row, dict[Row, list[Trigger]]]] = {}
        self.all: list[Trigger] = []
        for rule, level in levels_of(analysis.dependencies).items():
            self.all += (Trigger(rule, *way, level) for way in _ways(rule.body))
        for trigger in self.all:
            constants = {p: t for p, t in enumerate(trigger.atom.terms) if isinstance(t, int)}
            alike = self.by_constants.setdefault(trigger.atom.shape, {})
            by_values = alike.setdefault(tuple(constants), {})
            by_values.setdefault(tuple(constants.values()), []).append(trigger)

    def of(self, shape: Shape, row: Row) -> Iterator[Trigger]:
        for places, by_values in self.by_constants.get(shape, {}).items():
            yield from by_values.get(tuple([row[each] for each in places]), ())

    def prepare(self, layers: list[Index]) -> None:
        """Make the indexes of the usual joins now, so that the first change need not."""
        for _, atom, rest, _ in self.all:
            shared = {term for leaf, _ in leaves(rest or ()) for term in leaf.terms}
            if not (atom.shape.is_keyed and isinstance(atom.terms[0], int)):
                continue
            constants = {p: t for p, t in enumerate(atom.terms) if isinstance(t, int)}
            joined = (p for p, t in enumerate(atom.terms) if isinstance(t, Var) and t in shared)
            for place in joined:
                places, values = zip(*sorted((constants | {place: -1}).items()), strict=True)
                for layer in layers:
                    layer.rows(atom.shape, places, values)


def _ways(body: Body) -> Iterator[tuple[Atom, Body | None]]:
    """For an atom in an Or, its own branch takes the place of the Or."""
    for place, literal in enumerate(body):
        others = body[:place] + body[place + 1 :]
        if isinstance(literal, Atom):
            yield literal, others
        elif isinstance(literal, Or):
            for atom, rest in (way for branch in literal.branches for way in _ways(branch)):
                yield atom, None if rest is None else rest + others
        else:
            yield from ((atom, None) for atom in atoms_in((literal,)))
