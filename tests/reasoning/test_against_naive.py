"""On generated rule sets, each way of asking agrees with a naive evaluator and with `evaluate`."""

import json
import random

import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import read

import rifxml

KINDS = {
    "horn": {},
    "negation": {"negation": True},
    "equality": {"equality": True},
    "computed": {"computed": True, "negation": True},
    "both": {"equality": True, "negation": True},
}
# Each example starts several solvers.
fewer = settings(max_examples=settings().max_examples // 3)
seeds = st.integers(0, 2**32)


def case(seed, kind):
    """The first sentence is on line 2."""
    generator = naive.Generator(random.Random(seed), **KINDS[kind])
    rules = generator.rules()
    document = read("Group(\n" + "\n".join(map(naive.sentence, rules)) + "\n)")
    try:
        return generator, rules, document, naive.Model(rules)
    except naive.Inconsistent:
        return generator, rules, document, None


def lines(inference):
    rows = (row.strip() for row in inference.to_ps().split("\n") if row.startswith("    "))
    return {row.replace(")#", ") # ").replace("#", " # ").replace("  ", " ") for row in rows}


@pytest.mark.parametrize("kind", KINDS)
@fewer
@given(seed=seeds)
def test_infer(kind, seed):
    _, _, document, model = case(seed, kind)
    if model is None:
        with pytest.raises(rifxml.CannotDecide, match="inconsistent"):
            rifxml.infer(document)
        return
    found = {line for line in lines(rifxml.infer(document)) if " = " not in line}
    assert found == set(map(naive.text, model.written()))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@fewer
@given(seed=seeds)
def test_query_and_entails(kind, seed):
    generator, _, document, model = case(seed, kind)
    goal = "And", generator.atom(["?x", "?x", *naive.CONSTANTS], 3)
    goal += (generator.condition(sorted(naive.free(goal)), 3, 1),) * generator.draw.choice([0, 1])
    closed = ("Exists", "?x", goal) if naive.free(goal) else goal
    expected = model is None or model.holds(closed, {})
    for why in False, True:
        result = rifxml.entails(document, naive.text(closed), why=why)
        assert result.answer == ("yes" if expected else "no"), result.reason
    if model is not None and naive.free(goal):
        values = [
            each
            for each in {*model.domain(), *naive.CONSTANTS}
            if model.holds(goal, {"?x": model.value(each)})
        ]
        table = rifxml.query(document, naive.text(goal)).to_table()
        assert sorted(table.split("\n")[1:-1]) == sorted(map(naive.text, values))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["horn", "computed"])
def test_evaluate_finds_the_facts_to_be_a_model(kind, write):
    @fewer
    @given(seeds)
    def check(seed):
        document = case(seed, kind)[2]
        facts = sorted(lines(rifxml.infer(document)))
        path = write("s.toml", f"facts.t = {json.dumps(facts)}")
        assert rifxml.evaluate(document, path).value == "t"

    check()


def walk(steps):
    for step in steps:
        yield step
        yield from walk(step.premises)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["horn", "negation", "computed", "equality"])
@fewer
@given(seed=seeds)
def test_each_step_of_a_proof_follows_by_its_rule(kind, seed):
    generator, rules, document, model = case(seed, kind)
    if model is None:
        return
    by_text = {naive.text(fact): fact for fact in model.written()}
    by_text |= {f"{a} = {b}": ("=", a, b) for a in naive.CONSTANTS for b in naive.CONSTANTS}
    derived = sorted(model.written() - {head for head, body in rules if body is None}, key=str)
    wanted = generator.draw.choice(derived or [rules[0][0]])
    proof = rifxml.entails(document, naive.text(wanted), why=True).proof

    def fact_of(step):
        return by_text[step.fact.replace(")#", ") # ").replace("#", " # ").replace("  ", " ")]

    def given_only(steps):
        """A model of nothing but these steps' facts, whose Naf is that of the whole model."""
        small = naive.Model(
            [(fact_of(each), None) for each in steps if each.kind in ("given", "rule")]
        )
        holds, everything = small.holds, {*model.domain(), *naive.CONSTANTS}
        small.domain = lambda: set(map(small.value, everything))
        small.holds = lambda f, given: (model.holds if f[0] == "Naf" else holds)(f, given)
        return small

    small = given_only(walk(proof) if kind == "equality" else proof)
    assert small.holds(wanted, {})
    for step in walk(proof):
        if step.kind in ("given", "rule"):
            head, body = rules[step.line - 2]
            assert (body is None) == (step.kind == "given") or body == ("And",)
            small, (name, *terms) = given_only(step.premises), fact_of(step)
            assert (name, *map(small.value, terms)) in set(small.conclusions(head, body)), step
