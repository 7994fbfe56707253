"""Load a question as a rule. Unlike the others, it has free variables and bare built-ins."""

from typing import NamedTuple

from ...diagnostics import CannotDecide, Diagnostic, Finding, RifError
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...standard.built_ins import built_ins
from ...standard.names import ATOM, CONST, IRI, VAR, Element, local_name
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from ...validation.checks.imports import outside_dl
from ..form import Atom, Body, Origin, Rule, Shape, Var
from ..knowledge import Knowledge
from ..scopes import QUESTION
from .documents import call_of, findings_in, formulas_of, renaming_in
from .graphs import GraphLoader
from .translation import Translator


class Question(NamedTuple):
    """A query, whose free variables carry its answers, or a conclusion."""

    formula: Parsed | Graph
    is_query: bool


class QuestionLoader:
    """Adds one question to a knowledge that has its documents. A graph has no `subject`."""

    def __init__(self, knowledge: Knowledge, question: Question) -> None:
        self.knowledge, (self.formula, self.is_query) = knowledge, question
        formula = question.formula
        self.subject = Subject(formula, knowledge.spaces) if isinstance(formula, Parsed) else None
        self.bare_calls = (
            find_bare_calls(self.subject, knowledge.documents) if self.subject else set()
        )

    def findings(self) -> list[Diagnostic]:
        return findings_in(self.subject, self.knowledge, self.bare_calls) if self.subject else []

    def goal(self, is_direct: bool = False, as_formulas: bool = False) -> Rule:
        """The rule whose head has the answers."""
        knowledge, answers = self.knowledge, list[Var]()
        renamed = renaming_in(knowledge)
        if isinstance(graph := self.formula, Graph):
            loader = GraphLoader(knowledge, graph, renamed, knowledge.scopes.named(QUESTION))
            body, origin = loader.conclusion(), Origin(graph.source.name)
        else:
            assert self.subject is not None
            # Only a Document has local constants of its own, and a query may speak even of those.
            is_closed = local_name(knowledge.documents[0].logic) == "Document"
            document = knowledge.scopes.named(QUESTION) if is_closed and not self.is_query else 0
            translator = Translator(knowledge, self.subject, document, renamed)
            body = self.conditions(translator, is_direct, as_formulas)
            origin = translator.origin.at(self.subject.logic)
            answers = answer_variables(translator, self.is_query)
            knowledge.prefixes = self.subject.parsed.known_prefixes() | knowledge.prefixes
        knowledge.add_rule(
            goal := Rule(Atom(Shape("goal", len(answers)), tuple(answers)), body, origin)
        )
        return goal

    def conditions(self, translator: Translator, is_direct: bool, as_formulas: bool) -> Body:
        """A Document or Group of facts is their conjunction."""
        subject = translator.subject
        for directive in subject.logic.iter("{*}Import", "{*}Module"):
            raise translator.unsupported(directive, "in a question")
        for finding in outside_dl(subject) if is_direct else ():
            raise CannotDecide(subject.locate([finding._replace(code="cannot-decide")]))
        sentences = list(subject.sentences())
        refuse_terms_in_a_row(subject, sentences)
        translator.bare_calls = self.bare_calls
        if as_formulas:
            self.knowledge.question = formulas_of(translator, self.bare_calls)
            return ()
        translator.is_question = True
        body = tuple(each for sentence in sentences for each in translator.body(sentence))
        return translator.finished(body)


def refuse_terms_in_a_row(subject: Subject, sentences: list[Element]) -> None:
    if len(sentences) >= 3 and all(each.tag in (CONST, VAR) for each in sentences[:3]):
        message = "these are terms in a row, and no formula"
        hint = "write the triple s p o as s[p -> o], and several propositions in And(...)"
        raise RifError(subject.locate([Finding("syntax", message, sentences[0], hint)]))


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
