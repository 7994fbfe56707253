"""Read the rules of an ontology in OWL's functional syntax, which is only nested brackets."""

import re
from collections.abc import Iterator

from ...diagnostics import RifError, clip
from ...diagnostics.limits import MAX_IMPORT_DEPTH, MAX_TEXT_BYTES
from ...standard.names import INTEGER, LOCAL
from ...syntax.files import check_size
from ..importing.builder import Builder
from ..importing.formulas import Const, literal
from .model import PREFIXES, Construct, Part, Rule
from .structural import SILENT, construct, rule_of

_IRI = r'<[^<>\s]*+>|[^\s()"<>=^@#][^\s()"<>=]*+'
_TOKEN = re.compile(
    r"(?:\s|#[^\r\n]*+)*+(?:"
    r"Prefix\s*\(\s*(?P<prefix>[^\s:()]*):\s*=\s*<(?P<stem>[^<>\s]*)>\s*(?P<declared>\))"
    r"|(?P<opened>[A-Za-z]+)\s*\(|(?P<closed>\))"
    rf'|(?P<literal>"(?P<text>(?:[^"\\]|\\.)*+)"(?:\s*\^\^\s*(?P<type>{_IRI})|\s*@(?P<tag>[\w-]+))?)'
    rf"|(?P<word>{_IRI})|(?P<other>.)|(?P<end>\Z))",
    re.S,
)


class FunctionalRules:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.source = builder, builder.places.source
        check_size(self.source.name, len(self.source.data), MAX_TEXT_BYTES, "rules in a text")
        tops = (each for each in self._parse() if isinstance(each, Construct))
        inside = (part for e in tops for part in (e.parts if e.name == "Ontology" else (e,)))
        self.constructs = [each for each in inside if isinstance(each, Construct)]

    def axioms(self) -> list[int]:
        return [each.at for each in self.constructs if each.name not in (*SILENT, "DLSafeRule")]

    def rules(self) -> Iterator[Rule]:
        return (rule_of(each) for each in self.constructs if each.name == "DLSafeRule")

    def _parse(self) -> list[Part]:
        open_now: list[tuple[str, int, list[Part]]] = [("", 0, [])]
        for token in _TOKEN.finditer(self.source.text):
            kind = token.lastgroup or ""
            text, at = token[kind], token.start(kind)
            if kind == "declared":
                self.builder.prefixes[token["prefix"]] = token["stem"]
            elif kind == "opened":
                open_now.append((text, at, []))
                if len(open_now) > MAX_IMPORT_DEPTH:
                    message = f"the nesting is deeper than the limit of {MAX_IMPORT_DEPTH}"
                    raise self.source.error("limit", message, at)
            elif kind == "closed" and len(open_now) > 1:
                name, start, parts = open_now.pop()
                made = construct(name, parts, start) if parts else Construct(name, (), start)
                open_now[-1][2].append(made)
            elif kind in ("literal", "word"):
                open_now[-1][2].append(self._constant(token, at))
            elif kind != "end":
                raise self._fault(f"{clip(text)} has no place here", at)
        if len(open_now) > 1:
            raise self._fault(f"this {open_now[-1][0]}( is never closed", open_now[-1][1])
        return open_now[0][2]

    def _constant(self, token: re.Match[str], at: int) -> Const:
        if word := token["word"]:
            if word.startswith("_:"):
                return Const(word[2:], LOCAL)
            return Const(word, INTEGER) if word.isdigit() else Const(self._iri(word, at))
        text = re.sub(r'\\(["\\])', r"\1", token["text"])
        return literal(text, self._iri(token["type"], at) if token["type"] else "", token["tag"])

    def _iri(self, word: str, at: int) -> str:
        if word[0] == "<":
            return word[1:-1]
        prefix, colon, local = word.partition(":")
        for known in self.builder.prefixes, self.builder.options.prefixes, PREFIXES:
            if colon and prefix in known:
                return known[prefix] + local
        if not colon:
            raise self._fault(f"{clip(word)} is no IRI", at)
        message = f"the prefix {clip(prefix)}: is not declared"
        raise self.source.error("unknown-prefix", message, at, f"pass --prefix {clip(prefix)}=IRI")

    def _fault(self, said: str, at: int) -> RifError:
        return self.source.error("syntax", f"this is not valid functional syntax: {said}", at)
