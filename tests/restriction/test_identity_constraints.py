"""xs:unique, xs:key and xs:keyref that the two schemas do not share."""

import random

import pytest
from lxml import etree
from support import TRIALS
from xsd_builders import e, schema


def holder(name, content="", attributes="", most=9, least=0):
    inner = f"<complexType>{content}{attributes}</complexType>"
    return f'<element name="{name}" minOccurs="{least}" maxOccurs="{most}">{inner}</element>'


def row(name="a", type="string", details="", **bounds):
    attributes = "".join(f'<attribute name="{n}" type="{type}" {details}/>' for n in "jk")
    return holder(name, "", attributes, **bounds)


def within(*parts, model="sequence"):
    return f"<{model}>{''.join(parts)}</{model}>"


def rule(kind, selector, *fields, name="c", refer=""):
    paths = f'<selector xpath="{selector}"/>' + "".join(f'<field xpath="{f}"/>' for f in fields)
    target = f'refer="t:{refer}"' if refer else ""
    return f'<{kind} name="{name}" {target}>{paths}</{kind}>'


def ref(selector, *fields, to="c"):
    return rule("keyref", selector, *fields, name="ref", refer=to)


def document(content, rules=""):
    return f'<element name="r"><complexType>{content}</complexType>{rules}</element>'


def pair(content, narrow, wide):
    return document(content, narrow), document(content, wide)


def retyped(narrow, wide, rules):
    return tuple(document(within(row("a", *t), row("b", *t)), rules) for t in (narrow, wide))


def with_attributes(narrow, wide, rules):
    return tuple(document(within(holder("a", "", each)), rules) for each in (narrow, wide))


SKIPPED = '<anyAttribute namespace="##local" processContents="skip"/>'
DECLARED = '<attribute name="k" type="string"/>' + SKIPPED
ROWS = within(row("a"), row("b"))
DEEP = within(holder("g", within(holder("h", within(row(most=1)), most=1))))
TEXTS = within(holder("a", within(e("k", 0, 2))))
ANY = within('<any processContents="lax" namespace="##local" maxOccurs="9"/>')
UNIQUE, KEY = rule("unique", "a", "@k"), rule("key", "a", "@k")
OTHER_KEY = rule("key", "a", "@j", name="d")

DIFFERENT = {
    "a duplicate far below": pair(DEEP, "", rule("unique", ".//a", "@k")),
    "a duplicate under two names": pair(ROWS, UNIQUE, rule("unique", "a|b", "@k")),
    "a duplicate at two depths": pair(
        within(row(most=1), holder("g", within(row(most=1)), most=1)),
        UNIQUE,
        rule("unique", ".//a", "@k"),
    ),
    "a duplicate in a choice": pair(
        within(e("x"), row(least=1), model="choice"), "", rule("unique", "*", "@k")
    ),
    "a duplicate in a local element": tuple(
        document(within(document(ROWS, rules))) for rules in ("", UNIQUE)
    ),
    "a duplicate of two fields": pair(ROWS, "", rule("unique", "a", "@j", "@k")),
    "a duplicate in part of a key": pair(ROWS, rule("key", "a", "@j", "@k"), KEY),
    "a duplicate beside another key": pair(ROWS, OTHER_KEY, UNIQUE),
    "a duplicate that is referred to": pair(ROWS, KEY + ref("b", "@k"), rule("unique", "b", "@k")),
    "a missing field far below": pair(
        DEEP, rule("unique", ".//a", "@k"), rule("key", ".//a", "@k")
    ),
    "a field twice": pair(
        within(holder("a", within(e("k", 0, 2)), most=1)), "", rule("unique", "a", "k")
    ),
    "two attributes as a field": pair(ROWS, UNIQUE, rule("unique", "a", "@k|@j")),
    "a field with no value": pair(DEEP, "", rule("unique", "g", "h")),
    "a name that only a wildcard allows": pair(ANY, "", rule("key", "unheard-of", "@k")),
    "a dangling reference": pair(ROWS, KEY, KEY + ref("b", "@k")),
    "a dangling reference beside a key that must occur": pair(
        within(row("a", "boolean", least=1), row("b", "boolean")), KEY, KEY + ref("b", "@k")
    ),
    "a reference to another key": pair(
        ROWS, KEY + OTHER_KEY + ref("b", "@k"), KEY + OTHER_KEY + ref("b", "@k", to="d")
    ),
    "two strings, one token": retyped(["string"], ["token"], UNIQUE),
    "one number, two strings": retyped(["int"], ["string"], KEY + ref("b", "@k")),
    "a default that repeats": retyped(["int"], ["int", 'default="1"'], UNIQUE),
    "a duplicate that a wildcard hides": with_attributes(SKIPPED, DECLARED, UNIQUE),
    "a key that a wildcard hides": with_attributes(DECLARED, SKIPPED, KEY),
    "a witness needs a key to refer to": tuple(
        document(within(row("a"), row("b", details='use="required"', most=n)), KEY + ref("b", "@k"))
        for n in (2, 1)
    ),
    "a witness needs an element for its key": tuple(
        document(within(holder("a", within(e("k", 0)), most=n)), rule("key", "a", "k"))
        for n in (3, 2)
    ),
}

