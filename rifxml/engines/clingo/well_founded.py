"""The well-founded model of a ground program. clingo grounds it, and has no such semantics.

What follows by counting is drawn in linear time. Atoms that only support each other are then looked
for within each cycle of positive conditions, and again whenever one of its rules has failed.
"""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

import clingo

from ...logic.digraphs import cycles


class GroundProgram(clingo.Observer):
    """It takes the solver's place. A literal is an atom's number, or its negative."""

    def __init__(self) -> None:
        self.heads: list[int] = []
        self.bodies: list[Sequence[int]] = []
        self.shown: list[tuple[clingo.Symbol, int]] = []

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        (atom,) = head
        self.heads.append(atom)
        self.bodies.append(body)

    def external(self, atom: int, value: clingo.TruthValue) -> None:
        self.rule(False, [atom], [])

    def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
        self.shown.append((symbol, atom))

    def model(self) -> tuple[list[clingo.Symbol], list[clingo.Symbol]]:
        """The shown atoms that are true, and those that are undefined."""
        values = _Valuation(self.heads, self.bodies)
        values.settle()
        # clingo gives a fact the number 0.
        true = [symbol for symbol, atom in self.shown if not atom or values.known.get(atom)]
        return true, [symbol for symbol, atom in self.shown if values.is_open(atom)]


class _Valuation:
    """What is known so far of each atom of a ground program."""

    def __init__(self, heads: list[int], bodies: list[Sequence[int]]) -> None:
        self.heads, self.bodies = heads, bodies
        self.known: dict[int, bool] = {}
        self.live: dict[int, set[int]] = defaultdict(set)  # each atom's rules that may still hold
        self.uses: dict[int, list[int]] = defaultdict(list)  # the rules of each literal
        self.unmet = list(map(len, bodies))
        self.loops: dict[int, list[int]] = {}  # for an atom, those that lie on a cycle with it
        # The loops that have to be looked at, by size and first atom. Small ones cost least.
        self.weakened: list[tuple[int, int]] = []
        self.waiting: set[int] = set()
        for rule, (head, body) in enumerate(zip(heads, bodies, strict=True)):
            self.live[head].add(rule)
            for literal in body:
                self.uses[literal].append(rule)

    def is_open(self, atom: int) -> bool:
        return atom in self.live and atom not in self.known

    def settle(self) -> None:
        facts = [head for head, body in zip(self.heads, self.bodies, strict=True) if not body]
        self.conclude(facts + [-abs(each) for each in self.uses if abs(each) not in self.live])
        # Only these can be unfounded. What rests on them then falls by counting.
        members: dict[int, list[int]] = defaultdict(list)
        for atom, number in cycles(self.supports()).items():
            members[number].append(atom)
            self.loops[atom] = members[number]
        for loop in members.values():
            self.weaken(loop)
        while self.weakened:
            _, first = heappop(self.weakened)
            self.waiting.remove(first)
            self.conclude([-atom for atom in self.unfounded(self.loops[first])])

    def supports(self) -> dict[int, list[int]]:
        """From each open atom to the open ones that its rules need to be true."""
        left = {atom: rules for atom, rules in self.live.items() if atom not in self.known}
        return {
            atom: [each for rule in rules for each in self.bodies[rule] if each in left]
            for atom, rules in left.items()
        }

    def weaken(self, loop: list[int]) -> None:
        if loop[0] not in self.waiting:
            self.waiting.add(loop[0])
            heappush(self.weakened, (len(loop), loop[0]))

    def conclude(self, pending: list[int]) -> None:
        """These literals hold, and so does all that follows from them by counting."""
        while pending:
            if abs(literal := pending.pop()) in self.known:
                continue
            self.known[abs(literal)] = literal > 0
            for rule in self.uses.get(literal, ()):
                self.unmet[rule] -= 1
                if not self.unmet[rule]:
                    pending.append(self.heads[rule])
            for rule in self.uses.get(-literal, ()):
                rules = self.live[self.heads[rule]]
                rules.discard(rule)
                if not rules:
                    pending.append(-self.heads[rule])
                elif self.heads[rule] in self.loops:
                    self.weaken(self.loops[self.heads[rule]])

    def unfounded(self, atoms: list[int]) -> set[int]:
        """Those open atoms of a cycle that could be derived only from each other."""
        left = {atom for atom in atoms if atom not in self.known}
        waiting = {
            rule: sum(map(left.__contains__, self.bodies[rule]))
            for atom in left
            for rule in self.live[atom]
        }
        ready = [rule for rule, count in waiting.items() if not count]
        for rule in ready:
            if (head := self.heads[rule]) in left:
                left.remove(head)
                for user in filter(waiting.__contains__, self.uses.get(head, ())):
                    waiting[user] -= 1
                    if not waiting[user]:
                        ready.append(user)
        return left
