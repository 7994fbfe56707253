"""Warnings of symbols that nothing gives, and of the other slips that change a result."""

import random
import string

import pytest
from support import EXAMPLES, ROOT, SUITE, needs_reference, rules, turtle

import rifxml

CODES = {"not-given", "not-used", "negated-variable", "not-an-iri"}


def mistakes(result):
    return [each for each in result.diagnostics if each.code in CODES]


def hints(result):
    return [each.hint for each in mistakes(result)]


def asking(condition):
    return f"Forall ?x ?y (ex:out(?x ?y) :- And(ex:pair(?x ?y) {condition}))"


@pytest.mark.parametrize(
    ("given", "condition", "hint"),
    [
        ("ex:denied(1)", "Naf ex:denyed(?x)", "did you mean ex:denied?"),
        ("_denied(1)", "_deneid(?x)", "did you mean _denied?"),
        ("ex:a[ex:hasParent -> 1]", "?x[ex:has_parent -> ?y]", "did you mean ex:hasParent?"),
        ("ex:a # ex:Person", "?x[rdf:type -> ex:person]", "did you mean ex:Person?"),
        ("ex:role(1 ex:admin)", "ex:role(?x ex:admn)", "did you mean ex:admin?"),
        ("ex:likes(1)", "ex:like(?x)", "did you mean ex:likes?"),
        ("ex:p(1)", "<https://example.org/e/p>(?x)", "did you mean ex:p?"),
        ("ex:p(1)", "<http://example.org/ep>(?x)", "did you mean ex:p?"),
        ("ex:denied(1)", "<urn:other:denied>(?x)", "did you mean ex:denied?"),
        ("ex:denied(1 2)", "ex:denyed(?x)", "did you mean ex:denied?"),
        ("ex:p(1 2) Forall ?c (1 # ?c :- ex:p(1 ?c))", "ex:p(?x)", "write it as in ex:p(1 2)"),
        ("ex:p(1 2) ex:p(2 3) ex:p(1)", "ex:p(?x ?y)", "a condition has ex:p(?x ?y)"),
        ("ex:p(1 2) 1[ex:p -> 3]", "ex:p(?x ?y)", "a condition has ex:p(?x ?y)"),
        ("ex:p(1 2)", "ex:p(?x)", "write it as in ex:p(1 2)"),
        ("ex:p(a -> 1 b -> 2)", "ex:p(a -> ?x)", "write it as in ex:p(a -> 1 b -> 2)"),
        ("ex:a[ex:p -> 1]", "ex:p(?x ?y)", "write ?x[ex:p -> ?y]"),
        ("ex:a # ex:C", "ex:C(?y)", "write ?y # ex:C"),
        ("ex:p(1 2)", "?x[ex:p -> ?y]", "write ex:p(?x ?y)"),
    ],
)
def test_a_close_symbol_is_shown(given, condition, hint):
    document = rules(f"{given} {asking(condition)}")
    assert hints(rifxml.validate(document, "fld")) == [hint]
    assert hints(rifxml.infer(document)) == [hint]
    assert hints(rifxml.query(rules(given), f"And(ex:pair(?x ?y) {condition})")) == [hint]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"ex:{given}(1) {asking(f'ex:{asked}(?x)')}"
            for given, asked in [
                ("step1", "step2"),
                ("step", "step2"),
                ("planA", "planB"),
                ("p", "q"),
                ("min", "mix"),
                ("employer", "employee"),
                ("hasHeight", "hasWeight"),
                ("Locked", "Blocked"),
                ("father", "mother"),
            ]
        ),
        "ex:a # ex:Parent " + asking("?x[ex:parent -> ?y]"),
        "ex:color(1) " + asking("Or(ex:color(?x) ex:colour(?x))"),
        "Forall ?x ?y (ex:p(?x ?y) :- ?x[ex:p -> ?y]) ex:p(1 2)",
        "Forall ?x ?y (ex:p(?x) :- ex:p(?x ?y))",
        "Forall ?x ?y (?x[ex:name -> ?y] :- ?x[<urn:other:name> -> ?y]) ex:a[ex:name -> 1]",
        "Forall ?x (ex:parents(?x) :- ex:parent(?x)) ex:parent(1)",
        "ex:a[ex:p -> 1] Forall ?p ?x ?y (?p(?x ?y) :- ?x[?p -> ?y]) " + asking("ex:p(?x ?y)"),
        "ex:p(ex:anna) ex:q(ex:anna) ex:p(ex:anne)",
        asking("Naf Exists ?g (ex:in(?x ?g))"),
        asking("Forall ?g (Naf ex:in(?x ?g))"),
        asking("Naf ex:in(?x ?y)"),
    ],
)
def test_what_is_meant_draws_nothing(text):
    report = rifxml.validate(rules(text), "fld")
    assert report.valid and not mistakes(report)


