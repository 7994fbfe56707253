"""A dialect's own symbol spaces, its arrows of any arity, its built-ins and its semantics."""

import pytest
import rdflib
from support import EX, errors, read

import rifxml

SPACES = """
spaces."ex:code" = { base = "xs:integer", pattern = '[0-9]{3}', aliases = ["ex:old-code"] }
spaces."ex:colour" = { values = ["red", "green"] }
spaces."xs:integer".aliases = "ex:int"
"""
DATATYPES = SPACES + 'semantics.datatypes = ["ex:code", "ex:colour"]'


@pytest.fixture
def dialect(write):
    def make(text, parent="fld", name="d.toml"):
        return write(name, f'format = 1\nparent = "{parent}"\nprefixes.ex = "{EX["ex"]}"\n{text}')

    return make


@pytest.mark.parametrize(
    ("constant", "is_valid"),
    [
        ('"007"^^ex:code', True),
        ('"007"^^ex:old-code', True),
        ('"0071"^^ex:code', False),
        ('"007\\n"^^ex:code', False),
        ('"7"^^ex:old-code', False),
        ('"red"^^ex:colour', True),
        ('"Red"^^ex:colour', False),
        ('"12"^^ex:int', True),
        ('"1.5"^^ex:int', False),
    ],
)
@pytest.mark.parametrize("edition", ["rec", "2008", "conditions"])
def test_a_lexical_space(dialect, constant, is_valid, edition):
    document = rifxml.loads(read(f"ex:p({constant})").to_xml(edition), edition=edition)
    found = rifxml.validate(document, dialect(SPACES)).diagnostics
    assert [each.code for each in found] == ["invalid-literal"] * (not is_valid)


def test_an_alias_names_the_same_constant(dialect, write):
    path = dialect(SPACES + 'checks = ["roles"]')
    (found,) = errors('Group(\n"007"^^ex:code(1)\nex:p("007"^^ex:old-code))', path)
    assert (found.code, found.line, found.column) == ("role-conflict", 3, 6)
    rules = read('Group(ex:p("007"^^ex:code) ex:q("5"^^ex:int))')
    assert rifxml.entails(rules, 'And(ex:p("007"^^ex:old-code) ex:q(5.0))', dialect=path)
    assert not rifxml.entails(rules, "ex:q(5)")
    structure = write("s.toml", """facts.t = 'ex:p("007"^^ex:old-code)'""")
    assert rifxml.evaluate(read('ex:p("007"^^ex:code)'), structure, dialect=path).value == "t"


def test_a_closed_list_has_the_files_own_spaces_and_aliases(dialect):
    path = dialect('symbol-spaces = ["rif:iri", "xs:integer"]' + SPACES)
    assert errors('ex:p("007"^^ex:old-code "1"^^ex:int)', path) == []
    assert errors('ex:p("a")', path) != []
    assert rifxml.restricts(path, "fld").holds


@pytest.mark.parametrize(
    ("formula", "plainly", "as_datatypes"),
    [
        ('"007"^^ex:code = 7', False, True),
        ('External(pred:numeric-less-than("007"^^ex:old-code 8))', False, True),
        ('External(pred:literal-not-identical("red"^^ex:colour "green"^^ex:colour))', False, True),
        ('"red"^^ex:colour = "red"', False, False),
        ('External(xs:string("red"^^ex:colour)) = 1', False, False),
    ],
)
def test_a_datatype_has_values(dialect, write, formula, plainly, as_datatypes):
    for text, holds in (SPACES, plainly), (DATATYPES, as_datatypes):
        path = dialect(text)
        assert bool(rifxml.evaluate(read(formula), write("s.toml", ""), dialect=path)) == holds
        assert bool(rifxml.entails(read("Group()"), formula, dialect=path)) == holds


def test_two_values_of_a_datatype_cannot_be_equal(dialect):
    rules = read('Group("red"^^ex:colour = "green"^^ex:colour)')
    assert rifxml.entails(rules, "Or()", dialect=dialect(SPACES)).answer == "no"
    assert rifxml.entails(rules, "Or()", dialect=dialect(DATATYPES)).answer == "yes"


def test_data_has_the_dialects_datatypes_and_keeps_its_spelling(dialect):
    line = f'<urn:a> <urn:b> "007"^^<{EX["ex"]}old-code> .\n'
    options = {"data": rdflib.Graph().parse(data=line), "dialect": dialect(DATATYPES)}
    assert rifxml.entails(read("Group()"), "<urn:a>[<urn:b> -> 7]", **options)
    assert rifxml.infer(read("Group()"), **options).to_nt() == line


def test_a_datatype_that_the_dialect_lacks(dialect):
    path = dialect('semantics.datatypes = ["xs:boolean"]')
    assert errors('ex:p(1 1.5 "a" "a"@en "true"^^xs:boolean)', path) == []
    (found,) = errors("ex:p(1e0)", path)
    assert found.message == "d has no datatype xs:double"


