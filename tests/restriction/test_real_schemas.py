"""The schemas that ship with xmlschema and elementpath, and models too large to expand."""

import shutil
from pathlib import Path

import elementpath
import pytest
import xmlschema
from lxml import etree
from xsd_builders import e, seq

import rifxml

XSD = "{http://www.w3.org/2001/XMLSchema}"
FOLDERS = [
    Path(xmlschema.__file__).parent / "schemas",
    Path(elementpath.__file__).parent / "validators",
]
SCOPE = {"x": XSD[1:-1]}
# XSD 1.1 is refused, and so is datatypes.xsd, which is no valid schema.
SHIPPED = [
    (folder, path.relative_to(folder))
    for folder in FOLDERS
    for path in sorted(folder.rglob("*.xsd"))
    if "XSD_1.1" not in path.parts and path.name != "datatypes.xsd"
]


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "name"), SHIPPED, ids=[str(name) for _, name in SHIPPED])
def test_a_shipped_schema_restricts_itself_and_not_a_tightened_copy(folder, name, tmp_path):
    original = folder / name
    result = rifxml.restricts(original, original)
    assert result.holds is True, result.message
    tree = etree.parse(original)
    if not tree.xpath("x:element[not(@abstract)]", namespaces=SCOPE):
        assert "nothing was compared" in result.notes[0]
        return
    loose = "[@name][not(@use) or @use='optional'][not(@default or @fixed)][not(parent::x:schema)]"
    if attributes := tree.xpath(f"//x:attribute{loose}", namespaces=SCOPE):
        attributes[-1].set("use", "required")
    else:
        tree.xpath("//x:attribute[@name]", namespaces=SCOPE)[0].set("name", "renamed")
    copy = shutil.copytree(folder, tmp_path / "copy") / name
    tree.write(copy)
    result = rifxml.restricts(original, copy)
    assert result.holds is False, result.message


def fifty(required=(), model="all"):
    return seq(*(e(f"e{n}", int(n in required)) for n in range(50)), model=model)


def bag(most):
    return fifty(range(50), "choice").replace(
        "<choice", f'<choice minOccurs="0" maxOccurs="{most}"'
    )


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        (fifty([31]), fifty()),
        (fifty(range(50)), fifty(range(49))),
        (fifty(model="sequence"), fifty()),
        (fifty(), bag(50)),
        (bag(49), bag(50)),
        (seq(e("a", 0, 20_000), e("b")), seq(e("a", 0, 20_001), e("b"))),
    ],
    ids=range(6),
)
def test_a_large_model_is_compared_by_counting(decide, narrow, wide):
    answers = [decide(*pair).holds for pair in ((narrow, wide), (wide, narrow), (wide, wide))]
    assert answers == [True, False, True]
