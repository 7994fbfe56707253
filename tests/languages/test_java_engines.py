"""On generated rules and data, Jena and Pellet derive what `infer` does."""

import pytest
import random_rules
import stratified
from hypothesis import given
from hypothesis import strategies as st
from support import needs_java

import rifxml
from conformance import exports, imports, swrl_text
from conformance.engines import ENGINES, in_own_words, inferred

pytestmark = [pytest.mark.slow, needs_java]
seeds = given(seed=st.integers(0, 2**32))


def on_pellet(source, data, expected):
    """What its runs give together. At random, Pellet 2.3 loses results, and seldom adds one.

    A run with more than is expected counts only if all the runs have more.
    """
    runs = []
    for _ in range(40):
        runs.append(imports.on_its_engine("swrl", source, data))
        sound = [each for each in runs if each <= expected]
        if sound and set().union(*sound) == expected:
            break
    return set().union(*(sound or runs))


@seeds
def test_from_jena(seed):
    generator = random_rules.Generator(seed)
    rules, data = generator.rules(generator.jena_rule), generator.jena_data()
    derived = imports.derived(rifxml.import_rules(text=imports.TURTLE + rules), data)
    assert derived == imports.on_its_engine("jena", imports.TURTLE + rules, data), (rules, data)


@seeds
def test_from_swrl_and_back(seed):
    generator = random_rules.Generator(seed)
    rules, data = generator.rules(generator.swrl_rule), generator.swrl_data()
    source = imports.TURTLE + swrl_text.as_turtle(rules) + swrl_text.declarations(rules)
    derived = imports.derived(document := rifxml.import_rules(text=source), data)
    assert derived == imports.derived(rifxml.import_rules(text=imports.TURTLE + rules), data)
    for each in source, imports.TURTLE + rifxml.export(document, "swrl").text:
        assert on_pellet(each, data, derived) == derived, (rules, data)


@pytest.mark.parametrize("target", ["swrl", "jena"])
@seeds
def test_to_either(target, seed):
    generator = random_rules.Generator(seed)
    rules = generator.rules(generator.rif_rule)
    rules += "".join(f" ex:{name} # owl:DatatypeProperty" for name in "abr")
    data = imports.TURTLE + generator.data(random_rules.WHOLE + random_rules.STRINGS)
    document = exports.document_of({"rules": rules})
    got = ENGINES[target](rifxml.export(document, target).text, data)
    assert in_own_words(got) == in_own_words(inferred(document, data)), (rules, data)


@seeds
def test_atoms_and_negations_to_jena(seed):
    generator = stratified.Generator(seed)
    rules, data = generator.rules(), exports.TURTLE + generator.data()
    document = exports.document_of({"rules": rules})
    try:
        result = rifxml.export(document, "jena")
    except rifxml.RifError as error:
        assert all("a Naf " in each.message for each in error.diagnostics), rules
        return
    got = ENGINES["jena"](result.text, data)
    is_warned = any("subject is a literal" in each.message for each in result.diagnostics)
    assert is_warned or got == inferred(document, data), rules
