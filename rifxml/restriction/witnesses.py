"""Write a document that should tell two schemas apart, and have libxml2 confirm that it does."""

from collections.abc import Iterable
from contextlib import suppress

from lxml import etree

from ..standard.names import IRI, SPACE, XML, Element
from .instances import Node
from .loading import Schema
from .types import OTHER_NAMESPACE, local, namespace_of
from .values import NAMESPACE, Values


def confirmed(
    documents: Iterable[Node], narrow: Schema, wide: Schema, dress: bool, constraint: str
) -> str | None:
    """The first document that is a witness. With a constraint, it must be one for that reason."""
    for node in documents:
        # The same witness is easier to read indented and with real IRIs, if it still is one.
        for dressed, indented in (True, True), (False, True), (False, False):
            tree = _Writer(node, dressed and dress).element(node, None)
            text = etree.tostring(tree, encoding="utf-8", pretty_print=indented).rstrip() + b"\n"
            is_witness = narrow.accepts(text) and wide.accepts(text) is False
            if is_witness and (not constraint or wide.blames(constraint)):
                return text.decode()
    return None


class _Writer:
    def __init__(self, document: Node, dressed: bool) -> None:
        self.dressed = dressed
        self.prefixes: dict[str, str] = {}
        names = [text for node in document.walk() for text in _qualified(node).values()]
        # A default namespace would capture a name that has no prefix.
        self.with_default = not names
        for namespace in NAMESPACE.findall(" ".join(names)):
            prefix = "xml" if namespace == XML else f"q{len(self.prefixes) + 1}"
            self.prefixes.setdefault(namespace, prefix)
        # A name that was made up with a prefix needs some namespace for it.
        words = (each for text in names for each in text.split() if not NAMESPACE.match(each))
        self.made_up = dict.fromkeys(filter(None, map(_prefix, words)), OTHER_NAMESPACE)

    def element(self, node: Node, parent: Element | None) -> Element:
        written = {"": node.text, **node.attributes}
        for name, text in _qualified(node).items():
            written[name] = NAMESPACE.sub(lambda found: f"{self.prefixes[found[1]]}:", text)
        text, namespace = written.pop(""), namespace_of(node.name)
        scope: dict[str | None, str] = {}
        if parent is None:
            scope |= self.made_up.items()
            scope |= {prefix: each for each, prefix in self.prefixes.items() if each != XML}
            scope |= {None: namespace} if namespace and self.with_default else {}
            element = etree.Element(node.name, written, scope)
        else:
            # lxml would let a child with no namespace fall into its parent's default one.
            scope = {None: ""} if not namespace and parent.nsmap.get(None) else {}
            element = etree.SubElement(parent, node.name, written, scope)
        element.text = text or None
        if self.dressed and not node.children:
            _dress(element)
        for child in node.children:
            self.element(child, element)
        return element


def _prefix(name: str) -> str:
    """The prefix of a name, if it has one that a document can declare."""
    prefix, colon, _ = name.partition(":")
    with suppress(ValueError):
        if colon and prefix not in ("xml", "xmlns"):
            return etree.QName(None, prefix).localname
    return ""


def _qualified(node: Node) -> dict[str, str]:
    """The attributes that hold qualified names, and under "" such a text."""
    types = {"": node.type.text, **node.type.attributes}
    return {
        name: text
        for name, text in {"": node.text, **node.attributes}.items()
        if isinstance(values := types.get(name), Values) and values.facets.is_qualified
    }


def _dress(element: Element) -> None:
    if (element.text or "").strip(SPACE) not in ("", "a"):
        return
    if local(str(element.tag)) == "Const":
        element.attrib.update({"type": IRI})
        element.text = "http://example.org/a"
    elif local(str(element.tag)) in ("Var", "Name", "Con"):
        element.text = "x"
