"""A schema reduced to what decides validity: for each type, its attributes, text and children."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, NamedTuple

from xmlschema.validators import XsdAnyElement, XsdGroup

from ..standard.names import XML, XSD, XSI
from ..vocabulary.content_models import AnyOrder, Choice, Leaf, Particle, Repeat, Sequence
from .facets import expanded, facets_of
from .identities import Identity, identity_of, names_tested
from .values import Values, built_in

# Stand-ins for all the names and namespaces that neither schema mentions.
_OTHER_NAME, OTHER_NAMESPACE = "other", "urn:example:other"


class Nil(IntEnum):
    """What an element may do with xsi:nil. Each allows all that the one before it does."""

    REFUSED = 0
    ONLY_FALSE = 1  # nillable, but with a fixed value
    ALLOWED = 2
    IGNORED = 3  # the element has no declaration


@dataclass(eq=False)
class Type:
    attributes: dict[str, Values] = field(default_factory=dict)
    required: frozenset[str] = frozenset()
    untyped: set[str] = field(default_factory=set)  # attributes that only a wildcard lets through
    # Values for a simple content, or else which text may stand beside the children.
    text: Values | str = "empty"  # or "space", or "mixed"
    content: "Particle[Child]" = field(default_factory=Sequence)
    nil: Nil = Nil.REFUSED
    abstract: bool = False  # it has no instances, since they would need xsi:type
    identities: tuple[Identity, ...] = ()

    @property
    def nillable(self) -> bool:
        return self.nil is Nil.ALLOWED


class Child(NamedTuple):
    name: str
    type: Type


class Names(NamedTuple):
    """Names enough to stand for all that a wildcard of either schema can match."""

    elements: list[str]
    attributes: list[str]


def namespace_of(name: str) -> str:
    return name[1 : name.index("}")] if name.startswith("{") else ""


def local(name: str) -> str:
    return name.replace(f"{{{XML}}}", "xml:").rpartition("}")[2]


def _own(components: Any) -> Iterator[Any]:
    """Without the schemas that xmlschema adds to every other."""
    return (each for each in components.values() if each.schema.meta_schema is not None)


def names_in(*schemas: Any) -> Names:
    elements: dict[str, None] = {}
    attributes: dict[str, None] = {}
    namespaces = dict.fromkeys(("", OTHER_NAMESPACE, XML))
    tested: list[str] = []
    for schema in schemas:
        maps = schema.maps
        kinds = (maps.elements, maps.types, maps.groups, maps.attributes, maps.attribute_groups)
        pending = [component for kind in kinds for component in _own(kind)]
        seen = set(map(id, pending))
        for component in pending:
            namespaces[component.target_namespace] = None
            kind = type(component).__name__
            if kind == "XsdElement":
                elements[component.name] = None
                tested += [step for each in component.identities for step in names_tested(each)]
            elif kind == "XsdAttribute":
                attributes[component.name] = None
            elif kind.startswith("XsdAny"):
                namespaces |= {n: None for n in component.namespace if not n.startswith("##")}
            for part in _parts(component, kind):
                if id(part) not in seen:
                    seen.add(id(part))
                    pending.append(part)
    # An identity constraint can tell a name from the others that a wildcard matches.
    for step in tested:
        namespaces[namespace_of(name := step.removeprefix("@"))] = None
        if not name.endswith("*") and namespace_of(name) != XSI:
            (attributes if step.startswith("@") else elements)[name] = None
    other = _OTHER_NAME
    while any(name.rpartition("}")[2] == other for name in (*elements, *attributes)):
        other += "_"
    fresh = [f"{{{each}}}{other}" if each else other for each in namespaces if each != XSI]
    return Names([*fresh, *elements], [*fresh, *attributes])


def _parts(component: Any, kind: str) -> list[Any]:
    if kind == "XsdElement":
        return [component.type]
    if kind == "XsdComplexType":
        return [component.content, component.attributes]
    if kind == "XsdAttributeGroup":
        return list(component.values())
    return list(component) if kind == "XsdGroup" else []


class Types:
    """The types of one schema, made as they are reached."""

    def __init__(self, schema: Any, names: Names) -> None:
        self.maps, self.names = schema.maps, names
        self.elements = {each.name: each for each in _own(self.maps.elements)}
        self.attributes = {each.name: each for each in _own(self.maps.attributes)}
        # xmlschema forgets the members of a head that blocks them, though a head above may not.
        self.members: dict[str, list[Any]] = {}
        for _, element in sorted(self.elements.items()):
            self.members.setdefault(_head_of(element), []).append(element)
        self.made: dict[object, Type] = {}
        self.pending: list[tuple[Type, Any]] = []
        self.anything = Type(text="mixed", nil=Nil.IGNORED)  # under a wildcard that skips
        self.anything.attributes = dict.fromkeys(names.attributes, Values(built_in("string")))
        self.anything.untyped = set(names.attributes)
        children = (Leaf(Child(name, self.anything)) for name in names.elements)
        self.anything.content = Repeat(Choice(*children), 0, None)

    def roots(self) -> dict[str, Type]:
        found = {e.name: self.of(e) for e in self.elements.values() if not e.abstract}
        while self.pending:
            self.fill(*self.pending.pop())
        return found

    def of(self, element: Any) -> Type:
        element = _declaration(element)
        definition = self.definition(element)
        simple = definition if definition.is_simple() else definition.content
        # Mixed content with a fixed value has that text, and no children.
        text = _values(built_in("string") if isinstance(simple, XsdGroup) else simple, element)
        identities = tuple(map(identity_of, element.identities))
        key = id(definition), text.fixed, text.default, element.nillable, identities
        if key not in self.made:
            made = self.made[key] = Type(identities=identities)
            if element.nillable:
                made.nil = Nil.ALLOWED if text.fixed is None else Nil.ONLY_FALSE
            if not isinstance(simple, XsdGroup) or text.fixed is not None:
                made.text = replace(text, may_be_empty=text.default is not None)
            self.pending.append((made, definition))
        return self.made[key]

    def definition(self, element: Any) -> Any:
        """A member of a substitution group that states no type has its head's."""
        for _ in self.elements:
            stated = element.type.name != f"{{{XSD}}}anyType" or "type" in element.elem.attrib
            if stated or _head_of(element) not in self.elements:
                break
            element = self.elements[_head_of(element)]
        return element.type

    def undeclared(self) -> Type:
        """What a lax wildcard allows of an element that has no declaration."""
        if "lax" not in self.made:
            self.made["lax"] = Type(nil=Nil.IGNORED)
            self.pending.append((self.made["lax"], self.maps.types[f"{{{XSD}}}anyType"]))
        return self.made["lax"]

    def fill(self, made: Type, definition: Any) -> None:
        if definition.is_simple():
            return
        made.abstract = definition.abstract
        self.add_attributes(made, definition.attributes)
        if not isinstance(made.text, Values):
            made.content = self.particle(definition.content)
            if definition.mixed:
                made.text = "mixed"
            elif _has_particles(definition):
                made.text = "space"

    def add_attributes(self, made: Type, group: Any) -> None:
        for name, attribute in group.items():
            if name is not None and attribute.use != "prohibited":
                made.attributes[name] = _values(attribute.type, attribute)
                made.required |= {name} if attribute.use == "required" else set()
        if (wildcard := group.get(None)) is None:
            return
        for name in self.names.attributes:
            if name in made.attributes or not wildcard.is_namespace_allowed(namespace_of(name)):
                continue
            declared = self.attributes.get(name)
            if declared is not None and wildcard.process_contents != "skip":
                made.attributes[name] = _values(declared.type, declared)
            elif wildcard.process_contents != "strict":
                made.attributes[name] = Values(built_in("string"))
                made.untyped.add(name)

    def particle(self, source: Any) -> Particle[Child]:
        inner: Particle[Child]
        if source.max_occurs == 0:
            return Sequence()
        if isinstance(source, XsdGroup):
            model = {"choice": Choice, "all": AnyOrder}.get(source.model, Sequence)
            inner = model(*map(self.particle, source))
        elif isinstance(source, XsdAnyElement):
            inner = Choice(*map(Leaf, self.matches(source)))
        else:
            inner = Choice(*(Leaf(Child(e.name, self.of(e))) for e in self.substitutes(source)))
        if (source.min_occurs, source.max_occurs) == (1, 1):
            return inner
        return Repeat(inner, source.min_occurs, source.max_occurs)

    def matches(self, wildcard: Any) -> Iterator[Child]:
        for name in self.names.elements:
            if not wildcard.is_namespace_allowed(namespace_of(name)):
                continue
            declared = self.elements.get(name)
            if wildcard.process_contents == "skip":
                yield Child(name, self.anything)
            elif declared is not None:
                yield from [] if declared.abstract else [Child(name, self.of(declared))]
            elif wildcard.process_contents == "lax":
                yield Child(name, self.undeclared())

    def substitutes(self, element: Any) -> Iterator[Any]:
        """The element, and the members of its substitution group that it does not block."""
        head = _declaration(element)
        members = [head]
        if head.is_global() and "substitution" not in (head.block or ""):
            for member in members:
                members += [e for e in self.members.get(member.name, ()) if e not in members]
        for member in members:
            types = self.definition(member), self.definition(head)
            if not member.abstract and not _is_blocked(*types, head.block or ""):
                yield member


