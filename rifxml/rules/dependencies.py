"""Which rules can give what other rules ask for."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeAlias

from ..logic.digraphs import cycles, reachable
from .form import Atom, Rule, Shape, leaves

# An atom's shape and its constants, with None for each variable.
Pattern: TypeAlias = tuple[Shape, tuple[int | None, ...]]
_Places: TypeAlias = tuple[int, ...]


def pattern_of(atom: Atom) -> Pattern:
    return atom.shape, tuple(term if isinstance(term, int) else None for term in atom.terms)


def _constant_places(pattern: Pattern) -> _Places:
    return tuple(place for place, term in enumerate(pattern[1]) if term is not None)


class Heads:
    """Finds the rules whose heads fit a pattern, without trying each."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.groups: dict[Shape, dict[_Places, list[Rule]]] = {}
        self.indexes: dict[tuple[Shape, _Places, _Places], dict[Hashable, list[Rule]]] = {}
        self.found: dict[Pattern, list[Rule]] = {}
        self.add(rules)

    def add(self, rules: Iterable[Rule]) -> None:
        """Nothing has been asked of their shapes yet."""
        for rule in rules:
            places = _constant_places(pattern_of(rule.head))
            self.groups.setdefault(rule.head.shape, {}).setdefault(places, []).append(rule)

    def giving(self, pattern: Pattern) -> list[Rule]:
        if pattern not in self.found:
            self.found[pattern] = self.fitting(pattern)
        return self.found[pattern]

    def fitting(self, pattern: Pattern) -> list[Rule]:
        """The same, for a pattern that is not worth remembering."""
        shape, terms = pattern
        found: list[Rule] = []
        for places, rules in self.groups.get(shape, {}).items():
            shared = tuple(place for place in places if terms[place] is not None)
            if (index := self.indexes.get((shape, places, shared))) is None:
                index = {}
                for rule in rules:
                    index.setdefault(tuple(rule.head.terms[i] for i in shared), []).append(rule)
                self.indexes[shape, places, shared] = index
            found += index.get(tuple(terms[i] for i in shared), ())
        return sorted(found, key=lambda rule: rule.number)


class Dependencies:
    """A graph in which a rule points to the patterns that it asks for, and those to rules."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.heads = Heads(rules)
        self.edges: dict[Rule | Pattern, Sequence[Rule | Pattern]] = {}
        self.negated: list[tuple[Rule, Atom]] = []
        self._link(rules)

    def with_last(self, rules: Sequence[Rule]) -> "Dependencies":
        """A copy with some more rules, whose heads have shapes that no other rule has."""
        found = Dependencies(())
        found.heads.groups, found.heads.indexes = {**self.heads.groups}, {**self.heads.indexes}
        found.heads.add(rules)
        found.edges, found.negated = {**self.edges}, [*self.negated]
        found._link(rules)
        return found

    def _link(self, rules: Sequence[Rule]) -> None:
        for rule in rules:
            atoms = [
                (each, negated) for each, negated in leaves(rule.body) if isinstance(each, Atom)
            ]
            self.negated += [(rule, atom) for atom, negated in atoms if negated]
            self.edges[rule] = patterns = [pattern_of(atom) for atom, _ in atoms]
            for pattern in patterns:
                self.edges[pattern] = self.heads.giving(pattern)

    def needed_by(self, starts: Iterable[Rule | Pattern]) -> list[Rule]:
        found = (each for each in reachable(self.edges, starts) if isinstance(each, Rule))
        return sorted(found, key=lambda rule: rule.number)

    def needing(self, rules: Iterable[Rule]) -> set[Rule | Pattern]:
        backwards: dict[Rule | Pattern, list[Rule | Pattern]] = {}
        for node, targets in self.edges.items():
            for target in targets:
                backwards.setdefault(target, []).append(node)
        return reachable(backwards, rules)

    def negative_cycles(self) -> Iterator[tuple[Rule, Atom]]:
        """Each negated atom that depends on the rule which it stands in."""
        cycle = cycles(self.edges) if self.negated else {}
        for rule, atom in self.negated:
            if rule in cycle and cycle[rule] == cycle.get(pattern_of(atom)):
                yield rule, atom
