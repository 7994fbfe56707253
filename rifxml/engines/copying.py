"""Where the values of a rule's variables are copied from, so that they keep their spelling.

Rules run on values. Only afterwards, and only for a value that has several spellings, is the body
matched again to see which fact or call gave it.
"""

from collections.abc import Callable, Iterable, Iterator, Set
from itertools import product
from typing import NamedTuple

from ..rules.binding_order import inputs
from ..rules.form import FRAME, Atom, Body, Call, Fact, Row, Var, atoms_in, calls_in
from ..rules.loading.lists import LINKS
from ..rules.printing import Terms
from .matching import Binding, Matcher, Move, state_of, values_at


class Source(NamedTuple):
    """The fact that a variable is copied from, and the condition that it matched."""

    atom: Atom
    fact: Fact


class Trace(NamedTuple):
    """What one instance of a rule has copied from facts, and the calls that it has made."""

    sources: frozenset[tuple[Var, Source]]
    calls: frozenset[tuple[Call, Row]]

    @property
    def facts(self) -> list[Fact]:
        return list({source.fact: None for _, source in self.sources})


class Copier:
    """Follows the `ambiguous` values through bodies that hold."""

    def __init__(
        self,
        matcher: Matcher,
        ambiguous: Set[int],
        terms: Terms,
        is_general: Callable[[Fact], bool] = lambda _: False,
    ) -> None:
        """A general fact comes from a rule that holds for any value, and so spells none."""
        self.is_general = is_general
        self.matcher, self.ambiguous, self.terms = matcher, ambiguous, terms
        self.numbering = terms.numbering
        self.links = [self.numbering.numbers.get(each) for each in LINKS]

    def traces(self, body: Body, binding: Binding, wanted: frozenset[Var]) -> Iterator[Trace]:
        """One for each way in which the instances with this binding give the wanted variables."""
        followed = wanted.union(*(call.variables for call in calls_in(body)))
        followed = followed.union(
            *(a.variables for a in atoms_in(body) if a.shape == FRAME and a.terms[0] in self.links)
        )
        pending, seen = [(body, binding, Trace(frozenset(), frozenset()))], set()
        while pending:
            remaining, binding, trace = pending.pop()
            if (state := (state_of(remaining, binding), trace)) in seen:
                continue
            seen.add(state)
            if not remaining:
                yield trace
            for move in self.matcher.moves(remaining, binding) if remaining else ():
                pending.append(
                    (move.remaining, move.binding, self.after(trace, move, followed, wanted))
                )

    def after(self, trace: Trace, move: Move, followed: Set[Var], wanted: frozenset[Var]) -> Trace:
        literal = move.literal
        if self.ambiguous.isdisjoint(move.row):
            return trace
        if isinstance(literal, Call):
            return trace._replace(calls=trace.calls | {(literal, move.row)})
        assert isinstance(literal, Atom)
        sources, own = dict(trace.sources), Source(literal, Fact(literal.shape, move.row))
        for variable in literal.variables & followed:
            if move.binding[variable] in self.ambiguous:
                rival = sources.setdefault(variable, own)
                if rival is not own and self.rank(own, variable, wanted) < self.rank(
                    rival, variable, wanted
                ):
                    sources[variable] = own
        return trace._replace(sources=frozenset(sources.items()))

    def rank(
        self, source: Source, variable: Var, wanted: frozenset[Var]
    ) -> tuple[bool, int, list[str]]:
        """Of two facts that join, the spelling is of that which shares more with the head.

        Then their names decide, so that the order of the conditions never does.
        """
        names = [self.terms.term(n) for n in source.fact.row if n not in self.ambiguous]
        # The frames of a list are shared by all its spellings, and so say nothing about it.
        is_about_it = self.link(source) is not None and source.atom.terms[1] is variable
        return (
            is_about_it or self.is_general(source.fact),
            -len(source.atom.variables & wanted),
            names,
        )

    def link(self, source: Source) -> int | None:
        """0 if the fact only gives a list's first item, and 1 if it gives its rest."""
        shape, row = source.fact
        if shape != FRAME or row[0] not in self.links:
            return None
        cell, place = self.numbering.cell(row[1]), self.links.index(row[0])
        return place if cell and cell[place] == row[2] else None

    def bindings(
        self,
        trace: Trace,
        spellings: Callable[[Fact], Iterable[Row]],
        wanted: frozenset[Var] = frozenset(),
    ) -> Iterator[Binding]:
        """The variables with Spelt values, for each way in which the trace's facts are spelt."""
        facts, calls = trace.facts, self.in_order(trace, wanted)
        links = {
            v: (s.atom, place) for v, s in trace.sources if (place := self.link(s)) is not None
        }
        for rows in product(*map(spellings, facts)):
            spelt = dict(zip(facts, rows, strict=True))
            copied = {v: spelt[fact][atom.terms.index(v)] for v, (atom, fact) in trace.sources}
            binding = {v: value for v, value in copied.items() if v not in links}
            # A list's first item and rest are spelt as in that list, if something else spells it.
            for _ in links:
                binding = self.through_calls(calls, binding)
                for variable, (atom, place) in links.items():
                    _, owner, value = atom.terms
                    whole = owner if isinstance(owner, int) else binding.get(owner)
                    if value is variable and whole and (cell := self.numbering.cell(whole)):
                        binding[variable] = cell[place]
            yield self.through_calls(calls, copied | binding)

    def in_order(self, trace: Trace, wanted: frozenset[Var]) -> list[tuple[Call, Row]]:
        """Of two calls that could spell a variable, that on the better fact comes first."""

        def order(made: tuple[Call, Row]) -> tuple[object, ...]:
            call = made[0]
            ranks = sorted(self.rank(s, v, wanted) for v, s in trace.sources if v in call.variables)
            return call.kind, call.shape, ranks, sorted(call.variables)

        return sorted(trace.calls, key=order) if len(trace.calls) > 1 else list(trace.calls)

    def through_calls(self, calls: list[tuple[Call, Row]], binding: Binding) -> Binding:
        """Make each call again, as soon as its inputs are spelt."""
        for call, row in calls:
            pairs = zip(call.terms, row, strict=True)
            binding |= {t: n for t, n in pairs if isinstance(t, Var) and n not in self.ambiguous}
        size = -1
        while size < (size := len(binding)):
            for call, row in calls:
                places = inputs(call, binding.keys())
                if places is None or call.variables <= binding.keys():
                    continue
                given = values_at(call.terms, places, binding)
                for again in self.matcher.computer.solutions(call, places, given):
                    if again == row:
                        pairs = zip(call.terms, again, strict=True)
                        binding = {t: n for t, n in pairs if isinstance(t, Var)} | binding
        return binding
