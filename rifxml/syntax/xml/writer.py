"""Write a tree as indented XML."""

import copy
import os
import re

from lxml import etree

from ...standard.names import CONST, ID, META, RIF, VAR, XML, XSI, Element, local_name, rif
from ..parsed import Built, Parsed, at_ordinals, outer_comments
from .detection import edition_mark, edition_of

_TEXTS = ("Const", "Con", "Var", "Name", "location", "profile", "ConflictResolution", "Priority")
_DEFAULT = re.compile(rb"xmlns\s*=")
_HOLD_TEXT = frozenset({*_TEXTS, *map(rif, _TEXTS)})


def write_xml(parsed: Parsed, as_written: bool = False) -> str:
    """`as_written` keeps xml:base and the like, for a file that is only being laid out anew."""
    tree = plain_tree(parsed)
    for annotation in tree.iter(ID, META):
        holder = annotation.getparent()
        if holder is not None and holder.tag in (CONST, VAR):
            # libxml2 does not indent inside an element that has text, even an empty one.
            holder.text = ""
    paragraphs = parsed.written.paragraphs() if as_written else set()
    body = _indented(tree, paragraphs)
    # Prefixes go in as text: lxml cannot add them to an element, and is slow with thousands.
    prefixes = (
        parsed.written.spare_prefixes | parsed.written.prefixes if parsed.edition == "rec" else {}
    )
    extras = {f"xmlns:{name}": iri for name, iri in prefixes.items() if _declarable(name, iri)}
    for name, value in parsed.written.root_attributes.items() if as_written else ():
        extras[name.replace(f"{{{XML}}}", "xml:").replace(f"{{{XSI}}}", "xsi:")] = value
        if XSI in name:
            extras.pop("xmlns:xsi", None)  # it goes last, as it will on a second pass
            extras["xmlns:xsi"] = XSI
    start = body[: body.index(">")].removesuffix("/")
    separator = "\n    " if len(extras) > 1 else " "
    before, after = outer_comments(parsed.tree)
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>\n',
        *([edition_mark(parsed.edition) + "\n"] if _needs_a_mark(tree, parsed.edition) else ()),
        *map(_line, before),
        start,
        *(f'{separator}{name}="{escape_attribute(value)}"' for name, value in extras.items()),
    )
    # The body is large, and this copies it only once.
    body = body.replace(start, "".join(head), 1)
    body += "".join(map(_line, after))
    return body


def _indented(tree: Element, paragraphs: set[int]) -> str:
    if not paragraphs:
        return etree.tostring(tree, encoding="unicode", pretty_print=True)
    # libxml2 indents only where there is no text, so an instruction stands in for a blank line.
    target = f"blank-{os.urandom(8).hex()}"
    for first in at_ordinals(tree.iter("{*}sentence"), list(paragraphs)):
        while (previous := first.getprevious()) is not None and not isinstance(previous.tag, str):
            first = previous
        first.addprevious(etree.ProcessingInstruction(target))
    return re.sub(rf"(?m)^ *<\?{target} ?\?>", "", _indented(tree, set()))


def _needs_a_mark(tree: Element, edition: str) -> bool:
    """The drafts have no namespace, and share some of their tags with rec."""
    return edition_of(tree) != (edition, True)


def plain_tree(parsed: Parsed) -> Element:
    """The tree with no white space between tags and no namespace prefixes."""
    if isinstance(parsed, Built):
        return parsed.tree
    tree = copy.deepcopy(parsed.tree)
    # A default namespace that is declared again further in needs the same cure as a prefix.
    prefixed = len(_DEFAULT.findall(parsed.xml)) > (parsed.edition == "rec")
    for element in tree.iter(etree.Element):
        prefixed = prefixed or element.prefix is not None
        if element.tag not in _HOLD_TEXT:
            element.text = None
            for child in element:
                child.tail = None
    if not prefixed:
        etree.cleanup_namespaces(tree)
        return tree
    # lxml takes quadratic time to move elements to another prefix, so the parser does it.
    for element in tree.iter(etree.Element):
        element.tag = local_name(element)
    etree.cleanup_namespaces(tree)
    if parsed.edition == "rec":
        tree.set("xmlns", RIF)
    return etree.fromstring(etree.tostring(tree), etree.XMLParser(huge_tree=True))


def escape_text(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\r", "&#13;")


def escape_attribute(text: str) -> str:
    return escape_text(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def _line(comment: Element) -> str:
    return etree.tostring(comment, encoding="unicode", with_tail=False) + "\n"


def _declarable(name: str, iri: str) -> bool:
    """XML reserves some names, and libxml2 takes only URIs. A name that is lost means nothing."""
    if not iri or name in ("xml", "xmlns") or iri in (XML, "http://www.w3.org/2000/xmlns/"):
        return False
    try:
        etree.Element("probe", nsmap={name: iri})
    except ValueError:
        return False
    return True
