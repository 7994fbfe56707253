"""Pairs that look alike and differ, and schemas whose parts are not what they seem."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree
from xsd_builders import attribute, e, root, schema, seq, simple, text, union

import rifxml
from rifxml.cli import main

XSD = "http://www.w3.org/2001/XMLSchema"
XML = "http://www.w3.org/XML/1998/namespace"


def names(namespace, values="p:a"):
    return text("QName", enumeration=values).replace("base=", f'xmlns:p="{namespace}" base=')


def listed(item, **facets):
    inner = f"<simpleType><list>{item}</list></simpleType>"
    return text("x", **facets).replace(' base="x">', f">{inner}")


def keyed(kind, type="string", use="optional", field="@k"):
    item = f'<complexType><attribute name="k" type="{type}" use="{use}"/></complexType>'
    body = seq(f'<element name="a" maxOccurs="9">{item}</element>').removesuffix("</element>")
    constraint = f'<{kind} name="c"><selector xpath="a"/><field xpath="{field}"/></{kind}>'
    return f"{body}{constraint if kind else ''}</element>"


def linked(most):
    target = '<complexType><attribute name="id" type="ID" use="required"/></complexType>'
    source = '<complexType><attribute name="to" type="IDREF" use="required"/></complexType>'
    return seq(
        f'<element name="a" minOccurs="0" maxOccurs="9">{target}</element>',
        f'<element name="b" minOccurs="0" maxOccurs="{most}">{source}</element>',
    )


ABSTRACT = '<complexType name="A" abstract="true"/>'
HEADS = (
    '<element name="h" type="string"/>'
    '<element name="m" type="string" substitutionGroup="t:h" block="substitution"/>'
)
BASES = (
    '<complexType name="A"/><element name="h" type="t:A"/>'
    '<complexType name="B" block="{}"><complexContent><extension base="t:A"/></complexContent>'
    '</complexType><complexType name="C"><complexContent><extension base="t:B"/></complexContent>'
    '</complexType><element name="m" type="t:C" substitutionGroup="t:h"/>'
)

# The first is not within the second.
DIFFERENT = {
    "a prefixed name is a value": (names("urn:p"), text("int")),
    "a name in another namespace": (names("urn:p"), names("urn:q")),
    "more names": (names("urn:p", "p:a,p:b"), names("urn:p")),
    "a name is not its spelling": (names("urn:p"), text("token", enumeration="p:a")),
    "a fixed name": tuple(
        attribute(f'type="QName" fixed="p:a" xmlns:p="urn:{each}"') for each in "pq"
    ),
    "an entity": (attribute('type="NCName"'), attribute('type="ENTITY"')),
    "a pattern that backtracks": (text("string", pattern="(a+ ?)*b"), text("int")),
    "a value with space around it": (text("token", enumeration=" a "), text("integer")),
    "true is not 1": (
        attribute('type="string" fixed="true"'),
        attribute('type="t:U" fixed="1"')
        + '<simpleType name="U"><union memberTypes="int boolean"/></simpleType>',
    ),
    "a lenient integer": (text("string", enumeration="1_0"), text("int")),
    "a lenient URI": (text("string", enumeration="%"), text("anyURI")),
    "space takes no default": (
        text("token", enumeration=""),
        '<element name="r" type="int" default="1"/>',
    ),
    "nil may be false": (
        '<element name="r" type="string" fixed="a" nillable="true"/>',
        '<element name="r" type="string"/>',
    ),
    "a member of a blocking member": (
        seq('<element ref="t:h"/>') + HEADS + '<element name="n" substitutionGroup="t:m"/>',
        seq('<element ref="t:h"/>') + HEADS,
    ),
    "a type in between blocks": tuple(
        seq('<element ref="t:h"/>') + BASES.format(each) for each in ("", "extension")
    ),
    "a fixed value by reference": (
        root('<attribute ref="t:g"/>', '<attribute name="g" type="int"/>'),
        root('<attribute ref="t:g"/>', '<attribute name="g" type="int" fixed="1"/>'),
    ),
    "space beside an empty group": (seq("<sequence/>"), root("")),
    "fixed mixed content": ('<element name="r"/>', '<element name="r" fixed="a"/>'),
    "an abstract type": (root(""), f'<element name="r" type="t:A"/>{ABSTRACT}'),
    "patterns": (
        text("string", pattern="[a-z]+(-[a-z]+)*"),
        text("string", pattern="[a-z]+-?[a-z]*"),
    ),
    "digits are not only ASCII": (text("string", pattern=r"\d"), text("string", pattern="[0-9]")),
    "a pattern and a length": (text("string", pattern="(ab)+"), text("string", maxLength=41)),
    "items": (listed(simple("int"), minLength=3), listed(simple("byte"))),
    "unique": (keyed(""), keyed("unique")),
    "key": (keyed("unique"), keyed("key")),
    "beside a key": (keyed("key"), keyed("key").replace('maxOccurs="9"', 'maxOccurs="2"')),
}

WITHIN = {
    "another prefix": (names("urn:p"), names("urn:p").replace("p:a", "q:a").replace(":p=", ":q=")),
    "patterns": (text("string", pattern="a+"), text("string", pattern="a*")),
    "subtraction": (text("token", pattern="[a-z-[aeiou]]"), text("token", pattern="[^e]")),
    "a pattern in a name": (text("string", pattern="[a-z]+"), text("NCName")),
    "a pattern in a number": (text("string", pattern="[0-9]+"), text("integer")),
    "a pattern in a length": (text("string", pattern="a{3}"), text("string", length=3)),
    "items": (listed(simple("string", pattern="a+")), listed(simple("NCName"))),
    "one item": (text("NCName"), text("NMTOKENS")),
    "members": (union(simple("byte"), simple("boolean")), text("token", pattern=".+")),
    "a key is unique": (keyed("key"), keyed("unique")),
    "narrower keys": (keyed("key", "byte"), keyed("key", "int")),
    "references": (linked(1), linked(2)),
    "abstract": (seq(e("a"), e("b", 0, 1, "t:A")) + ABSTRACT, seq(e("a"))),
    "a million": (seq(e("a", 5, 999_999), e("b")), seq(e("a", 0, 10**6), e("b"))),
}


@pytest.mark.parametrize("case", DIFFERENT)
def test_a_difference_is_found(decide, case):
    narrow, wide = DIFFERENT[case]
    result = decide(narrow, wide)
    assert result.holds is False, result.message
    assert [decide(each, each).holds for each in (narrow, wide)] == [True, True]


@pytest.mark.parametrize("case", WITHIN)
def test_an_inclusion_is_proved(decide, case):
    result = decide(*WITHIN[case])
    assert result.holds is True, result.message


def test_a_constraint_on_values_that_compare_differently_stays_open(decide):
    digits = '<simpleType name="D"><restriction base="string"><pattern value="[1-9][0-9]*"/>'
    result = decide(
        keyed("key", "t:D") + digits + "</restriction></simpleType>", keyed("key", "integer")
    )
    assert result.holds is None
    assert "compares the attribute k alike" in result.message


def test_a_member_after_a_qname_may_not_be_reached(decide):
    assert decide(text("NMTOKEN"), union(simple("QName"), simple("token"))).holds is None


def test_a_reference_needs_its_target_to_stay_an_id(decide):
    result = decide(linked(1), linked(1).replace('"ID"', '"NCName"'))
    assert (result.holds, "IDREF" in result.message) == (None, True)


def test_a_witness_has_no_dangling_reference(decide):
    witness = etree.XML(decide(linked(2), linked(1)).witness)
    assert len(witness.xpath("b")) == 2
    assert set(witness.xpath("b/@to")) <= set(witness.xpath("a/@id"))


def test_elements_in_xsds_own_namespace_count(write):
    paths = [
        write(f"{each}.xsd", schema(f'<element name="r" type="{each}"/>').replace("urn:t", XSD))
        for each in ("int", "byte")
    ]
    assert [rifxml.restricts(*pair).holds for pair in (paths, paths[::-1])] == [False, True]


def test_nothing_to_compare_is_no_plain_yes(decide):
    result = decide(ABSTRACT, text("int"), root=None)
    assert (result.holds, "nothing was compared" in result.message) == (None, True)
    vacuous = decide(f'<element name="r" type="t:A"/>{ABSTRACT}', text("int"))
    assert vacuous.message.startswith("yes, but only because")


@pytest.mark.parametrize(
    "reference",
    [
        '<import namespace="http://www.w3.org/1999/xlink" schemaLocation="xlink.xsd"/>',
        '<include schemaLocation="my-xml.xsd"/>',
        '<include schemaLocation="http://example.org/xml.xsd"/>',
    ],
)
def test_no_built_in_schema_stands_in_for_a_missing_part(write, reference):
    path = write("a.xsd", schema(reference + text("int")))
    with pytest.raises(rifxml.UsageError, match=r"a.xsd:1:1.*xsd is not on this machine"):
        rifxml.restricts(path, path)


def test_a_local_schema_of_the_xml_namespace_is_used(decide, write):
    own = f'<attribute name="lang">{simple("string", enumeration="en")}</attribute>'
    write("xml.xsd", schema(own).replace("urn:t", XML).replace(f'xmlns:t="{XML}"', ""))
    body = root('<attribute ref="xml:lang"/>')
    local, built_in = (
        f'<import namespace="{XML}" {at}/>{body}' for at in ('schemaLocation="xml.xsd"', "")
    )
    paths = write("a.xsd", schema(built_in)), write("b.xsd", schema(local))
    assert [rifxml.restricts(*pair).holds for pair in (paths, paths[::-1])] == [False, True]


def test_a_namespace_from_two_files_stays_open(decide, write):
    imports = ""
    for name in "ab":
        write(f"{name}.xsd", schema(f'<element name="{name}"/>').replace("urn:t", "urn:o"))
        imports += f'<import namespace="urn:o" schemaLocation="{name}.xsd"/>'
    assert "imported twice" in decide(text("int"), imports + text("int")).message


def test_threads_keep_their_own_faults(write):
    good = write("good.xsd", schema(text("int")))
    bad = write("bad.xsd", schema('<include schemaLocation="absent.xsd"/>' + text("int")))

    def outcome(path):
        try:
            return rifxml.restricts(path, path).holds
        except rifxml.UsageError as error:
            return "absent.xsd" in str(error) and "refused"

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(outcome, [good, bad] * 10)) == [True, "refused"] * 10


def test_remote_parts_are_mapped_to_a_folder(write, capsys, tmp_path):
    (tmp_path / "my parts").mkdir()
    write("my parts/part.xsd", schema('<include schemaLocation="inner.xsd"/>'))
    write("my parts/inner.xsd", schema(text("int")))
    narrow = write("a.xsd", schema('<include schemaLocation="http://example.org/s/part.xsd"/>'))
    wide = write("b.xsd", schema(text("byte")))
    assert main(["restricts", str(narrow), str(wide)]) == 2
    assert "--imports" in capsys.readouterr().err
    mapping = ["--imports", f"http://example.org/s/={tmp_path / 'my parts'}"]
    assert main(["restricts", str(narrow), str(wide), *mapping]) == 1
    assert main(["restricts", str(wide), str(narrow), *mapping]) == 0


def test_an_import_without_a_location_is_mapped_or_found_beside_the_schema(write):
    body = '<import namespace="urn:o"/><element name="r" type="o:T" xmlns:o="urn:o"/>'
    narrow, wide = write("a.xsd", schema(body)), write("b.xsd", schema(text("int")))
    with pytest.raises(rifxml.UsageError, match="o:T"):
        rifxml.restricts(narrow, wide)
    part = schema('<simpleType name="T"><restriction base="byte"/></simpleType>')
    far = write("far/o.xsd", part.replace("urn:t", "urn:o"))
    assert rifxml.restricts(narrow, wide, imports={"urn:o": far}).holds is True
    write("near.xsd", far.read_text().replace("byte", "long"))
    result = rifxml.restricts(narrow, wide)
    assert (result.holds, "near.xsd was taken" in result.notes[0]) == (False, True)


def test_a_part_reads_nothing_outside_itself(decide, write):
    outside = write("outside.txt", '<element name="r" type="int"/>')
    main = '<include schemaLocation="part.xsd"/>'
    write("part.xsd", f'<!DOCTYPE schema [<!ENTITY x SYSTEM "{outside}">]>' + schema("&x;"))
    with pytest.raises(rifxml.UsageError, match="part.xsd:1.*never read"):
        decide(main, main)
    subset = write("outside.dtd", '<!ATTLIST element type CDATA "byte">')
    paths = write("a.xsd", schema(main)), write("b.xsd", schema(text("byte")))
    write("part.xsd", f'<!DOCTYPE schema SYSTEM "{subset}">' + schema('<element name="r"/>'))
    assert rifxml.restricts(*paths).holds is False


def test_the_parts_of_a_linked_schema_are_beside_the_real_file(write, tmp_path):
    real = write("real/main.xsd", schema('<include schemaLocation="part.xsd"/>'))
    write("real/part.xsd", schema(text("int")))
    wide = write("part.xsd", schema(text("byte")))
    (tmp_path / "link.xsd").symlink_to(real)
    assert rifxml.restricts(tmp_path / "link.xsd", wide).holds is False


@pytest.mark.parametrize("other", ["p:a ", "q:a"])
def test_a_fixed_value_of_a_union_may_be_a_string_and_no_name(decide, other):
    members = '<simpleType name="U"><union memberTypes="string QName"/></simpleType>'
    narrow, wide = (
        attribute(f'type="t:U" fixed="{each}" xmlns:p="urn:p" xmlns:q="urn:p"') + members
        for each in ("p:a", other)
    )
    assert decide(narrow, wide).holds is not True
    assert decide(wide, wide).holds is True
