"""The entailment profiles. Each is a few RIF files in rulesets/, which are read like any other."""

from collections.abc import Iterable
from functools import cache
from os.path import dirname, join

from ...logic.subject import Subject
from ...logic.values import Value, symbol
from ...standard.names import IRI, LOCAL, OWL, RDF, STANDARD_PREFIXES
from ...syntax.files import hold
from ...syntax.parsed import Options
from ...syntax.reading import read
from ..form import OURS
from ..numbering import NIL

# For each name that --profile or an import can give, the files that it adds to `graph`.
FILES = {
    "simple": (),
    "rdf": ("rdf",),
    "rdfs": ("rdf", "rdfs"),
    "d": ("rdf", "rdfs", "datatypes", "d"),
    "owl-rl": ("datatypes", "owl-rl"),
    "owl-rdf-based": ("datatypes", "owl-rl"),
    "owl-direct": ("datatypes", "owl-rl"),
}
_FOLDER = join(dirname(__file__), "rulesets")
_RESERVED = (RDF, STANDARD_PREFIXES["rdfs"], OWL)
_SEEN_BY_RULES = (
    RDF + "type",
    OWL + "Thing",
    OWL + "Nothing",
    RDF + "XMLLiteral",
    RDF + "PlainLiteral",
    RDF + "langString",
)


def files_of(profiles: Iterable[str]) -> list[str]:
    """A higher profile holds all that a lower one entails, so the files add up."""
    return list(dict.fromkeys(["graph", *(name for each in profiles for name in FILES[each])]))


def is_ruleset(file: str) -> bool:
    """Whether it is one of these files, whose paths and lines mean nothing to a user."""
    return dirname(file) == _FOLDER


def file_of(name: str) -> str:
    return join(_FOLDER, f"{name}.rifps")


@cache
def ruleset(name: str) -> Subject:
    path, content = hold(file_of(name))
    return Subject(read(content, path, Options("rec", {}, None)))


def with_a_graph(value: Value) -> Value:
    """What a constant denotes when there is a graph."""
    return NIL if value.text == RDF + "nil" and value.space == IRI else value


def in_an_ontology(value: Value) -> Value:
    """Under OWL's direct semantics, the triples that spell an axiom are no frames for the rules."""
    is_reserved = value.space == IRI and value.text.startswith(_RESERVED)
    if is_reserved and value.text not in (*_SEEN_BY_RULES, RDF + "nil"):
        return symbol(LOCAL, value.text, OURS)
    return with_a_graph(value)
