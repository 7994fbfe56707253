"""The built-ins that RIF lacks, in each job that meets them."""

from datetime import UTC, datetime, timedelta, timezone

import pytest
from support import EX, XS, rules, turtle

import rifxml
from rifxml.cli import main

FN = "http://www.w3.org/2005/xpath-functions#"
MATH = "http://www.w3.org/2005/xpath-functions/math#"
NOW = "2024-02-29T23:30:00-05:00"
INF, NAN = '"INF"^^xs:double', '"NaN"^^xs:double'
VALUES = [
    ("fn:abs(-3)", "3"),
    (f"fn:abs(-0.{'1' * 40})", f"0.{'1' * 40}"),
    ('fn:abs("-0.1"^^xs:float)', '"0.1"^^xs:float'),
    ("fn:floor(-0.5)", "-1"),
    ("fn:ceiling(-0.5e0)", "-0e0"),
    ("fn:ceiling(0.000001)", "1"),
    ("fn:round(-2.5)", "-2"),
    ("fn:round(2.675 2)", "2.68"),
    ("fn:round(2.675e0 2)", "2.67e0"),
    ("fn:round(1250 -2)", "1300"),
    (f"fn:round(1.5 {10**30})", "1.5"),
    (f"fn:round(999 -{10**30})", "0"),
    ("fn:round-half-to-even(2.345 2)", "2.34"),
    ('fn:normalize-space(" a \\t b\u00a0 ")', '"a b\u00a0"'),
    ('fn:tokenize(" a  b ")', 'List("a" "b")'),
    ('fn:tokenize("" ",")', "List()"),
    ('fn:tokenize("aXbx" "(x)" "i")', 'List("a" "b" "")'),
    ("math:sqrt(4)", "2e0"),
    ("math:sqrt(-1)", NAN),
    ("math:pow(2 10)", "1024e0"),
    ("math:pow(-8 0.5)", NAN),
    (f"math:pow(-1 {NAN})", NAN),
    ("math:pow(0 -1)", INF),
    ("math:pow(10 400)", INF),
    (f"math:pow(-1 {10**20 + 1})", "-1e0"),
    ("fn:current-dateTime()", f'"{NOW}"^^xs:dateTime'),
    ("fn:current-date()", '"2024-02-29-05:00"^^xs:date'),
]
# Beside each, a rule makes it the work of another engine.
ENGINES = {
    "clingo": ("", None),
    "stable": ("Or(ex:a() ex:b())", "stable"),
    "productions": ("If ex:a() Then Do(Retract(ex:a()))", None),
    "z3": ("Or(ex:a() ex:b())", "classical"),
}


def document(sentences):
    declared = EX | {"fn": FN, "math": MATH, "xs": XS}
    prefixes = " ".join(f"Prefix({name} <{stem}>)" for name, stem in declared.items())
    return rifxml.loads(f"Document({prefixes} Group({sentences}\n))")


def codes(result):
    return [(each.severity, each.code) for each in result.diagnostics]


@pytest.mark.parametrize(("call", "value"), VALUES)
def test_a_value_in_evaluate(write, call, value):
    result = rifxml.evaluate(document(f"External({call}) = {value}"), write("s.toml", ""), now=NOW)
    assert (result.value, result.diagnostics) == ("t", [])


@pytest.mark.parametrize("engine", ENGINES)
def test_the_values_on_each_engine(engine):
    beside, semantics = ENGINES[engine]
    if engine == "z3":
        pytest.importorskip("z3")
    given = " ".join(f"ex:p({n} External({call})) :- ex:go()" for n, (call, _) in enumerate(VALUES))
    wanted = " ".join(f"ex:p({n} {value})" for n, (_, value) in enumerate(VALUES))
    premises = document(f"ex:go() {beside} {given}")
    result = rifxml.entails(premises, f"And({wanted})", semantics=semantics, now=NOW, why=True)
    assert (result.answer, result.diagnostics) == ("yes", [])
    assert rifxml.entails(premises, "ex:p(0 -3)", semantics=semantics, now=NOW).answer == "no"


