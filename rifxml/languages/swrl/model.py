"""A SWRL rule, whatever syntax it was in."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from ...diagnostics.limits import MAX_IMPORT_DEPTH
from ...standard.names import OWL, PLAIN_LITERAL, RDF, RDFS, SWRL, XS
from ..importing.draft import NotImported
from ..importing.formulas import Const, Var

SWRLB = "http://www.w3.org/2003/11/swrlb#"
_STANFORD = "http://swrl.stanford.edu/ontologies/"
IS_ENABLED = _STANFORD + "3.3/swrla.owl#isRuleEnabled"
SQWRL = "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#"
# The libraries of built-ins that come with Protégé, by their usual prefixes.
LIBRARIES = {
    "swrlb": SWRLB,
    "sqwrl": SQWRL,
    "swrlm": _STANFORD + "built-ins/3.4/swrlm.owl#",
    "swrlx": _STANFORD + "built-ins/3.3/swrlx.owl#",
    "temporal": _STANFORD + "built-ins/3.3/temporal.owl#",
    **{name: f"{_STANFORD}built-ins/5.0.0/{name}.owl#" for name in ("abox", "tbox", "rbox")},
}
PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XS, "swrl": SWRL} | LIBRARIES
_DATATYPES = (RDFS + "Literal", OWL + "real", OWL + "rational", PLAIN_LITERAL)
_DATATYPES_OF_RDF = (RDF + "XMLLiteral", RDF + "langString")


class Construct(NamedTuple):
    """An atom, a class expression, a data range or a list, as in OWL's functional syntax.

    A name that OWL has for both objects and data lacks that prefix, as SomeValuesFrom does. A
    PropertyAtom is one whose property may be of either kind. The first part of a BuiltInAtom is
    its IRI, and that of a cardinality is its number.
    """

    name: str
    parts: "tuple[Part, ...]"
    at: int


# A variable's name is its IRI, until the rule is translated.
Part: TypeAlias = Construct | Const | Var
Atoms: TypeAlias = Sequence[Construct]


class Rule(NamedTuple):
    """`read` gives its body and its head, or raises NotImported if they are malformed."""

    at: int
    iri: str
    annotations: list[tuple[Const, Const]]
    read: Callable[[], tuple[Atoms, Atoms]]
    comments: Sequence[str] = ()  # the file's, just before it


def is_datatype(iri: str) -> bool:
    return iri.startswith(XS) or iri in _DATATYPES or iri in _DATATYPES_OF_RDF


@lru_cache(maxsize=1024)
def local_part(iri: str) -> str:
    return iri[max(map(iri.rfind, "#/:")) + 1 :]


def check_depth(depth: int, at: int) -> None:
    if depth > MAX_IMPORT_DEPTH:
        message = f"the nesting is circular, or deeper than the limit of {MAX_IMPORT_DEPTH}"
        raise NotImported(message, at=at, code="limit")
