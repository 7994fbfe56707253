"""Users' dialects."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, errors, read

import rifxml


@pytest.fixture
def dialect(write):
    return lambda text, parent="bld": write("mine.toml", f'format = 1\nparent = "{parent}"\n{text}')


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("datalog", "Forall ?x (ex:p(?x) :- And(ex:q(?x) ?x = 1))", "ex:p() :- ex:o[ex:k -> 1]"),
        ("lp", "Forall ?x (ex:p(?x) :- And(ex:q(?x) Naf ex:r(?x)))", "Naf ex:p() :- ex:q()"),
        ("lp", "ex:p() :- Naf ex:q()", "Forall ?x (ex:p(?x) :- Naf ex:r(?x))"),
        ("disjunctive", "Or(ex:p() ex:q()) :- ex:r()", "ex:r() :- Or(ex:p() ex:q())"),
    ],
)
@pytest.mark.parametrize("edition", ["rec", "2008"])
def test_an_example_dialect(name, good, bad, edition):
    path = EXAMPLES / "dialects" / f"{name}.toml"
    assert rifxml.validate(read(good).to_edition(edition), path).valid
    assert not rifxml.validate(read(bad).to_edition(edition), path).valid


@pytest.mark.parametrize(
    ("table", "good", "bad"),
    [
        ('[remove]\nsentence = ["Equal"]', "Group(1 = 2 :- 1 = 2)", "Group(1 = 2)"),
        ('[remove]\nhead = ["Frame"]', "_p() :- _o[]", "And(_o[]) :- _p()"),
        ('[remove]\ncondition = ["Or"]', "_p() :- And()", "_p() :- And(Or())"),
        ('[remove]\nterm = ["Expr"]', "_p(External(_f()))", "_p(List(_f()))"),
        ('[remove]\neverywhere = ["Frame"]', "(* _o[] *) _p()", "_o[]"),
        ('[remove]\neverywhere = ["annotation"]', "_p()", "(* _o[] *) _p()"),
        ('[remove]\neverywhere = ["Expr.named-arguments"]', "_p(a -> 1)", "_p(_f(a -> 1))"),
        ('[remove]\nsentence = ["Group"]', "Document(Group())", "Group(Group())"),
        ('symbol-spaces = ["rif:iri", "xs:integer"]', "ex:p(1)", 'ex:p("a")'),
        ('checks = ["safeness"]', "Forall ?x (_p(?x) :- _q(?x))", "Forall ?x (_p(?x))"),
    ],
)
def test_what_a_file_can_restrict(dialect, table, good, bad):
    path = dialect(table)
    assert errors(good, path) == []
    assert errors(bad, path) != []
    assert rifxml.restricts(path, "bld").holds


@pytest.mark.slow
def test_any_removal_gives_a_schema_that_restricts_the_parent(dialect):
    places = ["sentence", "head", "condition", "term", "operator", "list", "everywhere", "head/And"]
    names = ["Const", "Var", "Atom", "Expr", "Frame", "And", "Group", "External", "annotation"]
    removals = st.dictionaries(
        st.sampled_from(places), st.lists(st.sampled_from(names)), max_size=3
    )

    @settings(max_examples=20)
    @given(st.sampled_from(["fld", "core", "prd"]), removals)
    def check(parent, removed):
        rows = "".join(f'"{place}" = {each}\n' for place, each in removed.items())
        assert rifxml.restricts(dialect("[remove]\n" + rows, parent), parent).holds

    check()


def test_a_dialect_inherits_from_a_file_beside_it(write):
    write("d/base.toml", 'format = 1\nparent = "fld"\nchecks = ["scope"]\nremove.head = ["Or"]')
    path = write("d/child.toml", 'format = 1\nparent = "base.toml"\nremove.head = ["And"]')
    found = errors("Group(Or() :- ?x And() :- And())", path)
    assert [each.code for each in found] == [
        "not-in-dialect",
        "undeclared-variable",
        "not-in-dialect",
    ]


def test_a_schema_can_bind_variables(dialect):
    schemas = '[{schema = "(?A ?B; _age(?A ?B))", bindings = ["bu"]}]'
    path = dialect(f"externals.schemas = {schemas}", "core")
    assert errors("Forall ?n (_p(?n) :- External(_age(1 ?n)))", path) == []
    assert len(errors("Forall ?n (_p(?n) :- External(_age(?n 1)))", path)) == 1


@pytest.mark.parametrize(
    "select",
    [
        "//rif:Var[string-length() > 3]",
        "//rif:Var/text()[string-length() > 3]",
        "//rif:Var[matches(., '^.{4}')]",
        "for $v in //rif:Var return $v/text()[string-length() gt 3]",
        "//rif:Var[(. => string-length()) > 3]",
    ],
)
def test_an_xpath_rule_in_any_version(dialect, select):
    path = dialect(f'[[rules]]\ncode = "long"\nselect = "{select}"\nmessage = "{{upper-case(.)}}!"')
    for document in read("Exists ?a (\n# why\n_p(?a ?long))"), read("\n\np(?a ?long ?)"):
        found = [d for d in rifxml.validate(document, path).diagnostics if d.code == "long"]
        assert (found[0].message, found[0].line) == ("LONG!", 3)


@pytest.mark.parametrize(
    "call",
    [
        "doc('FILE')",
        "fn:unparsed-text('FILE')",
        "Q{http://www.w3.org/2005/xpath-functions}unparsed-text ('FILE')",
        "unparsed-text#1('FILE')",
        "('FILE' => json-doc())",
        "(: ' :) doc-available('FILE')",
        "function-lookup(xs:QName('fn:doc'), 1)('FILE')",
        "document('FILE')",
        "environment-variable('HOME')",
    ],
)
def test_an_xpath_rule_cannot_reach_outside(dialect, write, call):
    select = f"/*[{call}]".replace("FILE", write("other.xml", "<a/>").as_uri())
    with pytest.raises(rifxml.UsageError, match="no access"):
        errors("And()", dialect(f'[[rules]]\nselect = "{select}"\nmessage = "m"'))


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ('cheks = ["scope"]', 3, "cheks: unknown key did you mean checks?"),
        ('checks = ["safenes"]', 3, "did you mean safeness?"),
        ("checks = 1", 3, "expected a list of strings"),
        (
            '[remove]\nterm = []\nhaed = ["Or"]',
            5,
            'remove.haed: unknown position "haed" did you mean head?',
        ),
        ('[remove]\nhead = [\n"Or",\n"Frmae"]', 6, "did you mean Frame?"),
        ('symbol-spaces = ["xs:integre"]', 3, "did you mean xs:integer?"),
        ('symbol-spaces = ["my:money"]', 3, "declare its prefix"),
        ('[[rules]]\nselect = "//Atom"\nmessage = "m"', 4, "write rif:Atom"),
        ('[[rules]]\nselect = "//rif:Atmo"\nmessage = "m"', 4, "did you mean rif:Atom?"),
        ('[[rules]]\nselect = "//rif:Atom["\nmessage = "m"', 4, "not valid XPath"),
        ('[[rules]]\nselect = "count(/*)"\nmessage = "m"', 4, "must select nodes"),
        ('[[rules]]\nselect = "/*"', 3, "the key message is missing"),
        ("[remove", 3, "not valid TOML"),
    ],
)
def test_a_mistake_names_its_key_and_line(dialect, text, line, says):
    with pytest.raises(rifxml.UsageError) as caught:
        errors("And()", dialect(text))
    (found,) = caught.value.diagnostics
    assert says in f"{found.message} {found.hint}"
    assert found.line == line


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('parent = "bld"', "format is missing"),
        ('format = 2\nnew-key = 1\nparent = "bld"', "reads format 1, not 2"),
        ('format = 1\nparent = "mine.toml"', "descend from itself"),
        ('format = 1\nparent = "cor"', "no dialect or file"),
    ],
)
def test_the_head_of_a_file(write, text, says):
    with pytest.raises(rifxml.UsageError, match=says):
        rifxml.schema(write("mine.toml", text))


def test_an_edited_file_is_read_again(dialect):
    assert errors("Or()", dialect("")) == []
    assert errors("Or()", dialect('remove.everywhere = ["Or"]')) != []
