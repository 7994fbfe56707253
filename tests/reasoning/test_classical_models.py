"""On generated formulas, classical entailment is what `evaluate` finds in all small structures."""

import json
import random
from itertools import product

import pytest
from support import EX, TRIALS, rules

import rifxml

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
        yield write("s.toml", "\n".join([f"prefixes.ex = '{EX['ex']}'", *lines]))


def seeds():
    return [pytest.param(n, marks=[pytest.mark.slow] * (n > 1)) for n in range(TRIALS // 2)]


@pytest.mark.parametrize("seed", seeds())
@pytest.mark.parametrize("values", VALUES)
def test_a_conclusion_follows_if_it_is_t_in_each_model(write, values, seed):
    lattice, names = VALUES[values][0], VALUES[values][1].split()
    facts, premises, conclusion = case(random.Random(f"{values}{seed}"), 2 + (len(names) < 4))
    dialect = write("d.toml", f"{DIALECT}truth_values = {lattice}")
    options = {"dialect": dialect, "externals": EXTERNALS}
    given, asked = rules(premises), rules(conclusion)
    values_in_models = {
        rifxml.evaluate(asked, each, **options).value
        for each in structures(write, facts, names)
        if rifxml.evaluate(given, each, **options).value == "t"
    }
    result = rifxml.entails(given, conclusion, **options)
    assert result.answer == ("yes" if values_in_models <= {"t"} else "no"), (premises, conclusion)
    assert result.reason is None or not values_in_models
