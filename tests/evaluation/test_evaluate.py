"""The truth valuation."""

import json
import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from support import EX, SUITE, needs_reference, read

import rifxml

# Each value as the evidence for it and the lack of evidence against it, which orders them.
PAIRS = {"f": (0, 0), "u": (0, 1), "i": (1, 0), "t": (1, 1)}
NAMES = {pair: name for name, pair in PAIRS.items()}
ORDERS = {"two": "ft", "three": "fut", "four": "fuit"}
NEGATION = dict(zip("fuit", "tuif", strict=True))


def glb(*values):
    return NAMES[tuple(min((PAIRS[v][k] for v in values), default=1) for k in (0, 1))]


def lub(*values):
    return NAMES[tuple(max((PAIRS[v][k] for v in values), default=0) for k in (0, 1))]


def structure_text(facts, order="two", more=""):
    listed = {value: [f for f, v in facts.items() if v == value] for value in facts.values()}
    rows = "".join(f"{value} = {json.dumps(texts)}\n" for value, texts in listed.items())
    kind = json.dumps(order) if order in ORDERS else order
    return f'truth_values = {kind}\n{more}\n[prefixes]\nex = "{EX["ex"]}"\n[facts]\n{rows}'


@pytest.fixture
def run(write):
    def evaluation(text, facts=None, order="two", more="", edition=None, **options):
        path = write("s.toml", structure_text(facts or {}, order, more))
        return rifxml.evaluate(read(text, edition=edition), path, **options)

    return evaluation


@pytest.fixture(params=ORDERS)
def order(request):
    return request.param


@pytest.fixture
def value(run, order):
    return lambda text, facts=None, **options: run(text, facts, order, **options).value


@pytest.fixture
def pairs(order):
    return list(product(ORDERS[order], repeat=2))


def test_connectives_and_quantifiers_are_bounds(value, pairs):
    for a, b in pairs:
        facts = {"_p(1)": a, "_p(2)": b}
        assert value("And(_p(1) _p(2))", facts) == value("Forall ?x (_p(?x))", facts) == glb(a, b)
        assert value("Or(_p(1) _p(2))", facts) == value("Exists ?x (_p(?x))", facts) == lub(a, b)
    assert (value("And()"), value("Or()"), value("_unlisted()")) == ("t", "f", "f")


def test_negation_swaps_t_and_f(value, order):
    for a in ORDERS[order]:
        assert value("Neg _p", {"_p": a}) == value("Naf _p", {"_p": a}) == NEGATION[a]


def test_a_rule_is_true_when_its_head_is_at_least_its_body(value, pairs):
    for a, b in pairs:
        assert value("_h() :- _b()", {"_h()": a, "_b()": b}) == ("t" if lub(a, b) == a else "f")


def test_a_group_is_a_conjunction_and_metadata_is_ignored(value, pairs):
    for a, b in pairs:
        text = "Document((* _o[_k -> ?v] *) Group(_a() Group(_b())))"
        assert value(text, {"_a()": a, "_b()": b}) == glb(a, b)
    assert value("(* _o[_k -> 2] *) Forall ?x (_p(?x))", {"_p(1)": "t"}) == "t"


def test_equality_is_two_valued_and_compares_values(value):
    same = ["1.2 = 1.20", '1 = "01"^^xs:byte', "1 = 1.0", '"a" = "a@"^^rdf:PlainLiteral']
    same += [
        '"a"@EN = "a"@en',
        '"1"^^xs:boolean = "true"^^xs:boolean',
        "List(1 | List(2)) = List(1 2)",
    ]
    same += [
        '"P1Y"^^xs:duration = "P12M"^^xs:yearMonthDuration',
        '"NaN"^^xs:double = "NaN"^^xs:double',
    ]
    different = [
        '1 = "1"',
        "1 = 1e0",
        "ex:a = ex:b",
        '1 = "1"^^xs:boolean',
        '_a = "a"',
        "_f() = _f",
    ]
    assert [value(each) for each in same + different] == ["t"] * len(same) + ["f"] * len(different)
    assert value("_o[_k -> 1.2]", {"_o[_k -> 1.20]": "t"}) == "t"


