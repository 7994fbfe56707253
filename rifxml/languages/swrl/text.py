"""Read SWRL as Protégé shows it. Such a text has no ontology to say what its names are."""

import re
from collections import deque
from collections.abc import Iterator
from functools import partial

from ...diagnostics import clip
from ...standard.built_ins import DATATYPES
from ...standard.names import DECIMAL, DOUBLE, INTEGER, IRI, OWL, STRING, SWRL, XS
from ..importing.annotations import LABEL
from ..importing.builder import Builder
from ..importing.draft import NotImported
from ..importing.formulas import Const, Var, literal
from .built_ins import NAMES
from .model import (
    PREFIXES,
    SWRLB,
    Atoms,
    Construct,
    Part,
    Rule,
    is_datatype,
)
from .text_syntax import Phrase, Piece, TextRule, Word, parse_text

_SIGNS = {">": "minExclusive", ">=": "minInclusive", "<": "maxExclusive", "<=": "maxInclusive"}
_OF_OWL = {
    **dict.fromkeys(("sameAs", "SameAs"), OWL + "sameAs"),
    **dict.fromkeys(("differentFrom", "DifferentFrom"), OWL + "differentFrom"),
    "Thing": OWL + "Thing",
    "Nothing": OWL + "Nothing",
}
_LITERAL = re.compile(r'"((?:[^"\\]|\\.)*)"(?:\^\^(.*)|@(.*))?', re.S)
_OF_BUILT_INS = (
    SWRLB,
    SWRL,
    *(f"http://{e}.stanford.edu/ontologies/built-ins/" for e in ("swrl", "sqwrl")),
)
# The long names of built-ins, as a slip may leave them.
_NEAR_NAMES = {name.lower().rstrip("s"): name for name in NAMES if not name.islower()}
# For each expression that holds classes or datatypes, the place of the first.
_FIRST_CLASS = {
    **dict.fromkeys(("UnionOf", "IntersectionOf", "ComplementOf", "DatatypeRestriction"), 0),
    **dict.fromkeys(("SomeValuesFrom", "AllValuesFrom"), 1),
    **dict.fromkeys(("MinCardinality", "MaxCardinality", "ExactCardinality"), 2),
}
_SCHEMES = ("http", "https", "urn")


