"""Find each instance of a constraint that a model breaks, and each equality that cannot hold."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..diagnostics import CannotDecide, Diagnostic, clip
from ..engines.matching import Binding, Matcher, Move, unified
from ..logic.values import symbol
from ..rules.form import EQUAL, FALSE, Atom, Fact, Origin, Row, Rule, Var
from ..rules.knowledge import Knowledge
from ..rules.loading.profiles import file_of
from ..rules.numbering import Clash, equations_in
from ..rules.printing import prefixed_terms
from ..standard.names import IRI, OWL, abbreviate
from .model import Model
from .proofs.prover import Draft, Prover
from .proofs.record import Record
from .proofs.steps import FlatStep, located
from .search import Search
from .warnings import Warnings

_OWL_CONSTRAINTS = """disjointWith AllDisjointClasses complementOf differentFrom AllDifferent
    propertyDisjointWith AllDisjointProperties IrreflexiveProperty AsymmetricProperty
    FunctionalProperty maxCardinality maxQualifiedCardinality sourceIndividual"""
_SHACL = "http://www.w3.org/ns/shacl#"


class Violations(NamedTuple):
    """The steps of the violations. A later report of this kind replaces an earlier one."""

    steps: list[FlatStep]
    roots: list[int]
    warnings: list[Diagnostic]


class _Instance(NamedTuple):
    """One way in which a rule's condition holds."""

    rule: Rule
    binding: Binding
    facts: tuple[Fact, ...]

    @property
    def key(self) -> Hashable:
        """It is the same for a pair in both orders."""
        values = (value for each, value in self.binding.items() if isinstance(each, Var))
        return self.rule.number, frozenset(self.facts), frozenset(values)


class ViolationFinder:
    """Finds the violations for one question."""

    def __init__(self, knowledge: Knowledge, warnings: Warnings, record: Record) -> None:
        self.knowledge, self.warnings, self.record = knowledge, warnings, record
        self.terms = prefixed_terms(knowledge)
        self.equated_literals: dict[Hashable, int] = {}  # the step of each instance

    def in_model(self, model: Model, warnings: list[Diagnostic]) -> Iterator[Violations]:
        """First in outline, so that all are known even if their proofs take too long."""
        found = [
            each
            for rule in model.broken
            for each in _instances(rule, model.matcher, *model.bindings(rule))
        ]
        warnings = self.with_doubts(model, warnings, bool(found))
        outliner = Prover(model, False, self.terms, [], [])
        roots = [_outlined(each, outliner) for each in found]
        yield Violations(located(outliner.drafts, self.knowledge), roots, warnings)
        roots = [_proved(each, self.record.prover(model), "Or()", "broken") for each in found]
        yield Violations(self.record.steps(), roots, warnings)

    def with_doubts(
        self, model: Model, warnings: list[Diagnostic], is_broken: bool
    ) -> list[Diagnostic]:
        """A doubt is a warning beside a violation, and else a reason not to decide."""
        doubts = self.doubts(model)
        if doubts and not is_broken:
            raise CannotDecide([replace(doubts[0], code="cannot-decide", severity="error")])
        return [each for each in warnings if each not in doubts] + list(
            map(more_violations, doubts)
        )

    def doubts(self, model: Model) -> list[Diagnostic]:
        """Why more may be broken than a model shows."""
        reasons = [self.knowledge.caveat, *self.warnings.disputes(model)]
        reasons += (each.reason for each in model.shortfalls)
        for rule in model.analysis.relevant if model.undefined else ():
            if rule.head.shape == FALSE and not rule.is_ours and _is_ever_undefined(rule, model):
                message = "for some values, whether this constraint is broken is undefined"
                hint = "the stable semantics gives constraints a meaning"
                reasons.append(rule.origin.say("cannot-decide", message, hint))
        return list(filter(None, reasons))

    def on_equation(self, model: Model, row: Row) -> None:
        """Many instances may give one equality of two literals, and each is a violation."""
        self.record.prove_equation(model, row)
        left, right, rule = *row[:2], model.analysis.rules[row[2]]
        if self.knowledge.numbering.are_literals(left, right):
            binding = unified(rule.head.terms, (left, right), {}) or {}
            for each in _instances(rule, model.matcher, binding):
                if each.key not in self.equated_literals:
                    prover, text = self.record.prover(model), self.made_equal(left, right)
                    self.equated_literals[each.key] = _proved(each, prover, text, "clash")

    def clashes(self, search: Search) -> Violations:
        """The equalities of the last round that cannot hold."""
        roots = list(self.equated_literals.values())
        for values, clash in search.clashes.items():
            # The values are the two that clash, and the two that the equation has.
            if len(values) != 2 or not self.knowledge.numbering.are_literals(*values):
                roots.append(self.by_several_equations(clash, search))
        message, hint = "nothing can be derived past such an equality", "mend it, and check again"
        warning = more_violations(Origin("").say("inconsistent", message, hint))
        return Violations(self.record.steps(), roots, [warning])

    def by_several_equations(self, clash: Clash, search: Search) -> int:
        numbers, record = equations_in(clash.reason), self.record
        premises = tuple(record.equations[each] for each in numbers)
        text = self.made_equal(clash.first, clash.second)
        record.drafts.append(Draft(text, "clash", search.equations[numbers[-1]].origin, premises))
        return len(record.drafts) - 1

    def made_equal(self, *pair: int) -> str:
        first, second = sorted(clip(self.terms.term(each)) for each in pair)
        return f"{first} is made equal to {second}, which cannot be"


