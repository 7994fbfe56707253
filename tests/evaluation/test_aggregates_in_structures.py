"""What is particular to aggregates in a structure. Generated rules are in tests/reasoning."""

import json

import pytest

import rifxml
from rifxml.standard.names import STANDARD_PREFIXES

FACTS = ["_p(_a 1)", "_p(_a 2)", "_p(_b 2)", "_is(_c)", "_mixed(1)", "_mixed(_a)"]
ALL = "{?x | Exists ?g (_p(?g ?x))}"
NONE = "{?x | _none(?x)}"


@pytest.fixture
def run(write):
    def evaluation(text, facts=FACTS, before="", after=""):
        path = write("s.toml", f"{before}\n[facts]\nt = {json.dumps(facts)}\n{after}")
        return rifxml.evaluate(rifxml.loads(text, prefixes=STANDARD_PREFIXES), path)

    return evaluation


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (f"And(Count{ALL} = 3 Sum{ALL} = 5 Prod{ALL} = 4 Min{ALL} = 1 Max{ALL} = 2)", "t"),
        (f"And(Set{ALL} = List(1 2) Bag{ALL} = List(1 2 2) Avg{{?x | _p(_a ?x)}} = 1.5)", "t"),
        (f"And(Count{NONE} = 0 Sum{NONE} = 0 Prod{NONE} = 1 Set{NONE} = List())", "t"),
        (f"Exists ?n (Or(?n = Min{NONE} ?n = Max{NONE} ?n = Avg{NONE}))", "f"),
        (f"Naf Max{NONE} = 1", "t"),
        (f"_is(Max{NONE})", "f"),
        (f"Group(_is(Max{NONE}))", "t"),
        (f"Group(_is(Count{NONE}))", "f"),
        (f"Exists ?n (?n = External(func:numeric-add(10 Sum{ALL})))", "t"),
        ("Exists ?g (0 = Count{?x [?g] | _p(?g ?x)})", "f"),
        ("Exists ?g (And(_is(?g) 0 = Count{?x | _p(?g ?x)}))", "t"),
        ("Count{?x | Naf _mixed(?x)} = 4", "t"),  # _b, _c, 2 and 4
    ],
)
def test_a_value(run, text, value):
    found = run(text)
    assert (found.value, found.diagnostics) == (value, [])


def test_equal_terms_are_one_member(run):
    assert run("Sum{?x | _p(?x)} = 3", ["_p(_a)", "_p(_b)", "_a = _b", "_b = 3"])


def test_a_variable_of_the_structure_groups(run):
    assert run("Count{?x [?g] | _p(?g ?x)} = 0", after='[variables]\ng = "_c"')


@pytest.mark.parametrize(
    ("text", "value", "code", "what"),
    [
        ("Exists ?n (?n = Sum{?x | _mixed(?x)})", "f", "undefined-value", "holds _a"),
        ("Count{?x | _p(?g ?x)} = 3", "t", "unlisted-variable", "?g occurs only"),
    ],
)
def test_a_warning(run, text, value, code, what):
    found = run(text)
    (warning,) = found.diagnostics
    assert (found.value, warning.code, what in warning.message) == (value, code, True)


def test_an_uncertain_bag_is_refused(run):
    three = {"before": 'truth_values = "three"', "after": 'u = ["_p(_c 3)"]'}
    assert run("Count{?x | _p(_a ?x)} = 2", **three)
    with pytest.raises(rifxml.RifError, match="Count .* its condition is u for a member"):
        run(f"Count{ALL} = 3", **three)


def test_an_equation_that_concludes_no_value_is_refused(run):
    with pytest.raises(rifxml.RifError, match="this Max has no value"):
        run(f"Group(Max{NONE} = 1)")