def _declaration(element: Any) -> Any:
    return element if element.ref is None else element.ref


def _head_of(element: Any) -> str:
    written = element.elem.get("substitutionGroup", "").strip()
    return str(element.schema.resolve_qname(written)) if written else ""


def _is_blocked(derived: Any, base: Any, block: str) -> bool:
    """Whether the element, or a type on the way up, blocks a derivation between the two types."""
    methods, blocked = set(), set(block.split())
    while derived is not None and derived is not base:
        methods.add(derived.derivation or "restriction")
        derived = derived.base_type
        blocked.update((getattr(derived, "block", "") or "").split())
    return not methods.isdisjoint(blocked)


def _has_particles(definition: Any) -> bool:
    """Content is empty by its form alone: a group with only an empty one in it allows space."""
    groups = [f"{{{XSD}}}{each}" for each in ("sequence", "choice", "all")]
    while definition is not None and definition.is_complex():
        for group in definition.elem.iter():
            has_parts = any(each.tag != f"{{{XSD}}}annotation" for each in group)
            if group.tag == f"{{{XSD}}}group" or (group.tag in groups and has_parts):
                return bool(group.get("maxOccurs") != "0") or not definition.is_empty()
        definition = definition.base_type if definition.derivation == "extension" else None
    return False


def _values(simple_type: Any, declaration: Any) -> Values:
    # A reference to an attribute may add a value to its declaration.
    if declaration.ref is not None and {"fixed", "default"}.isdisjoint(declaration.elem.attrib):
        declaration = declaration.ref
    fixed, default = declaration.fixed, declaration.default
    facets, spelling = facets_of(simple_type), None
    if facets.is_qualified:
        spelling = fixed if any(each.members for each in (facets, *facets.parts)) else None
        scope = declaration.schema.source.get_nsmap(declaration.elem) or {}
        fixed, default = (each and expanded(each, scope) for each in (fixed, default))
    return Values(
        simple_type, fixed, default=default if fixed is None else fixed, spelling=spelling
    )
