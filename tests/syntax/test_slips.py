"""No slip changes a rule in silence, and ordinary text draws no warning of one."""

import re
from collections import defaultdict

import pytest
from generation import trees
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from support import EX, RIF, ROOT, SUITE, TRIALS, needs_reference, read, refusal

import rifxml
from conformance.trees import shape
from rifxml.diagnostics import DOUBTS
from tools import slips

SAFE = {"refused", "doubted", "kept its meaning"}


@pytest.mark.slow
def test_one_slip_in_each_of_many_texts():
    outcomes = defaultdict(set)
    for seed in range(25 * TRIALS):
        slip, outcome, line = slips.trial(seed)
        assert outcome != "CHANGED IN SILENCE", (seed, line)
        outcomes[slip].add(outcome)
    assert outcomes.keys() == slips.SLIPS.keys()
    for slip, seen in outcomes.items():
        # Only a space, or a name in a comment, can leave a text that the printer might write.
        assert seen <= SAFE or re.search("space|digits|trailing", slip), slip
        assert "mended otherwise" not in seen or slip == "add a space", slip


@needs_reference
def test_w3cs_files_draw_no_warning_of_a_slip():
    told = DOUBTS | {"joined-terms", "edition-guessed", "directive-order", "mistyped-namespace"}
    paths = [each for each in SUITE.glob("*/*.rif*") if each.name != "AssertRetract2-premise.rifps"]
    assert len(paths) > 200
    for path in paths:
        declared = "".join(each.read_text("utf-8") for each in path.parent.glob("*-premise.rifps"))
        prefixes = EX | dict(re.findall(r"Prefix\s*\(\s*(\w+)\s*<(.*?)>", declared))
        report = rifxml.validate(rifxml.load(path, prefixes=prefixes))
        assert not told & {each.code for each in report.diagnostics}, path


@pytest.mark.parametrize(
    "text",
    [
        "Group(ex:p(3)#2024 ex:p(1)#ex:q(2) ex:p(?x#ex:C))",
        'And(ex:p(1 "000"^^xs:integer) ?x = 12 "500"^^xs:integer)',
        r'ex:p("a\u201D \u201Cb" "a)\nb" <ex\u003Aa> "true"^^rif:local ""^^rif:local)',
        'Forall ?x (ex:p(?"x-1" ?"y." "a" @ ?x))',
    ],
)
def test_the_printers_write_near_misses_so_that_they_draw_no_warning(text):
    document = read(text)
    by_stylesheet = etree.XSLT(etree.parse(ROOT / "xslt" / "rec-to-ps.xsl"))(document.tree)
    for printed in document.to_ps(), document.format(), str(by_stylesheet):
        again = read(printed)
        assert not DOUBTS & {each.code for each in again.diagnostics}, printed
        assert rifxml.compare(document, again)


@pytest.mark.parametrize("edition", ["2008", "conditions"])
@given(data=st.data())
def test_a_draft_reads_back_without_being_told_its_edition(edition, data):
    document = rifxml.loads(data.draw(trees("core", edition)), edition=edition)
    for text in document.to_ps(), document.to_xml():
        again = rifxml.loads(text)
        assert (again.edition, again.diagnostics) == (edition, [])
        assert shape(again.to_xml()) == shape(document.to_xml())
        assert again.format() == text


def test_a_named_edition_is_not_overruled_or_misread():
    text = read("_p(1)").to_ps("conditions")
    assert "names edition conditions" in refusal(text, edition="rec")[0].message
    assert "unknown edition 208" in refusal("# rifxml edition: 208\n?x")[0].message
    assert read("# A licence.\n" + text).edition == "conditions"
    commented = read(f'<!-- rifxml edition: 2008 --><And xmlns="{RIF}"/>')
    assert read(commented.to_ps()).edition == "rec"


def test_a_guessed_edition_of_xml_is_said():
    document = read('<Atom><op><Const type="rif:local">p</Const></op></Atom>')
    assert (document.edition, document.diagnostics[0].code) == ("2008", "edition-guessed")
    assert rifxml.validate(document).valid


def test_a_doubt_in_a_structure_file_is_told(write):
    result = rifxml.evaluate(read("And()"), write("s.toml", '\nfacts.t = ["_p(1 000)"]'))
    assert [(each.code, each.line) for each in result.diagnostics] == [("split-number", 2)]