@pytest.mark.parametrize(
    ("parent", "text", "said"),
    [
        ("", 'spaces."ex:a".pattern = "("', "no regular expression"),
        ("", 'spaces."ex:a".pattern = "a)|(b"', "no regular expression"),
        ("", 'spaces."ex:a".pattern = 1', "expected a string"),
        ("", 'spaces."ex:a".base = "rif:iri"', "one of XSD's types"),
        ("", 'spaces."ex:a".base = "xs:intger"', "xs:integer"),
        ("", 'spaces."ex:a".values = []', "cannot be empty"),
        ("", 'spaces."ex:a" = { base = "xs:int", values = ["x"] }', "outside the lexical space"),
        ("", 'spaces."ex:a".aliases = "xs:int"', "a symbol space already"),
        ("", 'spaces."ex:a".alias = "ex:b"', "aliases"),
        ("", 'spaces."foo:a" = {}', "declare its prefix"),
        ("", 'spaces."xs:int".pattern = "1"', "only be given aliases"),
        (SPACES, 'spaces."ex:code".pattern = "1"', "only be given aliases"),
        (SPACES, 'spaces."ex:old-code".aliases = "ex:colour"', "a symbol space already"),
        ('symbol-spaces = "rif:iri"', 'spaces."ex:a" = {}', "does not have ex:a"),
        ("", 'semantics.models = "wellfounded"', "well-founded"),
        ("", 'semantics = { models = "well-founded", truth_values = "two" }', "need u"),
        ("", 'semantics.truth_values.order = ["f < u < t"]', "negation of u"),
        ("", 'semantics.datatypes = "ex:a"', "no values that are known"),
        ("", 'semantics.datatypes = "rif:iri"', "no values that are known"),
        ("semantics.datatypes = []", 'semantics.datatypes = "xs:date"', "does not have xs:date"),
        ("", 'signatures.declare = "p{(term* term*) => atomic}"', "only one argument"),
        ("", 'signatures.declare = "#{(term term*) => atomic}"', "takes 2"),
        ("", 'signatures.built-ins."func:nmeric-*" = "term"', "no built-in"),
    ],
)
def test_a_faulty_file(dialect, parent, text, said):
    dialect(parent, name="parent.toml")
    with pytest.raises(rifxml.UsageError) as caught:
        rifxml.schema(dialect(text, parent="parent.toml"))
    (found,) = caught.value.diagnostics
    assert (said in found.message + found.hint, found.line) == (True, 4), found


@pytest.mark.parametrize(
    ("arrow", "fitting", "others"),
    [
        ("(term*)", ["", "_a", "_a 1 _b", "1 " * 3000], ["k -> 1"]),
        ("(N+)", ["1", "1 2 3"], ["", "1 _a"]),
        ("(N term* N)", ["1 2", "1 _a _b 2"], ["1", "1 _a", "_a 1"]),
        ("(*->N)", ["", "a -> 1 b -> 2 a -> 3"], ["1", "a -> _a"]),
        ("(k->term *->N)", ["k -> _a", "z -> 1 k -> _a a -> 2"], ["", "a -> 1", "k -> 1 z -> _a"]),
    ],
)
def test_an_arrow_of_any_arity(dialect, arrow, fitting, others):
    path = dialect(f"""[signatures]
        declare = "N"
        order = "N < term"
        spaces."xs:integer" = "N"
        symbols._p = "{arrow} => atomic"
    """)
    assert [each for each in fitting + others if not errors(f"_p({each})", path)] == fitting


@pytest.mark.parametrize(
    ("lower", "upper", "is_coherent"),
    [
        ("term*", "term term", True),
        ("term*", "term+", True),
        ("term+", "term*", False),
        ("term term", "term*", False),
        ("*->term", "a->term b->term", True),
        ("*->term", "term", False),
        ("term*", "a->term", False),
    ],
)
def test_a_lower_signature_covers_the_arrows_of_an_upper(dialect, lower, upper, is_coherent):
    declared = f'["a{{({lower}) => term}}", "b{{({upper}) => term}}"]'
    path = dialect(f'signatures = {{ declare = {declared}, order = "a < b" }}')
    try:
        assert rifxml.schema(path)
    except rifxml.UsageError as error:
        assert ("incoherent" in str(error), is_coherent) == (True, False)
    else:
        assert is_coherent


def test_a_signature_whose_name_ends_in_a_star_does_not_repeat(dialect):
    path = dialect("""[signatures]
        declare = ["p{(s*) => atomic}", "s*"]
        symbols = { _p = "p", _a = "s*" }""")
    assert [bool(errors(text, path)) for text in ("_p(_a)", "_p(_a _a)")] == [False, True]


