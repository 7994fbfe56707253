"""Turn the nodes of RIF in RDF into XML. Whatever would have to be guessed is an error."""

from ...diagnostics import RifError, clip, listing
from ...diagnostics.limits import MAX_DEPTH, MAX_SHARED_BYTES
from ...diagnostics.suggestions import did_you_mean
from ...standard.names import IRI, LOCAL, PLAIN_LITERAL, RIF, STRING, XS
from ..presentation.reading.constant_builder import NOT_XML
from ..xml.parsing import TOO_DEEP
from ..xml.writer import escape_attribute, escape_text
from .mapping import BEHAVIOR, CLASSES, LITERALS, NAMED_ARGUMENT, SLOT, Property, carrier
from .nodes import NIL, Literal, Nodes, is_nameless

_ORDERED = ' ordered="yes"'
_BYTES_OF_TAGS = 40
_ALLOWED = {
    kind: {"a", *(each.name for each in own), *LITERALS.get(kind, ())}
    for kind, own in CLASSES.items()
}
# rdflib-rif writes named arguments as `slots`.
_ALLOWED |= {kind: _ALLOWED[kind] | {"slots"} for kind in ("Atom", "Expr")}
# It also repeats these, and so loses their order.
_REPEATABLE = ("pattern", "actionVar")
# A node has at most one of each of these. Of the first, it needs one.
_RIVALS = (
    ("formula", "termula"),
    ("formulas", "termulas"),
    ("pattern", "patterns"),
    ("actionVar", "actionVars"),
    ("args", "namedargs", "slots"),
)
_RIVALS_OF = {
    kind: [rivals for rivals in _RIVALS if allowed.issuperset(rivals)]
    for kind, allowed in _ALLOWED.items()
}