@pytest.mark.parametrize(
    "call", ['fn:abs("1")', "fn:round(1 0.5)", 'fn:tokenize("a" "x*")', 'fn:tokenize("a" "(")']
)
def test_a_call_outside_its_domain_gives_no_fact_and_a_warning(call):
    answers = rifxml.query(document(f"ex:p(External({call}))"), "ex:p(?x)")
    assert not answers.rows and answers.diagnostics


def test_a_question_needs_no_prefix(write):
    path = write("r.rifps", "Document(Group())")
    assert main(["entails", str(path), "--strict", "-e", "External(fn:abs(-3)) = 3"]) == 0


def test_the_option_now_of_the_other_commands(write, capsys):
    text = document("ex:p(External(fn:current-date())) :- External(fn:abs(1)) = 1").to_ps()
    path = str(write("r.rifps", text))
    for command in ["infer", path], ["query", path, "-e", "ex:p(?x)"]:
        assert main([*command, "--now", NOW]) == 0
        assert "2024-02-29-05:00" in capsys.readouterr().out
    path = write("f.rifps", document(f"External(fn:current-date()) = {VALUES[-1][1]}").to_ps())
    command = ["evaluate", str(path), "--structure", str(write("s.toml", ""))]
    assert [main([*command, *more]) for more in (["--now", NOW], [], ["--now", "x"])] == [0, 1, 2]


def test_the_present_is_one_instant_of_the_run():
    facts = " ".join(f"ex:n({n})" for n in range(200))
    rule = "Forall ?n (ex:at(?n External(fn:current-dateTime())) :- ex:n(?n))"
    before = datetime.now(UTC)
    question = "Or(Exists ?n (ex:at(?n ?t)) ?t = External(fn:current-dateTime()))"
    (row,) = rifxml.query(document(f"{facts} {rule}"), question).rows
    assert before <= datetime.fromisoformat(str(row["t"])) <= datetime.now(UTC)


@pytest.mark.parametrize(
    ("now", "text"),
    [
        ("2024-02-29T10:00:00", "2024-02-29T10:00:00Z"),
        ("2024-02-29T24:00:00Z", "2024-03-01T00:00:00Z"),
        (datetime(2024, 2, 29, 23, 30, tzinfo=timezone(timedelta(hours=-5))), NOW),
    ],
)
def test_the_ways_to_give_the_present(now, text):
    question = f'External(fn:current-dateTime()) = "{text}"^^xs:dateTime'
    assert rifxml.entails(rules(""), question, now=now)


@pytest.mark.parametrize(
    "now", ["", "2024-02-29", "2023-02-29T10:00:00Z", f" {NOW}", 0, datetime(2024, 2, 29)]
)
def test_a_present_that_is_no_instant_is_refused(now):
    with pytest.raises(rifxml.UsageError):
        rifxml.infer(rules(""), now=now)


def test_tokens_are_a_list_to_built_ins_and_to_frames(write):
    data = write(
        "d.ttl",
        turtle('ex:a ex:tags "x,y" . ex:b ex:list ex:l . ex:l rdf:first "x" ; rdf:rest ("y") .'),
    )
    premises = document(
        'Forall ?o ?s (?o[ex:made -> External(fn:tokenize(?s ","))] :- ?o[ex:tags -> ?s])'
    )
    for condition, expected in [
        ("External(pred:list-contains(?l ?x))", {"x", "y"}),
        ("?l[rdf:first -> ?x]", {"x"}),
        ("?x = External(fn:abs(External(func:count(?l))))", {2}),
        ("?x[ex:list -> ?l]", {EX["ex"] + "b"}),
    ]:
        question = f"Exists ?l (And(ex:a[ex:made -> ?l] {condition}))"
        assert {row["x"] for row in rifxml.query(premises, question, data=data).rows} == expected


@pytest.mark.parametrize("target", ["sparql", "n3"])
def test_an_export_computes_on_constants(target):
    word = 'External(pred:list-contains(External(fn:tokenize("ab cd")) ?w))'
    text = f"ex:a[ex:p -> External(fn:round(2.345 2))] Forall ?w (ex:a[ex:q -> ?w] :- {word})"
    written = rifxml.export(document(text), target).text
    assert all(each in written for each in ("2.35", '"ab"', '"cd"'))


