"""A Reasoner agrees with a fresh run on its present data, after any adds and removes."""

from functools import partial

import pytest
from both_engines import attempt
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
from rdflib import OWL, RDF, RDFS, BNode, Graph, Literal, Namespace
from rdflib.compare import isomorphic
from support import EX, TRIALS, XS, rules

import rifxml

E, XSD = Namespace(EX["ex"]), Namespace(XS)

PATHS = """
    Forall ?x ?y (?x[ex:to -> ?y] :- Or(?x[ex:p -> ?y] ex:link(?x ?y)))
    Forall ?x ?y ?z (?x[ex:to -> ?z] :- And(?x[ex:to -> ?y] ?y[ex:to -> ?z]))
    Forall ?x ?n (?x[ex:next -> External(func:numeric-add(?n 1))] :- ?x[ex:n -> ?n])
    Forall ?x ?n (?x[ex:copy -> ?n] :- And(?x # ex:C ?x[ex:n -> ?n]))
    Forall ?x (Or() :- And(?x[ex:q -> ?x] ?x[ex:to -> ?x]))
"""
NEGATION = """
    Forall ?x ?y (?x[ex:far -> ?y] :- And(?x[ex:q -> ?y] Naf ?x[ex:to -> ?y]))
    Forall ?x ?n (ex:lone(?x) :- And(?x[ex:n -> ?n] Naf Exists ?y (?x[ex:far -> ?y])))
"""
AGGREGATES = """
    Forall ?x ?c (?x[ex:count -> ?c] :- ?c = Count{?y [?x] | ?x[ex:to -> ?y]})
    Forall ?s (ex:total(?s) :- ?s = Sum{?n | Exists ?x (?x[ex:next -> ?n])})
"""
EQUALITY = "Forall ?x ?y ?z (?y = ?z :- And(?x[ex:key -> ?y] ?x[ex:key -> ?z]))"
BY_CLASS = "Forall ?x ?y (?x # ex:D :- And(?x[ex:q -> ?y] Naf ?y # ex:C))"
NEW_NODES = "Forall ?x ?y (Exists ?v (?x[ex:via -> ?v]) :- ?x[ex:q -> ?y])"
GAME = "Forall ?x ?y (ex:lone(?x) :- And(?x[ex:p -> ?y] Naf ex:lone(?y)))"
ACTIONS = """Forall ?x ?y such that ?x[ex:p -> ?y]
    (Do(Retract(?x[ex:p -> ?y]) Assert(?x[ex:to -> ?y])))"""
# The rules, and the options.
KINDS = {
    "plain": (PATHS + NEW_NODES, {}),
    "negation": (PATHS + NEGATION + NEW_NODES, {}),
    "aggregates": (PATHS + NEGATION + AGGREGATES, {}),
    "equality": (PATHS + EQUALITY + NEW_NODES, {}),
    "equality-and-negation": (PATHS + EQUALITY + NEGATION + AGGREGATES, {}),
    "classes": (PATHS + BY_CLASS, {}),
    "rdfs": (PATHS, {"profile": "rdfs"}),
    "rdfs-and-negation": (PATHS + NEGATION + AGGREGATES, {"profile": "rdfs"}),
    "owl-rl": (PATHS, {"profile": "owl-rl"}),
    "stable": (PATHS + NEGATION, {"semantics": "stable"}),
    "well-founded": (PATHS + GAME, {"semantics": "well-founded"}),
    "productions": (ACTIONS, {}),
}
# A run on DuckDB takes many times as long.
ON_DUCKDB = "aggregates", "equality-and-negation", "rdfs-and-negation"

NAMES = [E.a, E.b, E.c]
NODES = st.sampled_from([*NAMES, BNode("x"), BNode("y")])
NUMBERS = [Literal(1), Literal(2), Literal("01", datatype=XSD.int, normalize=False), Literal("1")]
SCHEMA = [
    (E.q, RDFS.subPropertyOf, E.p),
    (E.p, RDFS.range, E.C),
    (E.D, RDFS.subClassOf, E.C),
    (E.q, RDF.type, OWL.SymmetricProperty),
    (E.a, OWL.sameAs, E.b),
]
LIST = [(E.a, E.items, BNode("l")), (BNode("l"), RDF.first, E.b), (BNode("l"), RDF.rest, RDF.nil)]
TRIPLES = st.one_of(
    st.tuples(NODES, st.sampled_from([E.p, E.p, E.q, E.key, E.to]), NODES),
    st.tuples(NODES, st.sampled_from([E.p, E.q, E.key]), NODES),
    st.tuples(NODES, st.just(E.n), st.sampled_from(NUMBERS)),
    st.tuples(NODES, st.just(RDF.type), st.sampled_from([E.C, E.D])),
    st.sampled_from(SCHEMA + LIST),
)
TERMS = st.sampled_from(["ex:a", "ex:b", "ex:c", "ex:stranger"])
SENTENCES = st.builds("ex:link({} {})".format, TERMS, TERMS) | st.sampled_from(
    ["ex:lone(ex:c)", "ex:C ## ex:E", "Forall ?x ?y (ex:link(?y ?x) :- ex:link(?x ?y))"]
)
QUERIES = [
    "?x[ex:to -> ?y]",
    "ex:a[?p -> ?o]",
    "?x # ?c",
    "Or(?x[ex:far -> ?y] ?x[ex:count -> ?y] ?x[ex:copy -> ?y])",
    "And(?x[ex:n -> ?n] Naf ex:lone(?x))",
    "ex:lone(?x)",
    "ex:total(?s)",
    "?n = Count{?y | Exists ?x (?x[ex:to -> ?y])}",
    "And(?x = External(func:numeric-add(40 2)) ?x # ?c)",
    "?x[ex:items -> List(?y)]",
    "And(?x = ex:b ?x[ex:next -> ?y])",
    "SELECT ?x ?y { ?x ex:to ?y }",
]
CONCLUSIONS = st.one_of(
    st.builds("{}[ex:to -> {}]".format, TERMS, TERMS),
    st.builds("{} = {}".format, TERMS, TERMS),
    st.builds("{} # {}".format, TERMS, st.sampled_from(["ex:C", "ex:E", "rdfs:Resource"])),
    st.builds("Naf ex:lone({})".format, TERMS),
    st.just("77 # xs:integer"),
)
# These are about the data's files or the wording, and not about what follows.
IDLE = "not-given", "not-used", "no-constraint"


