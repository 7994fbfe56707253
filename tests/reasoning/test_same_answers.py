"""On generated rule sets, nothing that should not matter changes an answer.

The rules have variable properties, arithmetic in recursion, several spellings of a value, lists,
and stratified Naf. All of them give finitely many facts.
"""

import random
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import rules, turtle

import rifxml
from rifxml.rules.switches import Pass, switched_off
from rifxml.syntax.files import Held

OBJECTS = ["ex:a", "ex:b", "ex:c"]
# Each is the same in RIF and in Turtle.
LITERALS = ["0", "1", "1.0", '"01"^^xs:int', "2", "2.00", "3", '"a"@en-GB', '"a"@en-gb']
LISTS = ["()", "(1)", "(1.0)", "(2 1)", "(ex:a (1))"]
# A rule for a property looks under Naf only at those of lower levels.
LEVELS = [["ex:p", "ex:q"], ["ex:r", "ex:s"], ["ex:t"]]
# Each example asks many questions.
few = settings(max_examples=settings().max_examples // 4)
seeds = st.integers(0, 2**32)


class Case(NamedTuple):
    facts: list[str]
    rules: list[tuple[str, list[str]]]
    triples: list[str]
    profile: str

    @property
    def document(self):
        written = [sentence(head, body) for head, body in self.rules]
        return rules("\n".join(self.facts + written))

    @property
    def options(self):
        data = Held("d.ttl", turtle("\n".join(self.triples)).encode())
        return {"data": data, "profile": self.profile, "timeout": 20}


def sentence(head, body):
    text = f"{head} :- And({' '.join(body)})"
    return f"Forall {' '.join(v for v in ('?x', '?y', '?k', '?v', '?w') if v in text)} ({text})"


def call(name, *arguments):
    return f"External({name}({' '.join(arguments)}))"


def rule(draw, level):
    """A head and its conditions."""
    pick = draw.choice
    own, lower = LEVELS[level], [each for keys in LEVELS[:level] for each in keys]
    key, source, other = pick(own), pick(own + lower), pick(own + lower)
    has = f"?x[{source} -> ?v]"
    below = call("pred:numeric-less-than", "?v", pick(["3", "4.0", "6"]))
    up = call("func:numeric-add", "?v", pick(["1", "1.0", "2"]))
    shapes = [
        (f"?x[{key} -> ?v]", [has]),
        (f"?y[{key} -> ?v]", [has, f"?y[{other} -> ?x]"]),
        (f"?x[{key} -> ?v]", [has, f"?y[{other} -> ?v]"]),
        (f"?x[{key} -> ?v]", [f"Or({has} And(?x[{other} -> ?w] ?v = ?w))"]),
        (f"?x[{key} -> ?v]", [has, f"Or(?x[{other} -> ?v] {below})"]),
        (f"?x[{key} -> {up}]", [f"?x[{key} -> ?v]", below]),
        (f"?x[{key} -> ?w]", [has, below, f"?w = {up}"]),
        (f"?x[{key} -> List(?v 1)]", [has, call("pred:is-literal-decimal", "?v")]),
        (f"?x[{key} -> ?v]", [f"?x[{source} -> List(?v | ?w)]"]),
        (f"?x[{key} -> ?w]", [has, "?v[rdf:first -> ?w]"]),
        (f"?x[{key} -> ?w]", [has, call("pred:list-contains", "?v", "?w")]),
        (f"?x[{key} -> ?v]", ["?x[?k -> ?v]", f"ex:level{level}(?k)"]),
        (f"?x[?k -> {up}]", ["?x[?k -> ?v]", f"ex:level{level}(?k)", below]),
    ]
    head, body = pick(shapes)
    if lower and pick([0, 1]):
        at_least = call("pred:numeric-greater-than-or-equal", "?v", "?m")
        denied = [
            f"?x[{pick(lower)} -> ?v]",
            f"Exists ?m (?x[{pick(lower)} -> ?m])",
            f"Exists ?m (And(?x[{pick(lower)} -> ?m] {at_least}))",
            f"?x[{pick(lower)} -> List(?v)]",
        ]
        body = [*body, f"Naf {pick(denied)}"]
    return head, body


def case(seed):
    draw = random.Random(seed)
    pick, keys = draw.choice, [each for level in LEVELS for each in level]
    statements = [
        (pick(OBJECTS), pick(keys + LEVELS[0] * 2), pick(LITERALS * 2 + LISTS + OBJECTS))
        for _ in range(draw.randint(5, 12))
    ]
    facts = [f"{s}[{p} -> {o.replace('(', 'List(')}]" for s, p, o in statements[::2]]
    facts += [f"ex:level{n}({key})" for n, level in enumerate(LEVELS) for key in level]
    triples = [" ".join(each) + " ." for each in statements[1::2]]
    named = "ex:a ex:q ex:L . ex:L rdf:first 1 ; rdf:rest () ."
    triples += [named, "ex:p rdfs:subPropertyOf ex:r ."][: pick([0, 0, 1, 2])]
    made = [rule(draw, pick([0, 0, 1, 1, 2])) for _ in range(draw.randint(1, 5))]
    if any("?k" in text for head, body in made for text in (head, *body)):
        # To the analysis a variable property is any property, so no Naf could be stratified.
        made = [(head, [c for c in body if not c.startswith("Naf")]) for head, body in made]
    return Case(facts, made, triples, pick(["simple", "simple", "rdfs"]))


def inferred(case):
    """The facts about the objects, as they are spelt."""
    lines = rifxml.infer(case.document, **case.options).to_ps().split("\n")
    facts = (line.strip() for line in lines if line.strip().startswith(tuple(OBJECTS)))
    return {each for each in facts if "[ex:" in each and "_b" not in each}


def answers(case, question):
    table = rifxml.query(case.document, question, **case.options).to_table()
    return [" ".join(row.split()) for row in table.split("\n")[1:-1]]


def everything(case):
    """What is found from the facts, and what from a goal."""
    return inferred(case), [answers(case, f"ex:a[{level[0]} -> ?v]") for level in LEVELS]


@pytest.mark.slow
@few
@given(seeds)
def test_no_pass_changes_an_answer(seed):
    own = case(seed)
    expected = everything(own)
    for passes in *zip(Pass), Pass:
        with switched_off(*passes):
            try:
                assert everything(own) == expected, passes
            except rifxml.CannotDecide as stop:
                # With no strata, a Naf does not end a recursion.
                assert Pass.SCHEMA_STRATA in passes, stop


@pytest.mark.slow
@few
@given(seeds)
def test_no_order_changes_an_answer(seed):
    own, draw = case(seed), random.Random(seed)

    def shuffled(items):
        return draw.sample(items, len(items))

    other = own._replace(
        facts=shuffled(own.facts),
        rules=shuffled([(head, shuffled(body)) for head, body in own.rules]),
        triples=shuffled(own.triples),
    )
    assert everything(other) == everything(own)


@pytest.mark.slow
@few
@given(seeds)
def test_no_unrelated_fact_changes_an_answer(seed):
    own = case(seed)
    decoy = 'ex:other(0.0 1.000 "2"^^xs:byte 3.0 4.00 5.0 "a"@EN-GB List(1.00) List(2.0 1))'
    other = own._replace(facts=[decoy, *own.facts], triples=["ex:z ex:z 1.0000 .", *own.triples])
    assert everything(other) == everything(own)


@pytest.mark.slow
@few
@given(seeds)
def test_each_way_of_asking_gets_the_same_answer(seed):
    own, draw = case(seed), random.Random(seed)
    facts, owner, key = inferred(own), draw.choice(OBJECTS), draw.choice(draw.choice(LEVELS))
    listed = {f for f in facts if f.startswith(f"{owner}[{key} ")}
    found = {f"{owner}[{key} -> {value}]" for value in answers(own, f"{owner}[{key} -> ?v]")}
    assert found <= listed

    def follows(premises, formula, **options):
        return rifxml.entails(premises, formula, **options).answer

    # `infer` lists each spelling, and `query` one of them.
    assert follows(rules(" ".join(found)), f"And({' '.join(listed)})") == "yes"
    for value in draw.sample([*LITERALS, "4", "5", "List(2 1)"], 4):
        formula = f"{owner}[{key} -> {value}]"
        expected = follows(rules(" ".join(listed)), formula)
        assert follows(own.document, formula, why=True, **own.options) == expected, formula


@pytest.mark.slow
@few
@given(seeds)
def test_rules_entail_their_own_output(seed):
    own = case(seed)
    graph = rifxml.infer(own.document, **own.options).to_nt()
    for conclusion in Held("out.nt", graph.encode()), f"And({' '.join(inferred(own))})":
        assert rifxml.entails(own.document, conclusion, **own.options).answer == "yes"


# For the passes that finite rules do not need: a question that only they decide.
NEEDS = {
    Pass.COUNTER_BOUNDS: (
        f"ex:n(0) Forall ?x (ex:n({call('func:numeric-add', '?x', '2')}) :- ex:n(?x))",
        "ex:n(7)",
        "no",
    ),
    Pass.DEFINITIONS: (
        f"Forall ?n (ex:f(?n) = {call('func:numeric-add', '?n', '1')})",
        "ex:f(1) = 3",
        "no",
    ),
    Pass.MAGIC_SETS: ("ex:n(0) Forall ?x (ex:n(ex:s(?x)) :- ex:n(?x))", "ex:n(ex:s(1))", "no"),
    Pass.ONE_STRANGER: (
        "Forall ?x (And(ex:p(?x ?x) ex:q(?x 1 2)))",
        "Exists ?x ?y (And(ex:p(?x ?y) ex:q(?x ?x ?y)))",
        "no",
    ),
    Pass.PARTIAL_MODELS: (
        "ex:n(0) Forall ?x (ex:n(ex:s(?x)) :- ex:n(?x))",
        "Exists ?x (ex:n(ex:s(?x)))",
        "yes",
    ),
}


@pytest.mark.parametrize("name", NEEDS, ids=lambda each: each.name)
def test_without_its_pass_a_question_is_left_open(name):
    text, formula, answer = NEEDS[name]
    assert rifxml.entails(rules(text), formula).answer == answer
    with switched_off(name):
        assert rifxml.entails(rules(text), formula, max_facts=500).answer == "cannot decide"


def test_without_its_pass_a_free_choice_is_left_open():
    choice = rules("Forall ?x (Or(ex:p(?x) Naf ex:p(?x)))")
    assert rifxml.entails(choice, "ex:p(1)", semantics="stable").answer == "no"
    with switched_off(Pass.FREE_CHOICES):
        assert rifxml.entails(choice, "ex:p(1)", semantics="stable").answer == "cannot decide"


@pytest.mark.parametrize(("formula", "answer"), [("ex:q(1)", "yes"), ("ex:q(2)", "no")])
def test_the_prover_agrees_on_horn_rules(formula, answer):
    horn = rules("ex:p(1.0) Forall ?x (ex:q(?x) :- ex:p(?x))")
    least = rifxml.entails(horn, formula, semantics="classical", why=True)
    with switched_off(Pass.HORN_RULES):
        proved = rifxml.entails(horn, formula, semantics="classical", why=True)
    assert (least.answer, proved.answer) == (answer, answer)
    assert ("Z3" in least.explanation(), "Z3" in proved.explanation()) == (False, True)
