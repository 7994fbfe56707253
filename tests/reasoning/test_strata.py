"""A Naf is settled before what it guards: the calls that are made, and the recursions that end."""

import pytest
from support import rules, turtle

import rifxml

PROFILES = ["simple", "rdf", "rdfs", "d", "owl-rl"]
VALUES = "ex:a[ex:v -> 0] ex:b[ex:v -> 2] ex:b # ex:Fine ex:b[ex:in -> ex:g] ex:a[ex:flag -> 1]"
BAD = "Forall ?x (?x # ex:Bad :- ?x[ex:flag -> 1])"
# Each holds of ex:b and not of ex:a.
GUARDS = [
    "Naf ?x # ex:Bad",
    "Naf ?x[ex:flag -> 1]",
    "Naf Exists ?n (?x[ex:flag -> ?n])",
    "Naf Exists ?n (And(?x[ex:flag -> ?n] External(pred:numeric-greater-than(?n ?v))))",
    "Naf Naf ?x # ex:Fine",
    "Exists ?g (?x[ex:in -> ?g])",
    "Or(?x[ex:none -> 1] Exists ?g (?x[ex:in -> ?g]))",
    "External(pred:numeric-greater-than(?v 0))",
]
CALLS = ["External(<urn:quarter>(?v))", "External(func:numeric-divide(4 ?v))"]


def guarded_answers(document, **options):
    """The values that the external gets, once the answer has been checked."""
    seen = []
    quarter = {"urn:quarter": lambda value: seen.append(value) or 4 // value}
    answers = rifxml.query(document, "?x[ex:r -> ?y]", externals=quarter, **options)
    assert (answers.to_table().split()[2:], answers.diagnostics) == (["ex:b", "2"], [])
    return seen


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("guard", GUARDS)
@pytest.mark.parametrize("options", [{}, {"profile": "rdfs"}, {"semantics": "stable"}], ids=str)
def test_a_call_is_made_only_where_the_other_conditions_hold(call, guard, options):
    rule = f"Forall ?x ?v ?y (?x[ex:r -> ?y] :- And(?y = {call} ?x[ex:v -> ?v] {guard}))"
    assert 0 not in guarded_answers(rules(f"{VALUES} {BAD} {rule}"), **options)


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    "guard", ["Not(?x # ex:Bad)", "Not(Exists ?n (?x[ex:flag -> ?n]))", *GUARDS[-3:]]
)
def test_so_it_is_in_production_rules(call, guard):
    """Nor does the moment count at which Modify has taken the old value away."""
    text = f"""ex:a[ex:flag -> 1] ex:a # ex:Bad ex:go()
        If ex:go() Then Do(Assert(ex:a[ex:v -> 0]) Assert(ex:b[ex:v -> 2])
            Modify(ex:a[ex:flag -> 2]) Assert(ex:b[ex:in -> ex:g]))
        Forall ?x ?v ?y (If And(?y = {call} ?x[ex:v -> ?v] {guard})
            Then Do(Assert(?x[ex:r -> ?y])))"""
    assert 0 not in guarded_answers(rules(text))


@pytest.mark.parametrize("call", CALLS)
def test_a_call_under_naf_waits_for_the_conditions_beside_it(call):
    denied = f"And(?x # ex:Fine {call} = 7)"
    rule = f"Forall ?x ?v (?x[ex:r -> ?v] :- And(?x[ex:v -> ?v] Naf {denied} Naf ?v = 0))"
    assert 0 not in guarded_answers(rules(f"{VALUES} {rule}"))


def test_a_guard_that_rests_on_an_equality():
    rule = f"Forall ?x ?v (?x[ex:r -> {CALLS[0]}] :- And(?x[ex:v -> ?v] Naf ex:bad(?x)))"
    assert guarded_answers(rules(f"{VALUES} ex:a = ex:c ex:bad(ex:c) {rule}")) == [2]


@pytest.mark.parametrize(
    ("profile", "schema"),
    [
        ("rdfs", "ex:Bad rdfs:subClassOf ex:Banned ."),
        ("rdfs", "ex:blamed rdfs:subPropertyOf ex:cited . ex:cited rdfs:domain ex:Banned ."),
        ("owl-rl", "ex:Banned owl:unionOf (ex:Bad ex:Evil) . ex:b owl:sameAs ex:b ."),
        ("owl-rl", "ex:blamed owl:inverseOf ex:blames . ex:blames rdfs:range ex:Banned ."),
    ],
)
def test_strata_follow_the_schema(write, profile, schema):
    """ex:a is banned only by way of the schema, and of a rule that has a Naf itself."""
    text = f"""{VALUES}
        Forall ?x ?v (?x[ex:r -> {CALLS[0]}] :- And(?x[ex:v -> ?v] Naf ?x # ex:Banned))
        Forall ?x ?v (And(?x # ex:Bad ?x[ex:blamed -> ex:c]) :-
            And(?x[ex:v -> ?v] Naf ?x # ex:Fine))"""
    data = write("d.ttl", turtle(schema))
    assert guarded_answers(rules(text), profile=profile, data=data) == [2]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("semantics", [None, "stable", "well-founded"])
def test_a_naf_ends_a_recursion(profile, semantics):
    text = """ex:c[ex:out -> 0] ex:c[ex:max -> 3]
        Forall ?n (ex:c[ex:out -> External(func:numeric-add(?n 1))] :- And(ex:c[ex:out -> ?n]
            Naf Exists ?m (And(ex:c[ex:max -> ?m] External(pred:numeric-equal(?n ?m))))))"""
    options = {"profile": profile, "semantics": semantics, "max_facts": 5000}
    assert len(rifxml.query(rules(text), "ex:c[ex:out -> ?n]", **options)) == 4
    assert rifxml.entails(rules(text), "ex:c[ex:out -> 4]", **options).answer == "no"
    assert "ex:c[ex:out -> 3]" in rifxml.infer(rules(text), **options).to_ps()