WITHIN = {
    "nothing is selected": pair(ROWS, "", rule("key", ".//absent", "@k")),
    "nothing has the field": pair(ROWS, "", rule("unique", "a", "@absent")),
    "nothing refers": pair(ROWS, KEY, KEY + ref("b", "absent")),
    "the same elements by another path": pair(
        DEEP, rule("key", "g/*/a", "@k"), rule("key", ".//a", "./@k")
    ),
    "a wildcard in both": with_attributes(SKIPPED, SKIPPED, UNIQUE),
    "fewer elements": pair(ROWS, rule("key", "*", "@k"), UNIQUE),
    "the same field by another path": pair(TEXTS, rule("key", "a", "k"), rule("key", "a", ".//*")),
    "more elements, which lack the field": pair(
        DEEP, rule("unique", ".//a", "@k"), rule("unique", ".//*", "@k")
    ),
}


@pytest.mark.parametrize("case", DIFFERENT)
def test_a_witness_is_found(decide, case):
    result = decide(*DIFFERENT[case])
    assert result.holds is False, result.message


@pytest.mark.parametrize("case", WITHIN)
def test_a_constraint_is_proved_to_hold(decide, case):
    result = decide(*WITHIN[case])
    assert result.holds is True, result.message


def test_a_constraint_is_not_blamed_for_another_difference(decide):
    def nested(inner):
        return within(holder("g", within(holder("h", within(inner), most=1)), most=1))

    narrow, wide = nested(row(most=1)), nested(e("x", 0))
    result = decide(document(narrow), document(wide, rule("unique", ".//a", "@k")))
    assert result.holds is False
    assert "at r/g/h" in result.message and "identity" not in result.message


def test_the_constraint_that_is_named_is_one_that_the_witness_breaks(decide):
    unbreakable = rule("unique", "b", "@k")
    content = within(row("a", most=1, least=1), row("b", most=1))
    result = decide(*pair(content, "", unbreakable + OTHER_KEY))
    assert result.holds is False
    assert "the identity constraint d," in result.message


def test_any_attribute_may_be_one_of_xsi(decide):
    assert decide(*pair(TEXTS, "", rule("unique", "a", "@*"))).holds is not True


@pytest.mark.parametrize("selector", ["//absent", "/a"])
def test_a_path_outside_the_subset_is_named(decide, selector):
    result = decide(*pair(ROWS, UNIQUE, rule("unique", selector, "@k")))
    assert result.holds is None
    assert "XPath" in result.message and "libxml2 cannot load" in result.message


NESTED = within(row("a", most=2), holder("g", within(row("a", most=2), e("k", 0)), most=2))
SELECTORS = ["a", "g", "*", "g/a", "*/a", ".//a", ".//*", "a|g/a", "g/*", "x", "."]
FIELDS = ["@k", "@j", "@k|@j", "k", "*", "a/@k", ".//@k", ".//k", "@x"]


def random_rules(choose):
    def paths():
        return choose(SELECTORS), choose(FIELDS)

    return rule(choose(["unique", "key"]), *paths()) + choose(["", "", ref(*paths())])


def random_document(choose):
    def some(make):
        return "".join(make() for _ in range(choose([0, 1, 2])))

    def a():
        return "<a" + "".join(choose(["", f' {n}="1"', f' {n}="2"']) for n in "jk") + "/>"

    def g():
        return f"<g>{some(a)}{choose(['', '<k>1</k>', '<k>2</k>'])}</g>"

    return etree.XML(f'<t:r xmlns:t="urn:t">{some(a)}{some(g)}</t:r>')


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(TRIALS))
def test_only_a_no_has_a_document_that_tells_the_schemas_apart(decide, seed):
    choose = random.Random(seed).choice
    bodies = pair(NESTED, random_rules(choose), random_rules(choose))
    if decide(*bodies).holds is not False:
        narrow, wide = (etree.XMLSchema(etree.XML(schema(each))) for each in bodies)
        for each in filter(narrow, (random_document(choose) for _ in range(500))):
            assert wide(each), etree.tostring(each)
