"""On generated orders, aggregates are those of Oxigraph's GROUP BY, and those of `evaluate`."""

import csv
import json

import orders
import pyoxigraph
import pytest
from support import EX, TRIALS, XS, rules, turtle

import rifxml
from rifxml.standard.names import STANDARD_PREFIXES

SEEDS = [pytest.param(n, marks=[pytest.mark.slow] * (n != 3)) for n in range(TRIALS)]
PRICE, ROW = "Exists ?o (?o[ex:by -> ?c ex:price -> ?p])", "?o ex:by ?c ; ex:price ?p"
# A rule, and the query that gives the same rows. Each has a place for the aggregate's name.
GROUPINGS = {
    "groups": (
        f"?c[ex:%s -> %s{{?p [?c] | {PRICE}}}]",
        f"SELECT ?c (%s(?p) AS ?n) {{ {ROW} }} GROUP BY ?c",
    ),
    "distinct": (
        f"?c[ex:%s -> %s{{?p [?c] | And({PRICE})}}]",
        f"SELECT ?c (%s(DISTINCT ?p) AS ?n) {{ {ROW} }} GROUP BY ?c",
    ),
    "pairs": (
        "?c[ex:%s -> %s{?p [?c ?d] | Exists ?o (?o[ex:by -> ?c ex:for -> ?d ex:price -> ?p])}]",
        f"SELECT ?c (%s(?p) AS ?n) {{ {ROW} ; ex:for ?d }} GROUP BY ?c ?d",
    ),
    "whole": (
        "ex:shop[ex:%s -> %s{?p | Exists ?o (?o[ex:price -> ?p])}]",
        "SELECT (ex:shop AS ?c) (%s(?p) AS ?n) (COUNT(*) AS ?size) { ?o ex:price ?p }",
    ),
    # GROUP BY makes no empty group, so each customer has a query of its own.
    "empty": (
        f"?c[ex:%s -> %s{{?p | {PRICE}}}] :- ?c # ex:Customer",
        "SELECT * { ?c a ex:Customer "
        + " UNION ".join(
            f"{{ SELECT (ex:c{n} AS ?c) (%s(?p) AS ?n) (COUNT(*) AS ?size)"
            f" {{ ?o ex:by ex:c{n} ; ex:price ?p }} }}"
            for n in range(4)
        )
        + "}",
    ),
}


def number(literal):
    """Its primitive type and its size. Oxigraph keeps 18 digits of a quotient."""
    kind = literal.datatype.value.removeprefix(XS)
    digits = 6 if kind == "float" else 14
    return kind if kind in ("float", "double") else "decimal", f"{float(literal.value):.{digits}g}"


def stored(text):
    store = pyoxigraph.Store()
    store.load(text, pyoxigraph.RdfFormat.TURTLE)
    return store


@pytest.mark.parametrize("seed", SEEDS)
def test_against_group_by(seed, write):
    data = turtle(orders.triples(orders.facts(seed, orders.numbers(seed))))
    sentences, expected, store = [], set(), stored(data)
    for name, (rule, query) in GROUPINGS.items():
        for function in orders.SPARQL_HAS:
            sentences.append(f"Forall ?c ?d ({rule % (name + function, function)})")
            for row in store.query(query.replace("%s", function), prefixes=EX):
                # SPARQL says that the average of nothing is 0.
                is_empty = row["size"] is not None and row["size"].value == "0"
                if row["n"] is not None and not (is_empty and function == "Avg"):
                    expected.add((row["c"].value, EX["ex"] + name + function, number(row["n"])))
    found = rifxml.infer(rules(" ".join(sentences)), data=write("d.ttl", data), new=True).to_nt()
    assert {(s.value, p.value, number(o)) for s, p, o, _ in stored(found)} == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_against_evaluate(seed, write):
    """A rule is true of what `infer` derives by it, and false if any one of those facts is gone."""
    prices = orders.numbers(seed) + orders.NO_NUMBERS * (seed % 3 == 0)
    given = [each.as_rif() for each in orders.facts(seed, [*prices, "2.0", "0.1e0", "1e16"])]
    sentences = list(orders.rules(seed, orders.FUNCTIONS))
    answers = rifxml.query(rules(" ".join(given + sentences)), "?s[?k -> ?v]")
    _, *rows = csv.reader(answers.to_csv().splitlines())
    prefixes = "".join(f'{name} = "{stem}"\n' for name, stem in (STANDARD_PREFIXES | EX).items())

    def value(document, facts):
        text = f"[prefixes]\n{prefixes}[facts]\nt = {json.dumps(given + facts)}"
        return rifxml.evaluate(document, write("s.toml", text)).value

    for place, sentence in enumerate(sentences):
        document = rules(sentence)
        derived = [f"{s}[{k} -> {v}]" for s, k, v in rows if k.endswith(f"#r{place}>")]
        assert value(document, derived) == "t", sentence
        for fact in derived:
            assert value(document, [e for e in derived if e != fact]) == "f", (sentence, fact)


