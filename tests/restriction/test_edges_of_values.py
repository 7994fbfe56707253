"""Simple types that differ in very few strings, or in none."""

import pytest
from xsd_builders import attribute, e, root, seq, simple, text, union


def listed(item):
    return f'<element name="r"><simpleType><list itemType="{item}"/></simpleType></element>'


def at_most(base, narrow, wide, **facets):
    return text(base, maxExclusive=narrow, **facets), text(base, maxInclusive=wide)


DIFFERENT = {
    **{
        f"{base} {bound}": (text(base, maxInclusive=bound), text(base, maxExclusive=bound))
        for base in ("float", "double")
        for bound in ("5.55", "-0.1", "1.2345678", "3.3e30", "1e-30")
    },
    "the next float": at_most("float", "1.0000002e20", "1e20"),
    "the next double": at_most("double", "1.0000000000000004", "1"),
    "a narrow gap": at_most("decimal", "1.00000000002", "1.00000000001"),
    "a gap with few digits": at_most("decimal", "1.239", "1.221", fractionDigits=2),
    "a decimal rounds up": (text("decimal", maxExclusive=11), text("float", maxExclusive=11)),
    "a listed value rounds up": (
        text("string", enumeration="10.999999999"),
        text("float", maxExclusive=11),
    ),
    "half a second": at_most("dateTime", "2001-01-01T00:00:00", "2000-12-31T23:59:59"),
    "the last day of a year": at_most(
        "date", "2002-01-01", "2001-12-30", minInclusive="2001-12-30"
    ),
    "negative digits": tuple(text("negativeInteger", totalDigits=n) for n in (4, 3)),
    "octets": (text("base64Binary", length=5), text("base64Binary", length=4)),
    "symbols against nothing": (text("string", pattern=r"\p{So}*"), root("")),
    "symbols against children": (text("string", pattern=r"\s*\p{So}?"), seq(e("a", 0))),
    "a separator is no space": (text("string", enumeration="&#x2028;"), seq(e("a", 0))),
    "a member against nothing": (union(simple("string", pattern=r"\p{IsThai}?")), root("")),
    "against a fixed value": (
        attribute('type="t:T"')
        + simple("string", pattern=r"a\p{So}?").replace("Type>", 'Type name="T">', 1),
        attribute('type="string" fixed="a"'),
    ),
    "a prefix": (text("QName"), text("NCName")),
    "a prefix in an attribute": (attribute('type="QName"'), attribute('type="NCName"')),
    "a prefix in a list": (listed("QName"), listed("NCName")),
    "a certain prefix": (text("QName", pattern="pre:.+"), text("NCName")),
    "an unbound prefix": (text("Name"), text("QName")),
}

WITHIN = {
    "a name without a prefix": (text("NCName"), text("QName")),
    "a pattern without a prefix": (text("string", pattern="[a-c]+"), text("QName", pattern=r"\w+")),
    "a list of names": (listed("NCName"), listed("QName")),
    "a pattern for nothing": (text("string", pattern="a{0}"), root("")),
    "a pattern for space": (text("string", pattern=" *"), seq(e("a", 0))),
}


@pytest.mark.parametrize("case", DIFFERENT)
def test_a_witness_is_found(decide, case):
    result = decide(*DIFFERENT[case])
    assert result.holds is False, result.message


@pytest.mark.parametrize("case", WITHIN)
def test_an_inclusion_is_proved(decide, case):
    result = decide(*WITHIN[case])
    assert result.holds is True, result.message


def test_space_that_a_token_drops_is_still_text(decide):
    assert decide(text("token", pattern=""), root("")).holds is False