@pytest.mark.parametrize("target", ["sparql", "n3"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("ex:a[ex:p -> External(fn:current-dateTime())]", "fn:current-dateTime"),
        ('ex:a # ex:Old :- External(fn:current-date()) = "2000-01-01Z"^^xs:date', "current-date"),
        ('ex:a[ex:p -> External(fn:tokenize("a b"))]', "list"),
        ("Forall ?x (ex:a[ex:q -> External(math:sqrt(?x))] :- ex:a[ex:p -> ?x])", "sqrt"),
        ("Forall ?x (ex:a[ex:q -> External(fn:round(?x))] :- ex:a[ex:p -> ?x])", "fn:round"),
    ],
)
def test_an_export_refuses_the_rest_by_name(target, text, name):
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.export(document(text), target)
    assert codes(caught.value) == [("error", "no-form")]
    assert name in caught.value.diagnostics[0].message


def test_validate_warns_once_for_each():
    report = rifxml.validate(document("ex:p(External(fn:abs(1)) External(fn:abs(2)))"))
    assert "Core" in report.dialects and codes(report) == [("warning", "non-standard-built-in")]


@pytest.mark.parametrize(
    "text",
    [
        "ex:p(External(fn:abs(1 2)))",
        "ex:p(External(fn:abs(x -> 1)))",
        "ex:p(External(fn:current-date(1)))",
        "ex:p() :- External(fn:abs(1))",
    ],
)
def test_a_wrong_call_is_valid_and_cannot_be_run(write, text):
    report = rifxml.validate(document(text))
    assert report.valid and len(report.diagnostics) == 2
    with pytest.raises(rifxml.RifError):
        rifxml.infer(document(text))
    with pytest.raises(rifxml.RifError):
        rifxml.evaluate(document(text), write("s.toml", ""))


def test_a_dialect_may_declare_one_or_close_it_out(write):
    schemas = f'[externals]\nclosed = true\nschemas = ["(?X; <{FN}abs>(?X))"]'
    dialect = write("d.toml", f'format = 1\nname = "d"\nparent = "bld"\n{schemas}')
    assert codes(rifxml.validate(document("ex:p(External(fn:abs(1)))"), dialect)) == []
    report = rifxml.validate(document("ex:p(External(fn:floor(1)))"), dialect)
    assert codes(report) == [("error", "unknown-external")]


def test_a_caller_or_a_structure_may_give_its_own_meaning(write):
    externals = {FN + "abs": lambda a, b: a + b, FN + "current-date": lambda: 7}
    question = "External(fn:abs(External(fn:current-date()) 1)) = 8"
    assert rifxml.entails(rules(""), question, externals=externals)
    for fact, formula in [
        (f"External(<{FN}abs>(1)) = 5", "External(fn:abs(1)) = 5"),
        (f"<{EX['ex']}p>(External(<{FN}abs>(-1)))", "ex:p(1)"),
    ]:
        assert rifxml.evaluate(document(formula), write("s.toml", f'[facts]\nt = ["{fact}"]'))


def test_the_prefix_fn_is_mended_and_is_not_reserved():
    mended = rifxml.loads("Document(Group(_p(External(fn:abs(1)))))")
    assert codes(mended) == [("warning", "undeclared-prefix")] and FN in mended.to_xml()
    own = rifxml.loads("Document(Group(<http://example.org/fn#p>()))")
    assert "fn2" not in rifxml.loads(own.to_xml()).to_ps()


@pytest.mark.parametrize(
    ("name", "meant"), [("numeric-abs", "fn:abs"), ("floor", "fn:floor"), ("sqrt", f"<{MATH}sqrt>")]
)
def test_a_name_in_the_style_of_rif_leads_to_xpaths(name, meant):
    premises = rules(f"ex:p(External(func:{name}(1)))")
    with pytest.raises(rifxml.CannotDecide) as caught:
        rifxml.infer(premises)
    for found in caught.value, rifxml.validate(premises):
        assert found.diagnostics[-1].hint == f"did you mean {meant}?"
