"""On generated formulas, classical entailment is what `evaluate` finds in all small structures."""

import json
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EX, TRIALS, rules

import rifxml
from rifxml.rules.switches import Pass, switched_off

DIALECT = """
format = 1
parent = "fld"
prefixes.ex = "http://example.org/e#"
[signatures]
declare = ["small", "symbol{(term*) => atomic, (*->term) => atomic}"]
order = ["small < term", "symbol < term", "atomic < term"]
constants = "symbol"
symbols = { "1" = "small", "2" = "small", "?s" = "small", "?f" = "atomic" }
[semantics]
models = "classical"
"""
VALUES = {
    "two": ("'two'", "f t"),
    "three": ("'three'", "f u t"),
    "four": ("'four'", "f u i t"),
    # Here a join can reach a value that none of its parts does.
    "five": (
        "{order = ['f < a < t', 'f < b < t', 'f < c < t'], negation = {a = 'b', c = 'c'}}",
        "f a b c t",
    ),
}
# Facts that are free of each other, and formulas whose values depend on no others.
FAMILIES = [
    (["ex:p()"], ["ex:p()"]),
    (["ex:a # ex:C"], ["ex:a # ex:C"]),
    (["ex:D ## ex:E"], ["ex:D ## ex:E"]),
    (["ex:b(n -> 1 n -> 2)"], ["ex:b(n -> 1 n -> 2)", "ex:b(n -> 2 n -> 1)"]),
    (["ex:in(ex:o[1 -> 1 2 -> 2])"], ["ex:in(ex:o[1 -> 1 2 -> 2])", "ex:in(ex:o[2 -> 2 1 -> 1])"]),
    (["ex:o[3 -> 1]", "ex:o[3 -> 2]"], ["ex:o[3 -> 1]", "ex:o[3 -> ?s]", "ex:o[3 -> 2 3 -> ?s]"]),
    (["ex:r(1)", "ex:r(2)"], ["ex:r(2)", "ex:r(?s)", "ex:r(?s)", "?s = 1"]),
    ([], ["1 = 2", "External(ex:db[3 -> 1])", "External(ex:db[3 -> 2 4 -> 1])"]),
]
EXTERNALS = {EX["ex"] + "db": lambda key, value: value == 1}
# With this premise, the structures that are enumerated are all that matter.
ONLY_TWO = "Forall ?s (Or(?s = 1 ?s = 2))"
# The variables of `evaluate` range only over what is mentioned, so each instance has to be.
OPEN = ["?s", *dict.fromkeys(each for _, own in FAMILIES for each in own if "?s" in each)]
DOMAIN = [each.replace("?s", number) for each in OPEN for number in "12"]


def formula(draw, leaves, depth):
    kind = draw.choice(["leaf", "term", "Neg", "Neg", "And", "Or", "Or", ":-", "Forall", "Exists"])
    if kind in ("leaf", "term") or not depth:
        leaf = draw.choice(leaves)
        if kind == "term" and "External" not in leaf:
            return f"Exists ?f (And(?f = {{{leaf}}} ?f))"
        return leaf
    first, second = (formula(draw, leaves, depth - 1) for _ in "ab")
    if kind == "Neg":
        return f"Neg {{{first}}}"
    if kind == ":-":
        return f"{{And({first}) :- And({second})}}"
    return f"{kind}({{{first}}} {{{second}}})" if kind in ("And", "Or") else f"{kind} ?s ({first})"


def case(draw, most_facts):
    facts, leaves = [], []
    for own, formulas in draw.sample(FAMILIES, len(FAMILIES)):
        if len(facts + own) <= most_facts:
            facts, leaves = facts + own, leaves + formulas * (1 + 2 * bool(own))
    bound = (f"{draw.choice(['Forall', 'Exists'])} ?s ({formula(draw, leaves, 3)})" for _ in "abc")
    conclusion, *premises = bound
    return facts, " ".join([ONLY_TWO, *premises[: draw.randint(1, 2)]]), conclusion


