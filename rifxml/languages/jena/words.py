"""What a word of a Jena rule stands for."""

import re
from collections.abc import Mapping

from ...diagnostics import clip
from ...standard import iri
from ...standard.datatypes import lexical_fault
from ...standard.names import INTEGER, LOCAL, OWL, RDF, RDFS, XS
from ..importing.builder import Builder
from ..importing.draft import NotImported, no_form
from ..importing.formulas import Const, Node, Term, Var, string
from .syntax import Argument, Word

# Those that Jena knows without a declaration.
PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XS,
    "eg": "urn:x-hp:eg/",
    "rb": "urn:x-hp-jena:rubrik/",
    "jr": "http://jena.hpl.hp.com/2003/JenaReasoner#",
}
SCHEMES = ("http", "https", "urn", "file", "ftp", "mailto")
_LITERAL = re.compile(r"""(['"])((?:\\.|(?!\1).)*)\1[\s,]*(?:\^\^(.*))?""", re.S)
_STARTS_AS_A_NUMBER = re.compile(r"-?\d")
_MEANT = {"a": "write rdf:type", "true": "write 'true'^^xsd:boolean"}
_MEANT["false"] = "write 'false'^^xsd:boolean"


class Words:
    """For one file, whose prefixes hold throughout it."""

    def __init__(self, builder: Builder, declared: Mapping[str, str]) -> None:
        self.builder = builder
        self.prefixes = PREFIXES | builder.options.prefixes | dict(declared)
        if (base := builder.options.base) and "" not in self.prefixes:
            self.prefixes[""] = builder.prefixes[""] = base + "#" * (base[-1] not in "#/:")
        self.known: dict[str, Var | Const] = {}

    def term(self, node: Argument) -> Term:
        if isinstance(node, Word):
            if (found := self.known.get(node.text)) is None:
                found = self.known[node.text] = self._word(node)
            return found
        if re.match(r"[?_<]|-?\d|.*:", node.name):
            raise no_form(f"{clip(node.name)} as the name of a functor", "Jena refuses it", node.at)
        return Node("Expr", (Const(node.name, LOCAL), *map(self.term, node.arguments)))

    def _word(self, word: Word) -> Var | Const:
        text = word.text
        if text[0] == "?":
            if len(text) == 1:
                raise no_form("a variable with no name", "name it", word.at)
            return Var(text[1:])
        if text[0] in "'\"":
            return self._literal(word)
        if text in ("*", "_"):
            raise no_form(f"the wildcard {text}", "Jena refuses it too; write a variable", word.at)
        if text[0] == "_":
            return Const(text[1:], LOCAL)
        if ":" in text or (text[0], text[-1]) == ("<", ">"):
            return Const(self._iri(text, word.at))
        return self._number(word) if _STARTS_AS_A_NUMBER.match(text) else self._bare(word)

    def _iri(self, text: str, at: int) -> str:
        prefix, _, local = text.partition(":")
        if (text[:1], text[-1:]) == ("<", ">"):
            whole = text[1:-1]
        elif prefix in self.prefixes:
            whole = self.prefixes[prefix] + local
        elif prefix in SCHEMES:
            whole = text
        else:
            option = f"--prefix {clip(prefix)}=IRI" if prefix else "--base IRI"
            hint = f"declare it with @prefix, or pass {option}"
            message = f"the prefix {clip(prefix)}: is not declared"
            raise NotImported(message, hint, at, "unknown-prefix")
        base = self.builder.options.base
        if base or iri.is_absolute(whole):
            return iri.resolve(whole, base) if base else whole
        message = f"the IRI <{clip(whole)}> is relative, and Jena leaves it so"
        self.builder.warn("doubtful-source", message, at, "write it whole, or pass --base")
        return whole

    def _bare(self, word: Word) -> Const:
        message = f"Jena takes the bare word {clip(word.text)} for a relative IRI, and so does this"
        hint = _MEANT.get(word.text, "give it a prefix, or quote it if it is a string")
        self.builder.warn("doubtful-source", message, word.at, hint)
        base = self.builder.options.base
        return Const(iri.resolve(word.text, base) if base else word.text)

    def _number(self, word: Word) -> Const:
        datatype = XS + ("float" if "." in word.text else "int")
        if lexical_fault(datatype, word.text) is None:
            return Const(word.text, datatype if "." in word.text else INTEGER)
        message = f"{clip(word.text)} is no xsd:int or xsd:float, so Jena takes it for a string"
        hint = f"give it a type, as in '{clip(word.text)}'^^xsd:long"
        self.builder.warn("doubtful-source", message, word.at, hint)
        return string(word.text)

    def _literal(self, word: Word) -> Const:
        found = _LITERAL.fullmatch(word.text)
        assert found is not None  # it is the grammar's own pattern
        escaped = re.findall(r"\\(.)", found[2], re.S)
        if odd := next((each for each in escaped if each not in "\\'\""), None):
            message = f"Jena only drops the backslash of \\{odd}, and so does this"
            self.builder.warn("doubtful-source", message, word.at, "write \\\\ for a backslash")
        text = re.sub(r"\\(.)", r"\1", found[2], flags=re.S)
        if found[3] is None:
            return string(text)
        if ":" not in found[3]:
            raise no_form(f'the datatype "{clip(found[3])}"', "write one as xsd:int", word.at)
        return Const(text, self._iri(found[3], word.at))
