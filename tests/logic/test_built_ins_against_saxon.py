"""Each numeric, string, date and cast built-in gives what Saxon gives for the call in XPath.

The values keep clear of three faults of Saxon 13: it lower-cases a final sigma as any other, does
not round an integer to compare it with a float, and does not backtrack to a ^ within a pattern.
Nor do they ask math:pow whether an integer is odd that is too long for a double: Saxon forgets.
Its rounding of such an integer overflows past -18 places.
"""

import json
import math
import random
from fractions import Fraction

import pytest
from support import TRIALS, XS

from rifxml.logic.operations import operation
from rifxml.logic.values import constant
from rifxml.standard.built_ins import OF_THE_PRESENT, built_ins
from rifxml.standard.names import FN, MATH, SPARQL

saxonche = pytest.importorskip("saxonche", reason="Saxon is absent")

CALLS = 4 * TRIALS
ZONES = ["", "", "Z", "+05:00", "-05:30", "+14:00", "-14:00", "-00:30"]
DAYS = """2000-01-01 1999-12-31 2000-02-29 2024-01-31 2023-03-31 1900-02-28 0001-01-01 0000-02-29
-0002-06-01 9999-12-31 12345-03-01 1582-10-10"""
CLOCKS = "00:00:00 00:00:01.05 23:59:59.999 24:00:00 12:30:00 00:00:00.5 07:05:09.000001"
FLOATS = """0 -0 1 -7 2 0.1 2.5 -2.5 0.5 1.5e20 1e6 999999.9 1e-6 9e-7 123456789 123456790 16777217
3.4e38 1e-40 INF -INF NaN"""
LITERALS = {
    "integer": "0 1 -1 2 -2 3 -6 7 127 128 255 256 -129 2147483648 16777216 20000000000000000001",
    "decimal": "0.0 0.1 -0.1 1.50 2.5 -2.5 0.5 -0.5 1.0 0.000001 12345678901234567890.123456789",
    "double": FLOATS + " 1e308 1e-300",
    "float": FLOATS,
    "boolean": "true false 1 0",
    "yearMonthDuration": "P0M P1M -P1M P1Y P13M -P2Y11M P400Y",
    "dayTimeDuration": "PT0S PT0.5S -PT0.5S PT1.05S P1D -P1DT1H PT36H P366DT23H59M59.999S PT90M",
    "duration": "P1Y2M3DT4H -P1Y2M3DT4H5M6.5S P0D",
    "hexBinary": "0FB7 de 00",
    "base64Binary": "D7c= AA== YWJj",
    "anyURI": "urn:a http://a/b",
}
WORDS = ["", "a", "b", "abc", "12345", "a+b", "A b", " a\tb ", "ß", "İ", "ΣΑ", "é", "😀x", "\ufb00"]
WORDS += ["a\nb\n", "a\r", "_", "٣", "%20 <>~", "a$b\\", "aAbB", "\ufffd", "en-GB", "a:b", "\u00a0"]
ATOMS = [
    *"abAB.$+é1 _",
    r"\w",
    r"\W",
    r"\d",
    r"\s",
    r"\S",
    r"\i",
    r"\c",
    r"\p{Lu}",
    r"\P{L}",
    r"\$",
]
ATOMS += [
    "[a-c]",
    "[^a]",
    r"[\w-[b]]",
    r"[^\Wa]",
    r"[+\d]",
    "(a)",
    "(a|b)",
    "(b)?",
    r"(a)\1",
    "[-a]",
]
ATOMS += [r"\p{IsBasicLatin}", r"\n", r"\b", "(?i)", "[", ")", "|", "[b-a]", "[a-z-[^b]]"]
REPLACEMENTS = ["", "x", "$1", "$0$0", "[$2]", "$10", r"\$", "\\\\", "$", "\\", "$a"]
SIGNS = {"equal": "eq", "not-equal": "ne", "less-than": "lt", "greater-than": "gt"}
SIGNS |= {"less-than-or-equal": "le", "greater-than-or-equal": "ge"}
ARITHMETIC = {"integer-divide": "idiv", "mod": "mod", "add": "+", "subtract": "-"}
ARITHMETIC |= {"multiply": "*", "divide": "div"}
# RIF's own, which XPath lacks.
NOT_XPATHS = ("Literal", "is-literal", "list", "iri-string", "identical", "language-range", "print")
NAMES = [
    iri
    for iri, row in built_ins().items()
    if not any(word in iri or word in row.operation for word in NOT_XPATHS)
    and iri not in OF_THE_PRESENT
    and not iri.startswith(SPARQL)
]
# Halves, and what only looks like one in binary.
TO_ROUND = """2.345 2.355 -2.345 35.425 150.015 2.675 0.125 -0.375 0.49999999999999994 -0.4 -0.004
1.5 -1.5 25 -25 35 -150 999.95 4503599627370497 8388609 0.05 -0.05"""
PLACES = "0 1 1 2 2 3 -1 -1 -2 -3 7 17 30 -20 -308 400"


