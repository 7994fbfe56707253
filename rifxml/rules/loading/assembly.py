"""Gather the rules, their imports, the data and the profile into one body of knowledge."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os.path import realpath
from typing import NamedTuple, TypeAlias

from ...diagnostics import CannotDecide, RifError, clip
from ...dialects.model import Dialect
from ...logic.calls import operator_iri
from ...logic.imports import Closure, Folders, follow_imports, read_graph
from ...logic.operations import works_on_lists
from ...logic.subject import Subject
from ...logic.supplied import Externals
from ...logic.values import Value, symbol
from ...standard.built_ins import built_ins
from ...standard.names import (
    CONST,
    ID,
    IRI,
    LIST,
    RDF,
    RDFS,
    STRATIFIED_BY_DATA,
)
from ...standard.spaces import Spaces
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.line_files import LineFile, name_of
from ...validation.checks.imports import ENTAILMENT, combination
from ...validation.checks.likely_mistakes import likely_mistakes
from ..form import FALSE, OURS, SUBCLASS, Atom, Origin, Rule, Var
from ..knowledge import Knowledge
from ..numbering import Numbering
from ..rdflib_terms import RdflibTerms
from ..scopes import OBJECTS, RDFLIB, Scopes
from .data import DataLoader
from .documents import findings_in, formulas_of, is_literal, only_warnings, renaming_in, scope_of
from .equal_atoms import add_other_orders, tie_atoms_to_terms
from .list_nodes import keys_with_lists, match_list_nodes
from .lists import LINKS, lists_in, needs_list_frames
from .productions import ProductionReader, has_actions
from .profiles import FILES, files_of, in_an_ontology, ruleset
from .questions import Question, QuestionLoader
from .removals import Removals, Sieve, unused
from .translation import Translator
from .vocabulary import vocabulary_of_data

Input: TypeAlias = Parsed | Graph | LineFile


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
    # For data that changes: the scopes that earlier loads have numbered, and what has been removed.
    scopes: Scopes | None = None
    removals: Removals | None = None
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
    goal = assembly.goal() if question else None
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
        assembly.number_the_links()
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
        self.knowledge = knowledge = Knowledge(
            Numbering(), frozenset(premises.externals), premises.semantics, spaces
        )
        knowledge.rdflib = premises.rdflib or knowledge.rdflib
        knowledge.scopes = premises.scopes or knowledge.scopes
        knowledge.documents, self.removals = self.closure.documents, premises.removals
        if self.removals:
            self.removals.start()
            for subject in knowledge.documents:
                self.sieve(subject.parsed).skip_sentences(subject, knowledge, as_formulas)
        self.has_actions = any(map(_has_actions, knowledge.documents))
        knowledge.declared = premises.dialect.signatures
        self.question = question and QuestionLoader(knowledge, question)
        self.asked = self.question.subject if self.question else None
        self.bare_calls = self.question.bare_calls if self.question else set()
        found = list(combination(self.closure, reads_graphs=False))
        for subject in knowledge.documents:
            found += findings_in(subject, knowledge)
        found += self.question.findings() if self.question else ()
        knowledge.warnings += only_warnings(found, premises.rules.source.name)
        self.graphs = [each for each in premises.data if not isinstance(each, Parsed)]
        given = {realpath(name_of(each)) for each in self.graphs}
        imported = (each.path for each in self.closure.graphs if each.path)
        paths = dict.fromkeys(path for path in imported if realpath(path) not in given)
        self.graphs += [read_graph(path, premises.folders) for path in paths]
        self.profiles = [premises.profile, *self.imported_profiles()]
        knowledge.is_owl = any(each.startswith("owl") for each in self.profiles)
        knowledge.has_graph = (
            bool(self.graphs) or isinstance(formula, Graph) or premises.profile != "simple"
        )
        # `infer` and `query` show all that the rules of OWL 2 RL derive. An entailment is certain.
        knowledge.is_direct = "owl-direct" in self.profiles and "owl-rdf-based" not in self.profiles
        self.is_direct = knowledge.is_direct and question is not None and not question.is_query
        self.in_rules = renaming_in(knowledge)
        self.in_graphs = in_an_ontology if self.is_direct else self.in_rules

    def sieve(self, given: Parsed) -> Sieve:
        return self.removals.sieve(given) if self.removals else Sieve()

    def goal(self) -> Rule:
        assert self.question is not None
        return self.question.goal(self.is_direct, self.as_formulas)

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
            translator = reader(knowledge, subject, *scope_of(subject, knowledge))
            translator.keeps = self.sieve(subject.parsed).keeps
            for module in subject.logic.iter("{*}Module"):
                raise translator.refuse(module, "Module")
            if not self.as_formulas:
                translator.add_sentences()
            else:
                knowledge.formulas.append(formulas_of(translator, self.bare_calls))
                # A list of facts has to know which were given.
                for sentence in filter(is_literal, subject.sentences()) if lists_facts else ():
                    translator.add_source(sentence)
            knowledge.prefixes = subject.parsed.known_prefixes() | knowledge.prefixes
            ids = subject.tree.iterfind(f"{{*}}payload/{{*}}Group/{ID}/{CONST}")
            knowledge.is_stratified_by_data |= any(e.text == STRATIFIED_BY_DATA for e in ids)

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

    def number_the_links(self) -> None:
        """No rules bring these, and yet a list of the new facts has to know them."""
        names = (RDF + "type", RDFS + "subClassOf") if self.has_actions else ()
        for name in names if self.knowledge.has_graph else ():
            self.knowledge.numbering.constant(symbol(IRI, name))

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
            is_owl=knowledge.is_owl,
            expect_owl=self.premises.rules.syntax == "swrl" and knowledge.purpose == "reasoning",
            removals=self.removals,
        )
        loader.load(self.graphs)
        if self.removals:
            knowledge.numbering.forget(unused(self.removals.numbers, knowledge, knowledge.facts))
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


def _has_actions(subject: Subject) -> bool:
    return any(map(has_actions, subject.sentences() if subject.skipped else [subject.logic]))


def _follow(inputs: Sequence[Input], folders: Folders, spaces: Spaces) -> Closure:
    roots = [Subject(each, spaces) for each in inputs if isinstance(each, Parsed)]
    closure = follow_imports(roots[0], folders, beside=roots[1:])
    if closure.diagnostics:
        # What follows from a part is not what follows from the whole.
        raise RifError(replace(each, severity="error") for each in closure.diagnostics)
    return closure
