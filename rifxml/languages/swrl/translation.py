"""Translate one SWRL rule."""

from collections.abc import Iterator, Sequence

from ...diagnostics import clip
from ...diagnostics.suggestions import did_you_mean
from ...standard.names import IRI, LOCAL, OWL
from ..importing.comparisons import ORDERED_KINDS, kind_of
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import (
    IS_A,
    TRUE,
    Const,
    Node,
    Term,
    Var,
    any_of,
    at_place,
    equal,
    frame,
    free_variables,
)
from ..importing.idioms import DIFFERENT_FROM
from ..importing.results import with_results_tested
from .built_ins import BUILT_INS, FUNCTIONS, OF_LISTS, ORDERS, REFUSED
from .classes import SAME_AS, THING, Classes, same_individual
from .conditions import Conditions, Waiting
from .model import LIBRARIES, SQWRL, SWRLB, Atoms, Construct, Part, local_part

_PROPERTY_ATOMS = ("PropertyAtom", "ObjectPropertyAtom", "DataPropertyAtom")
_SAME, _DIFFERENT = "SameIndividualAtom", "DifferentIndividualsAtom"
_SIZES = {"ClassAtom": 2, "DataRangeAtom": 2, _SAME: 2, _DIFFERENT: 2}
_SIZES |= dict.fromkeys(_PROPERTY_ATOMS, 3)
_ARITHMETIC = {name for name, (own, _) in FUNCTIONS.items() if "#numeric-" in own}