@pytest.mark.parametrize(
    ("triples", "condition", "hint"),
    [
        ("ex:a ex:parent ex:b .", "?x[ex:parnet -> ?y]", "did you mean ex:parent?"),
        ("ex:a a ex:Person .", "?x # ex:Persno", "did you mean ex:Person?"),
        ("ex:a <urn:x:knows> ex:b .", "?x[ex:knows -> ?y]", "did you mean <urn:x:knows>?"),
        ("ex:a ex:parent ex:b .", "ex:parent(?x ?y)", "write ?x[ex:parent -> ?y]"),
        ("ex:a ex:p ex:robert .", "?x[ex:p -> ex:robret]", "did you mean ex:robert?"),
        ("ex:a ex:parent ex:b .", "ex:parnet(?x ?y)", "did you mean ex:parent?"),
        ("ex:a <urn:x:banned> 1 .", "?x[act:banned -> ?y]", "did you mean <urn:x:banned>?"),
        (
            "ex:a ex:parent ex:b .",
            "ASK { FILTER NOT EXISTS { ?x ex:parnet ?y } }",
            "did you mean ex:parent?",
        ),
        ("ex:a <urn:x:p> 1 .", "ASK { ?x act:p ?y }", "did you mean <urn:x:p>?"),
        ("ex:a ex:p 1 .", "SELECT ?nme { ?x ex:p ?name }", "did you mean ?name?"),
        ("ex:a ex:label 1 .", "SELECT (1 AS ?n) { ?x rdfs:label|ex:spouse ?y }", None),
        ("ex:a ex:parent ex:b .", "?x[ex:spouse -> ?y]", None),
        ("ex:a ex:parent ex:b . ex:patent a rdf:Property .", "?x[ex:patent -> ?y]", None),
        ("ex:a ex:label 1 .", "?x[rdfs:label -> ?y]", None),
        ("ex:a ex:n 1 .", "And(?x[ex:n -> ?y] ?x[<urn:x:n> -> ?y])", None),
    ],
)
def test_the_data_gives_symbols_too(save, triples, condition, hint):
    result = rifxml.query(rules(""), condition, data=save(turtle(triples)))
    assert hints(result) == [hint] * bool(hint)


@pytest.mark.parametrize(
    "text",
    [
        "Forall ?u ?g (ex:loner(?u) :- And(ex:user(?u) Naf ex:in(?u ?g)))",
        "Forall ?u (ex:loner(?u) :- Exists ?g (And(ex:user(?u) Naf ex:in(?u ?g))))",
    ],
)
def test_a_variable_only_under_naf(text):
    (found,) = mistakes(rifxml.validate(rules(text)))
    assert "Naf Exists ?g" in found.hint and found.column == len("Group(") + text.rindex("?g") + 1


