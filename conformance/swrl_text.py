"""Turn the SWRL text of a case into Turtle, for Pellet. It shares no code with the readers."""

import re

from rifxml.languages.swrl.model import LIBRARIES

PREFIXES = LIBRARIES | {"swrl": "http://www.w3.org/2003/11/swrl#", "var": "urn:swrl:var#"}
_DATA_PROPERTIES = ("ex:a", "ex:b", "ex:r")
_ARGUMENT = re.compile(r'"[^"]*"[^\s,]*|[^\s,]+')
_ATOM = re.compile(r'\s*([^\s(]+)\(((?:"[^"]*"|[^)])*)\)\s*\^?')
_OF_IDENTITY = {"sameAs": "SameIndividualAtom", "differentFrom": "DifferentIndividualsAtom"}


def as_turtle(rules: str, expressions: dict[str, str] | None = None) -> str:
    """Each rule has a line. The triples also declare what the rules use."""
    forms = {}
    for number, (text, form) in enumerate((expressions or {}).items()):
        rules, forms[f"E{number}"] = rules.replace(text, f"E{number}"), form
    lines = [f"var:{name} a swrl:Variable ." for name in sorted(set(re.findall(r"\?(\w+)", rules)))]
    for rule in rules.strip().split("\n"):
        body, head = (
            " ".join(_atom(*each, forms) for each in _ATOM.findall(side))
            for side in rule.replace("?", "var:").split("->")
        )
        lines.append(f"[] a swrl:Imp ; swrl:body ({body}) ; swrl:head ({head}) .")
    return "\n".join(lines) + "\n"


def declarations(text: str) -> str:
    """Pellet has to know the kind of each property. A class starts with a capital."""
    kinds = {f"ex:{name}": "ObjectProperty" for name in re.findall(r"ex:([pqs]\d?)\b", text)}
    kinds |= dict.fromkeys(_DATA_PROPERTIES, "DatatypeProperty")
    kinds |= dict.fromkeys(re.findall(r"ex:[A-Z]\d?\b", text), "Class")
    return "".join(f"{name} a owl:{kind} .\n" for name, kind in kinds.items())


def _atom(name: str, arguments: str, forms: dict[str, str]) -> str:
    terms, predicate = _ARGUMENT.findall(arguments), forms.get(name, name)
    if name.partition(":")[0] in LIBRARIES:
        return f"[ a swrl:BuiltinAtom ; swrl:builtin {name} ; swrl:arguments ({' '.join(terms)}) ]"
    given = " ; ".join(f"swrl:argument{n} {term}" for n, term in enumerate(terms, 1))
    if name in _OF_IDENTITY:
        return f"[ a swrl:{_OF_IDENTITY[name]} ; {given} ]"
    if len(terms) == 2:
        kind = "Datavalued" if name in _DATA_PROPERTIES else "Individual"
        return f"[ a swrl:{kind}PropertyAtom ; swrl:propertyPredicate {predicate} ; {given} ]"
    if name.startswith("xsd:") or "rdfs:Datatype" in predicate:
        return f"[ a swrl:DataRangeAtom ; swrl:dataRange {predicate} ; {given} ]"
    return f"[ a swrl:ClassAtom ; swrl:classPredicate {predicate} ; {given} ]"
