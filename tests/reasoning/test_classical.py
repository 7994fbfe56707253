"""What the prover makes of truth values, sorts, and formulas as terms."""

import pytest
from support import EX, rules

import rifxml

E = EX["ex"]


@pytest.fixture
def dialect(write):
    def written(values="two", more=""):
        start = f"format = 1\nparent = 'fld'\nprefixes.ex = '{E}'\n"
        return write("d.toml", f"{start}[semantics]\ntruth_values = '{values}'\n{more}")

    return written


def entails(premises, conclusion, **options):
    return rifxml.entails(rules(premises), conclusion, semantics="classical", **options)


def new_facts(premises, **options):
    text = rifxml.infer(rules(premises), semantics="classical", new=True, **options).to_ps()
    return {line.strip() for line in text.splitlines() if line.startswith("    ")}


@pytest.mark.parametrize(
    ("premises", "conclusion", "answers"),
    [
        ("ex:q()", "Or(ex:p() Neg ex:p())", "yes no no"),
        ("ex:q() :- ex:p() ex:q() :- Neg ex:p()", "ex:q()", "yes no no"),
        ("Or(ex:p() ex:q()) ex:r() :- ex:p() ex:r() :- ex:q()", "ex:r()", "yes yes yes"),
        # With four values, p can be u and q can be i.
        ("Or(ex:p() ex:q())", "Or({ex:p() :- And()} {ex:q() :- And()})", "yes yes no"),
        # Only the structures in which the premises are t are models.
        ("Or(ex:p() ex:q()) Neg ex:p()", "ex:q()", "yes yes yes"),
    ],
)
def test_entailment_with_two_three_and_four_truth_values(dialect, premises, conclusion, answers):
    each = (dialect(values) for values in ("two", "three", "four"))
    assert [entails(premises, conclusion, dialect=d).answer for d in each] == answers.split()


def test_a_fact_is_listed_only_if_it_is_t_in_every_model(dialect):
    premises = "ex:q() :- ex:p() ex:q() :- Neg ex:p() Neg ex:r() ex:r() :- ex:s()"
    assert new_facts(premises) == {"ex:q()", "Neg ex:s()"}
    assert new_facts(premises, dialect=dialect("three")) == {"Neg ex:s()"}


def test_a_supplied_predicate_may_name_a_truth_value(dialect):
    options = {"dialect": dialect("four"), "externals": {E + "is": lambda name: name}}
    assert entails("", 'Or(External(ex:is("u")) Neg External(ex:is("i")))', **options)
    assert entails("", 'Neg External(ex:is("u"))', **options).answer == "no"
    with pytest.raises(rifxml.RifError, match="only the prover"):
        entails("", 'External(ex:is("u"))', **options)
