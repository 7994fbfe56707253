"""The cases of conformance/imports.toml, on `infer` and on the source's own engine."""

import pytest

from conformance import imports
from rifxml.languages.jena import built_ins as jena
from rifxml.languages.n3 import built_ins as n3
from rifxml.languages.sparql.functions import FUNCTIONS
from rifxml.languages.swrl import built_ins as swrl
from rifxml.standard.names import LANGUAGES


def named(cases):
    found = (each for language in LANGUAGES for each in cases(language))
    return [pytest.param(each, id=f"{each['language']}: {each['name']}") for each in found]


@pytest.mark.parametrize("case", named(imports.constructs))
def test_a_construct(case):
    imports.run(case)


@pytest.mark.slow
@pytest.mark.parametrize("case", named(imports.built_in_cases))
def test_a_built_in(case):
    imports.run(case)


@pytest.mark.slow
@pytest.mark.parametrize("case", named(imports.for_an_engine))
def test_the_engine_agrees(case):
    if case["language"] not in imports.WITH_AN_ENGINE:
        pytest.skip("the engine is not installed: see .ci/run")
    imports.run_on_its_engine(case)


@pytest.mark.parametrize(("language", "table"), [("jena", jena), ("swrl", swrl)])
def test_each_built_in_has_a_case(language, table):
    tried = {table.BUILT_INS[each["built_in"]] for each in imports.built_in_cases(language)}
    assert tried == set(table.BUILT_INS.values())


def test_each_function_of_sparql_and_built_in_of_n3_has_a_case():
    tried = {each["built_in"] for e in ("sparql", "n3") for each in imports.built_in_cases(e)}
    assert {each for each in FUNCTIONS if ":" not in each} <= set(map(str.upper, tried))
    assert {each for each in n3.BUILT_INS if not each.startswith(("rx:", "e:"))} <= tried


def test_a_case_can_fail():
    case = imports.constructs("jena")[0]
    for wrong in {"derives": "ex:i ex:q ex:j ."}, {"outcome": "print"}, {"dialect": "BLD"}:
        with pytest.raises(AssertionError):
            imports.run(case | wrong)