def literal(draw, kind):
    """A datatype's name and a text."""
    if kind == "numeric":
        kind = draw.choice(["integer", "decimal", "double", "float"])
    elif kind == "duration":
        kind = draw.choice(["duration", "yearMonthDuration", "dayTimeDuration"])
    elif kind == "any":
        kind, text = literal(draw, draw.choice([*LITERALS, "dateTime", "date", "time", "string"]))
        return (kind, text) if draw.random() < 0.6 else ("string", draw.choice(["", " "]) + text)
    day, clock, zone = (draw.choice(each) for each in (DAYS.split(), CLOCKS.split(), ZONES))
    moments = {"dateTime": f"{day}T{clock}{zone}", "date": day + zone, "time": clock + zone}
    if kind in moments:
        return kind, moments[kind]
    return kind, draw.choice(WORDS if kind == "string" else LITERALS[kind].split())


def arguments(draw, name, row):
    types = [each for each in row.types.split() if each != "collation?"]
    types = [t.rstrip("?*") for t in types if not t.endswith("?") or draw.random() < 0.5]
    found = [literal(draw, each) for each in (types * 2 if name == "concat" else types)]
    if name == "substring":
        # Saxon's positions overflow, so these are small or endless.
        places = ["0", "1", "2", "-1", "1.5", "2.5", "-0.5", "0.49", "9", "INF", "-INF", "NaN"]
        found[1:] = [(draw.choice(["double", "float"]), draw.choice(places)) for _ in found[1:]]
    if row.operation.startswith("rounding.") or name == "pow":
        if draw.random() < 0.6:
            found[0] = draw.choice(["decimal", "double", "float"]), draw.choice(TO_ROUND.split())
        if name != "pow" or found[1][1] == "20000000000000000001":
            is_long = found[0] == ("integer", "20000000000000000001")
            places = [each for each in PLACES.split() if not is_long or int(each) >= -18]
            found[1:] = [("integer", draw.choice(places)) for _ in found[1:]]
    if name in ("normalize-space", "tokenize"):
        parts = draw.choices([*WORDS, " ", "\t\n", "\u2003", "\x85"], k=draw.randint(1, 4))
        found[0] = "string", "".join(parts)
    if name in ("matches", "replace") or (name == "tokenize" and found[1:]):
        times = ["", "", "", "*", "+", "?", "{2}", "+?"]
        pieces = (draw.choice(ATOMS) for _ in range(draw.randint(1, 3)))
        pattern = draw.choice(["", "", "^"])
        pattern += "".join(each + draw.choice(times) * (each != "$") for each in pieces)
        more = [draw.choice(REPLACEMENTS)] * (name == "replace")
        flags = draw.choice(["", "", "i", "s", "m", "x", "z"])
        found[1:] = [("string", each) for each in (pattern, *more, flags)]
    return found


def xpath(iri, name, given):
    texts = ("".join(f"&#{ord(c)};" for c in text) for _, text in given)
    terms = [
        f'local:value("{kind}", "{text}")' for (kind, _), text in zip(given, texts, strict=True)
    ]
    if iri.startswith(XS):
        return f"xs:{name}({terms[0]})"
    if name == "tokenize":
        return f"string-join(tokenize({', '.join(terms)}) ! concat('<', ., '|'))"
    if iri.startswith((FN, MATH)):
        return f"Q{{{iri.partition('#')[0]}}}{name}({', '.join(terms)})"
    if name == "string-join":
        return f"string-join(({', '.join(terms[:-1])}), {terms[-1]})"
    sign = SIGNS.get(name.partition("-")[2])
    sign = sign or next((s for word, s in ARITHMETIC.items() if word in name), None)
    return f" {sign} ".join(terms) if sign else f"{name}({', '.join(terms)})"


