"""Work on one question under the classical semantics, where every model is intended."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import combinations, product
from typing import TypeAlias

import z3

from ...diagnostics import CannotDecide, Diagnostic
from ...diagnostics.limits import MAX_CLAIMS
from ...engines.z3.strangers import Strangers, strangers
from ...engines.z3.theory import Theory
from ...engines.z3.truth import Expr, is_true
from ...logic.values import symbol
from ...rules.form import OURS, Origin, Row, Shape
from ...rules.numbering import as_written
from ...standard.names import EQUAL as EQUATION
from ...standard.names import LOCAL, VAR
from ..proofs.prover import Draft
from ..proofs.steps import located
from .base import Explanation, Inquiry, Report, Rows, Verdict

# What might follow. It is made anew for each theory that it is put to.
Claim: TypeAlias = Callable[[Theory], Expr]
_SECONDS_FOR_A_REMARK = 2


class ClassicalInquiry(Inquiry):
    """The work on a question about formulas, with Z3."""

    def theory(self, twins: int) -> Theory:
        theory = Theory(self.knowledge, self.goal, self.computer, self.watch, twins)
        theory.language.term(self.stranger)
        theory.finish()
        return theory

    @cached_property
    def stranger(self) -> int:
        """It stands for all the values that nothing mentions."""
        return self.numbering.constant(symbol(LOCAL, "anything", OURS))

    @cached_property
    def plain(self) -> Theory:
        return self.theory(0)

    @cached_property
    def with_twins(self) -> Theory | None:
        """Only an equation with a variable can keep a model from being made larger."""
        trees = [each.translator.subject for each in self.plain.encoders]
        equations = (each for subject in trees for each in subject.logic.iter(EQUATION))
        if all(role[0].tag != VAR for each in equations for role in each):
            return None
        sentences = ((s, each) for s in trees for each in s.sentences())
        counts = ({s.variables.declaration[v] for v in each.iter(VAR)} for s, each in sentences)
        return self.theory(max(map(len, counts)) + 1)

    @property
    def origin(self) -> Origin:
        return self.goal.origin if self.goal else self.plain.encoders[0].translator.origin

    def follows(self, claim: Claim) -> bool:
        if not self.plain.must_allow(z3.Not(claim(self.plain)), self.origin):
            return True
        self.require_real(claim)
        return False

    def require_real(self, claim: Claim) -> None:
        """Z3 has a model in which the claim fails. Is it one of RIF's?"""
        for call, _, origin in self.plain.language.open_calls:
            message = "Z3 has a model against it, which may give this external a wrong value"
            raise CannotDecide([origin.at(call.element).say("cannot-decide", message)])
        premises = self.plain.encoders[: len(self.knowledge.formulas)]
        for origin in (each.translator.origin.at(v) for each in premises for v in each.typed):
            message = "Z3 has a model against it, which may give this variable the wrong type"
            raise CannotDecide([origin.say("cannot-decide", message)])

        def refutes(theory: Theory) -> bool:
            whole = z3.And(z3.Not(claim(theory)), theory.strangers.condition)
            return theory.must_allow(whole, self.origin)

        if self.plain.strangers.numbers and not refutes(self.plain):
            lacks = ["a member of some sort"] * bool(self.plain.sorts.ranges)
            lacks += ["a formula with some truth value"] * self.plain.tells_truth
            message = f"the models against it that Z3 finds lack {' or '.join(lacks)}"
            hint = "RIF's domain has the terms that nothing mentions too; state that there is one"
            raise CannotDecide([self.origin.say("cannot-decide", message, hint)])
        if self.with_twins and not refutes(self.with_twins):
            message = "the models against it that Z3 finds are finite, and RIF's domain is not"
            hint = (
                "it holds all the integers, for one; say that only the members of a class are few"
            )
            raise CannotDecide([self.origin.say("cannot-decide", message, hint)])

    def contradiction(self) -> Diagnostic:
        message = "the premises are inconsistent, so everything follows from them"
        if used := self.plain.used:
            message += f": this sentence cannot hold{' with the others' * (len(used) > 1)}"
        origin = used[-1] if used else self.plain.encoders[0].translator.origin
        return origin.say("inconsistent", message, "entails --why lists them", "warning")

    def verdict(self, why: bool) -> Iterator[Report]:
        if not self.follows(lambda theory: theory.question):
            if caveat := self.knowledge.caveat:
                raise CannotDecide([replace(caveat, code="cannot-decide", severity="error")])
            yield Verdict("no", None, [])
            yield Explanation(
                located([Draft("the conclusion", "open", self.origin, ())], self.knowledge), [0]
            )
            return
        used = self.plain.used
        if self.plain.allows(z3.BoolVal(True), _SECONDS_FOR_A_REMARK) is False:
            used = self.plain.used
            yield Verdict("yes", self.contradiction(), [])
        else:
            yield Verdict("yes", None, [])
        drafts = [Draft(_text(each), "given", each, ()) for each in used]
        drafts.append(Draft("the conclusion", "proved", self.origin, tuple(range(len(drafts)))))
        yield Explanation(located(drafts, self.knowledge), [len(drafts) - 1])

    def candidates(self, size: int, more: list[int]) -> Iterator[Row]:
        values = [*dict.fromkeys([*self.plain.individuals(), *more]), self.stranger]
        if len(values) ** size > MAX_CLAIMS:
            message = f"there are more than {MAX_CLAIMS:,} facts or answers to try"
            raise CannotDecide([self.origin.say("cannot-decide", message, "ask with entails")])
        return product(values, repeat=size)

    def require_a_list(self) -> None:
        """That what follows can be listed by trying the terms at hand."""
        if not self.plain.must_allow(z3.BoolVal(True), self.origin):
            raise CannotDecide([replace(self.contradiction(), severity="error")])
        self.require_real(lambda _: z3.BoolVal(False))
        for each in self.plain.encoders:
            for term in each.open_terms:
                raise self.endless(
                    each.translator.origin.at(term), "this makes endlessly many terms"
                )

    def endless(self, origin: Origin, why: str) -> CannotDecide:
        message = f"what follows cannot be listed: {why}"
        return CannotDecide([origin.say("cannot-decide", message, "ask with entails")])

    @cached_property
    def others(self) -> Strangers:
        """With sorts, or a variable as a formula, what nothing mentions is not all alike."""
        return strangers(self.plain.sorts, self.plain.tells_truth, ())

    def is_listed(self, claim: Callable[[Row, Theory], Expr], row: Row, model: Expr = None) -> bool:
        """What is false in the `model` cannot follow."""
        if self.stranger in row and self.others.numbers:
            places = (self.others.numbers if each == self.stranger else [each] for each in row)
            denials = [z3.Not(claim(each, self.plain)) for each in product(*places)]
            if not self.plain.must_allow(z3.And(self.others.condition, *denials), self.origin):
                raise self.endless(self.origin, "something may hold of terms that nothing mentions")
        if model is not None and z3.is_false(model.eval(claim(row, self.plain), True)):
            return False
        if (holds := self.follows(partial(claim, row))) and self.stranger in row:
            raise self.endless(self.origin, "something holds of every value")
        return holds

    def all_answers(self, undefined: bool) -> Iterator[Report]:
        self.require_a_list()
        keys = [key for _, key in self.plain.kinds() if key is not None]
        rows = self.candidates(len(self.plain.answers), keys)
        found = [row for row in rows if self.is_listed(_answer, row)]
        spelt = [] if undefined else list(map(self.neutral, found))
        yield self.listing([Rows({Shape("goal", 0): spelt}, {})], [])

    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        self.require_a_list()
        model, kinds = self.plain.model, self.plain.kinds()
        assert model is not None
        keys = [key for _, key in kinds if key is not None]
        facts: dict[Shape, dict[Row, int]] = {}
        for shape, key in kinds:
            start = () if key is None else (key,)
            for rest in self.candidates(shape.size - len(start), [] if start else keys):
                row = (*start, *rest)
                for signed in shape, shape._replace(negated=True):
                    if self.is_listed(partial(_fact, signed), row, model):
                        facts.setdefault(signed, {})[row] = 0
        self.equate([*dict.fromkeys([*self.plain.individuals(), *keys])], model)
        spellings = {
            (shape, row): {as_written(spelt): spelt}
            for shape, rows in facts.items()
            for row, spelt in zip(rows, map(self.neutral, rows), strict=True)
            if row not in self.knowledge.facts.get(shape, ())
        }
        yield self.listing([Rows.of({} if undefined else facts, spellings)], [])

    def neutral(self, row: Row) -> Row:
        """A prover does not copy a value from one fact."""
        return tuple(map(self.numbering.neutral, row))

    def equate(self, numbers: list[int], model: Expr) -> None:
        groups: dict[str, list[int]] = {}
        for number in numbers:
            element = model.eval(self.plain.language.term(number).expr, True)
            groups.setdefault(str(element), []).append(number)
        pairs = [pair for group in groups.values() for pair in combinations(group, 2)]
        for first, second in [pair for pair in pairs if self.is_listed(_equation, pair)]:
            self.numbering.equate(first, second, ())


def _answer(row: Row, theory: Theory) -> Expr:
    return theory.answer(row)


def _fact(shape: Shape, row: Row, theory: Theory) -> Expr:
    return is_true(theory.language.fact(shape, row))


def _equation(pair: Row, theory: Theory) -> Expr:
    return theory.language.term(pair[0]).expr == theory.language.term(pair[1]).expr


def _text(origin: Origin) -> str:
    assert origin.subject is not None and origin.element is not None
    return origin.subject.show(origin.element, 200)
