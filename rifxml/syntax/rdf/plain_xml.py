"""Rewrite RDF/XML into the part of it that Oxigraph reads rightly."""

from typing import NamedTuple

from lxml import etree

from ...diagnostics import clip
from ...diagnostics.source import Source
from ...standard import iri
from ...standard.names import LANG_STRING, RDF, XML, Element, local_name
from ..files import ending_of
from ..xml import parsing as xml
from .xml_literals import literal_holders, write_out

_BASE = f"{{{XML}}}base"
_DATATYPE = f"{{{RDF}}}datatype"


class PlainXml(NamedTuple):
    data: bytes
    prefixes: dict[str, str]
    base: str  # of the root
    kept: list[int]  # the ordinals in the file of the elements that `data` has, if not all


def plain_xml(source: Source, base: str) -> PlainXml:
    # Our own parser expands the entities, within its limits.
    tree = xml.parse(source, xml.without_late_declaration(source.data))
    if not _is_rdf(tree, source.name):
        message = f"this XML is no graph: its root is <{clip(local_name(tree))}>, with no RDF"
        raise source.error("rdf-syntax", message, xml.start_offsets(source, [0])[0])
    kept = _write_out_literals(source, tree)
    if b"xml:base" in source.data:
        _resolve_bases(tree, base)
    if b"langString" in source.data:
        _prefer_tags_to_their_type(tree)
    # Oxigraph takes a comment for the end of a literal.
    etree.strip_tags(tree, etree.Comment, etree.ProcessingInstruction)
    prefixes = {name or "": stem for name, stem in tree.nsmap.items()}
    return PlainXml(etree.tostring(tree, encoding="utf-8"), prefixes, tree.get(_BASE, base), kept)


def _is_rdf(root: Element, name: str) -> bool:
    """The root is rdf:RDF, or else one node: it uses RDF's words, or the file's ending tells."""
    if root.tag == f"{{{RDF}}}RDF":
        return True
    uses_rdf = root.xpath("boolean((//* | //@*)[namespace-uri() = $rdf])", rdf=RDF)
    is_named_so = ending_of(name) == ".rdf" and local_name(root) not in ("html", "Ontology")
    return bool(str(root.tag).startswith("{") and (uses_rdf or is_named_so))


def _write_out_literals(source: Source, tree: Element) -> list[int]:
    if not (holders := literal_holders(tree)):
        return []
    ordinals = {element: n for n, element in enumerate(tree.iter(etree.Element))}
    for holder in holders:
        try:
            write_out(holder)
        except etree.C14NError:
            (offset,) = xml.start_offsets(source, [ordinals[holder]])
            message = "this XML literal has no canonical form"
            hint = "each of its namespaces must be an absolute IRI"
            raise source.error("rdf-syntax", message, offset, hint) from None
    return [ordinals[element] for element in tree.iter(etree.Element)]


def _resolve_bases(tree: Element, base: str) -> None:
    """An xml:base may itself be relative, which Oxigraph refuses."""
    for element in tree.xpath("descendant-or-self::*[@xml:base]"):
        outer = next((e.get(_BASE) for e in element.iterancestors() if _BASE in e.attrib), base)
        element.set(_BASE, iri.resolve(element.get(_BASE), outer))


def _prefer_tags_to_their_type(tree: Element) -> None:
    """Given both a tag and the type that all tagged strings have, Oxigraph drops the tag."""
    for element in tree.iterfind(f".//*[@{_DATATYPE}='{LANG_STRING}']"):
        if element.xpath("string(ancestor-or-self::*[@xml:lang][1]/@xml:lang)"):
            del element.attrib[_DATATYPE]