def test_subclass_is_transitive_and_membership_is_inherited(value, pairs):
    for a, b in pairs:
        assert value("_A ## _C", {"_A ## _B": a, "_B ## _C": b}) == glb(a, b)
        assert value("_o # _C", {"_o # _A": a, "_A ## _B": "t", "_B ## _C": b}) == glb(a, b)
        two_ways = {"_o # _A": a, "_o # _B": b, "_A ## _C": "t", "_B ## _C": "t"}
        assert value("_o # _C", two_ways) == lub(a, b)
    assert value("_A ## _A", {"_A ## _B": "t"}) == "f"
    assert value("_A ## _A", {"_A ## _B": "t", "_B ## _A": "t"}) == "t"


def test_a_frame_is_the_conjunction_of_its_slots(value, pairs):
    for a, b in pairs:
        assert value("_o[_l -> 2 _k -> 1]", {"_o[_k -> 1]": a, "_o[_l -> 2]": b}) == glb(a, b)
    assert value("And(_o[_k -> 1] _o[])", {"_o[_k -> 1 _l -> 2]": "t"}) == "t"


def test_named_arguments_have_no_order(value, order):
    for a in ORDERS[order]:
        assert value("_p(b -> 2 a -> 1)", {"_p(a -> 1 b -> 2)": a}) == a
    assert value("Or(_p(a -> 1) _p(a -> 2 b -> 1) _p(1 2))", {"_p(a -> 1 b -> 2)": "t"}) == "f"


def test_imports_count_with_their_own_local_constants(value, write, tmp_path, order):
    options = {"imports": {"urn:lib/": tmp_path}}
    main = "Document(Import(<urn:lib/a>) Group(_p()))"
    write("a.rif", "Document(Import(<a.rif>) Group(<urn:q>()))")
    for a in ORDERS[order]:
        assert value(main, {"_p()": "t", "<urn:q>()": a}, **options) == a
    write("a.rif", "Document(Group(_p()))")
    assert value(main, {"_p()": "t"}, **options) == "f"
    with pytest.raises(rifxml.RifError, match="import-not-mapped"):
        value(main)


def test_a_sorted_variable_ranges_over_its_sort(value, order):
    for a in ORDERS[order]:
        facts = {"p(2^^#Even)": a, "p(3^^#Odd)": "f", "p(n)": "t"}
        assert value("Exists ?x^^#Even (p(?x))", facts) == a
        assert value("Exists ?x^^#Even (p(?x))", facts, more='sorts."#Even" = ["n"]') == "t"
    assert value("Exists ?x^^xsd:byte (p(?x))", {"p(300)": "t", "q(1)": "t"}) == "f"
    assert value("Exists ?x^^xsd:short (p(?x))", {"p(300)": "t"}) == "t"


def test_built_ins(value):
    true = [
        "0.3 = External(func:numeric-add(0.1 0.2))",
        "0.5 = External(func:numeric-divide(1 2))",
        "-1 = External(func:numeric-mod(-7 2))",
        f"{10**40 + 1}.5 = External(func:numeric-add({10**40} 1.5))",
        "External(pred:numeric-equal(1 1e0))",
        '"AB" = External(func:upper-case(External(func:concat("a" "b"))))',
        'External(pred:matches("abc" "^A" "i"))',
        '-1 = External(func:compare("B" "a"))',
        'External(pred:date-less-than("2020-01-01"^^xs:date "2020-01-02"^^xs:date))',
        "Exists ?x (External(pred:list-contains(List(1 2) ?x)))",
        'Naf External(pred:numeric-less-than("a" "b"))',
    ]
    assert [each for each in true if value(each) != "t"] == []