def codes(result):
    return {each.code for each in result.diagnostics} - set(IDLE)


def seen(result):
    """What has to agree. The names of blank nodes that the caller has not given need not."""
    match result:
        case rifxml.RifError():
            return type(result)
        case rifxml.Answers():
            rows = attempt(lambda: result.bindings)
            if isinstance(rows, rifxml.RifError):
                return len(result)
            return sorted([unnamed(term) for term in row.values()] for row in rows)
        case rifxml.Entailment():
            return result.answer, bool(result.proof), result.model is None
        case rifxml.Check():
            return len(result.violations)
    triples = sorted(list(map(unnamed, triple)) for triple in result)
    return triples, len(result)


def unnamed(term):
    return "_:" if isinstance(term, BNode) and len(term) > 1 else term.n3()


class Changes(RuleBasedStateMachine):
    def __init__(self, text, options):
        super().__init__()
        self.rules, self.options = rules(text), options
        self.graph, self.sentences = Graph(), set()
        self.graph += [(E.a, E.p, E.b), (E.b, E.q, E.c), (E.b, E.n, Literal(1))]
        self.reasoner = rifxml.Reasoner(self.rules, data=self.graph, **options)

    def teardown(self):
        self.reasoner.close()

    def agree(self, name, *arguments, **options):
        data = [self.graph, rules(" ".join(sorted(self.sentences)))]
        fresh = partial(getattr(rifxml, name), self.rules, data=data, **self.options)
        kept = getattr(self.reasoner, name)
        found, wanted = (attempt(partial(ask, *arguments, **options)) for ask in (kept, fresh))
        assert seen(found) == seen(wanted)
        # A single question may be worked from its goal, and so meet less to warn of.
        extra = {"undefined-value"} if name in ("query", "entails") else set()
        assert codes(wanted) <= codes(found) <= codes(wanted) | extra
        return found, wanted

    def agree_on_the_facts(self):
        ignores = "semantics" not in self.options or len(self.graph) % 2 == 0
        found, wanted = self.agree(
            "infer", new=len(self.graph) % 3 == 0, ignore_constraints=ignores
        )
        if isinstance(found, rifxml.Inference) and "profile" not in self.options:
            assert isomorphic(found.to_graph(), wanted.to_graph())

    @rule(triples=st.lists(TRIPLES, min_size=1, max_size=4))
    def add(self, triples):
        self.reasoner.add(triples)
        self.graph += triples
        self.agree_on_the_facts()

    @rule(owner=NODES, item=st.sampled_from(NAMES), node=st.sampled_from("lm").map(BNode))
    def add_a_list(self, owner, item, node):
        self.add([(owner, E.items, node), (node, RDF.first, item), (node, RDF.rest, RDF.nil)])

    @rule(data=st.data(), other=TRIPLES)
    def remove(self, data, other):
        triples = {other, data.draw(st.sampled_from(sorted(self.graph, key=repr) or [other]))}
        assert self.reasoner.remove(triples) == len(triples & set(self.graph))
        self.graph -= triples
        self.agree_on_the_facts()

    @rule(sentence=SENTENCES)
    def add_or_remove_text(self, sentence):
        if sentence in self.sentences:
            assert self.reasoner.remove(sentence) == 1
        else:
            self.reasoner.add(sentence)
        self.sentences ^= {sentence}
        self.agree_on_the_facts()

    @rule(question=st.sampled_from(QUERIES))
    def query(self, question):
        self.agree("query", question)

    @rule(conclusion=CONCLUSIONS, why=st.booleans())
    def entails(self, conclusion, why):
        self.agree("entails", conclusion, why=why)

    @rule()
    def check(self):
        self.agree("check")


CASES = [*((kind, "clingo") for kind in KINDS), *((kind, "duckdb") for kind in ON_DUCKDB)]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "engine"), CASES)
def test_it_agrees_with_a_fresh_run_at_every_step(kind, engine):
    text, options = KINDS[kind]
    weight = (4 if engine == "duckdb" else 1) * (4 if "profile" in options else 1)
    count = max(2, TRIALS // (8 * weight))
    machine = partial(Changes, text, options | {"engine": engine})
    # Shrinking a failure would take many minutes.
    chosen = settings(max_examples=count, stateful_step_count=16, phases=[Phase.generate])
    run_state_machine_as_test(machine, settings=chosen)
