"""On generated rules and data of mixed types, `infer` gives what Oxigraph, pySHACL and EYE do."""

from collections import Counter

import pytest
import random_n3
import random_queries
import random_shapes
import rdflib
import stratified
from hypothesis import given
from hypothesis import strategies as st

import rifxml
from conformance import engines, exports, imports
from conformance.engines import value_of

pytestmark = pytest.mark.slow
seeds = given(seed=st.integers(0, 2**32))
# With the plain values, only these warnings excuse a difference.
FEEDS, OF_OXIGRAPH = {"once", "too-late"}, {"absent", "ways"}


def imported(source):
    outcome, document = imports.outcome(source)
    assert outcome != "no", (source, document)
    return document, set(outcome.split(", ")) - {"yes"}


def counted(ntriples):
    """All blank nodes look alike, but each counts."""
    graph = rdflib.Graph().parse(data=ntriples, format="nt")
    return Counter(tuple(map(value_of, each)) for each in graph)


def compare_with_oxigraph(query, data, write, excuses):
    document, warnings = imported(imports.SPARQL + query)
    if warnings.isdisjoint(FEEDS):
        rules, file = rifxml.loads(document.to_ps()), write("d.ttl", imports.TURTLE + data)
        ours = counted(rifxml.infer(rules, data=file, new=True).to_nt())
        theirs = counted(engines.run_on_oxigraph(imports.SPARQL + query, imports.TURTLE + data))
        assert ours == theirs or warnings & excuses, (query, data)


@seeds
def test_patterns(write, seed):
    generator = random_queries.Generator(seed)
    compare_with_oxigraph(generator.query(), generator.data(), write, OF_OXIGRAPH | {"comparisons"})


@seeds
def test_expressions(write, seed):
    generator = random_queries.Generator(seed, random_queries.PLAIN + random_queries.ODD)
    excuses = {"comparisons", "spelling", "standard-form"}
    compare_with_oxigraph(generator.computation(), generator.pairs(), write, excuses)


@pytest.mark.skipif(not engines.HAS_PYSHACL, reason="pySHACL is in the extra oracles")
@seeds
def test_shapes(seed):
    generator = random_shapes.Generator(seed)
    source, data = imports.TURTLE + generator.shapes(), generator.data() + random_shapes.CLASSES
    document, _ = imported(source)
    assert imports.derived(document, data) == imports.on_its_engine("shacl", source, data), source


@pytest.mark.skipif(not engines.EYE, reason="the EYE reasoner is not installed")
@seeds
def test_n3(seed):
    generator = random_n3.Generator(seed, random_n3.VALUES)
    source, data = imports.TURTLE + generator.rules(), generator.data()
    document, _ = imported(source)
    assert imports.derived(document, data) == imports.on_its_engine("n3", source, data), source


@pytest.mark.parametrize("target", ["sparql", "n3"])
@seeds
def test_our_own_exports_come_back(target, seed):
    generator = stratified.Generator(seed)
    rules, data = generator.rules(), exports.TURTLE + generator.data()
    document = exports.document_of({"rules": rules})
    text = rifxml.export(document, target).text
    assert exports.imported_again(text, data) == engines.inferred(document, data), rules
