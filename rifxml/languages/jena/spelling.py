"""Write terms as Jena's parser reads them. It ends a word at any bracket or comma."""

import re

from ...logic.values import Value
from ...standard.names import STRING, XS, Element
from ...syntax.rdf.terms import Spelling
from ..exporting.for_java import JavaWriter
from ..exporting.program import Program
from ..exporting.refusals import Refusal

_ENDS_A_WORD = re.compile(r"[()\[\],]")


class _JenaSpelling(Spelling):
    def iri(self, text: str) -> str:
        return self.prefixed(text) if _ENDS_A_WORD.search(text) else super().iri(text)

    def prefixed(self, text: str) -> str:
        """A directive can hold any IRI, so one that a word cannot gets a prefix of its own."""
        if (short := super().iri(text))[0] != "<":
            return short
        if text not in self.by_stem:
            number = len(self.prefixes)
            while f"iri{number}" in self.prefixes:
                number += 1
            self.prefixes[f"iri{number}"], self.by_stem[text] = text, f"iri{number}"
        self.used.add(self.by_stem[text])
        return self.by_stem[text] + ":"


class JenaTerms(JavaWriter):
    PREFIXES = {"xsd": XS}
    MATCHES_BY_VALUE = True

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        prefixes = {n: stem for n, stem in self.spelling.prefixes.items() if stem != XS}
        self.spelling = self.words = _JenaSpelling({"xsd": XS} | prefixes)

    def iri(self, text: str) -> str:
        return self.words.iri(text)

    def constant(self, value: Value, element: Element | None) -> str:
        try:
            return super().constant(value, element)
        except Refusal as refusal:
            refusal.element = element
            raise

    def literal(self, text: str, datatype: str, language: str = "") -> str:
        if language:
            raise Refusal("a string with a language tag")
        if re.search("[\r\n]", text):
            raise Refusal("a line break in a literal")
        if text in ("'", "("):
            raise Refusal(f'the string "{text}"', hint="Jena's parser takes it for punctuation")
        quoted = "'" + re.sub(r"['\\]", r"\\\g<0>", text) + "'"
        return quoted if datatype == STRING else f"{quoted}^^{self.words.prefixed(datatype)}"
