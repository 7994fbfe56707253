"""`infer`, `query` and `entails` from Python: results, externals, editions and large rules."""

import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from support import read, rules

import rifxml

NUMBERS = "ex:n(1) ex:n(2) ex:n(3)"
TWICE = read(f"Group({NUMBERS}\nForall ?x (ex:m(External(<urn:twice>(?x))) :- ex:n(?x)))")


def values(rules, question, **options):
    return [
        value for row in rifxml.query(rules, question, **options).rows for value in row.values()
    ]


def test_answers_are_python_values():
    rules = read('Group(ex:p(10) ex:p(9.5) ex:p("a") ex:p(List(1 2)) ex:p(ex:f(1)))')
    term = "<http://example.org/e#f>(1)"
    assert values(rules, "ex:p(?x)") == [Decimal("9.5"), 10, "a", [1, 2], term]


def test_a_supplied_external_runs_in_the_callers_process_once_for_each_input():
    calls = []

    def twice(number):
        calls.append(number)
        return 2 * number

    assert values(TWICE, "ex:m(?x)", externals={"urn:twice": twice}) == [2, 4, 6]
    assert sorted(calls) == [1, 2, 3]


def test_a_supplied_predicate():
    odd = {"urn:odd": lambda number: number % 2 == 1}
    question = "And(ex:n(?x) Naf External(<urn:odd>(?x)))"
    assert values(read(f"Group({NUMBERS})"), question, externals=odd) == [2]


@pytest.mark.parametrize(
    ("function", "said"), [(lambda _: 1 / 0, "ZeroDivisionError"), (lambda _: {}, "no RIF value")]
)
def test_a_failing_external_is_an_error_at_its_call(function, said):
    with pytest.raises(rifxml.RifError, match=said) as caught:
        rifxml.infer(TWICE, externals={"urn:twice": function})
    assert caught.value.diagnostics[0].line == 2


def test_an_unknown_external_is_never_guessed():
    result = rifxml.entails(TWICE, "ex:m(2)")
    assert (result.answer, result.reason.line, bool(result)) == ("cannot decide", 2, False)
    with pytest.raises(rifxml.CannotDecide, match="urn:twice"):
        rifxml.infer(TWICE)


def test_each_file_has_its_own_local_constants(write):
    write("other.rifps", "Document(Group(<urn:q>(_a)))")
    rules = rifxml.load(write("r.rifps", "Document(Import(<other.rifps>) Group(<urn:p>(_a)))"))
    assert not rifxml.entails(rules, "Exists ?x (And(<urn:p>(?x) <urn:q>(?x)))")
    assert rifxml.query(rules, "<urn:p>(_a)")
    for empty in rifxml.query(rules, "<urn:q>(_a)"), rifxml.entails(rules, "<urn:p>(_a)"):
        assert (bool(empty), [each.code for each in empty.diagnostics]) == (
            False,
            ["local-constant"],
        )
    again = rifxml.loads(rifxml.infer(rules).to_ps())
    assert not rifxml.query(again, "And(<urn:p>(?x) <urn:q>(?x))")


@pytest.mark.parametrize("writer", ["to_ps", "to_xml"])
def test_the_2008_draft(writer):
    rules = read("Group(ex:C ## ex:D ex:a # ex:C Forall ?x (ex:p(?x) :- ?x # ex:D))")
    draft = rifxml.loads(getattr(rules, writer)(edition="2008"))
    assert draft.edition == "2008"
    assert values(draft, "<http://example.org/e#p>(?x)") == ["http://example.org/e#a"]


def test_the_condition_language():
    facts = rifxml.loads("And(owns(Ann Rif) owns(Bob Owl))", edition="conditions")
    assert values(facts, "owns(?who Rif)") == ["Ann"]
    assert rifxml.query(facts, "owns(?who ?)").variables == ["who"]
    assert rifxml.query(facts, "owns(Ann() Rif)")


