"""Encodings, positions, messages and limits, in both readers."""

import sys

import pytest
from lxml import etree
from support import EXAMPLES, RIF, errors, read, refusal

import rifxml

TEXT = 'Document(\n  Group(\n    # café\n    _é("naïve\n€")\n  )\n)\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("syntax", ["ps", "xml"])
def test_a_file_saved_in_another_way_means_the_same(syntax, encoding, line_end):
    text = TEXT if syntax == "ps" else read(TEXT).to_xml()
    document = read(text.replace("\n", line_end).encode(encoding))
    assert document.to_xml() == read(TEXT).to_xml()
    inferred = "encoding-inferred" in [each.code for each in document.diagnostics]
    assert inferred == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("label", "word"), [("ISO-8859-15", "€"), ("Shift_JIS", "名"), ("koi8-r", "я")]
)
def test_a_declared_encoding_is_followed(label, word):
    xml = f'<?xml version="1.0" encoding="{label}"?><Var xmlns="{RIF}">{word}</Var>'
    for content in xml, xml.encode(label):
        assert (read(content).tree.text, read(content).diagnostics) == (word, [])


def test_a_stray_byte_among_utf_8_is_an_error():
    (found,) = refusal('_p("é"\n "'.encode() + b'\xe9")')
    assert (found.code, found.line, found.column) == ("encoding", 2, 3)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_positions_past_line_65535(line_end):
    gap = line_end * 70_000
    cases = {
        f"Group({gap} _é(?x))": 5,
        f"Group({gap} _é(]))": 5,
        f'<Group xmlns="{RIF}">{gap}<!--é--><sentence><Var>x</Var></sentence></Group>': 19,
        f'<Group xmlns="{RIF}">{gap}<!--é--><sentense/></Group>': 9,
        f'<Group xmlns="{RIF}">{gap}<!--é--> &nbsp;</Group>': 10,
    }
    for text, column in cases.items():
        try:
            found = errors(text, "bld")[0]
        except rifxml.RifError as error:
            found = error.diagnostics[0]
        assert (found.line, found.column) == (70_001, column)


def test_positions_survive_mending_comments_and_annotations():
    xml = """<Group><!-- c --><sentence><Atom><id><Const type="rif:iri">urn:i</Const></id>
    <op><Const type="rif:local">p</Const></op><args/></Atom></sentence><sentence><Atom>
    <op><Const type="rif:local">p</Const></op><args>
    <Var>x</Var></args></Atom></sentence></Group>"""
    (found,) = (each for each in errors(xml, "bld") if each.code == "undeclared-variable")
    assert (found.line, found.column) == (4, 5)


def test_errors_from_several_rules_come_in_one_run():
    text = """Document(Group(
      Forall ?x (_p(?x) :- And(_q(?x))
      _fine(1)
      _p(no:prefix)
      Forall ?x (
        _p(?x) :- ?x[_k 1]
      )
      _last(1) :-
    ))"""
    assert [each.line for each in refusal(text)] == [3, 4, 6, 9]


def test_a_habit_is_warned_of_once_with_a_count():
    (found,) = read("_p(1, 2, 1, 2)").diagnostics
    assert (found.code, found.column) == ("comma", 5)
    assert found.message.endswith("(3 times)")


def test_prefix_names_survive_xml():
    text = read("Document(Prefix(mine <urn:a:>) Prefix(idle <urn:b:>) Group(mine:p()))").to_ps()
    assert rifxml.loads(rifxml.loads(text).to_xml()).to_ps() == text
    xml = f'<!DOCTYPE Document [<!ENTITY zoo "urn:z:">]><Document xmlns="{RIF}"><id>'
    xml += f'<Const type="{RIF}iri">&zoo;a</Const></id></Document>'
    assert "(* zoo:a *)" in rifxml.loads(xml).to_ps()


def test_how_the_namespace_is_declared_makes_no_difference():
    inner = f'<Or xmlns="{RIF}"/>', f'<r:Or xmlns:r="{RIF}"/>'
    for each in inner:
        document = read(f'<And xmlns="{RIF}"><formula>{each}</formula></And>')
        assert rifxml.compare(document, read("And(Or())")).same
        assert "    <Or/>" in document.to_xml()


def test_an_edited_tree_is_checked_again():
    document = read("And(_p(1))")
    document.tree.find(".//{*}args")[0].text = "2"
    assert document.to_ps() == "And(_p(2))\n"
    etree.SubElement(document.tree[0], f"{{{RIF}}}Or")
    with pytest.raises(rifxml.RifError, match="one element too many"):
        document.to_ps()


