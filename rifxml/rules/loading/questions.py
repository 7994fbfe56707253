"""What sets a question apart from the rules: its free variables, and its bare built-ins."""

from ...diagnostics import Finding, RifError
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...standard.built_ins import built_ins
from ...standard.names import ATOM, IRI, Element
from ..form import Var
from .translation import Translator


def find_bare_calls(question: Subject, documents: list[Subject]) -> set[Element]:
    """A question that names a built-in predicate means it, with or without External.

    No document says anything else of that name, and two of W3C's conclusions are written so.
    """
    found = set()
    for atom in question.logic.iter(ATOM):
        built_in = built_ins().get(name := operator_iri(atom))
        if not built_in or built_in.role != "predicate" or atom in question.external_calls:
            continue
        uses = ((each, use) for each in documents for use in each.constants.get((IRI, name), ()))
        is_defined = any(call_of(use) not in each.external_calls for each, use in uses)
        if not is_defined and built_in.takes(len(atom.findall("{*}args/*"))):
            found.add(atom)
    return found


def call_of(operator: Element) -> Element | None:
    role = operator.getparent()
    return None if role is None else role.getparent()


def answer_variables(translator: Translator, is_query: bool) -> list[Var]:
    subject = translator.subject
    free = [each for each in subject.variables.free if each not in translator.unlisted]
    if subject.parsed.edition == "conditions":
        # An anonymous variable has been given a name, but asks for nothing.
        named = {each.text for each in subject.parsed.tree.iter("Var")}
        free = [each for each in free if each.text in named]
    if free and not is_query:
        name = subject.show(free[0])
        hint = f"write Exists {name} (...), or list its values with query"
        message = f"the variable {name} of a conclusion is not declared"
        raise RifError(subject.locate([Finding("undeclared-variable", message, free[0], hint)]))
    if len({each.text for each in free}) < len(free):
        raise translator.refuse(subject.logic, "a variable in several sentences", "use one And")
    return list(map(translator.variable, free))
