"""With the differences of docs/conformance.md patched out, FLD and Core are their editors'."""

import pytest
from lxml import etree
from support import W3C_SCHEMAS, needs_reference

import rifxml

XSD = "http://www.w3.org/2001/XMLSchema"
pytestmark = needs_reference


class Schemas:
    """Copies of some schema files. Each patch has to find something to change."""

    def __init__(self, folder, texts):
        self.folder, self.roots = folder, {name: etree.XML(text) for name, text in texts.items()}

    def each(self, path):
        found = [e for root in self.roots.values() for e in root.xpath(path, namespaces={"x": XSD})]
        assert found, path
        return found

    def remove(self, path):
        for element in self.each(path):
            element.getparent().remove(element)

    def replace(self, path, text):
        for element in self.each(path):
            element.getparent().replace(element, etree.XML(f'<a xmlns:xs="{XSD}">{text}</a>')[0])

    def set(self, path, **attributes):
        """None removes an attribute."""
        for element in self.each(path):
            for name, value in attributes.items():
                element.attrib.pop(name) if value is None else element.set(name, value)

    def saved(self):
        """The path of the first file."""
        for name, root in self.roots.items():
            (self.folder / name).write_bytes(etree.tostring(root))
        return self.folder / next(iter(self.roots))


def theirs(folder, *names):
    found = Schemas(folder, {name: (W3C_SCHEMAS / name).read_bytes() for name in names})
    found.remove("//x:attribute[@ref = 'xml:lang']")
    return found


def ours(folder, dialect):
    found = Schemas(folder, {"ours.xsd": rifxml.schema(dialect).encode()})
    found.remove("//x:anyAttribute")
    return found.saved()


def are_the_same(first, second):
    answers = rifxml.restricts(first, second), rifxml.restricts(second, first)
    return all(each.holds for each in answers)


FLD_PATCHES = {
    "wrappers": lambda s: [
        s.set(f"//x:element[@ref = 'DIRECTIVE-{name.upper()}']", ref=name)
        for name in ("Import", "Module")
    ],
    "the name of a module": lambda s: s.replace(
        "/*/x:element[@name = 'Module']//x:choice",
        '<xs:element name="internal"><xs:complexType><xs:choice><xs:element ref="Const"/>'
        '<xs:element ref="Expr"/></xs:choice></xs:complexType></xs:element>',
    ),
    "a reference to a module": lambda s: s.replace(
        "/*/x:element[@name = 'internal']//x:group",
        '<xs:choice><xs:element ref="Const"/><xs:element ref="Var"/>'
        '<xs:element ref="Expr"/></xs:choice>',
    ),
    "aggregates": lambda s: s.set("//x:element[@ref = 'declare'][@minOccurs = 2]", minOccurs="1"),
    "untyped roles": lambda s: [
        s.set(f"//x:element[@name = '{name}'][not(@type)][not(*)]", ref=name, name=None)
        for name in ("formula", "termula")
    ],
    "placeholders": lambda s: s.remove(
        "//x:element[starts-with(@name, 'NEW') or starts-with(@ref, 'NEW')]"
    ),
}


def editors_fld(folder, but=""):
    schemas = theirs(folder, "FLDSkyline.xsd", "FLDBaseline.xsd")
    for name in FLD_PATCHES.keys() - {but}:
        FLD_PATCHES[name](schemas)
    return schemas.saved()


def test_fld(tmp_path):
    assert are_the_same(ours(tmp_path, "fld"), editors_fld(tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("patch", FLD_PATCHES)
def test_each_difference_of_fld_is_one(tmp_path, patch):
    assert not are_the_same(ours(tmp_path, "fld"), editors_fld(tmp_path, but=patch))


def test_core(tmp_path):
    schemas = theirs(tmp_path, "CoreRule.xsd", "CoreCond.xsd")
    assert not are_the_same(ours(tmp_path, "core"), schemas.saved())
    schemas.replace("//x:element[@name = 'GROUNDUNITERM']", '<xs:group ref="GROUNDUNITERM"/>')
    assert are_the_same(ours(tmp_path, "core"), schemas.saved())