def test_a_caller_supplies_externals(value, order):
    externals = {
        EX["ex"] + "even": lambda n: n % 2 == 0,
        EX["ex"] + "first": lambda items: items[0],
        EX["ex"] + "doubt": lambda: ORDERS[order][1],
    }
    assert value("External(ex:even(External(ex:first(List(2 3)))))", externals=externals) == "t"
    assert value("ex:a = External(ex:first(List(ex:a)))", externals=externals) == "t"
    assert value("External(ex:doubt())", externals=externals) == ORDERS[order][1]
    with pytest.raises(rifxml.RifError, match="raised TypeError"):
        value("External(ex:even(List()))", externals=externals)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Or(And() External(ex:mine(1)))", "mine"),
        ("If Or() Then Do(Assert(_p()))", "Assert"),
        ("_p()@_m", "Remote"),
        ("_p(And())", "And"),
        ("_p(?x)", r"\?x"),
        ('_p("x"^^xs:int)', "xs:int"),
    ],
)
def test_what_cannot_be_evaluated_is_refused_by_name(value, text, named):
    with pytest.raises(rifxml.RifError, match=named):
        value(text)


def test_work_past_the_bound_is_refused(run, monkeypatch):
    monkeypatch.setattr("rifxml.evaluation.valuation.MAX_EVALUATION_STEPS", 1000)
    with pytest.raises(rifxml.RifError, match="limit"):
        run("Exists ?a ?b ?c (_f(?a ?b ?c) = 1)", {f"_p({n})": "t" for n in range(30)})


def test_a_join_does_not_try_every_assignment(run):
    facts = {f"_e({n} {n + 1})": "t" for n in range(150)}
    path = "Exists ?a ?b ?c ?d ?e (And(_e(?a ?b) _e(?b ?c) _e(?c ?d) _e(?d ?e) _e(?e ?a)))"
    assert run(path, facts).value == "f"


@pytest.mark.parametrize(
    "condition",
    ["Exists ?y (And(_p(?x ?y) _p(?y ?z)))", "And(Naf _q(?x ?z) _p(?x ?y) _p(?y ?z))"],
)
def test_a_join_takes_steps_in_proportion_to_its_facts(run, monkeypatch, condition):
    monkeypatch.setattr("rifxml.evaluation.valuation.MAX_EVALUATION_STEPS", 0)
    facts = {f"_{p}({n} {n + step})": "t" for n in range(1000) for p, step in (("p", 1), ("g", 2))}
    rule = f"Forall ?x ?y ?z (_g(?x ?z) :- {condition})"
    assert run(rule, facts).value == "t"
    (cause,) = run(rule, facts | {"_g(700 702)": "f"}).causes
    assert (cause.bindings["?x"], cause.bindings["?z"]) == ("700", "702")


def test_the_domain_is_never_empty(value):
    assert (value("Exists ?x (?x = ?x)"), value("Forall ?x (_p(?x))")) == ("t", "f")


NEXT = "?b = External(func:numeric-add(?a 1))"


@pytest.mark.parametrize(
    "rule",
    [
        f"Forall ?a ?b (_next(?b) :- And(_age(?a) {NEXT}))",
        f"Forall ?b ?a (_next(?b) :- And({NEXT} _age(?a)))",
        f"Forall ?b (_next(?b) :- Exists ?a (And(_age(?a) {NEXT})))",
        f"Forall ?b (Or(_next(?b) Forall ?a (Or(Neg _age(?a) Neg {NEXT}))))",
        f"Forall ?b (_next(?b) :- Or(Neg ?b = ?b Exists ?a (And(_age(?a) {NEXT}))))",
        f"Forall ?a ?b ?c (_next(?c) :- And(?c = ?b _age(?a) {NEXT}))",
        "Forall ?a ?b (_next(?b) :- And(_age(?a) External(pred:list-contains("
        "External(func:make-list(External(func:numeric-add(?a 1)))) ?b))))",
    ],
)
def test_a_computed_value_is_in_the_domain(run, rule):
    assert run(rule, {"_age(30)": "t"}).value == "f"
    assert run(rule, {"_age(30)": "t", "_next(31)": "t"}).value == "t"


def test_a_structure_equates_terms(value):
    facts = ["_age(_a) = 31", "_a = _b", "_p(_f(_b))", "_f(_a) = _c", "_l = List(_n)", "_n = 1"]
    true = [
        "_b = _a",
        "_p(_c)",
        "External(pred:numeric-less-than(_age(_b) 32))",
        "Exists ?x (And(_p(_f(?x)) _age(?x) = 31))",
        "External(func:get(_l 0)) = 1",
        "Neg _a = _c",
    ]
    assert [each for each in true if value(each, dict.fromkeys(facts, "t")) != "t"] == []