class Translation:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.conditions = draft, Conditions(draft)
        self.variables: dict[Var, Var] = {}
        self.classes = Classes(draft, self.term)
        self.asks_for_differences = False

    def term(self, part: Part) -> Term:
        if isinstance(part, Var):
            if (found := self.variables.get(part)) is None:
                found = self.variables[part] = self.draft.fresh(local_part(part.name) or "x")
            return found
        if isinstance(part, Construct):
            if part.name != "List":
                raise NotImported(f"this {clip(part.name)} stands where a term belongs", at=part.at)
            return Node("List", tuple(map(self.term, part.parts)))
        if part.space == LOCAL:
            raise no_form("an anonymous individual in a rule", "give it an IRI")
        return part

    def add(self, body: Atoms, head: Atoms) -> None:
        body, head = [self._checked(each) for each in body], [self._checked(each) for each in head]
        # The rule's own variables keep their names, whatever the translation adds.
        for atom in (*body, *head):
            for part in atom.parts:
                if type(part) is Var and part not in self.variables:
                    self.term(part)
        conditions = with_results_tested(self._body(body), self.draft.results)
        plain, others = list[Node](), list[tuple[list[Node], list[Node]]]()
        for atom in head:
            self.draft.here = atom.at
            for conclusion, more in self._conclusions(atom):
                placed = at_place([conclusion] if conclusion else [], atom.at)
                if placed and not more:
                    plain += placed
                else:
                    others.append((placed, conditions + at_place(more, atom.at)))
        for conclusions, own in [(plain, conditions)] * bool(plain or not head) + others:
            self.draft.add(conclusions, [each for each in own if each[:2] != TRUE[:2]])

    def _checked(self, atom: Construct) -> Construct:
        """Protégé 4 writes the two atoms of identity as those of a property."""
        name, parts, self.draft.here = atom
        if name == "BuiltInAtom" and parts and isinstance(parts[0], Const):
            if parts[0].text.startswith(SQWRL):
                what = f"the SQWRL query operator sqwrl:{clip(local_part(parts[0].text))}"
                raise no_form(what, "it is a query, and no rule; ask it with rifxml query")
            return atom
        if len(parts) != _SIZES.get(name):
            raise NotImported(f"this {clip(name)} is no well-formed atom of SWRL")
        if name in _PROPERTY_ATOMS and parts[0] in (SAME_AS, DIFFERENT_FROM):
            return Construct(_SAME if parts[0] == SAME_AS else _DIFFERENT, parts[1:], atom.at)
        value = parts[-1]
        if name == "DataPropertyAtom" and isinstance(value, Const) and value.space == IRI:
            message = f"<{clip(value.text, 100)}> stands where a literal or a variable belongs"
            raise NotImported(message, "if it is a variable, declare it as one")
        return atom

    def _body(self, atoms: Atoms) -> list[Node]:
        """The conditions keep their order, though each is translated once its inputs are known."""
        done: dict[int, list[Node]] = {}
        for number, atom in enumerate(atoms):
            self.draft.here = atom.at
            if atom.name not in ("BuiltInAtom", "DataRangeAtom", _SAME):
                done[number] = at_place((self._match(atom),), atom.at)
        self._note_kinds(atoms)
        pending = {n: atom for n, atom in enumerate(atoms) if n not in done}
        loose = [a for a in atoms if a.name == "ClassAtom" and not self.classes.binds(a.parts[0])]
        extra: list[Node] = []
        while (waiting := self._translate_ready(pending, done)) or self._open(loose):
            extra += self._bind_one_more(pending, done, loose, waiting)
        return extra + [each for _, own in sorted(done.items()) for each in own]

    def _open(self, loose: list[Construct]) -> list[Construct]:
        return [each for each in loose if self.conditions.is_open(self.term(each.parts[1]))]

    def _translate_ready(
        self, pending: dict[int, Construct], done: dict[int, list[Node]]
    ) -> tuple[Construct, Var] | None:
        """The first atom that still waits, with the variable that it waits for."""
        while True:
            count, waiting = len(pending), None
            for number, atom in list(pending.items()):
                self.draft.here = atom.at
                try:
                    done[number] = at_place(self._computed(atom), atom.at)
                    del pending[number]
                except Waiting as wait:
                    waiting = waiting or (atom, wait.variable)
            if not pending or len(pending) == count:
                return waiting

    def _bind_one_more(
        self,
        pending: dict[int, Construct],
        done: dict[int, list[Node]],
        loose: list[Construct],
        waiting: tuple[Construct, Var] | None,
    ) -> list[Node]:
        """As a last resort, swrlb:equal binds a variable, or it is any declared individual."""
        state = self.conditions
        for number, atom in pending.items():
            terms = [self.term(each) for each in atom.parts[1:]]
            if atom.parts[0] == Const(SWRLB + "equal") and sum(map(state.is_open, terms)) == 1:
                state.bound.update(free_variables(terms))
                done[number] = at_place([equal(*terms)], pending.pop(number).at)
                return []
        for atom in (
            *self._open(loose),
            *(each for each in pending.values() if each.name == _SAME),
        ):
            self.draft.here = atom.at
            self.draft.differs("everything")
            state.bind(individual := self.term(atom.parts[1]))
            types = THING, Const(OWL + "NamedIndividual")
            return at_place([any_of(frame(individual, IS_A, each) for each in types)], atom.at)
        assert waiting is not None
        atom, variable = waiting
        what = _shown(atom.parts[0]) if atom.name == "BuiltInAtom" else "this data range"
        message = f"{what} needs a value for ?{variable.name}, which no atom gives it"
        raise NotImported(message, "only the first argument of a built-in is computed", atom.at)

    def _match(self, atom: Construct) -> Node:
        """The condition for an atom that is looked up."""
        state, kinds, (name, parts, _) = self.conditions, self.draft.kinds, atom
        if name == "ClassAtom":
            kinds[member := self.term(parts[1])] = "resource"
            if isinstance(parts[0], Construct):
                self.draft.differs("proved")
            if self.classes.binds(parts[0]):
                state.bind(member)
            return self.classes.condition(parts[0], member)
        a, b = self.term(parts[-2]), self.term(parts[-1])
        state.bound.update(free_variables((a, b)))
        kinds[a] = "resource"
        if name == "DataPropertyAtom":
            state.literals.add(b)
        elif name != "PropertyAtom":
            kinds[b] = "resource"
        if name != _DIFFERENT:
            return self.classes.related(parts[0], a, b)
        self.draft.differs("proved")
        self.asks_for_differences = True
        return any_of([frame(a, DIFFERENT_FROM, b), frame(b, DIFFERENT_FROM, a)])

    def _note_kinds(self, atoms: Atoms) -> None:
        """What one built-in asks of a variable spares another the trying of each type."""
        for atom in (each for each in atoms if each.name == "BuiltInAtom"):
            self.draft.here = atom.at
            name, terms = _name_of(atom), list(map(self.term, atom.parts[1:]))
            kinds = (kind_of(each, {}) for each in terms if isinstance(each, Const))
            kind = "numeric" if name in _ARITHMETIC else next(kinds, "") if name in ORDERS else ""
            for each in terms if name in BUILT_INS and name not in OF_LISTS else ():
                if self.conditions.kind(each) == "resource":
                    shown = f"?{each.name}" if isinstance(each, Var) else _shown(each)
                    message = f"swrlb:{name} takes literals, and {shown} is an individual"
                    raise NotImported(message, "compare individuals by sameAs or differentFrom")
                if kind in ORDERED_KINDS:
                    self.draft.kinds[each] = kind

    def _computed(self, atom: Construct) -> list[Node]:
        state = self.conditions
        if atom.name == _SAME:
            a, b = map(self.term, atom.parts)
            state.require(*[b] * state.is_open(a))
            state.bound.update(free_variables([a, b]))
            self.draft.differs("same")
            return [same_individual(a, b)]
        first, *others = atom.parts
        terms = list(map(self.term, others))
        if atom.name == "DataRangeAtom":
            is_listed = isinstance(first, Construct) and first.name == "OneOf"
            (state.bind if is_listed else state.require)(terms[0])
            return [self.classes.in_range(first, terms[0])]
        if (built_in := BUILT_INS.get(name := _name_of(atom))) is None:
            raise _unknown(atom)
        fewest, most, translate = built_in
        if not fewest <= len(terms) <= (most or len(terms)):
            takes = str(fewest) if fewest == most else f"{fewest} or {most or 'more'}"
            raise NotImported(f"swrlb:{name} takes {takes} arguments, and has {len(terms)} here")
        return translate(state, *terms)

    def _conclusions(self, atom: Construct) -> Iterator[tuple[Node | None, list[Node]]]:
        if atom.name in ("BuiltInAtom", "DataRangeAtom"):
            what = _shown(atom.parts[0]) if atom.name == "BuiltInAtom" else "a data range"
            raise no_form(f"{what} in a head", "put it in the body")
        terms = self._bound(atom.parts[atom.name not in (_SAME, _DIFFERENT) :])
        if atom.name == "ClassAtom":
            yield from self.classes.conclusions(atom.parts[0], terms[0])
        elif atom.name in _PROPERTY_ATOMS:
            yield self.classes.related(atom.parts[0], terms[0], terms[1]), []
        else:
            self.draft.differs("same")
            yield frame(terms[0], SAME_AS if atom.name == _SAME else DIFFERENT_FROM, terms[1]), []

    def _bound(self, parts: Sequence[Part]) -> list[Term]:
        terms = list(map(self.term, parts))
        for each in filter(self.conditions.is_open, free_variables(terms)):
            message = f"?{each.name} is concluded, and no atom of the body binds it"
            raise NotImported(message, "SWRL does not allow that, and Pellet skips such a rule")
        return terms


def _name_of(built_in: Construct) -> str:
    """Empty for one that is not SWRL's own."""
    first = built_in.parts[0]
    is_own = isinstance(first, Const) and first.text.startswith(SWRLB)
    return first.text.removeprefix(SWRLB) if is_own and isinstance(first, Const) else ""


def _shown(name: Part | Term) -> str:
    text = name.text if isinstance(name, Const) else ""
    known = (f"{n}:{text[len(stem) :]}" for n, stem in LIBRARIES.items() if text.startswith(stem))
    return clip(next(known, f"<{text}>"), 120)


def _unknown(built_in: Construct) -> NotImported:
    name, shown = _name_of(built_in), _shown(built_in.parts[0])
    if name and name not in REFUSED:
        return NotImported(f"{shown} is no built-in of SWRL", did_you_mean(name, BUILT_INS, ""))
    return no_form(
        f"the built-in {shown}", "" if name else "only SWRL's own, under swrlb:, are known"
    )
