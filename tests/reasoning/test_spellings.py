"""A copied literal keeps its spelling, and a computed one has its built-in's type."""

import pytest
from support import rules, turtle

import rifxml

# Each value stands first in another spelling, in a fact that no rule reads.
DECOYS = """ex:decoy(5.0 "2"^^xs:byte "a"^^xs:token "P0M"^^xs:yearMonthDuration "Colour"@EN-gb
    List(5.0) ex:f(5.0) "1"^^xs:boolean 1.50e0 "2020-01-01T12:00:00.00Z"^^xs:dateTimeStamp)"""
SPELLINGS = [
    "5.00",
    '"5"^^xs:int',
    '"a"',
    '"PT0S"^^xs:dayTimeDuration',
    '"Colour"@en-GB',
    "List(5.00)",
    "ex:f(5.000)",
    '"true"^^xs:boolean',
    '"2020-01-01T12:00:00+00:00"^^xs:dateTime',
]
COPIES = {
    "plain": "Forall ?v (ex:out(?v) :- ex:in(?v))",
    "through =": "Forall ?v ?w (ex:out(?w) :- And(?w = ?v ex:in(?v)))",
    "through an Or": "Forall ?v (ex:out(?v) :- Or(ex:none(?v) ex:in(?v)))",
    "through a circle": """Forall ?v (ex:mid(?v) :- Or(ex:in(?v) ex:out(?v)))
        Forall ?v (ex:out(?v) :- ex:mid(?v))""",
    "through a term": """Forall ?v (ex:mid(ex:g(?v)) :- ex:in(?v))
        Forall ?v (ex:out(?v) :- ex:mid(ex:g(?v)))""",
    "through a list": """Forall ?v (ex:out(External(func:get(External(func:reverse(List(?v 7))) 1)))
        :- ex:in(?v))""",
    "under another name": "ex:in = ex:source Forall ?v (ex:out(?v) :- ex:source(?v))",
    "by an action": "Forall ?v (If ex:in(?v) Then Do(Assert(ex:out(?v))))",
    "by an action variable": """Forall ?v (If ex:in(?v) Then
            Do(Assert(ex:o[ex:k -> ?v]) Assert(ex:go())))
        If ex:go() Then Do((?w ex:o[ex:k -> ?w]) Assert(ex:out(?w)))""",
}


def listed(document, **options):
    lines = rifxml.infer(document, **options).to_ps().split("\n")
    return [line.strip() for line in lines if line.startswith("    ex:out")]


def answers(document, question, **options):
    return rifxml.query(document, question, **options).to_table().split("\n")[1:-1]


@pytest.mark.parametrize("copy", COPIES)
@pytest.mark.parametrize("literal", SPELLINGS)
def test_a_copy_keeps_its_spelling(copy, literal):
    document = rules(f"{DECOYS} ex:in({literal}) {COPIES[copy]}")
    assert listed(document) == [f"ex:out({literal})"]
    assert answers(document, "ex:out(?v)") == [literal]


@pytest.mark.parametrize(
    ("semantics", "more"),
    [("stable", "Or(ex:a() ex:b())"), ("well-founded", "ex:a() :- Naf ex:a()")],
)
def test_so_it_does_under_each_semantics(semantics, more):
    document = rules(f"{DECOYS} ex:in(5.00) {COPIES['plain']} {more}")
    assert listed(document, semantics=semantics) == ["ex:out(5.00)"]
    assert answers(document, "ex:out(?v)", semantics=semantics) == ["5.00"]


@pytest.mark.parametrize(
    ("call", "result"),
    [
        ("func:numeric-add(2 3)", "5"),
        ('func:string-length("ab")', "2"),
        ('func:lower-case("A")', '"a"'),
        ('xs:long("05")', '"5"^^xs:long'),
        ("xs:decimal(5)", '"5"^^xs:decimal'),
        ("xs:boolean(1)", '"true"^^xs:boolean'),
        ('xs:yearMonthDuration("P0Y")', '"P0M"^^xs:yearMonthDuration'),
        ('xs:dateTime("2020-01-01T12:00:00Z")', '"2020-01-01T12:00:00Z"^^xs:dateTime'),
    ],
)
def test_a_computed_value_has_its_built_ins_type(call, result):
    assert listed(rules(f"{DECOYS} ex:out(External({call}))")) == [f"ex:out({result})"]


