"""RDF/XML's `parseType="Literal"`. Oxigraph would copy each namespace in scope into the literal."""

from lxml import etree

from ...standard.names import RDF, XML_LITERAL, Element

_PARSE_TYPE = f"{{{RDF}}}parseType"
# RDF/XML reads any other as Literal. The last is RDF 1.2's.
_NO_LITERALS = "Resource", "Collection", "Triple"
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})


def literal_holders(tree: Element) -> list[Element]:
    """The property elements whose content is XML, and not those inside such content."""
    holders = (each for each in tree.iterfind(f".//*[@{_PARSE_TYPE}]") if _holds_literal(each))
    return [each for each in holders if not any(map(_holds_literal, each.iterancestors()))]


def _holds_literal(element: Element) -> bool:
    return element.get(_PARSE_TYPE, "Resource") not in _NO_LITERALS


def write_out(holder: Element) -> None:
    """Make it a typed literal, whose text is its content as exclusive canonical XML."""
    parts = (_canonical(child) + _escaped(child.tail) for child in holder)
    text = _escaped(holder.text) + "".join(parts)
    del holder[:], holder.attrib[_PARSE_TYPE]
    holder.text = text
    holder.set(f"{{{RDF}}}datatype", XML_LITERAL)


def _escaped(text: str | None) -> str:
    return (text or "").translate(_ESCAPES)


def _canonical(node: Element) -> str:
    if isinstance(node, etree._Comment):
        return f"<!--{node.text or ''}-->"
    if isinstance(node, etree._ProcessingInstruction):
        return f"<?{node.target}{' ' * bool(node.text)}{node.text or ''}?>"
    # As a document of its own, it has no ancestor that libxml2 could take a namespace from.
    alone = etree.fromstring(
        etree.tostring(node, with_tail=False, encoding="utf-8"), etree.XMLParser(huge_tree=True)
    )
    # libxml2 refuses a relative namespace even if nothing uses it.
    etree.cleanup_namespaces(alone)
    return etree.tostring(alone, method="c14n", exclusive=True, with_comments=True).decode()