def test_a_structure_holds_externals(value, order):
    for a in ORDERS[order]:
        facts = {
            "External(ex:db[ex:k -> 1])": a,
            "External(ex:p(1))": a,
            "External(ex:f(1)) = 2": "t",
        }
        assert value("Exists ?v (External(ex:db[ex:k -> ?v]))", facts) == a
        assert value("Exists ?v (And(External(ex:p(?v)) External(ex:f(?v)) = 2))", facts) == a
        assert value("Or(ex:db[ex:k -> 1] ex:p(1) ex:f(1) = 2 External(ex:p(2)))", facts) == "f"


def test_a_caller_supplies_external_frames(value):
    by_key = {EX["ex"] + "length": lambda owner, length: len(owner) == length}
    by_object = {EX["ex"] + "db": lambda key, found: (key, found) == ("a", 1)}
    assert value('External("abc"[ex:length -> 3])', externals=by_key) == "t"
    assert value('External("abc"[ex:length -> 3 ex:length -> 4])', externals=by_key) == "f"
    assert value('External(ex:db["a" -> 1])', externals=by_object) == "t"
    with pytest.raises(rifxml.RifError, match="external Frame"):
        value('External(ex:other["a" -> 1])', externals=by_object)


def test_in_conditions_a_constant_is_its_own_call(run):
    options = {"more": 'edition = "conditions"', "edition": "conditions"}
    assert run("And(c() = c p(c) q())", {"p(c())": "t", "q()": "t"}, **options).value == "t"


def test_the_domain_can_be_extended_and_variables_given(run):
    assert run("Forall ?x (_p(?x))", {"_p(1)": "t"}, more='domain = ["2"]').value == "f"
    assert run("_p(?x)", {"_p(1)": "t"}, more='variables.x = "1"').value == "t"
    assert run("Exists ?p (?p(1))", {"_p(1)": "t"}).value == "t"


def test_the_causes_are_the_sentence_and_bindings_that_bring_the_value_about(run):
    text = "Group(_p(1)\nForall ?x ?y (_q(?y) :- _e(?x ?y)))"
    facts = {"_p(1)": "u", "_e(1 2)": "t", "_e(2 ex:a)": "t", "_q(2)": "t"}
    (cause,) = run(text, facts, "three").causes
    assert (cause.line, cause.value, cause.bindings) == (2, "f", {"?x": "2", "?y": "ex:a"})
    causes = run("Forall ?x (_p(?x))", {"_p(1)": "u", "_p(2)": "i"}, "four").causes
    assert [(each.value, each.bindings) for each in causes] == [
        ("u", {"?x": "1"}),
        ("i", {"?x": "2"}),
    ]


def test_a_users_lattice(run):
    chain = '{order = ["f < low < high < t"], negation = {low = "high"}}'
    assert run("Or(Neg _p _q)", {"_p": "low", "_q": "low"}, chain).value == "high"


@pytest.mark.parametrize(
    ("order", "reason"),
    [
        ('{order = ["f < a < c < t", "f < b < d < t", "a < d", "b < c"]}', "no lattice"),
        ('{order = ["f < t < f"]}', "cycle"),
        ('{order = ["t < f"]}', "f must be the least"),
        ('{order = ["f < u < t"]}', "negation of u is not given"),
        ('{order = ["f < a < b < t"], negation = {a = "a", b = "b"}}', "no proper negation"),
        ('{order = ["f < u < t"], negation = {u = "t"}}', "no proper negation"),
        ('"thre"', "unknown set"),
    ],
)
def test_an_improper_truth_order_is_refused(run, order, reason):
    with pytest.raises(rifxml.UsageError, match=reason):
        run("And()", order=order)