@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY e SYSTEM "FILE">]', 'SYSTEM "FILE"', '[<!ENTITY % p SYSTEM "FILE"> %p;]'],
)
def test_external_entities_and_dtds_are_never_read(write, doctype):
    path = write("other.dtd", '<!ENTITY e "secret">')
    (found,) = refusal(
        f'<!DOCTYPE Var {doctype}><Var xmlns="{RIF}">&e;</Var>'.replace("FILE", str(path))
    )
    assert "never read" in found.message + found.hint


def test_entity_expansion_is_bounded():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    xml = f'<!DOCTYPE Var [<!ENTITY e0 "x">{entities}]><Var xmlns="{RIF}">&e12;</Var>'
    assert refusal(xml)[0].code == "limit"


def test_prefix_expansion_is_bounded():
    text = f"Document(Prefix(a <urn:{'x' * 1_000_000}>) Group({'a:p ' * 5000}))"
    assert refusal(text)[0].code == "limit"


NESTINGS = {
    "And": lambda n: "And(" * n + "_p()" + ")" * n,
    "Or and Exists": lambda n: (
        "Forall ?x (_p(?x) :- " + "Or(Exists ?y (" * n + "_q(?x)" + "))" * n + ")"
    ),
    "Naf": lambda n: "Naf " * n + "_p()",
    "External": lambda n: "_p(" + "External(func:numeric-add(1 " * n + "1" + "))" * n + ")",
    "calls": lambda n: "_p" + "()" * n,
    "frames": lambda n: "_o[_k -> " * n + "1" + "]" * n,
    "groups": lambda n: "Group(" * n + ")" * n,
}


@pytest.mark.slow
@pytest.mark.parametrize("nesting", NESTINGS)
def test_every_command_takes_deep_formulas(cli, nesting):
    limit = sys.getrecursionlimit()
    files = {"a.rifps": NESTINGS[nesting](250), "s.toml": "", "b.rifps": NESTINGS[nesting](249)}
    assert cli("convert", "a.rifps", "-o", "a.rif", files=files).status == 0
    assert cli("convert", "a.rif", "--to-edition", "2008", "-o", "old.rifps").status == 0
    assert cli("compare", "a.rif", "a.rifps").status == 0
    assert cli("compare", "a.rif", "b.rifps").status == 1
    assert cli("validate", "a.rif").status == cli("fmt", "a.rif", "a.rifps").status == 0
    assert cli("validate", "old.rifps", "--edition", "2008").status == 0
    assert cli("evaluate", "a.rif", "--structure", "s.toml").out[:2] in ("t\n", "f\n")
    assert sys.getrecursionlimit() == limit


def test_formulas_just_within_the_limit_of_depth(cli):
    files = {"a.rifps": "Forall ?x (_p(?x) :- " + "Or(" * 745 + "_q(?x)" + ")" * 746, "s.toml": ""}
    assert cli("convert", "a.rifps", "-o", "a.rif", files=files).status == 0
    assert cli("convert", "a.rif", "--to-edition", "2008").status == cli("fmt", "a.rif").status == 0
    assert cli("validate", "a.rif", "--dialect", "core").status == 0
    assert cli("evaluate", "a.rif", "--structure", "s.toml").status == 0


def test_terms_just_within_the_limit_of_depth():
    term = "_f(" * 740 + "External(_g(?x))" + ")" * 740
    found = errors(f"Forall ?x (_p(?x) :- _q({term}))", EXAMPLES / "dialects" / "lp.toml")
    assert [each.code for each in found] == ["unsafe-rule"]


@pytest.mark.parametrize("depth", [1600, 100_000])
@pytest.mark.parametrize("nesting", NESTINGS)
def test_text_past_the_limit_of_depth_is_refused(nesting, depth):
    assert [each.code for each in refusal(NESTINGS[nesting](depth))] == ["limit"]


@pytest.mark.parametrize("opening", ["(* ", "{", "Forall ?x such that "])
def test_endless_openings_are_refused(opening):
    assert [each.code for each in refusal(opening * 20_000)] == ["limit"]


@pytest.mark.parametrize("depth", [800, 100_000])
def test_xml_past_the_limit_of_depth_is_refused(depth):
    xml = f'<And xmlns="{RIF}">' + "<formula><And>" * depth + "</And></formula>" * depth + "</And>"
    assert [each.code for each in refusal(xml)] == ["limit"]


def test_input_past_the_limit_of_size_is_refused():
    assert "40 MB" in refusal(b"And(" + b" " * 40_000_000 + b")")[0].message


def test_a_string_longer_than_libxml2s_own_limit():
    text = f'_p("{"x" * 10_500_000}")\n'
    assert rifxml.loads(read(text).to_xml()).to_ps().replace("\n", "").replace(" ", "") == text[:-1]
