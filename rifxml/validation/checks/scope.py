"""Every variable in a sentence is declared, and a declared one ought to be used."""

from collections.abc import Iterator
from itertools import islice

from ...diagnostics import Finding, clip
from ...diagnostics.suggestions import nearest
from ...logic.subject import Subject
from ...standard.names import DECLARE, EXISTS, FORALL, VAR, Element, rif

_NAF, _IF = rif("Naf"), rif("if")


def undeclared_variables(subject: Subject) -> Iterator[Finding]:
    if subject.parsed.edition == "conditions":
        return
    declared: dict[Element, list[str]] = {}
    for variable in subject.variables.free:
        name = subject.show(variable)
        hint = f"declare it: Forall {name} (...) around the rule, or Exists {name} (...)"
        if subject.is_query:
            message = f"{name} is not declared, so this formula is a query and no sentence"
            yield Finding("free-variable", message, variable, hint, "warning")
            continue
        binder = next(variable.iterancestors(FORALL, EXISTS), None)
        if binder is not None and binder not in declared:
            declared[binder] = [role[0].text or "" for role in binder.iterchildren(DECLARE)][:50]
        if binder is not None and (close := nearest(variable.text or "", declared[binder])):
            hint = f"did you mean ?{clip(close)}? If not, {hint}"
        yield Finding("undeclared-variable", f"the variable {name} is not declared", variable, hint)


def free_variables(subject: Subject) -> Iterator[Finding]:
    """Where a dialect lets a sentence have them, they are still more often slips than not."""
    if not subject.is_query:
        for finding in undeclared_variables(subject):
            message = f"{finding.message}, and so ranges over everything"
            yield finding._replace(code="free-variable", message=message, severity="warning")


def unused_variables(subject: Subject) -> Iterator[Finding]:
    for variable in subject.variables.unused:
        message = f"the variable {subject.show(variable)} is declared and never used"
        yield Finding("unused-variable", message, variable, "remove it, or use it", "warning")


def negated_variables(subject: Subject, is_question: bool) -> Iterator[Finding]:
    """A variable that stands only under a Naf, and is declared outside, says "not for all"."""
    negations = list(subject.logic.iter(_NAF))
    if not negations:
        return
    declaration = subject.variables.declaration
    negated = {each: naf for naf in reversed(negations) for each in naf.iter(VAR)}
    outside = (
        each for each in declaration if each not in negated and declaration[each] is not each
    )
    told = {declaration[each] for each in outside}
    for variable, naf in reversed(negated.items()):
        if (declared := declaration[variable]) in told or declared in negated:
            continue
        role, binder = islice(declared.iterancestors(), 2)
        is_asked = is_question or next(naf.iterancestors(_IF), None) is not None
        if is_asked and role.tag == DECLARE and _is_a_slip(binder, naf, is_question):
            told.add(declared)
            name = subject.show(variable)
            message = f"{name} stands only under Naf, so one value that fails is enough"
            hint = f"to say that there is none, declare it only there: Naf Exists {name} (...)"
            yield Finding("negated-variable", message, variable, hint, "warning")


def _is_a_slip(binder: Element, naf: Element, is_question: bool) -> bool:
    """A Forall in a condition means what it says, and so does an Exists right before the Naf."""
    if binder.tag == EXISTS:
        return binder[-1][0] is not naf
    return (
        binder.tag == FORALL and not is_question and next(binder.iterancestors(_IF), None) is None
    )