@pytest.mark.parametrize("body", ["?x[ex:t -> ?v] ex:allowed(?v)", "ex:allowed(?v) ?x[ex:t -> ?v]"])
def test_a_join_is_by_value_and_gives_one_spelling(body):
    text = f"ex:allowed(5) ex:a[ex:t -> 5.00] Forall ?x ?v (ex:out(?x ?v) :- And({body}))"
    assert listed(rules(text)) == ["ex:out(ex:a 5.00)"]


def test_each_spelling_of_a_fact_is_copied_but_is_one_answer():
    document = rules(f"ex:in(5.0) ex:in(5) {COPIES['plain']}")
    assert listed(document) == ["ex:out(5)", "ex:out(5.0)"]
    assert answers(document, "ex:out(?v)") == ["5"]


def test_one_fact_can_have_two_spellings_of_a_value():
    assert listed(rules("ex:out(1 1.0 1.00)")) == ["ex:out(1 1.0 1.00)"]


def test_a_proof_shows_the_facts_as_they_were_given(write):
    data = write("d.ttl", turtle("ex:a ex:t 5 . ex:b ex:t 5.00 ."))
    proof = rifxml.entails(rules(""), "ex:b[ex:t -> 5]", data=data, why=True).proof
    assert [step.fact for step in proof] == ["ex:b[ex:t -> 5.00]"]


def test_an_external_sees_only_the_value():
    text = {"urn:text": lambda value: f"{type(value).__name__} {value}"}
    question = 'And(?a = External(<urn:text>(2.5)) ?b = External(<urn:text>("P1D"^^xs:duration)))'
    for facts in "", 'ex:p(2.500 "PT24H"^^xs:dayTimeDuration)':
        rows = rifxml.query(rules(facts), question, externals=text).rows
        assert rows == [{"a": "Decimal 2.5", "b": "DayTimeDuration P1D"}]


def test_only_a_condition_that_matches_twin_instants_draws_a_warning():
    facts = 'ex:p("12:00:00Z"^^xs:time) ex:q("13:00:00+01:00"^^xs:time)'
    assert rifxml.query(rules(facts), "And(ex:p(?s) ex:q(?t))").diagnostics == []
    joined = rifxml.query(rules(facts), "And(ex:p(?t) ex:q(?t))")
    assert (len(joined), [each.code for each in joined.diagnostics]) == (0, ["two-zones"])


def test_an_item_is_spelt_as_in_its_own_list(write):
    data = write("d.ttl", turtle("ex:a ex:p (1 5) . ex:b ex:p (1 5.00) ."))
    text = """ex:c[ex:p -> List(1 5.0)] Forall ?x ?l ?r ?v (ex:out(?x ?v) :-
        And(?r[rdf:first -> ?v] ?l[rdf:rest -> ?r] ?x[ex:p -> ?l]))"""
    expected = ["ex:out(ex:a 5)", "ex:out(ex:b 5.00)", "ex:out(ex:c 5.0)"]
    assert listed(rules(text), data=data) == expected


def test_a_named_list_in_the_data_does_not_change_which_fact_is_copied(save):
    document = rules("""ex:c[ex:p -> "a"@en-gb]
        Forall ?x ?k ?v (?x[ex:p -> ?v] :- And(?x[?k -> ?v] ex:keys(?k)))
        Forall ?x ?y ?v (?x[ex:r -> ?v] :- And(?y[ex:q -> ?v] ?x[ex:p -> ?v]))
        ex:d[ex:q -> List(1) ex:p -> List(1)]""")
    data = save(turtle('ex:b ex:q "a"@en-GB, ex:L . ex:L rdf:first 1 ; rdf:rest () .'))
    # The choice once fell by the addresses of objects, so one run would prove little.
    texts = {rifxml.infer(document, data=data).to_ps() for _ in range(8)}
    assert len(texts) == 1 and 'ex:c[ex:r -> "a"@en-gb]' in texts.pop()