@pytest.fixture(scope="module")
def saxon():
    processor = saxonche.PySaxonProcessor(license=False)
    types = "integer decimal double float dateTime date time yearMonthDuration dayTimeDuration"
    types += " boolean hexBinary base64Binary anyURI string"
    cases = " ".join(f'case xs:{each} return "{each}"' for each in types.split())

    def run(calls):
        tried = ", ".join(
            f"try {{ local:show({each}) }} catch * {{ [$err:code] }}" for each in calls
        )
        # Saxon would refuse the whole query for one call that it can see to be ill-typed.
        query = f"""declare function local:value($type, $text) {{
            function-lookup(QName("{XS[:-1]}", $type), 1)($text) }};
            declare function local:show($v) {{
            [typeswitch ($v) {cases} default return "empty", string($v)] }};
            serialize([{tried}], map {{ "method": "json" }})"""
        query = query.replace("[$err:code]", '["error", string($err:code)]')
        engine = processor.new_xquery_processor()
        try:
            return json.loads(engine.run_query_to_value(query_text=query).head.string_value)
        except saxonche.PySaxonApiError:
            # A few calls make Saxon itself fail. Halving finds them.
            half = len(calls) // 2
            return run(calls[:half]) + run(calls[half:]) if half else [["crash", ""]]

    return run


def agree(name, ours, kind, text):
    if ours is None and name in ("multiply-yearMonthDuration", "numeric-integer-divide"):
        # XPath has errors for nothing times INF, and for a quotient that overflows. Saxon goes on.
        return kind == "error" or text == "P0M" or len(text) > 38
    if kind in ("error", "empty"):
        # Saxon's dates and durations end where ours go on.
        return ours is None or text.endswith(("FODT0001", "FODT0002"))
    if ours is None or isinstance(ours, bool):
        return ours == (text == "true")
    if name == "tokenize":
        return "".join(f"<{each.native}|" for each in ours[1:]) == text
    theirs = constant(XS + kind, text)
    if ours == theirs:
        return getattr(ours.native, "zone", 0) == getattr(theirs.native, "zone", 0)
    if isinstance(ours.native, float) and abs(math.frexp(ours.native)[0]) == 0.5:
        # Saxon prints a power of two with its last digit one too low.
        return ours.kind == kind and math.isclose(ours.native, theirs.native, rel_tol=2**-23)
    if name == "pow" and ours.native and theirs.native:
        # Neither Java nor C promises the last bit of a power.
        return ours.kind == kind and abs(ours.native - theirs.native) <= math.ulp(ours.native)
    # XPath leaves it open how many digits a quotient and a duration's seconds have.
    if ours.kind == theirs.kind == "decimal" and "divide" in name and "integer" not in name:
        return abs(Fraction(ours.native) - Fraction(theirs.native)) < Fraction(1, 10**18)
    if ours.kind == theirs.kind == "duration" and name.startswith(("multiply-day", "divide-day")):
        gap = abs(ours.native.seconds - theirs.native.seconds)
        return gap <= Fraction(1, 10**9) + abs(ours.native.seconds) / 10**15
    return False


@pytest.mark.slow
@pytest.mark.parametrize("iri", NAMES, ids=lambda iri: iri.rpartition("#")[2])
def test_a_built_in(saxon, iri):
    name, draw = iri.rpartition("#")[2], random.Random(iri)
    count = CALLS * (
        8 if name in ("matches", "replace", "string") or iri.startswith((FN, MATH)) else 1
    )
    calls = [arguments(draw, name, built_ins()[iri]) for _ in range(count)]
    expected = saxon([xpath(iri, name, each) for each in calls])
    wrong = []
    for given, (kind, text) in zip(calls, expected, strict=True):
        ours = operation(iri)(*(constant(XS + datatype, written) for datatype, written in given))
        if name == "tokenize" and ours is None and not given[0][1]:
            continue  # Saxon does not look at the pattern if there is no text
        if kind != "crash" and not agree(name, ours, kind, text):
            wrong.append((given, getattr(ours, "text", ours), text))
    assert not wrong, (len(wrong), wrong[:4])
    kinds = [kind for kind, _ in expected]
    assert kinds.count("crash") < count / 10 and set(kinds) - {"error", "crash"}