@pytest.mark.parametrize("profile", PROFILES[2:])
@pytest.mark.parametrize(
    "condition",
    [
        "?x[ex:r -> ?y] Or(?x # ex:Fine ?x # ex:Good)",
        "Or(?x[ex:r -> ?y] ?x[ex:s -> ?y]) Or(?y = 2 ?y = 3)",
        "?x[ex:r -> ?y] Or(External(pred:numeric-less-than(1 ?y)) ?x # ex:Good)",
    ],
)
def test_a_rule_with_an_or_sees_what_a_later_stratum_gives(profile, condition):
    """The last rule runs twice: before the Naf is settled, and after."""
    text = f"""{VALUES} {BAD}
        Forall ?x ?v (?x[ex:r -> {CALLS[1]}] :- And(?x[ex:v -> ?v] Naf ?x # ex:Bad))
        Forall ?x ?y (?x[ex:seen -> ?y] :- And({condition}))"""
    assert "ex:b[ex:seen -> 2]" in rifxml.infer(rules(text), profile=profile).to_ps()
    assert rifxml.entails(rules(text), "ex:b[ex:seen -> 2]", profile=profile).answer == "yes"


def test_a_circle_through_the_schema_is_not_taken_for_strata():
    text = f"""{VALUES} ex:r[rdfs:domain -> ex:Banned]
        Forall ?x ?v (?x[ex:r -> {CALLS[1]}] :- And(?x[ex:v -> ?v] Naf ?x # ex:Banned))"""
    assert rifxml.entails(rules(text), "ex:b[ex:r -> 2]", profile="rdfs").answer == "cannot decide"


def test_two_calls_outside_their_domains_do_not_excuse_each_other():
    tests = "External(pred:numeric-less-than(?x 5)) External(pred:numeric-greater-than(?x 1))"
    answers = rifxml.query(rules('ex:p("a")'), f"And(ex:p(?x) {tests})")
    assert {each.code for each in answers.diagnostics} == {"undefined-value"}


def test_a_number_past_the_limit_matters_only_where_it_is_needed():
    big = f"ex:n(ex:a {'9' * 15_000}) ex:n(ex:b 2) ex:in(ex:b ex:g)"
    square = "And(ex:n(?x ?n) ?s = External(func:numeric-multiply(?n ?n)) ex:in(?x ?g))"
    assert len(rifxml.query(rules(big), square)) == 1
    with pytest.raises(rifxml.CannotDecide, match="20,000 digits"):
        rifxml.query(rules(big + " ex:in(ex:a ex:g)"), square)


def test_a_number_past_the_limit_by_way_of_an_equality():
    text = f"ex:p(External(func:numeric-multiply(ex:n ex:n))) ex:n = {'9' * 15_000}"
    with pytest.raises(rifxml.CannotDecide, match="20,000 digits"):
        rifxml.infer(rules(text))


@pytest.mark.parametrize("profile", ["simple", "rdfs"])
def test_why_not_names_the_naf_that_ended_a_recursion(profile):
    text = """ex:c[ex:step -> 0 ex:max -> 3] Forall ?x ?n (?x[ex:step ->
        External(func:numeric-add(?n 1))] :- And(?x[ex:step -> ?n] Naf ?x[ex:max -> ?n]))"""
    result = rifxml.entails(rules(text), "ex:c[ex:step -> 4]", profile=profile, why=True)
    assert "Naf ex:c[ex:max -> 3]  [fails" in result.explanation()


DEFAULT = """Document(Prefix(ex <http://example.org/e#>) {} Group(
  Forall ?x ?v (?x[ex:size -> ?v] :-
    And(?x[ex:usual -> ?v] Naf Exists ?w (And(?x[ex:size -> ?w] Naf ?w = ?v))))
  ex:a[ex:usual -> 1] ex:b[ex:usual -> 1 ex:size -> 2] {}))"""
BY_DATA = "(* <urn:rifxml:helper:stratified-by-data> *)"


def test_rules_that_say_so_need_no_semantics_where_the_data_stratifies_them():
    answers = rifxml.query(rifxml.loads(DEFAULT.format(BY_DATA, "")), "?x[ex:size -> ?v]")
    assert answers.to_table().split()[2:] == ["ex:a", "1", "ex:b", "2"]
    with pytest.raises(rifxml.CannotDecide, match="a semantics must be chosen"):
        rifxml.infer(rifxml.loads(DEFAULT.format("", "")))


def test_they_are_not_decided_where_the_data_closes_the_circle():
    with pytest.raises(rifxml.CannotDecide, match="on this data, this condition depends on its"):
        rifxml.infer(rifxml.loads(DEFAULT.format(BY_DATA, "ex:a[ex:usual -> 3]")))


def test_the_facts_of_a_helper_are_not_listed_but_can_be_asked_for():
    helper = "<urn:rifxml:helper:step>"
    document = rules(
        f"Forall ?x ({helper}(?x) :- ex:p(?x)) Forall ?x (ex:q(?x) :- {helper}(?x)) ex:p(1)"
    )
    listed = rifxml.infer(document, new=True).to_ps()
    assert "ex:q(1)" in listed and "helper" not in listed
    assert rifxml.entails(document, f"{helper}(1)").answer == "yes"
