"""A document and the graphs that it imports make a valid combination."""

from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode

from ...diagnostics import Diagnostic, Finding, RifError, Severity, clip, listing
from ...diagnostics.suggestions import did_you_mean
from ...logic.imports import Closure, Folders, GraphImport, read_graph
from ...logic.subject import Subject
from ...standard.names import (
    CONST,
    FRAME,
    IRI,
    MEMBER,
    OWL,
    PLAIN_LITERAL,
    RDF,
    SUBCLASS,
    abbreviate,
)

ENTAILMENT = "http://www.w3.org/ns/entailment/"
_GENERIC = "http://www.w3.org/2007/rif-import-profile#Generic"
_DIRECT = "OWL-Direct"
_CHAIN = ("Simple", "RDF", "RDFS", "D", "OWL-RDF-Based")
# Each profile, with those that are at least as high.
_AT_LEAST = {name: _CHAIN[i:] for i, name in enumerate(_CHAIN)} | {_DIRECT: (_DIRECT, _CHAIN[-1])}


def combination(closure: Closure, reads_graphs: bool = True) -> Iterator[Diagnostic]:
    """Without `reads_graphs`, a graph is read only to see whether it is an ontology."""
    profiles: dict[str, GraphImport] = {}
    for each in closure.graphs:
        name = each.profile.removeprefix(ENTAILMENT)
        if name in _AT_LEAST and name != each.profile:
            profiles.setdefault(name, each)
        elif each.profile != _GENERIC:
            hint = did_you_mean(name.rpartition("/")[2], _AT_LEAST)
            hint = hint.replace("mean ", "mean " + ENTAILMENT)
            message = f"unknown import profile <{clip(each.profile)}>"
            yield from _at(each, "unknown-profile", message, hint, warning=True)
    highest = [name for name in profiles if all(name in _AT_LEAST[other] for other in profiles)]
    if profiles and not highest:
        message = f"none of the imports' profiles is the highest: {listing(profiles, 'and')}"
        hint = f"{_DIRECT} is comparable only with {_CHAIN[-1]}; use one profile"
        yield from _at(list(profiles.values())[-1], "profile-conflict", message, hint)
    if highest == [_DIRECT]:
        for subject in closure.documents:
            yield from subject.locate(outside_dl(subject))
    for each in closure.graphs:
        if each.path is not None and (reads_graphs or highest == [_DIRECT]):
            yield from _graph(each, each.path, closure.folders, needs_ontology=highest == [_DIRECT])


def _at(
    at: GraphImport, code: str, message: str, hint: str, warning: bool = False
) -> list[Diagnostic]:
    severity: Severity = "warning" if warning else "error"
    return at.importer.locate([Finding(code, message, at.element, hint, severity)])


def outside_dl(subject: Subject) -> Iterator[Finding]:
    """OWL's direct semantics reads a slot as a property and a type as a class, each by its name."""
    for element in subject.logic.iter(FRAME, MEMBER, SUBCLASS):
        if element.tag == FRAME:
            named = [(slot[0], "property") for slot in element[1:]]
            named += [(slot[1], "class") for slot in element[1:] if slot[0].text == RDF + "type"]
        else:
            named = [(role[0], "class") for role in element[element.tag == MEMBER :]]
        for term, what in named:
            if term.tag != CONST:
                message = (
                    f"{subject.show(term)} stands as a {what}, where {_DIRECT} needs a constant"
                )
                yield Finding("not-dl-formula", message, term, f"or import with {_CHAIN[-1]}")


def _graph(at: GraphImport, path: str, folders: Folders, needs_ontology: bool) -> list[Diagnostic]:
    try:
        triples = read_graph(path, folders).read(list)
    except OSError as error:
        return _at(at, "import-unreadable", f"cannot read {path}: {error.strerror}", "")
    except RifError as error:
        first = error.diagnostics[0]
        message = f"{path} cannot be read as a graph: line {first.line}: {first.message}"
        return _at(at, "import-unreadable", message, first.hint)
    found = []
    literals = [each.object for each in triples if isinstance(each.object, Literal)]
    for datatype in IRI, PLAIN_LITERAL:
        if texts := [each.value for each in literals if each.datatype.value == datatype]:
            literal = f'"{clip(max(texts))}"^^{abbreviate(datatype)}'
            message = f"{path} holds {literal}, and an imported graph cannot use that type"
            found += _at(at, "graph-literal", message, "write it as RDF's own IRI or literal")
    typed = ((each.predicate, each.object) for each in triples)
    if needs_ontology and (NamedNode(RDF + "type"), NamedNode(OWL + "Ontology")) not in typed:
        message = f"{path} is imported with {_DIRECT}, but it declares no owl:Ontology"
        found += _at(at, "not-an-ontology", message, "add one, or use another profile")
    return found
