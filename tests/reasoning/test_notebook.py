"""What a notebook shows of a result."""

import pytest
from lxml import html
from support import rules

import rifxml

HOSTILE = "<script>alert(1)</script> &amp; </td></li> $x$"
SAYING = rules(f'ex:said(ex:a "{HOSTILE}") Forall ?x ?y (ex:heard(?y) :- ex:said(?x ?y))')


def shown(result):
    tree = html.fragment_fromstring(result._repr_html_())
    assert tree.find(".//script") is None
    return tree


def test_answers_are_a_table():
    table = shown(rifxml.query(SAYING, "ex:said(?who ?what)"))
    cells = [[each.text_content() for each in row] for row in table.iter("tr")]
    assert cells == [["?who", "?what"], ["ex:a", f'"{HOSTILE}"']]
    assert shown(rifxml.query(SAYING, "ex:heard(1)")).text_content() == "no"


def test_a_long_table_says_that_it_is_cut():
    facts = rules(" ".join(f"ex:n({n})" for n in range(600)))
    table = shown(rifxml.query(facts, "ex:n(?n)"))
    assert len(table.findall(".//td")) == 500
    assert "the first 500 of 600 answers" in table.text_content()


def test_a_proof_is_a_tree():
    result = rifxml.entails(SAYING, "And(Exists ?y (ex:heard(?y)) External(ex:f()))", why=True,
                            externals={"http://example.org/e#f": lambda: True})  # fmt: skip
    tree = shown(result)
    assert tree.findtext("p") == "yes"
    assert [each.text[:9] for each in tree.findall("ul/li/code")] == ["ex:heard(", "External("]
    assert tree.findtext("ul/li/ul/li/code") == f'ex:said(ex:a "{HOSTILE}")'
    assert len(shown(result.proof[0]).findall(".//li")) == 2


def test_a_reason_and_warnings_are_shown():
    result = rifxml.entails(SAYING, "Exists ?y (ex:haerd(?y))")
    assert "nothing gives ex:haerd" in shown(result).text_content()
    result = rifxml.entails(SAYING, "Neg ex:heard(1)")
    assert "a semantics must be chosen" in shown(result).text_content()


def test_violations_are_trees():
    result = rifxml.check(rules(f'ex:p("{HOSTILE}") Forall ?x (Or() :- ex:p(?x))'))
    assert shown(result).findtext("p") == "1 violation"
    assert shown(result.violations[0]).findtext("ul/li/ul/li/code") == f'ex:p("{HOSTILE}")'


@pytest.mark.parametrize("length", [40, 700])
def test_a_deep_proof_stays_within_what_a_browser_nests(length):
    chain = " ".join(f"ex:next({n} {n + 1})" for n in range(length))
    text = f"ex:at(0) {chain} Forall ?a ?b (ex:at(?b) :- And(ex:at(?a) ex:next(?a ?b)))"
    tree = shown(rifxml.entails(rules(text), f"ex:at({length})", why=True))
    assert max(len(list(each.iterancestors("ul"))) for each in tree.iter("li")) == 31
    assert ("more steps" in tree.text_content()) == (length == 700)