def structures(write, facts, names):
    for chosen in product(names, repeat=len(facts)):
        listed = {n: [f for f, own in zip(facts, chosen, strict=True) if own == n] for n in names}
        lines = [f"facts.{name} = {json.dumps(own)}" for name, own in listed.items()]
        start = [f"prefixes.ex = '{EX['ex']}'", f"domain = {json.dumps(DOMAIN)}"]
        yield write("s.toml", "\n".join(start + lines))


def compare_with_evaluate(write, values, draw, most_facts):
    lattice, names = VALUES[values][0], VALUES[values][1].split()
    facts, premises, conclusion = case(draw, most_facts)
    dialect = write("d.toml", f"{DIALECT}truth_values = {lattice}")
    options = {"dialect": dialect, "externals": EXTERNALS}
    stated, asked = rules(premises), rules(conclusion)
    values_in_models = {
        rifxml.evaluate(asked, each, **options).value
        for each in structures(write, facts, names)
        if rifxml.evaluate(stated, each, **options).value == "t"
    }
    result = rifxml.entails(stated, conclusion, **options)
    assert result.answer == ("yes" if values_in_models <= {"t"} else "no"), (premises, conclusion)
    assert result.reason is None or not values_in_models


# Hypothesis draws only the seed: its own first examples would be too simple to tell anything.
SEEDED = st.randoms(use_true_random=True)


@pytest.mark.parametrize("values", ["two", "four"])
@settings(max_examples=max(TRIALS // 13, 1))
@given(draw=SEEDED)
def test_a_conclusion_follows_if_it_is_t_in_each_model(write, values, draw):
    compare_with_evaluate(write, values, draw, most_facts=2)


@pytest.mark.slow
@pytest.mark.parametrize("values", VALUES)
@settings(max_examples=max(TRIALS // 3, 1))
@given(draw=SEEDED)
def test_more_conclusions_in_each_lattice(write, values, draw):
    compare_with_evaluate(write, values, draw, most_facts=3 if values in ("two", "three") else 2)


def horn_case(draw):
    """Rules over few symbols, so that they often meet, and a conclusion."""
    shapes = ["ex:p(%s)", "ex:b(m -> %s n -> 1)", "%s # ex:C", "ex:a[1 -> %s]", "%s = ex:c"]
    shapes = draw.sample(shapes, 3)

    def atom(*terms):
        return draw.choice(shapes) % draw.choice(terms)

    def fact():
        return atom("1", "ex:a", "ex:a")

    def rule():
        variable = draw.choice(["?s", "?x"])
        # Each branch of an Or has to bind the variable, or the rule engine may not decide.
        both = f"And({atom(variable)} {atom(variable, '1')})"
        condition = draw.choice([both, f"Or({atom(variable)} {atom(variable)})"])
        return f"Forall {variable} ({atom(variable, 'ex:a')} :- {condition})"

    premises = [fact(), fact(), rule(), rule()]
    conclusions = [fact(), f"Or({fact()} {fact()})", f"Exists ?s ({atom('?s')})"]
    return " ".join(premises), draw.choice(conclusions)


@pytest.mark.slow
@settings(max_examples=max(TRIALS // 2, 1))
@given(values=st.sampled_from(["three", "four", "five"]), draw=SEEDED)
def test_the_least_model_of_horn_rules_speaks_for_any_truth_values(write, values, draw):
    premises, conclusion = horn_case(draw)
    options = {"dialect": write("d.toml", f"{DIALECT}truth_values = {VALUES[values][0]}")}
    usual = rifxml.entails(rules(premises), conclusion, **options).answer
    with switched_off(Pass.HORN_RULES):
        proved = rifxml.entails(rules(premises), conclusion, **options).answer
    assert usual == proved != "cannot decide", (premises, conclusion)
