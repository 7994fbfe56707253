"""In each disjunct of a rule's condition, every variable of it and of the head is bound."""

from collections.abc import Iterator
from itertools import takewhile

from ...diagnostics import Finding, listing
from ...diagnostics.depth import unless_retried
from ...dialects.model import Dialect
from ...logic.binding import Binder, Conjunction, Disjunction, TooHard, Variable, unbound_variables
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...logic.variables import BINDERS, declared_by
from ...standard.built_ins import standard_built_ins
from ...standard.names import (
    AND,
    ARGS,
    ATOM,
    DO,
    EQUAL,
    EXISTS,
    EXTERNAL,
    FORALL,
    FRAME,
    IMPLIES,
    MEMBER,
    NEGATIONS,
    OR,
    PATTERN,
    REMOTE,
    SENTENCE,
    SUBCLASS,
    VAR,
    Element,
    rif,
)

_ATOMIC = frozenset({ATOM, FRAME, MEMBER, SUBCLASS})
# Nothing inside these is bound by standing there.
_OPAQUE = (EXTERNAL, IMPLIES, *NEGATIONS, *BINDERS)
_FORMULA_ROLES = tuple(map(rif, ("formula", "if", "then", "sentence", "pattern")))
_HINT = (
    "bind it in an atom, frame or membership, or by = with what is bound; External and Not do not"
)


def safeness(subject: Subject, dialect: Dialect) -> Iterator[Finding]:
    if subject.is_query:
        return
    analysis = _Analysis(subject, dialect)
    for sentence in subject.sentences():
        before = len(analysis.findings)
        try:
            analysis.sentence(sentence, [])
        except (TooHard, RecursionError) as error:
            unless_retried(error)
            if len(analysis.findings) > before:
                continue  # one unbound variable has settled it
            message = "this rule's Ors and equalities are too entangled to decide its safeness"
            analysis.findings.append(Finding("limit", message, sentence, "split the rule"))
    yield from analysis.findings


def _holders(tree: Element, tags: tuple[str, ...], unless_in: tuple[str, ...]) -> set[Element]:
    """The elements with these tags, and all that are around them."""
    found: set[Element] = set()
    for element in tree.iter(*tags):
        if (role := element.getparent()) is not None and role.tag not in unless_in:
            found.add(element)
            found.update(takewhile(lambda each: each not in found, element.iterancestors()))
    return found


