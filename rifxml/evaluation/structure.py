"""A finite semantic structure, as its TOML file describes it."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ..diagnostics import clip, listing
from ..diagnostics.limits import MAX_EVALUATION_STEPS
from ..dialects.model import Dialect
from ..logic.calls import operator_iri
from ..logic.values import Value
from ..settings.snippets import read_snippets, read_term
from ..settings.tables import Settings
from ..settings.truth import F, T, read_lattice
from ..standard.built_ins import built_ins, standard_built_ins
from ..standard.names import (
    ATOM,
    CONST,
    CONTENT,
    EDITIONS,
    EQUAL,
    EXTERNAL,
    FRAME,
    KNOWN_PREFIXES,
    MEMBER,
    SUBCLASS,
    VAR,
    Element,
    expand,
)
from ..syntax.files import AnyPath, hold
from ..syntax.parsed import Options
from .equations import Impossible, equate
from .terms import Terms, Unevaluable, Universe, is_positional

_KEYS = ("format", "truth_values", "edition", "prefixes", "domain", "facts", "sorts", "variables")


def read_settings(path: AnyPath) -> Settings:
    settings = Settings.parse(*hold(path), "structure-file")
    settings.check_format(required=False)
    settings.allow_keys(*_KEYS)
    return settings


class Structure:
    def __init__(
        self, path: AnyPath, universe: Universe, given: Options, dialect: Dialect, is_binding: bool
    ) -> None:
        """The dialect's truth values are the default, and if it `is_binding`, the only choice."""
        settings = read_settings(path)
        self.warnings = settings.warnings
        own, usual = read_lattice(settings), dialect.semantics.truth_values
        self.lattice = own if "truth_values" in settings.data else usual or own
        if is_binding and usual and not usual.is_like(self.lattice):
            message = (
                f"these are not the truth values of {dialect.name}, {listing(usual.names, 'and')}"
            )
            raise settings.error("truth_values", message, "leave the key out")
        self.edition = next(iter(settings.strings("edition", EDITIONS, "edition")), None)
        self.prefixes = given.prefixes | settings.prefixes()
        self.options = Options(self.edition, self.prefixes, given.base)
        # Its local constants are those of the document that is evaluated.
        self.terms = Terms(universe, 0, {})
        self.facts: dict[tuple[Any, ...], int] = {}
        self.indexes: dict[Hashable, dict[Hashable, dict[Value, None]]] = {}
        self.read_facts(settings.table("facts"))
        self.close(settings.table("facts"))
        for text in settings.strings("domain"):
            self.element(settings, "domain", text)
        sorts, variables = settings.table("sorts"), settings.table("variables")
        self.sorts = {
            expand(key, KNOWN_PREFIXES | self.prefixes): {
                self.element(sorts, key, text) for text in sorts.strings(key)
            }
            for key in sorts.data
        }
        self.variables = {
            key.removeprefix("?"): self.element(variables, key, variables.get(key, str))
            for key in variables.data
        }

    def element(self, table: Settings, key: str, text: str) -> Value:
        return self.ground(table, key, text, read_term(table, key, text, self.options), True)

    def ground(self, table: Settings, key: str, text: str, term: Element, joins: bool) -> Value:
        """Unless it `joins` the domain, it is a formula, and only its parts do."""
        if next(term.iter(VAR), None) is not None:
            raise table.error(
                key, f'"{clip(text)}" holds a variable, and must be ground', value=text
            )
        try:
            value = (self.terms.individual if joins else self.terms.as_written)(term)({})
        except Unevaluable as error:
            message = f'in "{clip(text)}", {error.finding.message}'
            raise table.error(key, message, error.finding.hint, text) from None
        assert value is not None
        return value

    def read_facts(self, table: Settings) -> None:
        listed: list[_Listed] = []
        for key in table.data:
            table.require_known(key, key, self.lattice.names, "truth value")
            texts = table.strings(key)
            listed += map(
                partial(_Listed, key), texts, read_snippets(table, key, texts, self.options)
            )
        self.note_externals(each.formula for each in listed)
        equations = [each for each in listed if each.formula.tag == EQUAL]
        self.equate(table, [each for each in equations if each.key == "t"])
        same = self.terms.universe.same
        calls = {element for term, element in same.items() if not term.space}
        for key, text, formula in listed:
            if formula.tag not in (ATOM, FRAME, MEMBER, SUBCLASS, CONST, EQUAL, EXTERNAL):
                message = f'"{clip(text)}" is no atom, frame, external, #, ## or = formula'
                raise table.error(key, message, value=text)
            value = self.ground(table, key, text, _inside(formula), False)
            if formula.tag == EQUAL:
                self.require_equation(table, key, text, self.truth(value))
            elif same and same.get(value, value) in calls:
                message = f'"{clip(text)}" is a formula, and is also equated with a term'
                raise table.error(key, message, "use another symbol for the function", text)
            else:
                self.add(table, key, text, formula, self.terms.universe.element(value))

    def note_externals(self, formulas: Iterable[Element]) -> None:
        universe = self.terms.universe
        for call in (role[0] for each in formulas for role in each.iter(CONTENT)):
            universe.holds_frames |= call.tag == FRAME
            # A structure may give its own meaning to a built-in that is not RIF's.
            computed = standard_built_ins() if _is_defined(call) else built_ins()
            if (name := operator_iri(call)) and name not in (*computed, *universe.externals):
                universe.held.add(name)

    def equate(self, table: Settings, equations: list["_Listed"]) -> None:
        def sides() -> Iterator[tuple[Value, Value]]:
            for key, text, formula in equations:
                yield self.ground(table, key, text, formula, False)[1:]

        universe = self.terms.universe
        try:
            equate(universe.same, sides)
        except Impossible as error:
            (key, text, _), reason = equations[error.args[0]], error.args[1]
            raise table.error(key, f'"{clip(text)}" cannot hold: {reason}', value=text) from None
        # These were filled before it was known which terms are the same.
        for each in universe.domain, universe.operators, universe.written_sorts:
            each.clear()

    def require_equation(self, table: Settings, key: str, text: str, truth: int) -> None:
        if key != (found := self.lattice.names[truth]):
            hint = "an equality is t or f, and equal parts make equal terms"
            raise table.error(key, f'"{clip(text)}" is {found}, by the others', hint, text)

    def add(self, table: Settings, key: str, text: str, formula: Element, value: Value) -> None:
        names, inside = self.lattice.names, _inside(formula)
        facts = _slots(value) if inside.tag == FRAME else [value]
        if inside is not formula:
            is_held = operator_iri(inside) in self.terms.universe.held and is_positional(inside)
            if not is_held and inside.tag != FRAME:
                message = (
                    f'"{clip(text)}" is no frame, or positional call of an external of its own'
                )
                raise table.error(key, message, "what is built in or supplied has its value", text)
            facts = [("external " + kind, *parts) for kind, *parts in facts]
        if value.space:
            self.terms.universe.operators.setdefault(value)
        for each in facts:
            if (known := self.facts.setdefault(each, names.index(key))) != names.index(key):
                message = f'"{clip(text)}" is already listed as {names[known]}'
                raise table.error(key, message, "a fact has one value", text)

    def close(self, table: Settings) -> None:
        """Raise each # and ## to the least value that transitivity and inheritance demand."""
        meet, join = self.lattice.meet, self.lattice.join
        above: dict[Value, dict[Value, int]] = defaultdict(dict)
        # Following the listed ## is enough, unless the lattice is not distributive: there a
        # derived one can demand more than its steps do, so the derived ones are followed too.
        while steps := {
            f: t for f, t in self.facts.items() if f[0] == "##" and above[f[1]].get(f[2]) != t
        }:
            for (_, lower, upper), truth in steps.items():
                above[lower][upper] = truth
            pending = [fact for fact in self.facts if fact[0] in ("#", "##")]
            while pending:
                kind, lower, middle = fact = pending.pop()
                for upper, step in above[middle].items():
                    old = self.facts.get(implied := (kind, lower, upper), F)
                    if (new := join[old][meet[self.facts[fact]][step]]) != old:
                        self.facts[implied] = new
                        pending.append(implied)
                if len(self.facts) > MAX_EVALUATION_STEPS:
                    message = (
                        f"closing them takes more than the limit of {MAX_EVALUATION_STEPS:,} facts"
                    )
                    raise table.error("", message)
            if _is_distributive(meet, join):
                break

    def truth(self, value: Value) -> int:
        """The truth of any element of the domain, read as a formula."""
        if value[0] == "=":
            return T if value[1] == value[2] else F
        if value[0] != "frame":
            return self.facts.get(value, F)
        result = T
        for slot in _slots(value):
            result = self.lattice.meet[result][self.facts.get(slot, F)]
        return result

    def column(self, pattern: tuple[Any, ...], place: int) -> Collection[Value]:
        """What stands at one place in the facts that fit a pattern, where None fits anything."""
        mask = tuple([each is not None for each in pattern])
        if (index := self.indexes.get((mask, place))) is None:
            index = self.indexes[mask, place] = {}
            for fact, truth in self.facts.items():
                if len(fact) == len(mask) and truth != F:
                    key = tuple(
                        [part if kept else None for part, kept in zip(fact, mask, strict=True)]
                    )
                    index.setdefault(key, {})[fact[place]] = None
        return index.get(pattern, ())


class _Listed(NamedTuple):
    key: str
    text: str
    formula: Element


def _inside(formula: Element) -> Element:
    return formula[0][0] if formula.tag == EXTERNAL else formula


def _slots(frame: Value) -> list[tuple[Any, ...]]:
    return [("slot", frame[1], key, value) for (key, value), _ in frame[2]]


def _is_distributive(meet: list[list[int]], join: list[list[int]]) -> bool:
    values = range(len(meet))
    return all(
        meet[a][join[b][c]] == join[meet[a][b]][meet[a][c]]
        for a in values
        for b in values
        for c in values
    )


def _is_defined(call: Element) -> bool:
    """Whether an external call is listed as a formula, or as a side of an equation."""
    holders = [each.tag for each in call.iterancestors()]  # content, External, a role, a construct
    return call.tag == ATOM or holders[3:4] == [EQUAL]
