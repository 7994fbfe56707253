"""Which properties have individuals, and which have literals. SWRL has an atom for each kind."""

from collections.abc import Hashable

INDIVIDUAL, LITERAL = "individuals", "literals"


class Clash(Exception):
    """One thing would have to be of both kinds."""


class Kinds:
    """Sets of things that are of one kind: variables, properties, and the two kinds themselves."""

    def __init__(self) -> None:
        self.leaders: dict[Hashable, Hashable] = {}

    def _leader(self, thing: Hashable) -> Hashable:
        path = []
        while thing in self.leaders:
            path.append(thing)
            thing = self.leaders[thing]
        self.leaders |= dict.fromkeys(path, thing)
        return thing

    def join(self, one: Hashable, other: Hashable) -> None:
        a, b = self._leader(one), self._leader(other)
        if {a, b} == {INDIVIDUAL, LITERAL}:
            raise Clash
        if a != b:
            follower, leader = (b, a) if a in (INDIVIDUAL, LITERAL) else (a, b)
            self.leaders[follower] = leader

    def of(self, thing: Hashable) -> str:
        """Empty if nothing shows it."""
        leader = self._leader(thing)
        return str(leader) if leader in (INDIVIDUAL, LITERAL) else ""