def test_the_variable_of_an_aggregate_groups_one_inside_it():
    given = rules("ex:p(ex:a 1) ex:p(ex:a 2) ex:p(ex:b 3) ex:p(ex:c 4)")
    answers = rifxml.query(given, "?n = Count{?g | 1 = Count{?x | ex:p(?g ?x)}}")
    assert (answers.rows, answers.diagnostics) == ([{"n": 2}], [])


def test_a_group_whose_only_member_is_the_count_of_nothing():
    given = rules('ex:by(ex:o1 "ann") ex:by(ex:o2 "bob") ex:item(ex:o1 ex:tea)')
    items = "Exists ?o (And(ex:by(?o ?c) ?k = Count{?i | ex:item(?o ?i)}))"
    answers = rifxml.query(given, f"?n = Sum{{?k [?c] | {items}}}")
    assert {row["c"]: row["n"] for row in answers.rows} == {"ann": 1, "bob": 0}


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("?n = Max{?k [?c] | ?k = Count{?o | ex:by(?o ?c)}}", "an aggregate inside another"),
        (
            "?n = Min{?k [?c] | Or(ex:rank(?c ?k) ?k = Count{?o | ex:by(?o ?c)})}",
            "an aggregate inside another",
        ),
        ("And(Or(ex:c(?c) ex:all()) ?n = Count{?o | ex:by(?o ?c)})", "some branches of an Or"),
    ],
)
def test_doubt_about_empty_groups_is_refused(condition, cause):
    given = rules(f"ex:by(ex:o ex:ann) Forall ?c ?n (ex:r(?c ?n) :- {condition})")
    with pytest.raises(rifxml.CannotDecide, match=rf"grouping by \?c, which only {cause}"):
        rifxml.infer(given)


def test_a_sum_that_is_a_double_is_not_rounded_as_a_float():
    given = rules('ex:p(4000000000) ex:p("0.25"^^xs:float) ex:p(-8e0)')
    assert rifxml.query(given, "?n = Sum{?x | ex:p(?x)}").rows == [{"n": 3999999992.25}]


def test_an_equation_in_an_or_binds_a_group_and_an_instance():
    way = "ex:start(?x) Or(?x = ?y ex:step(?x ?y))"
    document = rules(f"""ex:start(1) ex:step(1 2) ex:item(2 5)
        Forall ?x ?y ?n (ex:size(?y ?n) :- And({way} ?n = Count{{?i [?y] | ex:item(?y ?i)}}))
        Forall ?x ?y (Exists ?new (ex:copy(?y ?new)) :- And({way}))""")
    assert rifxml.query(document, "ex:size(?y ?n)").rows == [{"y": 1, "n": 0}, {"y": 2, "n": 1}]
    assert len(rifxml.query(document, "ex:copy(?y ?new)").rows) == 2
