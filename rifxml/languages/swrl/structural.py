"""The rules of OWL/XML and of OWL's functional syntax, which are the same tree in two spellings."""

import re
from functools import partial

from ...diagnostics import clip
from ...standard.names import IRI
from ..importing.draft import NotImported
from ..importing.formulas import Const, Var
from .model import Atoms, Construct, Part, Rule

# These stand in an ontology, and say nothing that a rule could match.
SILENT = ("Prefix", "Annotation", "Declaration", "AnnotationAssertion")
_FOR_BOTH = re.compile(r"(?:Object|Data)(?=.*(?:Of|From|Value|Self|Cardinality)$)")


def construct(name: str, parts: list[Part], at: int) -> Part:
    if name.endswith("Atom"):
        return Construct(name, tuple(parts), at)
    if name == "Variable" and len(parts) == 1 and isinstance(parts[0], Const):
        return Var(parts[0].text)
    if name in ("DataSomeValuesFrom", "DataAllValuesFrom") and isinstance(parts[-1], Const):
        parts = [*parts[:-1], Construct("Datatype", (parts[-1],), at)]
    if name != "DataComplementOf" and (prefix := _FOR_BOTH.match(name)):
        name = name[prefix.end() :]
    return Construct(name, tuple(parts), at)


def rule_of(rule: Construct) -> Rule:
    """For a DLSafeRule."""
    named = (each for each in rule.parts if isinstance(each, Const) and each.space == IRI)
    notes = (
        e.parts[-2:] for e in rule.parts if isinstance(e, Construct) and e.name == "Annotation"
    )
    annotations = [
        (pair[0], pair[1])
        for pair in notes
        if len(pair) == 2 and isinstance(pair[0], Const) and isinstance(pair[1], Const)
    ]
    return Rule(rule.at, next(named, Const("")).text, annotations, partial(_sides, rule))


def _sides(rule: Construct) -> tuple[Atoms, Atoms]:
    sides = [e for e in rule.parts if isinstance(e, Construct) and e.name != "Annotation"]
    if sorted(names := [each.name for each in sides]) != ["Body", "Head"]:
        raise NotImported(f"a rule has one Body and one Head, and this has {clip(str(names))}")
    body, head = sorted(sides, key=lambda each: each.name)
    return _atoms(body), _atoms(head)


def _atoms(side: Construct) -> Atoms:
    atoms = [each for each in side.parts if isinstance(each, Construct)]
    if len(atoms) < len(side.parts):
        raise NotImported(f"this {side.name} holds something that is no atom", at=side.at)
    return atoms
