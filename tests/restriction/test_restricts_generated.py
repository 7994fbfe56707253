"""Generated schemas, with documents drawn from them and judged by libxml2 and xmlschema."""

import random
from typing import NamedTuple

import pytest
import xmlschema
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lxml import etree
from support import TRIALS
from xsd_builders import e, schema, seq, simple

import rifxml


class Step(NamedTuple):
    """The type of an element, and what may follow the name in its tag."""

    definition: str
    instances: list[str]


def valued(definition, *texts):
    return Step(definition, [f">{each}" for each in texts])


def holding(model, *contents, more=""):
    return Step(f"<complexType>{model}</complexType>{more}", [f">{each}" for each in contents])


def items(of):
    return f"<simpleType><list>{of}</list></simpleType>"


def everything(optional):
    names = [f"e{n}" for n in range(30)]
    model = "".join(e(name, int(name not in optional)) for name in names)
    orders = names, names[::-1], [name for name in names if name not in optional]
    return holding(f"<all>{model}</all>", *("".join(f"<{n}/>" for n in each) for each in orders))


def counted(least, most):
    return holding(f"<sequence>{e('a', least, most)}</sequence>", "<a/>" * least, "<a/>" * most)


def rows(attributes):
    row = f"<complexType>{attributes}</complexType>"
    return f'<sequence><element name="a" minOccurs="0" maxOccurs="3">{row}</element></sequence>'


def constraint(kind, name, field, refer=""):
    return f'<{kind} name="{name}" {refer}><selector xpath="a"/><field xpath="@{field}"/></{kind}>'


KEYS = rows('<attribute name="k" type="int"/><attribute name="to" type="int"/>')
KEY, REFERENCE = constraint("key", "k", "k"), constraint("keyref", "to", "to", 'refer="t:k"')
IDS = '<attribute name="id" type="ID"/><attribute name="to" type="IDREF" use="{}"/>'
NAME = '<complexType><attribute name="q" type="QName" {} xmlns:p="urn:p"/></complexType>'
KINDS = "<choice>" + e("a") + e("b", type="t:Abstract") + "{}</choice>"

# In each ladder, a step allows strictly more than the one before it.
LADDERS = {
    "all": [everything([]), everything(["e7"]), everything(["e7", "e29"])],
    "bounds": [counted(300, 400), counted(299, 400), counted(299, 401)],
    "patterns": [
        valued(simple("string", pattern="[a-c]{2}-[0-9]"), "ab-1"),
        valued(simple("string", pattern=r"[a-z]+-\d+"), "z-٣", "abc-12"),
        valued(simple("NCName"), "é", " a "),
    ],
    "lists": [
        valued(items(simple("byte")), "", "1 -128"),
        valued(items(simple("int")), "1 128"),
        valued(items(simple("string", pattern=r"[+\-]?\d+")), "٣ 1"),
    ],
    "names": [
        valued(simple("QName", enumeration="t:a"), "t:a"),
        valued(simple("QName", enumeration="t:a,t:b"), "t:b"),
        valued(simple("QName"), "c", "t:c"),
    ],
    "fixed": [
        Step(NAME.format('fixed="p:a"'), [' q="p:a">', ">"]),
        Step(NAME.format(""), [' q="t:a">']),
    ],
    "keys": [
        holding(KEYS, '<a k="1" to="2"/><a k="2"/>', more=KEY + REFERENCE),
        holding(KEYS, '<a k="1" to="2"/>', more=KEY),
        holding(KEYS, '<a k="1"/><a/>', more=constraint("unique", "k", "k")),
        holding(KEYS, '<a k="1"/><a k="01"/>'),
    ],
    "ids": [
        holding(rows(IDS.format("required")), '<a id="x" to="x"/><a to="x"/>'),
        holding(rows(IDS.format("optional")), '<a id="x"/><a/>'),
    ],
    "abstract": [holding(KINDS.format(""), "<a/>"), holding(KINDS.format(e("c")), "<c/>")],
}


def survives(paths, documents):
    """Whether each document that a validator takes for NARROW passes WIDE in it too."""
    tried = 0
    for load, judge in (etree.XMLSchema, "validate"), (xmlschema.XMLSchema, "is_valid"):
        sources = (etree.parse(p) if load is etree.XMLSchema else str(p) for p in paths)
        narrow, wide = (getattr(load(each), judge) for each in sources)
        valid = [each for each in map(etree.XML, documents) if narrow(each)]
        assert [etree.tostring(each) for each in valid if not wide(each)] == []
        tried += len(valid)
    return tried


