"""Which imported rules can give what others ask for."""

from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from functools import cache, cached_property

from ...logic.digraphs import reachable
from ...rules import form
from ...rules.dependencies import Dependencies, Heads, Pattern, pattern_of
from .draft import Draft
from .formulas import FIRST, REST, Const, Node, Var, frame, statements

_ANYTHING = frame(Var("s"), Var("p"), Var("o"))
LIST_LINKS = [frame(Var("s"), each, Var("o")) for each in (FIRST, REST)]  # what a new list gives
_NOWHERE = form.Origin("")


class Reach:
    """It errs on one side: a compound term is taken to match anything."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self.numbers: dict[Hashable, int] = {}
        self.owners: dict[form.Rule, Draft] = {}
        self.places: dict[form.Atom, int] = {}
        for draft in drafts:
            if draft.refusal is not None:
                heads = [_ANYTHING] if draft.could_conclude is None else draft.could_conclude
                self._add(draft, heads, ())
            for clause in draft.clauses:
                # A constraint concludes nothing, but has to be found among those that negate.
                self._add(draft, clause.head or [Node("Atom", ())], clause.body)
        self.dependencies = Dependencies(list(self.owners))

    def _add(self, draft: Draft, head: Sequence[Node], body: Sequence[Node]) -> None:
        literals = tuple(
            form.Not((self._atom(each),), frozenset()) if negated else self._atom(each)
            for each, negated in statements(body)
        )
        heads = [each for each, _ in statements(head)]
        has_a_list = any(type(e) is Node and e.tag == "List" for h in heads for e in h.parts)
        for each in heads + LIST_LINKS * has_a_list:
            rule = form.Rule(self._atom(each), literals, _NOWHERE, number=len(self.owners))
            self.owners[rule] = draft

    def _atom(self, statement: Node) -> form.Atom:
        terms = tuple(
            self._number(each) if isinstance(each, Const) else form.Var()
            for each in statement.parts
        )
        atom = form.Atom(form.Shape(statement.tag, len(terms)), terms)
        self.places[atom] = statement.at
        return atom

    def _number(self, constant: Const) -> int:
        if constant not in self.numbers:
            self.numbers[constant] = self.numbers.setdefault(
                constant.value() or constant, len(self.numbers)
            )
        return self.numbers[constant]

    def uses(self, givers: Iterable[Draft]) -> Iterator[tuple[Draft, int, bool]]:
        """Each condition that one of these can give: its rule, its place, and if it is negated."""
        chosen = set(givers)
        given = {
            pattern
            for pattern, rules in self.dependencies.edges.items()
            if not isinstance(pattern, form.Rule)
            and any(isinstance(each, form.Rule) and self.owners[each] in chosen for each in rules)
        }
        for rule, draft in self.owners.items() if given else ():
            for atom, negated in form.leaves(rule.body):
                if isinstance(atom, form.Atom) and pattern_of(atom) in given:
                    yield draft, self.places[atom], negated

    def givers(self) -> Iterator[tuple[Draft, int, bool, Set[Draft]]]:
        """Each condition: its rule, its place, if it is negated, and the rules that can give it.

        Helpers are looked through.
        """
        edges, owners = self.dependencies.edges, self.owners
        through = {
            n: to for n, to in edges.items() if not isinstance(n, form.Rule) or owners[n].is_helper
        }

        @cache
        def giving(pattern: Pattern) -> set[Draft]:
            found = (e for e in reachable(through, [pattern]) if isinstance(e, form.Rule))
            return {owners[each] for each in found if not owners[each].is_helper}

        for rule, draft in owners.items():
            for atom, negated in () if draft.is_helper else form.leaves(rule.body):
                if isinstance(atom, form.Atom):
                    yield draft, self.places[atom], negated, giving(pattern_of(atom))

    def is_asked_for(self, statement: Node) -> bool:
        """Whether some condition can match what a head gives."""
        return bool(self._conditions.giving(pattern_of(self._atom(statement))))

    @cached_property
    def _conditions(self) -> Heads:
        atoms = (atom for rule in self.owners for atom in form.atoms_in(rule.body))
        distinct = {pattern_of(atom): atom for atom in atoms}
        return Heads(form.Rule(atom, (), _NOWHERE) for atom in distinct.values())

    def circular_negations(self) -> Iterator[tuple[Draft, int]]:
        """Each negated condition that depends on its own rule."""
        for rule, atom in self.dependencies.negative_cycles():
            yield self.owners[rule], self.places[atom]

    def negations_of(self, givers: Iterable[Draft]) -> list[tuple[Draft, int]]:
        """Each negated condition that depends on one of these: its rule, and its place."""
        chosen = set(givers)
        late = self.dependencies.needing(r for r, draft in self.owners.items() if draft in chosen)
        negated = self.dependencies.negated
        return [(self.owners[r], self.places[a]) for r, a in negated if pattern_of(a) in late]

    def misled_without(self, missing: Iterable[Draft]) -> dict[Draft, int]:
        """The rules that negate or aggregate what depends on these, each with the place of that.

        They have to go too, and so in turn do those that negate what they give.
        """
        gone, found = set(missing), dict[Draft, int]()
        while True:
            more = {e: at for e, at in reversed(self.negations_of(gone)) if e not in gone}
            if not more:
                return found
            found |= more
            gone |= more.keys()