class _Analysis:
    def __init__(self, subject: Subject, dialect: Dialect) -> None:
        self.subject, self.dialect = subject, dialect
        self.declaration = subject.variables.declaration
        self.findings: list[Finding] = []
        self.patterns = {iri: built_in.bindings for iri, built_in in standard_built_ins().items()}
        # Few elements hold one of these, and knowing which spares a search in all the others.
        self.impure = _holders(subject.logic, _OPAQUE, unless_in=_FORMULA_ROLES)
        self.binding = _holders(subject.logic, BINDERS, unless_in=(SENTENCE,))
        self.binding.update(subject.logic.iter(DO, EXISTS))

    def sentence(self, element: Element, conditions: list[Element]) -> None:
        tag = element.tag
        if tag == FORALL:
            body = element[-1]
            if len(element) > 1 and element[-2].tag == PATTERN:
                conditions = conditions + [role[0] for role in element.iterchildren(PATTERN)]
            self.sentence(body[0], conditions)
        elif tag == IMPLIES:
            self.sentence(element[1][0], [*conditions, element[0][0]])
        elif tag == AND and any(role[0].tag in (FORALL, IMPLIES) for role in element):
            for role in element:
                self.sentence(role[0], conditions)
        else:
            top = Conjunction(element)
            top.needed = self.outer_variables(element)
            for condition in conditions:
                self.add(condition, top)
            self.report(top, is_fact=not conditions and tag != DO)
            if tag == DO:
                self.action_variables(element)

    def report(self, top: Conjunction, is_fact: bool = False) -> None:
        show = self.subject.show
        for occurrence, branches in unbound_variables(top, self.declaration):
            message = f"{show(occurrence)} is never bound"
            if branches:
                shown = listing([show(each) for each in branches[:3]], "and")
                plural = "es" * (len(branches) > 1)
                message = f"{show(occurrence)} is not bound in the Or branch{plural} {shown}"
            hint = "a fact has no variables" if is_fact else _HINT
            at = branches[0] if branches else occurrence
            self.findings.append(Finding("unsafe-rule", message, at, hint))

    def add(self, formula: Element, to: Conjunction) -> None:
        tag = formula.tag
        if tag in _ATOMIC:
            if formula in self.impure:
                to.bound |= self.exposed(formula)
                to.needed += self.outer_variables(formula)
            else:
                to.bound.update(map(self.declaration.__getitem__, formula.iter(VAR)))
        elif tag == AND:
            for role in formula:
                self.add(role[0], to)
        elif tag == EXISTS:
            self.add(formula[-1][0], to)
        elif tag == OR:
            self.add_disjunction(formula, to)
        elif tag == REMOTE:
            self.add(formula[0][0], to)
            to.needed += self.outer_variables(formula[1])
        else:
            to.needed += (outer := self.outer_variables(formula))
            if tag == EQUAL:
                for side, other in (formula[0], formula[1]), (formula[1], formula[0]):
                    to.binders.append(Binder(self.variables(other), self.exposed(side)))
            elif tag == EXTERNAL:
                to.binders += self.external_binders(formula[0][0])
            elif tag in NEGATIONS:
                # What the negation itself declares has to be bound inside it.
                inner = Conjunction(formula)
                inner.bound = {self.declaration[each] for each in outer}
                self.add(formula[0][0], inner)
                self.report(inner)

    def add_disjunction(self, formula: Element, to: Conjunction) -> None:
        disjunction = Disjunction()
        for role in formula:
            branch = Conjunction(role[0])
            self.add(role[0], branch)
            if not branch.impossible:
                disjunction.branches.append(branch)
        if disjunction.branches:
            to.disjunctions.append(disjunction)
        else:
            to.impossible = True

    def external_binders(self, call: Element) -> Iterator[Binder]:
        for pattern in self.patterns.get(operator_iri(call), ()):
            if len(call) > 1 and call[1].tag == ARGS and len(call[1]) == len(pattern):
                pairs = list(zip(pattern, call[1], strict=True))
                needs = [self.variables(term) for letter, term in pairs if letter == "b"]
                gives = [self.exposed(term) for letter, term in pairs if letter == "u"]
                yield Binder(frozenset().union(*needs), frozenset().union(*gives))
        for schema in self.dialect.externals:
            if schema.patterns and (terms := schema.arguments(call)) is not None:
                from ...dialects.external_schemas import subterms

                named: dict[tuple[str, ...], Variable] = {
                    ("Var", v.text or ""): self.declaration[v] for v in call.iter(VAR)
                }
                for pattern in schema.patterns:
                    given = [t for letter, t in zip(pattern, terms, strict=True) if letter == "b"]
                    taken = [t for letter, t in zip(pattern, terms, strict=True) if letter == "u"]
                    labels = (each.label for term in given for each in subterms(term))
                    yield Binder(
                        frozenset(v for label in labels if (v := named.get(label)) is not None),
                        frozenset(named[t.label] for t in taken if t.label in named),
                    )

    def action_variables(self, block: Element) -> None:
        """Each is bound by New() or by its frame, which may use only those before it."""
        later = {self.declaration[each] for each in declared_by(block)}
        for role in block[:-1]:
            variable, value = self.declaration[role[0]], role[1]
            later.discard(variable)
            name = self.subject.show(variable)
            if value.tag == FRAME and (
                variable not in self.exposed(value) or variable in self.variables(value[0])
            ):
                message = f"the action variable {name} is never bound: its frame does not give it"
                hint = f"make it the value of a slot: ({name} object[slot -> {name}])"
                self.findings.append(Finding("unsafe-rule", message, role[0], hint))
            for occurrence in value.iter(VAR):
                if self.declaration[occurrence] in later:
                    message = f"{self.subject.show(occurrence)} is used before it is bound"
                    hint = f"declare it before {name}"
                    self.findings.append(Finding("unsafe-rule", message, occurrence, hint))

    def outer_variables(self, element: Element) -> list[Element]:
        """The occurrences of the variables that the element does not declare itself."""
        if element not in self.binding:
            return list(element.iter(VAR))
        inner = {self.declaration[v] for each in element.iter(*BINDERS) for v in declared_by(each)}
        return [each for each in element.iter(VAR) if self.declaration[each] not in inner]

    def variables(self, element: Element) -> frozenset[Variable]:
        return frozenset(self.declaration[each] for each in self.outer_variables(element))

    def exposed(self, element: Element) -> frozenset[Variable]:
        """The variables that stand outside any External."""
        if element not in self.impure:
            return self.variables(element)
        if element.tag in _OPAQUE:
            return frozenset()
        # Python 3.12 allows less depth through `map` or a generator than through a comprehension.
        return frozenset().union(*[self.exposed(child) for child in element])