@pytest.mark.slow
@pytest.mark.parametrize("mutated", LADDERS)
@settings(max_examples=4, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32))
def test_a_mutation_gets_its_known_answer(tmp_path_factory, mutated, seed):
    draw, folder = random.Random(seed), tmp_path_factory.mktemp("ladders")
    names = list(dict.fromkeys([*draw.sample(sorted(LADDERS), 3), mutated]))
    lower = {name: draw.randrange(len(LADDERS[name]) - 1) for name in names}
    higher = lower | {mutated: draw.randrange(lower[mutated] + 1, len(LADDERS[mutated]))}
    model, least = draw.choice(["sequence", "all"]), draw.choice([0, 1])
    paths = folder / "lower.xsd", folder / "higher.xsd"
    for path, steps in zip(paths, (lower, higher), strict=True):
        parts = [
            f'<element name="{n}" minOccurs="{least}">{LADDERS[n][steps[n]].definition}</element>'
            for n in names
        ]
        path.write_text(
            schema(seq(*parts, model=model) + '<complexType name="Abstract" abstract="true"/>'),
            "utf-8",
        )
    pairs = (paths[0], paths[0]), (paths[1], paths[1]), paths, paths[::-1]
    results = [rifxml.restricts(*pair) for pair in pairs]
    assert [each.holds for each in results] == [True, True, True, False], results

    def document():
        steps = (draw.choice(LADDERS[name][: lower[name] + 1]) for name in names)
        parts = (f"<{n}{draw.choice(s.instances)}</{n}>" for n, s in zip(names, steps, strict=True))
        return f'<t:r xmlns:t="urn:t" xmlns:p="urn:p">{"".join(parts)}</t:r>'

    assert survives(paths, [document() for _ in range(4)]) == 8


# With fewer, the shares of the answers that the tests require would be left to chance.
ROUNDS = max(80, 2 * TRIALS)
TEXTS = [
    *("", " ", "a", " a", "a b", "a  b", "ab", "aab", "a:b", "é", "-", "%", "true", "a\tb"),
    *("0", "1", "01", "+1", "-1", " 1", "1 2", "1.0", "1.5", "12", "128", "1e1", "2000"),
]
BASES = "string normalizedString token NCName NMTOKEN language integer byte decimal boolean"
PATTERNS = [r"a*b?", r"[0-9]+", r"\w+", r".*", r"\S+( \S+)?", r"[^b]?", r"\d\d?", r"[+\-]?1.*"]


def random_type(draw, nested=False):
    kind = draw.randrange(2 if nested else 0, 10)
    if kind == 0:
        return items(random_type(draw, True))
    if kind == 1:
        members = random_type(draw, True) + random_type(draw, True)
        return f"<simpleType><union>{members}</union></simpleType>"
    base = draw.choice(BASES.split())
    facets = [{}, {"pattern": draw.choice(PATTERNS)}]
    if base in ("integer", "byte", "decimal"):
        facets += [{"enumeration": "1,12"}, {"minInclusive": draw.choice([0, 2])}]
    elif base != "boolean":
        facets += [{"enumeration": "a,ab"}, {draw.choice(["minLength", "maxLength"]): 2}]
    return simple(base, **draw.choice(facets))


@pytest.mark.slow
def test_a_yes_between_random_simple_types_survives(write):
    draw, answers = random.Random(1), []
    for _ in range(ROUNDS):
        bodies = (f'<element name="r">{random_type(draw)}</element>' for _ in "ab")
        paths = [write(f"{n}.xsd", schema(body)) for n, body in enumerate(bodies)]
        answers.append(rifxml.restricts(*paths).holds)
        if answers[-1]:
            survives(paths, [f'<r xmlns="urn:t">{each}</r>' for each in TEXTS])
    assert answers.count(True) > ROUNDS / 10 > answers.count(None)


def random_model(seed, change):
    """Two models of one seed are alike but for the choice that is numbered `change`."""
    draws, count, names = random.Random(seed), 0, list("abcdefgh")

    def pick(*options):
        nonlocal count
        count += 1
        return options[(int(draws.random() * len(options)) + (count == change)) % len(options)]

    def part(depth):
        least, most = pick((1, 1), (0, 1), (1, 1), (1, 2), (2, 2), (1, "unbounded"))
        if depth == 0:
            return e(names.pop(), least, most)
        kind, inner = pick("sequence", "choice"), part(depth - 1) + part(0)
        return f'<{kind} minOccurs="{least}" maxOccurs="{most}">{inner}</{kind}>'

    return part(2)


def test_counting_agrees_with_the_automata(decide):
    draw, answers = random.Random(2), set()
    for seed in range(ROUNDS // 3):
        models = [random_model(seed, draw.randrange(8)) for _ in "ab"]
        small = decide(*(seq(each) for each in models)).holds
        # A large bound beside a model has the whole of it counted.
        assert decide(*(seq(each, e("z", 0, 300)) for each in models)).holds is small, models
        answers.add(small)
    assert answers == {True, False}