class Builder:
    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes
        self.parts: list[str] = []
        self.origins: list[str] = []  # the node of each element, in the order of the XML
        self.read: set[str] = set()
        self.unordered: list[str] = []  # the nodes whose parts had lost their order
        self.path: set[str] = set()
        self.room = nodes.size + MAX_SHARED_BYTES
        self.constants: dict[tuple[str, ...], tuple[str, str]] = {}

    def xml(self, root: str) -> bytes:
        self.element(root, root, "")
        self.parts[0] = f'{self.parts[0][:-1]} xmlns="{RIF}">'
        return "".join(self.parts).encode()

    def start(self, node: str, tag: str, attributes: str = "") -> None:
        self.parts.append(f"<{tag}{attributes}>")
        self.origins.append(node)

    def leaf(self, node: str, tag: str, text: str, attributes: str = "") -> None:
        self.start(node, tag, attributes)
        self.room -= len(text)
        self.parts.append(f"{escape_text(text)}</{tag}>")

    def element(self, node: str, holder: str, name: str) -> None:
        """`holder` has the node under the property `name`."""
        own = self.properties(node, holder, name)
        kind = self.kind(node, own)
        self.enter(node)
        attributes = text = ""
        if kind == "Const":
            attributes, text = self.constant(node, own)
        elif kind == "Var":
            text = escape_text(self.text(node, own, "varname"))
        elif "dialect" in own:
            attributes = f' dialect="{escape_attribute(self.text(node, own, "dialect"))}"'
        self.start(node, kind, attributes)
        self.room -= _BYTES_OF_TAGS + len(attributes) + len(text)
        if not is_nameless(node) and "id" not in own:
            self.start(node, "id")
            self.leaf(node, "Const", node[1:-1], f' type="{IRI}"')
            self.parts.append("</id>")
        for each in CLASSES[kind]:
            name = "slots" if each.form == "pairs" and "slots" in own else each.name
            if name in own:
                self.role(node, kind, each, name)
            elif each.is_required:
                raise self.nodes.error(node, f"lacks its rif:{name}")
        self.parts.append(f"{text}</{kind}>")
        self.path.remove(node)

    def enter(self, node: str) -> None:
        if node in self.path:
            raise self.nodes.error(node, "is a part of itself")
        if 2 * len(self.path) > MAX_DEPTH:
            raise self.nodes.error(node, f"lies too deep: {TOO_DEEP}", code="limit")
        if self.room < 0:
            limit = f"the limit of {MAX_SHARED_BYTES // 10**6} MB"
            fault = f"is reached so often that the copies of shared nodes are over {limit}"
            raise self.nodes.error(node, fault, code="limit")
        self.path.add(node)

    def properties(self, node: str, holder: str, name: str) -> dict[str, str]:
        if (own := self.nodes.properties.get(node)) is None:
            what = "an empty list" if node == NIL else clip(node, 120)
            what = self.nodes.name(node).replace("this", "a", 1) if node[0] == "_" else what
            lack = (
                "where a node is needed"
                if node[0] == '"' or node == NIL
                else "which is not described"
            )
            raise self.nodes.error(holder, f"has {what} as its rif:{name}, {lack}")
        self.read.add(node)
        for key, values in self.nodes.repeated.get(node, {}).items() if self.nodes.repeated else ():
            if key not in _REPEATABLE:
                raise self.nodes.error(
                    node, f"has {len(values)} values of {_shown(key)}, and takes one"
                )
        return own

    def kind(self, node: str, own: dict[str, str]) -> str:
        if (kind := own.get("a", "")) not in CLASSES:
            if "rdf:first" in own:
                raise self.nodes.error(node, "is a list, where a single node is needed")
            fault = "is no construct that can stand here" if kind else "has no rdf:type of RIF's"
            raise self.nodes.error(node, fault, did_you_mean(kind, CLASSES) if kind else "")
        self.allow(node, own, _ALLOWED[kind])
        for rivals in _RIVALS_OF[kind]:
            found = [f"rif:{name}" for name in rivals if name in own and own[name] != NIL]
            if len(found) > 1:
                raise self.nodes.error(node, f"has both {listing(found, 'and')}")
            if rivals is _RIVALS[0] and not own.keys() & rivals:
                raise self.nodes.error(node, "lacks its rif:formula")
        return kind

    def allow(self, node: str, own: dict[str, str], allowed: set[str]) -> None:
        if not allowed.issuperset(own):
            stranger = min(own.keys() - allowed)
            hint = did_you_mean(_shown(stranger), map(_shown, sorted(allowed)))
            raise self.nodes.error(node, f"cannot have {clip(_shown(stranger))}", hint)

    def role(self, node: str, kind: str, each: Property, name: str) -> None:
        own, form, role = self.nodes.properties[node], each.form, each.role
        value = own[name]
        if form == "target" and "rdf:first" not in self.nodes.properties.get(value, ()):
            form = "node"
        if form == "text":
            self.leaf(node, role, self.text(node, own, name, takes_iri=True))
        elif form == "behavior":
            self.behavior(value, node)
        elif form == "pairs":
            for slot in self.items(value, node, name):
                self.slot(slot, node, name, SLOT if kind == "Frame" else NAMED_ARGUMENT)
        elif form == "tuples":
            for pair in self.action_variables(node, name):
                self.wrap(node, name, role, pair, _ORDERED)
        elif form in ("list", "target"):
            # An empty list of arguments is the same as none.
            if (items := self.items(value, node, name)) or each.is_required:
                self.wrap(node, name, role, items, _ORDERED * (form == "list" or len(items) > 1))
        else:
            for item in self.items(value, node, name) if form == "each" else self.all(node, name):
                self.wrap(node, name, role, [item])

    def wrap(
        self, node: str, name: str, role: str, inside: list[str], attributes: str = ""
    ) -> None:
        self.start(node, role, attributes)
        for each in inside:
            self.element(each, node, name)
        self.parts.append(f"</{role}>")

    def all(self, node: str, name: str) -> list[str]:
        if node in self.nodes.repeated and name in self.nodes.repeated[node]:
            self.unordered.append(node)
            return list(self.nodes.repeated[node][name])
        return [self.nodes.properties[node][name]]

    def items(self, cell: str, holder: str, name: str) -> list[str]:
        found: dict[str, str] = {}
        while cell != NIL:
            own = self.nodes.properties.get(cell, {})
            if cell in found or len(own) != 2 or "rdf:first" not in own or "rdf:rest" not in own:
                raise self.broken_list(cell, holder, name, cell in found)
            if cell in self.nodes.repeated:
                raise self.broken_list(cell, holder, name, False)
            found[cell], cell = own["rdf:first"], own["rdf:rest"]
        self.read.update(found)
        return list(found.values())

    def broken_list(self, cell: str, holder: str, name: str, is_circular: bool) -> RifError:
        own = self.nodes.properties.get(cell, {})
        if is_circular:
            fault = "comes twice, so the list never ends"
        elif cell in self.nodes.repeated:
            fault = f"has several values of {_shown(min(self.nodes.repeated[cell]))}"
        elif missing := [each for each in ("rdf:first", "rdf:rest") if each not in own]:
            fault = "is no list" if len(missing) > 1 else f"lacks its {missing[0]}"
        else:
            fault = "is both a list and a construct"
        shown = clip(cell) if cell[0] == '"' else self.nodes.name(cell).replace("this", "a", 1)
        return self.nodes.error(holder, f"has a broken list as its rif:{name}: {shown} {fault}")

    def slot(self, node: str, holder: str, name: str, form: tuple[str, str, str]) -> None:
        own, (kind, of_key, of_value) = self.properties(node, holder, name), form
        if own.get("a", kind) != kind:
            raise self.nodes.error(node, f"stands where a rif:{kind} is needed")
        self.allow(node, own, {"a", of_key, of_value})
        for each in of_key, of_value:
            if each not in own:
                raise self.nodes.error(node, f"lacks its rif:{each}")
        self.start(node, "slot", _ORDERED)
        if form is SLOT:
            self.element(own[of_key], node, of_key)
        else:
            self.leaf(node, "Name", self.text(node, own, of_key))
        self.element(own[of_value], node, of_value)
        self.parts.append("</slot>")

    def behavior(self, node: str, holder: str) -> None:
        own = self.properties(node, holder, "behavior")
        if own.get("a") in BEHAVIOR:
            raise self.nodes.error(node, "has no value", "the tool that wrote it has left that out")
        self.allow(node, own, set(BEHAVIOR))
        self.start(node, "behavior")
        for name in filter(own.__contains__, BEHAVIOR):
            self.leaf(node, name, self.text(node, own, name, takes_iri=True))
        self.parts.append("</behavior>")

    def action_variables(self, node: str, name: str) -> list[list[str]]:
        lists = self.all(node, name)
        lists = self.items(lists[0], node, name) if name == "actionVars" else lists
        flat = [self.items(each, node, name) for each in lists]
        if any(not each or len(each) % 2 for each in flat):
            raise self.nodes.error(node, f"has a rif:{name} that is no variable with its value")
        # rdflib-rif may put them all in one list.
        return [each[at : at + 2] for each in flat for at in range(0, len(each), 2)]

    def literal(self, node: str, own: dict[str, str], name: str) -> Literal:
        if name not in own:
            raise self.nodes.error(node, f"lacks its {_shown(name)}")
        if (found := self.nodes.literal(own[name])) is None:
            raise self.nodes.error(node, f"needs a literal of RDF 1.1 as its {_shown(name)}")
        if bad := NOT_XML.search(found.text):
            raise self.nodes.error(node, f"holds U+{ord(bad[0]):04X}, which RIF cannot hold")
        return found

    def text(self, node: str, own: dict[str, str], name: str, takes_iri: bool = False) -> str:
        if takes_iri and own[name][0] == "<" and own[name][1] != "<":
            return own[name][1:-1]
        found = self.literal(node, own, name)
        if found.language or not found.datatype.startswith(XS):
            raise self.nodes.error(node, f"needs a plain string as its {_shown(name)}")
        return found.text

    def constant(self, node: str, own: dict[str, str]) -> tuple[str, str]:
        """Its attribute and its text, as XML."""
        key = tuple([own.get(name, "") for name in LITERALS["Const"]])
        if (found := self.constants.get(key)) is None:
            space, text = self.spelt(node, own)
            found = self.constants[key] = f' type="{escape_attribute(space)}"', escape_text(text)
        return found

    def spelt(self, node: str, own: dict[str, str]) -> tuple[str, str]:
        names = [name for name in ("constIRI", "constname", "value") if name in own]
        if len(names) > 1:
            raise self.nodes.error(node, f"has both {listing(map(_shown, names), 'and')}")
        if "rifxml:type" in own or "rifxml:text" in own:
            space, text = (self.text(node, own, f"rifxml:{each}") for each in ("type", "text"))
            said, given = carrier(space, text), [self.literal(node, own, each) for each in names]
            expected = (
                [(said.name, said.text, said.datatype, said.language.lower())] if said else []
            )
            if expected != [(names[0], *each[:2], each.language.lower()) for each in given]:
                hint = "if the value was edited, remove rifxml:type and rifxml:text"
                raise self.nodes.error(
                    node, "has a value that its rifxml:text does not spell", hint
                )
            return space, text
        if not names:
            raise self.nodes.error(node, "lacks its rif:constIRI, rif:constname or rif:value")
        if names != ["value"]:
            is_iri = names == ["constIRI"]
            return IRI if is_iri else LOCAL, self.text(node, own, names[0], takes_iri=is_iri)
        text, datatype, language = self.literal(node, own, "value")
        return (PLAIN_LITERAL, f"{text}@{language}") if language else (datatype or STRING, text)


def _shown(key: str) -> str:
    return "rdf:type" if key == "a" else key if ":" in key else f"rif:{key}"