class TextRules:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.text = builder, parse_text(builder.places.source)
        for name, stem, at in self.text.prefixes:
            if builder.prefixes.setdefault(name, stem) != stem:
                message = f"the prefix {clip(name)}: is declared again, as something else"
                raise builder.places.source.error("syntax", message, at, "use two names")
        if (base := builder.options.base) and "" not in builder.prefixes:
            builder.prefixes[""] = base + "#" * (base[-1] not in "#/:")
        self.prefixes = PREFIXES | builder.options.prefixes | builder.prefixes
        self.known: dict[tuple[str, str], Const | Var] = {}
        self.doubted: set[str] = set()
        self.comments = deque(self.text.comments)

    def axioms(self) -> list[int]:
        return []

    def rules(self) -> Iterator[Rule]:
        for rule in self.text.rules:
            end, comments = max([rule.at, *(each.at for each in rule.body + rule.head)]), []
            while self.comments and self.comments[0].at < end:
                comments.append(self.comments.popleft().text)
            label = [(LABEL, Const(rule.name, STRING))] * bool(rule.name)
            yield Rule(rule.at, "", label, partial(self._sides, rule), comments)
        for each in self.comments:
            self.builder.comment(each.text)

    def _sides(self, rule: TextRule) -> tuple[Atoms, Atoms]:
        if not rule.head:
            message = "this rule has no head, and so is a constraint: its body must never hold"
            self.builder.warn("doubtful-source", message, rule.at, "or else the text is cut short")
        self._doubt_names(rule)
        return list(map(self._atom, rule.body)), list(map(self._atom, rule.head))

    def _doubt_names(self, rule: TextRule) -> None:
        """A bare word is an individual, though a variable or a truth value may have been meant."""
        words = [e for atom in rule.body + rule.head for e in atom.parts[1:] if type(e) is Word]
        for word in (each for each in words if each.kind == "WORD"):
            if word.text in ("True", "False", "TRUE", "FALSE"):
                self._doubt(word, "an individual", f"a truth value is {word.text.lower()}")
            elif any(each.text == "?" + word.text for each in words) or len(word.text) == 1:
                self._doubt(word, "an individual", f"a variable is ?{word.text}")

    def _doubt(self, word: Word, what: str, hint: str) -> None:
        if word.text not in self.doubted:
            self.doubted.add(word.text)
            message = f"{clip(word.text)} is read as {what}"
            self.builder.warn("doubtful-source", message, word.at, hint)

    def _atom(self, atom: Phrase) -> Construct:
        first, *words = atom.parts
        terms = tuple(map(self._part, words))
        predicate = self._built_in(first, len(terms)) or self._class(first, len(terms) == 1)
        is_in_a_library = isinstance(predicate, Const) and predicate.text.startswith(_OF_BUILT_INS)
        if is_in_a_library or len(terms) not in (1, 2):
            name = "BuiltInAtom"
        elif len(terms) == 2:
            name = "PropertyAtom"
        else:
            name = "DataRangeAtom" if _is_data_range(predicate) else "ClassAtom"
        return Construct(name, (predicate, *terms), atom.at)

    def _built_in(self, word: Piece, count: int) -> Const | None:
        """One of Protégé's views leaves out swrlb:, but `length` may as well be a property."""
        if not isinstance(word, Word):
            return None
        if (name := word.text) not in NAMES:
            if near := _NEAR_NAMES.get(name.removeprefix("swrl:").lower().rstrip("s")):
                self._doubt(word, "a name of the ontology", f"the built-in is swrlb:{near}")
            return None
        if count == 1 and name != "empty":
            return None
        if count <= 2 and name.islower() and name != "equal":
            message = f"{name} may be SWRL's built-in, or else a name of the ontology"
            raise NotImported(message, f"write swrlb:{name} or :{name}", word.at)
        self._doubt(word, "the built-in", f"write swrlb:{name}, or else :{name} for a property")
        return Const(SWRLB + name)

    def _class(self, piece: Piece, may_be_a_datatype: bool) -> Part:
        """That view leaves out xsd: too."""
        if may_be_a_datatype and isinstance(piece, Word) and XS + piece.text in DATATYPES:
            self._doubt(piece, "the datatype", f"write xsd:{piece.text}, or else :{piece.text}")
            return Const(XS + piece.text)
        return self._part(piece)

    def _part(self, piece: Piece) -> Part:
        if isinstance(piece, Word):
            if (found := self.known.get(key := piece[:2])) is None:
                found = self.known[key] = self._word(piece)
            return found
        first_class = _FIRST_CLASS.get(piece.name, len(piece.parts))
        parts = tuple(self._class(e, n >= first_class) for n, e in enumerate(piece.parts))
        is_of_data = piece.name == "ComplementOf" and _is_data_range(parts[0])
        return Construct("Data" * is_of_data + piece.name, parts, piece.at)

    def _word(self, word: Word) -> Const | Var:
        kind, text, at = word
        if kind == "VAR":
            return Var(text[1:].strip("<>"))
        if kind == "SIGN":
            return Const(XS + _SIGNS.get(text, text))
        if kind == "NUMBER":
            if text[-1] in "fF":
                return Const(text[:-1], XS + "float")
            return Const(
                text, DOUBLE if "e" in text.lower() else DECIMAL if "." in text else INTEGER
            )
        if found := _LITERAL.fullmatch(text):
            datatype = self._iri(found[2], at, XS) if found[2] else ""
            return literal(re.sub(r'\\(["\\])', r"\1", found[1]), datatype, found[3])
        if text in ("true", "false"):
            return Const(text, XS + "boolean")
        return Const(_OF_OWL.get(text) or self._iri(text, at))

    def _iri(self, text: str, at: int, otherwise: str = "") -> str:
        if text[0] == "<":
            return text[1:-1]
        prefix, colon, local = text.partition(":") if ":" in text else ("", "", text)
        if not colon and otherwise:
            return otherwise + local
        if prefix in self.prefixes or prefix in _SCHEMES:
            return self.prefixes.get(prefix, prefix + ":") + local
        if prefix:
            message, hint = (
                f"the prefix {clip(prefix)}: is not declared",
                f"--prefix {clip(prefix)}=IRI",
            )
        else:
            message = f"{clip(text)} has no prefix, and the ontology's namespace is not known"
            hint = "it with --base, as in --base http://example.org/onto#"
        raise NotImported(message, f"pass {hint}", at, "unknown-prefix")


def _is_data_range(part: Part) -> bool:
    if isinstance(part, Construct):
        if part.name == "OneOf":
            return any(isinstance(each, Const) and each.space != IRI for each in part.parts)
        of_ranges = ("DatatypeRestriction", "DataComplementOf", "UnionOf", "IntersectionOf")
        return part.name in of_ranges and _is_data_range(part.parts[0])
    return isinstance(part, Const) and is_datatype(part.text)
