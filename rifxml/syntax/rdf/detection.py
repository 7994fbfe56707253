"""Tell a graph from RIF's own syntaxes, by its first characters."""

import re

from ...vocabulary import tags_of
from ..encoding import decode
from ..files import ending_of
from ..xml.detection import is_xml

# TriG too can start with a brace.
JSON = re.compile(rb"\s*(?:\[\s*)?\{(?!\s*(?:<|_:|[\[#]))|\s*\[\s*\]\s*\Z")
_COMMENTS = rb"(?:\s*+#[^\r\n]*+)*+\s*+"
_TURTLE = re.compile(
    _COMMENTS
    + rb"(?:@prefix|@base|(?i:prefix|base)\s+[^\s(]|_:|\[|<[^<>\s]*>\s+(?:<[^<>\s]*>|a)\s"
    + rb"|(?:(?i:graph)\s*)?(?:<[^<>\s]*>\s*)?\{\s*(?:<|_:|[\[#]))"
)
_IRI_OR_TAG = re.compile(rb"\s*<([^<>\s?!]+)(?: [^<>=]*)?(?<!/)>")
_RIF_TEXT = re.compile(_COMMENTS + rb"(?:\(\*|(?:Document|Group|Prefix|And)\s*\((?![\w.-]*:=))")
GRAPH_ENDINGS = (".rdf", ".ttl", ".owl", ".nt", ".jsonld", ".trig", ".nq", ".n3", ".rdfs")
_ENOUGH = 1 << 16


def looks_like_rdf(name: str, content: bytes) -> bool:
    """Whether a data file is a graph and not RIF. Its content decides, or else its ending."""
    data = decode(name, content[:_ENOUGH] if content.isascii() else content)[0].data[:_ENOUGH]
    if is_markup(data):
        root = re.search(rb"<(?:[\w.-]+:)?(\w+)", re.sub(rb"(?s)<!--.*?-->", b"", data))
        is_named_so = ending_of(name) == ".rdf" and b"xmlns" in data and b"2007/rif" not in data
        return not root or not _is_rif_tag(root[1]) or _is_rdf_xml(data) or is_named_so
    if _is_json_or_turtle(data):
        return True
    return ending_of(name) in (*GRAPH_ENDINGS, ".json") and not starts_as_rif(data)


def starts_as_rif(data: bytes) -> bool:
    return _RIF_TEXT.match(data) is not None


def may_hold_rules(data: bytes) -> bool:
    """Whether UTF-8 starts as a graph does, and mentions RIF's namespace."""
    start = data[:_ENOUGH]
    is_graph = _is_rdf_xml(start) if is_markup(data) else _is_json_or_turtle(data)
    return is_graph and re.search(rb"2007\\?/rif", data) is not None


def may_be_text(data: bytes) -> bool:
    """Presentation syntax can start as a graph does: with two IRIs, say."""
    return not is_markup(data) and not re.match(_COMMENTS + rb"(?:@|_:|\[|PREFIX|BASE)", data)


def is_markup(data: bytes) -> bool:
    """A triple can start as a tag does, as `<urn:a> <urn:b>` shows."""
    first = _IRI_OR_TAG.match(data)
    return is_xml(data) and (not first or b"</" + first[1] in data or _is_rif_tag(first[1]))


def _is_json_or_turtle(data: bytes) -> bool:
    return bool(JSON.match(data) and re.search(rb'"\s*:', data[:_ENOUGH]) or _TURTLE.match(data))


def _is_rdf_xml(data: bytes) -> bool:
    """The root may be rdf:RDF, or else the one node that is described."""
    if b"22-rdf-syntax-ns#" not in data or not any(word in data for word in _OF_RDF_XML):
        return False
    tags = re.sub(rb"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)", b"", data)
    attribute = rb"<\w[^<>]*\s[\w.-]+:(?:about|parseType|resource|nodeID|datatype)\s*="
    return re.search(rb"<(?:[\w.-]+:)?RDF[\s>/]|" + attribute, tags) is not None


_OF_RDF_XML = (b"RDF", b":about", b":parseType", b":resource", b":nodeID", b":datatype")


def _is_rif_tag(name: bytes) -> bool:
    return name.decode("latin-1") in tags_of("rec") | {"Con"}
