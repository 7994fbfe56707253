"""Gather the rules, their imports, the data and the profile into one body of knowledge."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from os.path import realpath
from typing import NamedTuple, TypeAlias

from ...diagnostics import CannotDecide, Diagnostic, Finding, RifError, clip, in_source_order
from ...dialects.model import RIF, Dialect
from ...logic.calls import operator_iri
from ...logic.imports import Closure, Folders, follow_imports, read_graph
from ...logic.operations import works_on_lists
from ...logic.subject import Subject
from ...logic.supplied import Externals
from ...logic.values import Value, symbol
from ...standard.built_ins import built_ins
from ...standard.names import (
    ATOM,
    CONST,
    ID,
    LIST,
    LOCAL,
    STRATIFIED_BY_DATA,
    VAR,
    Element,
    local_name,
)
from ...standard.spaces import Spaces
from ...syntax.editions import unexpanded
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.line_files import LineFile, name_of
from ...validation.checks.externals import externals as check_externals
from ...validation.checks.imports import ENTAILMENT, combination, outside_dl
from ...validation.checks.likely_mistakes import likely_mistakes
from ...validation.checks.namespaces import mistyped_namespaces
from ...validation.checks.scope import free_variables
from ...validation.checks.symbol_spaces import symbol_spaces
from ..form import FALSE, OURS, SUBCLASS, Atom, Body, Origin, Rule, Shape, Var
from ..knowledge import Formulas, Knowledge
from ..numbering import Numbering
from ..rdflib_terms import RdflibTerms, blank_value
from ..scopes import OBJECTS, QUESTION, RDFLIB, Scopes
from .data import DataLoader
from .equal_atoms import add_other_orders, tie_atoms_to_terms
from .flawed_facts import tolerating_flaws
from .graphs import GraphLoader
from .list_nodes import keys_with_lists, match_list_nodes
from .lists import LINKS, lists_in, needs_list_frames
from .productions import ProductionReader, has_actions
from .profiles import FILES, files_of, in_an_ontology, ruleset, with_a_graph
from .questions import answer_variables, call_of, find_bare_calls
from .terms import is_ground
from .translation import Translator
from .vocabulary import vocabulary_of_data

Input: TypeAlias = Parsed | Graph | LineFile


class Question(NamedTuple):
    """A query, whose free variables carry its answers, or a conclusion."""

    formula: Parsed | Graph
    is_query: bool


class Premises(NamedTuple):
    rules: Parsed
    data: Sequence[Input]
    folders: Folders
    profile: str
    semantics: str | None
    externals: Externals
    dialect: Dialect
    now: Value | None = None
    rdflib: RdflibTerms | None = None
    scopes: Scopes | None = None  # those that earlier loads have numbered, if that matters
    # Is told how many triples are to come, and may give the knowledge a database for them.
    choose_engine: Callable[[Knowledge, int], None] = lambda *_: None


def assemble(
    premises: Premises,
    question: Question | None,
    as_formulas: bool = False,
    purpose: str = "reasoning",
) -> tuple[Knowledge, Rule | None]:
    """The knowledge, and the question as a rule whose head has the answers.

    `as_formulas` leaves the documents and the question as they are, for a theorem prover.
    `purpose` is what a refusal says that something is not supported in.
    """
    assembly = _Assembly(premises, question, as_formulas)
    assembly.knowledge.purpose, assembly.knowledge.now = purpose, premises.now
    assembly.add_documents(question is None)
    goal = assembly.goal(question) if question else None
    triples = sum(each.likely_size for each in assembly.graphs)
    premises.choose_engine(assembly.knowledge, triples)
    with assembly.knowledge.at_hand():
        _complete(assembly, as_formulas)
    return assembly.knowledge, goal


def _complete(assembly: "_Assembly", as_formulas: bool) -> None:
    """Add the graphs, and all that depends on them."""
    assembly.add_graphs()
    if as_formulas or assembly.has_actions:
        assembly.require_plain_graphs()
    else:
        tie_atoms_to_terms(assembly.knowledge)
        add_other_orders(assembly.knowledge)
        assembly.add_consistency()
        assembly.add_profile()
    if not as_formulas:
        assembly.add_list_frames()
    knowledge = assembly.knowledge
    data = vocabulary_of_data(knowledge)
    knowledge.warnings += likely_mistakes(assembly.closure.documents, assembly.asked, data)
    for number, each in enumerate(knowledge.productions, len(knowledge.rules)):
        each.number = number
    # A run may need these, and its process cannot tell this one which numbers it has taken.
    for scope in [OBJECTS] * assembly.has_actions + [RDFLIB] * bool(knowledge.externals):
        knowledge.scopes.named(scope)


class _Assembly:
    def __init__(self, premises: Premises, question: Question | None, as_formulas: bool) -> None:
        self.premises, self.as_formulas = premises, as_formulas
        spaces = premises.dialect.spaces
        self.closure = _follow([premises.rules, *premises.data], premises.folders, spaces)
        formula = question.formula if question else None
        self.asked = Subject(formula, spaces) if isinstance(formula, Parsed) else None
        subjects = [*self.closure.documents, *filter(None, [self.asked])]
        self.knowledge = knowledge = Knowledge(
            Numbering(), frozenset(premises.externals), premises.semantics, spaces
        )
        knowledge.rdflib = premises.rdflib or knowledge.rdflib
        knowledge.scopes = premises.scopes or knowledge.scopes
        self.has_actions = any(has_actions(each.logic) for each in self.closure.documents)
        knowledge.declared = premises.dialect.signatures
        self.bare_calls = (
            find_bare_calls(self.asked, self.closure.documents) if self.asked else set()
        )
        knowledge.warnings += self.checked(subjects)
        self.graphs = [each for each in premises.data if not isinstance(each, Parsed)]
        given = {realpath(name_of(each)) for each in self.graphs}
        imported = (each.path for each in self.closure.graphs if each.path)
        paths = dict.fromkeys(path for path in imported if realpath(path) not in given)
        self.graphs += [read_graph(path, premises.folders) for path in paths]
        self.profiles = [premises.profile, *self.imported_profiles()]
        knowledge.has_graph = (
            bool(self.graphs) or isinstance(formula, Graph) or premises.profile != "simple"
        )
        # `infer` and `query` show all that the rules of OWL 2 RL derive. An entailment is certain.
        is_direct = "owl-direct" in self.profiles and "owl-rdf-based" not in self.profiles
        self.is_direct = is_direct and question is not None and not question.is_query
        self.in_rules: Callable[[Value], Value] = with_a_graph if knowledge.has_graph else _same
        self.in_graphs = in_an_ontology if self.is_direct else self.in_rules

    def checked(self, subjects: list[Subject]) -> list[Diagnostic]:
        """The warnings of the checks that bear on what a rule means. Their errors are raised."""
        found = list(combination(self.closure, reads_graphs=False))
        for subject in subjects:
            findings = list(symbol_spaces(subject, RIF))
            if findings and subject is not self.asked and _has_only_facts(subject):
                findings = tolerating_flaws(findings, self.knowledge.flawed_iris)
            findings += mistyped_namespaces(subject)
            findings += self.external_findings(subject)
            findings += free_variables(subject) if subject is not self.asked else ()
            findings += unexpanded(subject.logic) if subject.parsed.edition == "2008" else ()
            found += subject.parsed.warnings + subject.locate(findings)
        found = in_source_order(found, self.premises.rules.source.name)
        if any(each.severity == "error" for each in found):
            raise RifError(found)
        return found

    def external_findings(self, subject: Subject) -> Iterator[Finding]:
        for finding in check_externals(subject, RIF, are_run=True):
            if call_of(finding.element) in self.bare_calls:
                message = f"{subject.show(finding.element)} is read as a call of that built-in"
                yield finding._replace(message=message, hint="write External(...) around it")
            elif operator_iri(finding.element) not in self.premises.externals:
                yield finding

    def imported_profiles(self) -> Iterable[str]:
        for each in self.closure.graphs:
            name = each.profile.removeprefix(ENTAILMENT).lower()
            origin = Origin("", each.importer, each.element)
            if name not in FILES or name == "owl-rl" or not each.profile.startswith(ENTAILMENT):
                message = f"the profile <{clip(each.profile, 100)}> has no rules here"
                hint = f"import the graph with {ENTAILMENT}Simple, RDF, RDFS or D"
                raise CannotDecide([origin.say("cannot-decide", message, hint)])
            if name.startswith("owl"):
                message = "only the rules of OWL 2 RL are applied, and OWL may entail more"
                hint = (
                    "to ask for just those rules, give the graph with --data and --profile owl-rl"
                )
                self.knowledge.caveat = origin.say("owl-incomplete", message, hint, "warning")
            self.knowledge.profile_imports += [origin] * (name != "simple")
            yield name

    def add_documents(self, lists_facts: bool) -> None:
        knowledge, reader = self.knowledge, ProductionReader if self.has_actions else Translator
        if self.has_actions and knowledge.semantics:
            message = f"production rules have a final state, and no {knowledge.semantics} models"
            name = self.premises.rules.source.name
            raise CannotDecide([Origin(name).say("cannot-decide", message, "name no semantics")])
        for subject in self.closure.documents:
            translator = reader(knowledge, subject, *scope_of(subject, knowledge, self.in_rules))
            for module in subject.logic.iter("{*}Module"):
                raise translator.refuse(module, "Module")
            if not self.as_formulas:
                translator.add_sentences()
            else:
                knowledge.formulas.append(self.formulas(translator))
                # A list of facts has to know which were given.
                for sentence in filter(_is_literal, subject.sentences()) if lists_facts else ():
                    translator.add_source(sentence)
            knowledge.prefixes = subject.parsed.known_prefixes() | knowledge.prefixes
            ids = subject.tree.iterfind(f"{{*}}payload/{{*}}Group/{ID}/{CONST}")
            knowledge.is_stratified_by_data |= any(e.text == STRATIFIED_BY_DATA for e in ids)

    def formulas(self, translator: Translator) -> Formulas:
        for naf in islice(translator.subject.logic.iter("{*}Naf"), 1):
            message = "where all models are intended, Naf means what Neg does"
            hint = "for a default, choose the stable or the well-founded semantics"
            said = translator.origin.at(naf).say("classical-naf", message, hint, "warning")
            self.knowledge.warnings.append(said)
        return Formulas(translator.subject, translator.document, self.in_rules, self.bare_calls)

    def require_plain_graphs(self) -> None:
        kind = "production rules" if self.has_actions else "formulas that are no Horn rules"
        what = next((f"the profile {each}" for each in self.profiles if each != "simple"), "")
        if self.knowledge.numbering.described and (
            self.speaks_of_lists() if self.as_formulas else self.changes_lists()
        ):
            what = "an RDF list with a name or with other triples"
        if what:
            origin = Origin(self.premises.rules.source.name)
            raise CannotDecide(
                [origin.say("cannot-decide", f"{what} is not supported with {kind}")]
            )

    def changes_lists(self) -> bool:
        """What such a node stands for is fixed when it is loaded."""
        links = [self.knowledge.numbering.numbers.get(each) for each in LINKS]
        actions = (action for rule in self.knowledge.productions for action in rule.actions)
        return any(term in links for each in actions for atom in each.atoms for term in atom.terms)

    def speaks_of_lists(self) -> bool:
        subjects = [*self.closure.documents, *filter(None, [self.asked])]
        calls = [*self.bare_calls, *(call for each in subjects for call in each.external_calls)]
        names = filter(built_ins().__contains__, map(operator_iri, calls))
        has_list = any(next(each.logic.iter(LIST), None) is not None for each in subjects)
        return has_list or any(map(works_on_lists, names))

    def add_consistency(self) -> None:
        """No intended model has both a fact and its Neg."""
        for shape, origin in self.knowledge.negated.items():
            terms = tuple(Var(f"x{n}") for n in range(shape.size))
            both = Atom(shape, terms), Atom(shape._replace(negated=False), terms)
            if shape.negated:
                self.knowledge.add_rule(Rule(Atom(FALSE, ()), both, origin, is_ours=True))

    def add_graphs(self) -> None:
        knowledge = self.knowledge
        self.has_written_lists = knowledge.has_graph and bool(lists_in(knowledge.numbering))
        knowledge.keys_with_lists = keys_with_lists(knowledge) if self.graphs else set()
        loader = DataLoader(
            knowledge,
            self.in_graphs,
            self.premises.folders,
            is_direct=self.is_direct,
            is_owl=any(each.startswith("owl") for each in self.profiles),
            expect_owl=self.premises.rules.syntax == "swrl" and knowledge.purpose == "reasoning",
        )
        loader.load(self.graphs)
        if knowledge.numbering.described:
            match_list_nodes(knowledge, [*knowledge.rules, *knowledge.productions])

    def add_ruleset(self, name: str, renamed: Callable[[Value], Value]) -> None:
        Translator(self.knowledge, ruleset(name), OURS, renamed).add_sentences()

    def add_profile(self) -> None:
        knowledge = self.knowledge
        heads = (rule.head.shape for rule in knowledge.rules)
        names = ["classes"] * (SUBCLASS in knowledge.facts or SUBCLASS in heads)
        names += files_of(self.profiles) if knowledge.has_graph else []
        for name in names + ["owl-direct"] * self.is_direct:
            self.add_ruleset(name, self.in_graphs)

    def add_list_frames(self) -> None:
        knowledge = self.knowledge
        # An export takes no list, so there is none that could have frames.
        if knowledge.has_graph and knowledge.purpose == "reasoning":
            knowledge.has_list_frames = needs_list_frames(knowledge, self.has_written_lists)
        if knowledge.has_list_frames:
            self.add_ruleset("lists", self.in_rules)

    def goal(self, question: Question) -> Rule:
        knowledge, answers = self.knowledge, list[Var]()
        own = partial(knowledge.scopes.named, QUESTION)
        if isinstance(graph := question.formula, Graph):
            body = GraphLoader(knowledge, graph, self.in_rules, own()).conclusion()
            origin = Origin(graph.source.name)
        else:
            assert self.asked is not None
            # Only a Document has local constants of its own, and a query may speak even of those.
            is_closed = local_name(self.closure.documents[0].logic) == "Document"
            document = own() if is_closed and not question.is_query else 0
            translator = Translator(knowledge, self.asked, document, self.in_rules)
            body, origin = self.conditions(translator), translator.origin.at(self.asked.logic)
            answers = answer_variables(translator, question.is_query)
            knowledge.prefixes = self.asked.parsed.known_prefixes() | knowledge.prefixes
        knowledge.add_rule(
            goal := Rule(Atom(Shape("goal", len(answers)), tuple(answers)), body, origin)
        )
        return goal

    def conditions(self, translator: Translator) -> Body:
        """A Document or Group of facts is their conjunction."""
        subject = translator.subject
        for directive in subject.logic.iter("{*}Import", "{*}Module"):
            raise translator.unsupported(directive, "in a question")
        for finding in outside_dl(subject) if self.is_direct else ():
            raise CannotDecide(subject.locate([finding._replace(code="cannot-decide")]))
        sentences = list(subject.sentences())
        if len(sentences) >= 3 and all(each.tag in (CONST, VAR) for each in sentences[:3]):
            message = "these are terms in a row, and no formula"
            hint = "write the triple s p o as s[p -> o], and several propositions in And(...)"
            raise RifError(subject.locate([Finding("syntax", message, sentences[0], hint)]))
        translator.bare_calls = self.bare_calls
        if self.as_formulas:
            self.knowledge.question = self.formulas(translator)
            return ()
        translator.is_question = True
        body = tuple(each for sentence in sentences for each in translator.body(sentence))
        return translator.finished(body)


def scope_of(
    subject: Subject, knowledge: Knowledge, renamed: Callable[[Value], Value]
) -> tuple[int, Callable[[Value], Value]]:
    """A document's number, and what each of its constants denotes."""
    document, places = knowledge.scopes.of(subject.parsed), subject.parsed.nodes
    if not places:
        return document, renamed
    of_rdflib = knowledge.scopes.named(RDFLIB)
    nodes = {symbol(LOCAL, e, document): blank_value(at, of_rdflib) for e, at in places.items()}
    return document, partial(_among, nodes, renamed)


def _among(nodes: dict[Value, Value], renamed: Callable[[Value], Value], value: Value) -> Value:
    return nodes.get(value) or renamed(value)


def _is_literal(sentence: Element) -> bool:
    if local_name(sentence) == "Neg":
        return sentence[0][0].tag in (ATOM, CONST) and is_ground(sentence)
    return local_name(sentence) in ("Atom", "Const", "Frame", "Member", "Subclass") and is_ground(
        sentence
    )


def _has_only_facts(subject: Subject) -> bool:
    return all(map(_is_literal, subject.sentences()))


def _same(value: Value) -> Value:
    return value


def _follow(inputs: Sequence[Input], folders: Folders, spaces: Spaces) -> Closure:
    roots = [Subject(each, spaces) for each in inputs if isinstance(each, Parsed)]
    closure = follow_imports(roots[0], folders, beside=roots[1:])
    if closure.diagnostics:
        # What follows from a part is not what follows from the whole.
        raise RifError(replace(each, severity="error") for each in closure.diagnostics)
    return closure