@pytest.mark.parametrize(("name", "is_none"), [("urn:a b", True), ("ab", True), ("urn:ab", False)])
def test_a_made_iri_that_is_none(name, is_none):
    text = f'ex:name("{name}") ex:unused("x y")'
    text += " Forall ?n ?i (ex:id(?i) :- And(ex:name(?n) External(pred:iri-string(?i ?n))))"
    assert ["encode-for-uri" in each for each in hints(rifxml.infer(rules(text)))] == [
        True
    ] * is_none


def test_the_page_shows_a_mistake():
    page = rifxml.export(rules("ex:denied(1) " + asking("Naf ex:denyed(?x)")), "html")
    assert "did you mean ex:denied?" in page.text


def _draw_none(paths):
    reports = {}
    for path in paths:
        try:
            reports[path.name] = mistakes(rifxml.validate(rifxml.load(path)))
        except rifxml.RifError:
            continue  # it needs an edition or a prefix
    assert len(reports) > 15
    assert {name: found for name, found in reports.items() if found} == {}


def test_our_own_rules_draw_none():
    _draw_none([*EXAMPLES.rglob("*.rifps"), *(ROOT / "rifxml").rglob("*.rifps")])


@needs_reference
def test_w3cs_premises_draw_none():
    _draw_none(SUITE.rglob("*-premise.rif"))


WORDS = """
account address allergy ancestor approved author balance blocked budget category colleague customer
denied department deposit discount eligible employs expired friend guardian holiday invoice language
manager member neighbour overdue parent patient permitted premium project quantity region reviewer
salary sibling supplier teaches trusted vehicle warehouse hasOwner worksFor isActive
"""


def _rule_set(chance):
    """A text with numbered places for its symbols, the symbols, and a question."""
    edge, flag, way, out, banned, kind = chance.sample(WORDS.split(), 6)
    pair = chance.choice(["ex:@{0}@({1} {2})", "{1}[ex:@{0}@ -> {2}]"]).format
    one = chance.choice(["ex:@{0}@({1})", "{1} # ex:@{0}@"]).format
    things = [f"ex:n{n}" for n in range(5)]
    facts = [pair(edge, a, b) for a, b in zip(things, things[1:], strict=False)]
    facts += [pair(flag, each, f"ex:@{kind}@") for each in chance.sample(things[1:], 1)]
    x, y, z = "?x", "?y", "?z"
    sentences = [
        f"Forall ?x ?y ({pair(way, x, y)} :- {pair(edge, x, y)})",
        f"Forall ?x ?y ?z ({pair(way, x, z)} :- And({pair(edge, x, y)} {pair(way, y, z)}))",
        f"Forall ?x ({one(banned, x)} :- {pair(flag, x, f'ex:@{kind}@')})",
        f"Forall ?x ?y ({pair(out, x, y)} :- And({pair(way, x, y)} Naf {one(banned, y)}))",
    ]
    return "\n".join([*facts, *sentences, pair(out, "?x", "?y")]).split("@")


def _misspelt(word, chance):
    at, letter = chance.randrange(len(word) - 1), chance.choice(string.ascii_lowercase)
    before, here, after = word[:at], word[at], word[at + 1 :]
    slips = "", letter, here + letter, here.swapcase()
    swapped = before + after[0] + here + after[1:]
    return chance.choice([swapped, *(before + each + after for each in slips)])


def _answers(pieces):
    text, _, question = "".join(pieces).rpartition("\n")
    return rifxml.query(rules(text), question)


@pytest.mark.slow
def test_each_misspelling_that_changes_a_result_draws_a_warning():
    changed, silent = 0, []
    for seed in range(300):
        chance = random.Random(seed)
        pieces = _rule_set(chance)
        right = _answers(pieces)
        assert right and not right.diagnostics
        place = chance.randrange(1, len(pieces), 2)
        pieces[place] = _misspelt(pieces[place], chance)
        if (wrong := _answers(pieces)).rows != right.rows:
            changed += 1
            silent += [] if mistakes(wrong) else [pieces[place]]
    assert changed > 200 and silent == []