def test_thirty_ors_are_not_expanded():
    ors = " ".join(f"Or(ex:a{n}(?x) ex:b{n}(?x))" for n in range(30))
    facts = " ".join(f"ex:{'ab'[n % 2]}{n}(1) ex:a{n // 2}(2)" for n in range(30))
    rules = read(f"Group({facts} Forall ?x (ex:all(?x) :- And({ors})))")
    assert values(rules, "ex:all(?x)") == [1]
    for number, answer in (1, "yes"), (2, "no"):
        result = rifxml.entails(rules, f"ex:all({number})", why=True)
        assert (result.answer, result.diagnostics, bool(result.proof)) == (answer, [], True)


@pytest.mark.parametrize("opening", ["And(ex:p(1) ", "Or(ex:no() ", "Naf And(ex:p(1) "])
def test_deep_conditions(opening):
    rules = read(f"Group(ex:p(1) ex:q() :- {opening * 300}ex:p(1){')' * 300})")
    assert rifxml.entails(rules, "ex:q()", why=True).answer == "yes"


def test_a_long_proof():
    links = " ".join(f"ex:next({n} {n + 1})" for n in range(1500))
    rules = read(
        f"Group(ex:at(0) {links} Forall ?x ?y (ex:at(?y) :- And(ex:at(?x) ex:next(?x ?y))))"
    )
    assert rifxml.entails(rules, "ex:at(1500)", why=True).explanation().count("\n") == 3001


def test_several_threads():
    def count(size):
        return len(rifxml.infer(read(f"Group({' '.join(f'ex:p({n})' for n in range(size))})")))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, range(12))) == list(range(12))


@pytest.mark.parametrize("option", [{"profile": "owl"}, {"semantics": "x"}, {"timeout": -1}])
def test_wrong_options(option):
    with pytest.raises(rifxml.UsageError):
        rifxml.infer(TWICE, **option)


def test_without_z3_horn_rules_are_still_decided_classically(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    assert rifxml.entails(read("Group(ex:p())"), "ex:q()", semantics="classical").answer == "no"
    result = rifxml.entails(read("Group(Neg ex:p())"), "ex:q()", semantics="classical")
    assert (result.answer, "rifxml[prover]" in result.reason.hint) == ("cannot decide", True)


@pytest.mark.parametrize(
    ("sentences", "fitting"),
    [
        ("ex:p() :- Naf ex:p()", "stable, well-founded or classical"),
        ("Or(ex:p() ex:q())", "minimal, stable or classical"),
        ("Or(ex:p() ex:q()) :- Naf ex:r()", "stable or classical"),
        ("Neg Exists ?x (ex:p(?x))", "classical"),
        ("Or(ex:p() Naf ex:p())", "stable or classical"),
        ("ex:p() :- Naf ex:p() ex:n(Count{?x | ex:q(?x)})", "stable or well-founded"),
        ("ex:p() :- Forall ?x (ex:q(?x) :- ex:r(?x))", "stable, well-founded or classical"),
    ],
)
def test_the_refusal_says_which_semantics_fit(sentences, fitting):
    reason = rifxml.entails(read(f"Group({sentences})"), "ex:p()").reason
    assert f"--semantics {fitting}" in reason.hint


@pytest.mark.parametrize("semantics", ["stable", "well-founded", "classical"])
@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Document(Module(ex:m <urn:m>))", "Module"),
        ("Group(ex:p() :- ex:q()@ex:m)", "Remote"),
    ],
)
def test_what_no_semantics_covers_is_refused_by_name(semantics, text, named):
    result = rifxml.entails(read(text), "ex:p()", semantics=semantics)
    assert (result.answer, named in result.reason.message) == ("cannot decide", True)


def test_a_yes_that_rests_on_naf_is_not_certain_under_an_imported_ontology(write):
    write("g.ttl", "<urn:a> <urn:b> <urn:c> .")
    imports = "Import(<g.ttl> <http://www.w3.org/ns/entailment/OWL-RDF-Based>)"
    text = f"Document({imports} Group(<urn:p>() :- Naf <urn:a> # <urn:C>))"
    assert (
        rifxml.entails(rifxml.load(write("r.rifps", text)), "<urn:p>()").answer == "cannot decide"
    )