def unchecked(knowledge: Knowledge) -> Iterator[Diagnostic]:
    """The warnings of constraints that the user may think are checked, and that are not."""

    def mentions(names: Iterable[str]) -> str | None:
        return next((e for e in names if knowledge.numbering.has(symbol(IRI, e))), None)

    has_owl = file_of("owl-rl") in {rule.origin.file for rule in knowledge.rules}
    said = []
    if not has_owl and (name := mentions(OWL + each for each in _OWL_CONSTRAINTS.split())):
        said.append((f"{abbreviate(name)} is not checked", "pass --profile owl-rl"))
    if mentions(_SHACL + each for each in ("NodeShape", "PropertyShape")):
        said.append(("SHACL shapes are not checked", "use a SHACL validator for them"))
    heads = (rule.head.shape for rule in knowledge.rules)
    if not (said or knowledge.formulas or any(each in (FALSE, EQUAL) for each in heads)):
        hint = "write one as Or() :- condition"
        said.append(("there is no constraint, so nothing can be broken", hint))
    return (Diagnostic("no-constraint", "warning", message, hint=hint) for message, hint in said)


def more_violations(reason: Diagnostic) -> Diagnostic:
    message = f"there may be more violations: {reason.message}"
    return replace(reason, code="more-violations", severity="warning", message=message)


def _is_ever_undefined(rule: Rule, model: Model) -> bool:
    return len(_instances(rule, model.hopeful, {})) > len(_instances(rule, model.matcher, {}))


def _instances(rule: Rule, matcher: Matcher, *starts: Binding) -> list[_Instance]:
    found: dict[Hashable, _Instance] = {}
    pending: list[tuple[Move, tuple[Fact, ...]]]
    pending = [(Move(None, (), start, rule.body), ()) for start in reversed(starts)]
    while pending:
        (literal, row, binding, remaining), facts = pending.pop()
        if isinstance(literal, Atom):
            facts += (Fact(literal.shape, row),)
        if remaining:
            pending += [(move, facts) for move in matcher.moves(remaining, binding)][::-1]
        else:
            instance = _Instance(rule, binding, facts)
            found.setdefault(instance.key, instance)
    return list(found.values())


def _proved(instance: _Instance, prover: Prover, text: str, kind: str) -> int:
    """The step of a violation, with all that it rests on."""
    rule = instance.rule
    return prover.draft(text, kind, rule.origin, prover.instance(rule, rule.body, instance.binding))


def _outlined(instance: _Instance, prover: Prover) -> int:
    """Likewise, with only the facts that the condition itself has matched. That takes no search."""
    given, origin, premises = prover.model.analysis.facts, instance.rule.origin, []
    for fact in filter(prover.is_shown, instance.facts):
        if (source := given.get(fact.shape, {}).get(fact.row)) is None:
            premises.append(prover.draft(prover.text(fact), "unexplained", origin, ()))
        else:
            premises.append(prover.draft(prover.text(fact), "given", source, ()))
    return prover.draft("Or()", "broken", origin, premises)
