"""Tell which rule language a file is in, and in which of its syntaxes."""

import re
from typing import NamedTuple

from ..diagnostics import RifError
from ..diagnostics.source import Source
from ..syntax.encoding import decode
from ..syntax.files import ending_of
from ..syntax.rdf.detection import JSON, is_markup, looks_like_rdf, starts_as_rif

# What may hold anything: strings, IRIs, comments, and Jena's directives.
_OPAQUE = re.compile(
    r"""\"{3}(?s:.*?)\"{3}|'{3}(?s:.*?)'{3}|"(?:[^"\\\r\n]|\\.)*+"|'(?:[^'\\\r\n]|\\.)*+'"""
    r"|<(?!-)[^<>\s]*+>|(?<![^\s(),.;>\"\[\]])(?:#|//)[^\r\n]*+"
    r"|(?m:^[ \t]*@(?:prefix|include)[^\r\n<]*+)"
)
# A triple after an arrow. In SWRL, a bracket there would start a class expression.
_JENA_HEAD = re.compile(
    r"->\s*\(\s*(?!(?:not|inverse)\b)[^\s(),{]+[\s,]+"
    r"(?!(?:some|only|value|min|max|exactly|and|or|Self)\b)[^\s(),]"
)
_SWRL_TEXT = re.compile(r"(?<!\^)\^(?!\^)|[∧→]|->\s*[^\s(]+\(\s*\?")
# Its class may be Document or Ontology, with which other syntaxes start.
_STARTS_WITH_AN_ATOM = re.compile(r"(?:\s|#[^\r\n]*+)*+[\w:]+\s*\(\s*\?\w+\s*[,)]")
_RULE_IN_A_GRAPH = re.compile(rb"DLSafeRule|swrl#(?!>)|[:;](?:Imp|head|imp)\b|ns/shacl")
_FUNCTIONAL = re.compile(r"(?:\s|#[^\r\n]*+)*+(?:Prefix\s*\(\s*[^\s:()]*:\s*=|Ontology\s*\()")
_OWL_XML = re.compile(
    r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?])?\s*>)*+"
    r"<(?:[\w.-]+:)?Ontology[\s>/]"
)
_SPARQL = re.compile(
    r"(?i)(?:\s|#[^\r\n]*+|PREFIX\s*[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>)*+"
    r"(?:CONSTRUCT|INSERT|DELETE|SELECT|ASK|DESCRIBE|WITH|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY)"
    r"(?:\s*[{<*]|\s+[\w?$(#:])"
)
_N3_RULE = re.compile(
    r"}\s*(?:=>|<=|->\s*{|(?:is\s+)?[\w-]*:(?:implies|isImpliedBy)\b)|(?:=>|<=)\s*{|@for(?:All|Some)\b"
)
_WHOLE_IMPLIES = re.compile(r"<[^<>\s]*swap/log#(implies|isImpliedBy)>")
_BY_ENDING = {".swrl": "swrl", ".rules": "jena", ".jena": "jena", ".n3": "n3"}
_BY_ENDING |= dict.fromkeys((".rq", ".ru", ".sparql"), "sparql")


class Kind(NamedTuple):
    """`syntax` is text, rdf, owl-xml or functional. A graph's language shows in its triples."""

    language: str
    syntax: str


def may_hold_rules(name: str, content: bytes) -> bool:
    """For a file that is not RIF: whether an import is worth trying."""
    try:
        source, _ = decode(name, content)
    except RifError:
        return False
    if (kind := kind_of(source)) is None:
        return False
    if kind.language == "n3":
        return _is_n3(source)
    return kind.syntax == "text" or _RULE_IN_A_GRAPH.search(source.data) is not None


def kind_of(source: Source, language: str | None = None) -> Kind | None:
    """By its content, or else by its ending. `language` is the one that the user names."""
    text = source.text
    if language in ("jena", "sparql", "n3"):
        return Kind(language, "text")
    if language == "shacl":
        return Kind(language, "rdf")
    if not language and _SPARQL.match(text):
        return Kind("sparql", "text")
    if _STARTS_WITH_AN_ATOM.match(text):
        return Kind(language or _of_a_text(source) or "swrl", "text") if _has_arrow(text) else None
    if starts_as_rif(source.data):
        return None
    if is_markup(source.data):
        is_owl = _OWL_XML.match(text) and not re.search(r":(?:about|resource)\s*=", text)
        return Kind("swrl", "owl-xml" if is_owl else "rdf")
    if _FUNCTIONAL.match(text):
        return Kind("swrl", "functional")
    if not language and _is_n3(source):
        return Kind("n3", "text")
    is_json = JSON.match(source.data) and re.search(r'"\s*:', text)
    if not is_json and (found := _of_a_text(source)):
        return Kind(language or found, "text")
    if looks_like_rdf(source.name, source.data) and ending_of(source.name) not in _BY_ENDING:
        return Kind("swrl", "rdf")
    is_turtle = ending_of(source.name) == ".n3" and re.search(r"[:#](?:rule|head)\b", text)
    if is_json or is_turtle or "swrl:Imp" in text or "swrl#Imp" in text:
        return Kind("swrl", "rdf")
    found = language or _BY_ENDING.get(ending_of(source.name), "")
    return Kind(found, "text") if found else None


def _is_n3(source: Source) -> bool:
    """Whether it has one of N3's rules. In Turtle, that could stand only in a string."""
    text = source.text
    if not ("{" in text and re.search("=>|<=|->|mplie", text) or "@for" in text):
        return False
    return _N3_RULE.search(_OPAQUE.sub(" ", _WHOLE_IMPLIES.sub(r":\1", text))) is not None


def _has_arrow(text: str) -> bool:
    return re.search(r"\)\s*(?:->|=>|→)", text) is not None


def _of_a_text(source: Source) -> str:
    """Both languages have an arrow, which Turtle has only in its strings and comments."""
    if (
        "@include" in source.text
        and re.search(r"(?m)^[ \t]*@include\b", source.text)
        and '"""' not in source.text
    ):
        return "jena"
    if not any(arrow in source.text for arrow in ("->", "<-", "→")):
        return ""
    bare = _OPAQUE.sub(" ", source.text).strip(" \t\r\n.")
    if not re.search("->|<-|→", bare):
        return ""
    if bare.startswith("[") or "<-" in bare or _JENA_HEAD.search(bare):
        return "jena"
    if _SWRL_TEXT.search(bare):
        return "swrl"
    return _BY_ENDING.get(ending_of(source.name), "jena" if bare.endswith("]") else "swrl")
