"""RIF in RDF: the properties of each class, and the roles of the XML that they stand for."""

from typing import NamedTuple

from ...standard.names import AGGREGATES, IRI, LOCAL, PLAIN_LITERAL, RDF, RIF, STRING, TEXT, XS
from .terms import is_iri, is_language

# For what rifxml adds and other readers may skip.
OUR_NAMESPACE = "urn:rifxml:"
# A file may declare prefixes for these, whether or not its rules use them.
OF_THE_SYNTAX = (RIF, RDF, XS, OUR_NAMESPACE)


class Property(NamedTuple):
    """`form` says how the value holds the role's content:

    node      the role's one child
    text      a literal
    list      a list of the role's children
    each      a list with the child of each role of that name
    pairs     a list with a node for each slot
    tuples    a list with a list for each role of that name
    target    a node, or a list of two
    behavior  a node with a literal for each of its children
    """

    name: str
    role: str
    form: str
    is_required: bool = False


def _one(role: str, form: str = "node") -> Property:
    return Property(role, role, form, is_required=True)


def _optional(role: str, form: str = "node") -> Property:
    return Property(role, role, form)


_VARS = Property("vars", "declare", "each")
# A connective holds formulas where it is a formula, and termulas where it is a term.
_INSIDE = _optional("formula"), _optional("termula")
_INSIDES = Property("formulas", "formula", "each"), Property("termulas", "termula", "each")
_CALL = _one("op"), _optional("args", "list"), Property("namedargs", "slot", "pairs")
_PATTERNS = _optional("pattern"), Property("patterns", "pattern", "each")
_ACTION_VARIABLES = _optional("actionVar", "tuples"), Property("actionVars", "actionVar", "tuples")

_OWN_PROPERTIES = {
    "Document": (Property("directives", "directive", "each"), _optional("payload")),
    "Import": (_one("location", "text"), _optional("profile", "text")),
    "Module": (_one("internal"), _one("location", "text")),
    "Group": (_optional("behavior", "behavior"), Property("sentences", "sentence", "each")),
    "Forall": (_VARS, *_PATTERNS, *_INSIDE),
    "Exists": (_VARS, *_INSIDE),
    "Implies": (_one("if"), _one("then")),
    **dict.fromkeys(("And", "Or"), _INSIDES),
    **dict.fromkeys(("Neg", "Naf"), _INSIDE),
    "Remote": (*_INSIDE, _one("internal")),
    "External": (_one("content"), _optional("location", "text")),
    **dict.fromkeys(("Atom", "Expr"), _CALL),
    "Equal": (_one("left"), _one("right")),
    "Member": (_one("instance"), _one("class")),
    "Subclass": (_one("sub"), _one("super")),
    "Frame": (_one("object"), Property("slots", "slot", "pairs")),
    "List": (_optional("items", "list"), _optional("rest")),
    **dict.fromkeys(AGGREGATES, (_VARS, _one("formula"))),
    "INeg": (_one("formula"),),
    "Do": (*_ACTION_VARIABLES, _one("actions", "list")),
    **dict.fromkeys(("Assert", "Modify", "Execute"), (_one("target"),)),
    "Retract": (_one("target", "target"),),
    **dict.fromkeys(("New", "Const", "Var"), ()),
}
# In the order of the XML.
CLASSES: dict[str, tuple[Property, ...]] = {
    name: (_optional("id"), _optional("meta"), *own) for name, own in _OWN_PROPERTIES.items()
}
# The properties that stand for no role.
LITERALS = {
    "Document": ("dialect",),
    "Var": ("varname",),
    "Const": ("constIRI", "constname", "value", "rifxml:type", "rifxml:text"),
}
# For the slots of a class: the class of their nodes, and its two properties.
SLOT, NAMED_ARGUMENT = ("Slot", "slotkey", "slotvalue"), ("NamedArg", "argname", "argvalue")
BEHAVIOR = ("ConflictResolution", "Priority")


class Carrier(NamedTuple):
    """The property and literal of a Const. Unless `is_exact`, they do not tell how it is spelt."""

    name: str
    text: str
    datatype: str = STRING
    language: str = ""
    is_exact: bool = True


def carrier(space: str, text: str) -> Carrier | None:
    """None for a constant that no literal of a graph can stand for."""
    if space == IRI:
        return Carrier("constIRI", text, XS + "anyURI")
    if space == LOCAL:
        return Carrier("constname", text)
    if space in (PLAIN_LITERAL, TEXT):
        words, at, tag = text.rpartition("@")
        if not at or (tag and not is_language(tag)):
            return None
        # A store may put a tag in lower case, and takes text with no tag for an xs:string.
        is_exact = space == PLAIN_LITERAL and tag.islower()
        return Carrier("value", words, STRING, tag, is_exact)
    if space.startswith(RIF) or space in (RDF + "langString", RDF + "dirLangString"):
        return None
    return Carrier("value", text, space) if is_iri(space) else None
