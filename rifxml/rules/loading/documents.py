"""What comes before the translation of any document: its checks, and what its constants denote."""

from collections.abc import Callable, Iterable, Iterator, Set
from functools import partial
from itertools import islice

from ...diagnostics import Diagnostic, Finding, RifError, in_source_order
from ...dialects.model import RIF
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...logic.values import Value, symbol
from ...standard.names import ATOM, CONST, LOCAL, Element, local_name
from ...syntax.editions import unexpanded
from ...validation.checks.externals import externals as check_externals
from ...validation.checks.namespaces import mistyped_namespaces
from ...validation.checks.scope import free_variables
from ...validation.checks.symbol_spaces import symbol_spaces
from ..knowledge import Formulas, Knowledge
from ..rdflib_terms import blank_value
from ..scopes import RDFLIB
from .flawed_facts import tolerating_flaws
from .profiles import with_a_graph
from .terms import is_ground
from .translation import Translator

Renaming = Callable[[Value], Value]


def findings_in(
    subject: Subject, knowledge: Knowledge, bare_calls: Set[Element] | None = None
) -> list[Diagnostic]:
    """Those of the checks that bear on what a rule means. Only a question has `bare_calls`."""
    findings, is_question = list(symbol_spaces(subject, RIF)), bare_calls is not None
    if findings and not is_question and all(map(is_literal, subject.sentences())):
        findings = tolerating_flaws(findings, knowledge.flawed_iris)
    findings += mistyped_namespaces(subject)
    findings += _external_findings(subject, knowledge, bare_calls or set())
    findings += () if is_question else free_variables(subject)
    findings += unexpanded(subject.logic) if subject.parsed.edition == "2008" else ()
    return subject.parsed.warnings + subject.locate(findings)


def only_warnings(found: Iterable[Diagnostic], rules: str) -> list[Diagnostic]:
    """In order, with the file of the `rules` first. If one is an error, they are raised."""
    found = in_source_order(found, rules)
    if any(each.severity == "error" for each in found):
        raise RifError(found)
    return found


def _external_findings(
    subject: Subject, knowledge: Knowledge, bare_calls: Set[Element]
) -> Iterator[Finding]:
    for finding in check_externals(subject, RIF, are_run=True):
        if call_of(finding.element) in bare_calls:
            message = f"{subject.show(finding.element)} is read as a call of that built-in"
            yield finding._replace(message=message, hint="write External(...) around it")
        elif operator_iri(finding.element) not in knowledge.externals:
            yield finding


def call_of(operator: Element) -> Element | None:
    role = operator.getparent()
    return None if role is None else role.getparent()


def is_literal(sentence: Element) -> bool:
    """Whether it is one fact, or the Neg of an atom."""
    if local_name(sentence) == "Neg":
        return sentence[0][0].tag in (ATOM, CONST) and is_ground(sentence)
    is_atomic = local_name(sentence) in ("Atom", "Const", "Frame", "Member", "Subclass")
    return is_atomic and is_ground(sentence)


def renaming_in(knowledge: Knowledge) -> Renaming:
    """What the constants of the rules denote."""
    return with_a_graph if knowledge.has_graph else _same


def _same(value: Value) -> Value:
    return value


def scope_of(subject: Subject, knowledge: Knowledge) -> tuple[int, Renaming]:
    """A document's number, and what each of its constants denotes."""
    document, places = knowledge.scopes.of(subject.parsed), subject.parsed.nodes
    if not places:
        return document, renaming_in(knowledge)
    of_rdflib = knowledge.scopes.named(RDFLIB)
    nodes = {symbol(LOCAL, e, document): blank_value(at, of_rdflib) for e, at in places.items()}
    return document, partial(_among, nodes, renaming_in(knowledge))


def _among(nodes: dict[Value, Value], renamed: Renaming, value: Value) -> Value:
    return nodes.get(value) or renamed(value)


def formulas_of(translator: Translator, bare_calls: set[Element]) -> Formulas:
    """A document as it is, for a theorem prover."""
    for naf in islice(translator.subject.logic.iter("{*}Naf"), 1):
        message = "where all models are intended, Naf means what Neg does"
        hint = "for a default, choose the stable or the well-founded semantics"
        said = translator.origin.at(naf).say("classical-naf", message, hint, "warning")
        translator.knowledge.warnings.append(said)
    return Formulas(translator.subject, translator.document, translator.renamed, bare_calls)