@pytest.mark.parametrize("values", ["three", "four"])
@pytest.mark.parametrize("models", ["", "models = 'classical'", "models = 'stable'"])
def test_more_truth_values_never_get_a_two_valued_answer(write, values, models):
    text = f"format = 1\nparent = 'fld'\n[semantics]\ntruth_values = '{values}'\n{models}"
    options = {"dialect": write("d.toml", text)}
    horn = read("Group(ex:q() ex:r() :- ex:q())")
    for formula in "Or(ex:p() Neg ex:p())", "Or(ex:p() Naf ex:p())":
        result = rifxml.entails(horn, formula, **options)
        if "classical" in models:
            assert result.answer == "no"
        else:
            assert result.answer == "cannot decide" and "truth values" in result.reason.message
    assert rifxml.entails(horn, "ex:r()", **options).answer == "yes"


def test_another_semantics_than_the_dialects_draws_a_warning():
    rules = read("Document(Dialect(CLPWD) Group(ex:p() :- Naf ex:q()))")
    assert rifxml.entails(rules, "ex:p()").diagnostics == []
    (warning,) = rifxml.entails(rules, "ex:p()", semantics="stable").diagnostics
    assert "not that of CLPWD" in warning.message


def test_a_predicate_that_returns_nothing_draws_a_warning():
    result = rifxml.entails(read("Group()"), "External(<urn:p>(1))", externals={"urn:p": print})
    assert (result.answer, [each.code for each in result.diagnostics]) == (
        "no",
        ["undefined-value"],
    )


@pytest.mark.parametrize(
    "rule",
    [
        "(* ex:named *) Forall ?x (ex:q(?x) :- ex:p(?x))",
        "Forall ?x ((* ex:named *) ex:q(?x) :- ex:p(?x))",
        "(* ex:named *) Group(Forall ?x (ex:q(?x) :- ex:p(?x)))",
    ],
)
def test_a_proof_names_a_rule_by_its_id(rule):
    document = rules(f"ex:p(1) {rule}")
    assert rifxml.entails(document, "ex:q(1)", why=True).proof[0].rule == "ex:named"
    assert "rule ex:named at" in rifxml.entails(document, "ex:q(2)", why=True).explanation()


def test_a_proof_names_a_rule_of_a_profile_and_no_file_of_ours():
    document = rules("ex:C[rdfs:subClassOf -> ex:D] ex:a[rdf:type -> ex:C]")
    for profile, name in ("rdfs", "rdfs9"), ("owl-rl", "cax-sco"):
        shown = rifxml.entails(document, "ex:a # ex:D", profile=profile, why=True).explanation()
        assert f"[by the rule {name}]" in shown and "rulesets" not in shown


@pytest.mark.parametrize("semantics", [None, "stable", "well-founded"])
def test_why_not_goes_on_through_a_naf(semantics):
    document = rules("""ex:asks(1) ex:banned(1 5)
        Forall ?x ?n (ex:denied(?x) :- And(ex:banned(?x ?n) Naf ex:pardoned(?x)))
        Forall ?x (ex:gets(?x) :- And(ex:asks(?x) Naf ex:denied(?x)))""")
    (step,) = rifxml.entails(document, "ex:gets(1)", semantics=semantics, why=True).proof
    facts = []
    while step.premises:
        facts.append((step := step.premises[0]).fact)
    assert facts == ["Naf ex:denied(1)", "ex:denied(1)", "ex:banned(1 5)"]


def test_why_not_gets_past_an_or_that_waits_for_a_value():
    goal = "Exists ?x (And(Or(?x = ?x External(pred:numeric-less-than(?x 0))) ex:q(?x)))"
    result = rifxml.entails(rules("ex:p(1)"), goal, why=True)
    assert result.answer == "no"
    assert [step.fact for step in result.proof] == ["ex:q(?x)"]


def test_why_not_ends_in_a_circle_of_foralls():
    document = rules("""ex:to(1 2) ex:to(2 1) ex:n(1) ex:n(2) Or() :- ex:safe(2)
        Forall ?x (ex:safe(?x) :- And(ex:n(?x) Forall ?y (ex:safe(?y) :- ex:to(?x ?y))))""")
    result = rifxml.entails(document, "ex:safe(1)", semantics="stable", why=True)
    assert "ex:safe(2)  [does not hold]" in result.explanation()