@pytest.mark.parametrize(
    ("facts", "reason"),
    [
        ({"_p(?x)": "t"}, "ground"),
        ({"_p()": "u"}, "unknown truth value"),
        ({"And(_a _b)": "t"}, "is no atom"),
        ({"_a = 1": "t", "_f(_a) = 2": "t", "_f(1) = 3": "t"}, "two different values"),
        ({"List(_a 1) = List(_b)": "t"}, "two different values"),
        ({"_a = List(_a)": "t"}, "hold itself"),
        ({"_a = _b": "t", "_f(_a) = _f(_b)": "f"}, "is t, by the others"),
        ({"_a = _b": "t", "_p(_a)": "t", "_p(_b)": "f"}, "already listed as t"),
        ({"_p(1) = _c": "t", "_p(1)": "t"}, "also equated"),
        ({"External(pred:is-list(1))": "t"}, "of its own"),
        ({f"_p({n})": "t" for n in range(30)} | {"_q(1) _q(2)": "t"}, "is no atom"),
        ({"_p(1)": "t", "_p(1.0)": "f"}, "already listed as t"),
        ({"_p(1": "t"}, "never closed"),
    ],
)
def test_a_faulty_fact_is_refused(run, facts, reason):
    with pytest.raises(rifxml.UsageError, match=reason):
        run("And()", facts)


def formula(draw, kinds, names, depth=3):
    """A closed formula as text, and a plain function that gives its value."""
    kind = draw.choice(kinds if depth else ["p", "q", "="])
    if kind in ("p", "q", "="):
        a, b = (draw.choice([*names, "_a", "_b"]) for _ in "ab")
        if kind == "=":
            return f"{a} = {b}", lambda f, e: "t" if e.get(a, a) == e.get(b, b) else "f"
        return f"_{kind}({a} {b})", lambda f, e: f[f"_{kind}({e.get(a, a)} {e.get(b, b)})"]
    name = draw.choice(["?x", "?y", "?z"])
    inner = [*names, name] if kind in ("Exists", "Forall") else names
    (s, first), (t, second) = (formula(draw, kinds, inner, depth - 1) for _ in "st")
    bound = glb if kind in ("And", "Forall") else lub
    if kind in ("And", "Or"):
        return f"{kind}({s} {t})", lambda f, e: bound(first(f, e), second(f, e))
    if kind in ("Neg", "Naf"):
        return f"{kind} And({s})", lambda f, e: NEGATION[first(f, e)]
    if kind == ":-":
        return f"And({s}) :- And({t})", lambda f, e: "ft"[
            lub(first(f, e), second(f, e)) == first(f, e)
        ]
    return f"{kind} {name} ({s})", lambda f, e: bound(*(first(f, e | {name: d}) for d in DOMAIN))


DOMAIN = ["_a", "_b", "_c"]


@pytest.mark.slow
@pytest.mark.parametrize("editions", [("2008", "rec"), ("conditions", "2008", "conditions", "rec")])
def test_a_formula_keeps_its_value_in_every_edition(editions, order, write):
    kinds = ["p", "And", "Or", "Exists"]
    kinds += [] if "conditions" in editions else ["Forall", "Neg", "Naf", ":-"]

    @given(st.integers(0, 2**32))
    def check(seed):
        draw = random.Random(seed)
        text, expected = formula(draw, kinds, [])
        atoms = product("pq", DOMAIN, DOMAIN)
        facts = {f"_{p}({a} {b})": draw.choice(ORDERS[order] + "f") for p, a, b in atoms}
        path, document = write("s.toml", structure_text(facts, order)), read(text)
        assert rifxml.evaluate(document, path).value == expected(facts, {})
        for edition in editions:
            document = rifxml.loads(document.to_ps(edition), edition=edition)
            assert rifxml.evaluate(document, path).value == expected(facts, {})

    check()


@needs_reference
def test_the_conditions_of_w3cs_built_in_cases_hold(write):
    empty, total, false = write("s.toml", ""), 0, []
    for path in SUITE.glob("Builtin*/*-premise.rifps"):
        for part in rifxml.load(path).tree.iterfind(".//{*}if/*/*/*"):
            total += 1
            result = rifxml.evaluate(rifxml.loads(etree.tostring(part)), empty)
            false += [cause.sentence for cause in result.causes]
    assert total == 247
    # Two have a misspelt datatype, and one counts a substring from 0 where XPath counts from 1.
    assert len(false) == 3
    assert all(
        any(word in each for each in false) for word in ("xs:lang", "xs:dayTime", "substring")
    )