NUMBERS = """[signatures]
declare = "N"
order = "N < term"
spaces."xs:integer" = "N"
symbols = { _p = "(term) => atomic", _n = "(N) => atomic" }
"""
ASSIGNED = NUMBERS + 'built-ins."func:numeric-*" = "(N*) => N"'


@pytest.mark.parametrize(
    ("formula", "by_default", "when_assigned"),
    [
        ("External(pred:numeric-less-than(1 _a))", True, True),
        ("_p(External(func:numeric-add(1 2)))", True, True),
        ("_p(External(func:numeric-add(1 _a)))", True, False),
        ("_n(External(func:numeric-add(1 External(func:numeric-mod(3 2)))))", False, True),
        ('_n(External(xs:integer("1")))', True, True),
        ("_p(External(func:numeric-add(1 _a(2))))", False, False),
        ("_p(External(pred:is-list(1)))", False, False),
    ],
)
def test_the_signatures_of_built_ins(dialect, formula, by_default, when_assigned):
    assert [not errors(formula, dialect(each)) for each in (NUMBERS, ASSIGNED)] == [
        by_default,
        when_assigned,
    ]


SORTS = """[signatures]
declare = ["Even", "Odd", "Prime", "Number"]
order = ["Even < Number", "Odd < Number"]
[signatures.symbols]
"?both" = ["Even", "Prime"]
"?n" = "Number"
two = ["Even", "Prime"]
three = ["Odd", "Prime"]
four = "Even"
next = "(Odd) => Even"
even = "(Even) => atomic"
prime = "(Prime) => atomic"
seen = "(Number) => atomic"
"""


@pytest.mark.parametrize(
    ("formula", "is_well_formed"),
    [
        ("And(even(?both) prime(?both) seen(?both))", True),
        ("And(even(?x^^#Even) prime(?x) prime(?x^^#Prime) even(?x))", True),
        ("And(even(?x^^#Even) prime(?x))", False),
        ("And(Exists ?x^^#Even (even(?x)) Exists ?x^^#Prime (even(?x)))", False),
    ],
)
def test_a_variable_with_several_sorts(dialect, formula, is_well_formed):
    assert (not errors(formula, dialect(SORTS), edition="conditions")) == is_well_formed


def test_only_conditions_have_those(dialect):
    (found,) = errors("_even(?both)", dialect(SORTS))
    assert "exactly one" in found.message


@pytest.mark.parametrize(
    ("variable", "seen", "value"),
    [
        ("?both", "two", "t"),
        ("?both", "four", "f"),
        ("?both", "three", "f"),
        ("?n", "three", "t"),
        ("?n", "stone", "f"),
        ("?x^^#Even", "next(three)", "t"),
        ("?x^^#Even", "next(two)", "f"),
    ],
)
def test_a_variable_ranges_over_its_sorts(dialect, write, variable, seen, value):
    formula = read(f"Exists {variable} (seen({variable}))", edition="conditions")
    structure = write("s.toml", f'edition = "conditions"\nfacts.t = "seen({seen})"')
    assert rifxml.evaluate(formula, structure, dialect=dialect(SORTS)).value == value
    facts = read(f"seen({seen})", edition="conditions")
    if rifxml.validate(facts, dialect=dialect(SORTS)).valid:
        answer = rifxml.entails(facts, formula, dialect=dialect(SORTS)).answer
        assert answer == {"t": "yes", "f": "no"}[value]
    else:
        assert value == "f"


def test_evaluate_takes_the_truth_values_of_the_dialect(cli):
    files = {"a.rif": "Naf _p()", "s.toml": 'facts.u = "_p()"'}
    files["named.rif"] = 'Document(Dialect("RIF-CLPWD") Group(_p()))'
    assert cli("evaluate", "a.rif", "--structure", "s.toml", files=files).status == 2
    for arguments in ["a.rif", "--dialect", "clpwd"], ["named.rif"]:
        assert cli("evaluate", *arguments, "--structure", "s.toml").out.startswith("u\n")
    assert cli("evaluate", "a.rif", "--structure", "s.toml", "--dialect", "bld")[:2] == (1, "")


def test_a_structure_cannot_have_other_truth_values(write):
    same = 'truth_values = { order = ["u < t", "f < u"], negation = { u = "u" } }'
    assert rifxml.evaluate(read("And()"), write("a.toml", same), dialect="clpwd").value == "t"
    with pytest.raises(rifxml.UsageError, match="not the truth values of CLPWD"):
        rifxml.evaluate(read("And()"), write("b.toml", 'truth_values = "four"'), dialect="clpwd")


@pytest.mark.parametrize(("models", "answer"), [("stable", "yes"), ("minimal", "cannot decide")])
def test_reasoning_takes_the_models_of_the_dialect(dialect, models, answer):
    rules, path = read("Group(ex:p() :- Naf ex:q())"), dialect(f'semantics.models = "{models}"')
    assert rifxml.entails(rules, "ex:p()", dialect=path).answer == answer
