"""Write a tree as RIF in RDF: Turtle, N-Triples or an rdflib Graph."""

from collections import Counter
from itertools import count, groupby
from typing import Any, NamedTuple, TypeAlias

from lxml import etree

from ...diagnostics import Finding, clip
from ...standard.names import CONST, ID, IRI, RDF, RIF, VAR, XS, Element, abbreviate, local_name
from ..parsed import Parsed, outer_comments, text_of
from ..presentation.comments import TRAILED_ROLES, comment_lines
from .mapping import CLASSES, NAMED_ARGUMENT, OF_THE_SYNTAX, OUR_NAMESPACE, SLOT, Property, carrier
from .nodes import is_nameless
from .terms import Spelling, is_iri

_WIDTH = 100
_OWN_PREFIXES = {"rif": RIF, "xs": XS, "rifxml": OUR_NAMESPACE}
# These lists are written even when they are empty, as the mapping has it.
_ALWAYS = ("directives", "sentences", "vars", "formulas", "slots")


class _Node(NamedTuple):
    """Its terms are spelt already. A blank one has no name, and one of behavior no class."""

    name: str
    kind: str
    properties: "list[tuple[str, _Value]]"
    comments: list[str]


_Value: TypeAlias = "str | _Node | list[_Value]"


def write_turtle(parsed: Parsed) -> str:
    known = parsed.known_prefixes()
    # In a fixed place, so that a file which is read and written again stays as it is.
    first = {n: s for stem in OF_THE_SYNTAX for n, s in sorted(known.items()) if s == stem}
    own = {n: s for n, s in _OWN_PREFIXES.items() if n not in known and s not in first.values()}
    first = dict(sorted((own | first).items(), key=lambda pair: OF_THE_SYNTAX.index(pair[1])))
    spelling = Spelling(first | parsed.written.prefixes | known)
    # These come back with the document, although a constant's IRI is written in full.
    spelling.used |= parsed.written.prefixes.keys() - first.keys()
    describer = _Describer(parsed, spelling)
    pending, blocks = [describer.node(parsed.tree)], []
    for node in pending:
        lines = _comments(node, "") + f"{node.name or '[]'} a {node.kind}"
        blocks.append(lines + _properties(node, "  ", pending) + " .\n")
    last = "".join(f"# {line}".rstrip() + "\n" for line in describer.last_comments)
    return "\n".join([spelling.declarations(), *blocks]) + last


def _comments(node: _Node, indent: str) -> str:
    return "".join(f"# {line}".rstrip() + "\n" + indent for line in node.comments)


def _properties(node: _Node, indent: str, named: list[_Node]) -> str:
    parts = []
    for name, value in node.properties:
        has_comments = isinstance(value, _Node) and value.comments and not value.name
        gap = f"\n{indent}" if has_comments else " "
        parts.append(f"\n{indent}{name}{gap}{_nested(value, indent, len(name), named)}")
    return " ;" * bool(node.kind and parts) + " ;".join(parts)


def _nested(value: _Value, indent: str, used: int, named: list[_Node]) -> str:
    """A node with an IRI gets a statement of its own, and is added to `named`."""
    if flat := _flat(value, _WIDTH - len(indent) - used):
        return flat
    assert not isinstance(value, str)
    inner = indent + "  "
    if isinstance(value, list):
        items = "".join([f"\n{inner}{_nested(each, inner, 0, named)}" for each in value])
        return f"({items} )"
    if value.name:
        named.append(value)
        return value.name
    opening = f"[ a {value.kind}" if value.kind else "["
    return f"{_comments(value, indent)}{opening}{_properties(value, inner, named)} ]"


def _flat(value: _Value, room: int) -> str:
    """The value on one line, if it fits there. A variable or constant always does."""
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        if len(value) > 2:
            return ""
        items = [_flat(each, room) if isinstance(each, _Node) else "" for each in value]
        text = f"( {' '.join(items)} )" if items else "()"
        return text if all(items) and (len(text) <= room or not items) else ""
    if value.name or value.comments or any(type(v) is not str for _, v in value.properties):
        return ""
    parts = [f"a {value.kind}"] * bool(value.kind) + [f"{n} {v}" for n, v in value.properties]
    return f"[ {' ; '.join(parts)} ]"


def write_ntriples(parsed: Parsed) -> str:
    describer, lines, labels = _Describer(parsed, Spelling({})), list[str](), count(1)

    def term(value: _Value) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, list):
            cells = [*(f"_:n{next(labels)}" for _ in value), f"<{RDF}nil>"]
            for cell, item, rest in zip(cells, value, cells[1:], strict=False):
                lines.append(f"{cell} <{RDF}first> {term(item)} .\n{cell} <{RDF}rest> {rest} .\n")
            return cells[0]
        subject = value.name or f"_:n{next(labels)}"
        if value.kind:
            lines.append(f"{_comments(value, '')}{subject} <{RDF}type> {value.kind} .\n")
        for name, each in value.properties:
            lines.append(f"{subject} {name} {term(each)} .\n")
        return subject

    term(describer.node(parsed.tree))
    return "".join(lines + [f"# {line}".rstrip() + "\n" for line in describer.last_comments])


def write_graph(parsed: Parsed) -> Any:
    import pyoxigraph
    import rdflib

    terms: dict[Any, Any] = {}

    def term(given: Any) -> Any:
        if isinstance(given, pyoxigraph.BlankNode):
            return rdflib.BNode()
        if isinstance(given, pyoxigraph.NamedNode):
            return rdflib.URIRef(given.value)
        if given.language or given.datatype.value == XS + "string":
            return rdflib.Literal(given.value, lang=given.language)
        literal = rdflib.Literal(given.value, datatype=given.datatype.value, normalize=False)
        if str(literal) != given.value:
            raise parsed.error([_respelt(parsed.tree, given.datatype.value, given.value)])
        return literal

    graph = rdflib.Graph(bind_namespaces="none")
    for quad in pyoxigraph.parse(write_ntriples(parsed), pyoxigraph.RdfFormat.N_TRIPLES):
        s, p, o = (terms[t] if t in terms else terms.setdefault(t, term(t)) for t in quad.triple)
        graph.add((s, p, o))
    for name, stem in Spelling({"rif": RIF, "xs": XS} | parsed.written.prefixes).prefixes.items():
        graph.bind(name, stem)
    return graph


def _respelt(tree: Element, space: str, text: str) -> Finding:
    constant = next(c for c in tree.iter(CONST) if (c.get("type"), text_of(c)) == (space, text))
    message = f'rdflib would change the spelling of "{clip(text)}"^^{abbreviate(space)}'
    return Finding("no-form", message, constant, "Turtle and N-Triples keep it")


class _Describer:
    """Turns the elements of a tree into nodes."""

    def __init__(self, parsed: Parsed, spelling: Spelling) -> None:
        if parsed.edition != "rec":
            message = f"edition {parsed.edition} has no form in RDF, where only rec has one"
            raise parsed.error([Finding("no-form", message, parsed.tree, "pass --to-edition rec")])
        self.spelling = spelling
        self.comments, self.last_comments = _placed_comments(parsed.tree)
        self.ids = Counter(_plain_id(role) for role in parsed.tree.iter(ID))
        self.constants: dict[tuple[str, str], list[tuple[str, _Value]]] = {}

    def rif(self, name: str) -> str:
        return self.spelling.iri(RIF + name)

    def node(self, element: Element) -> _Node:
        kind, name, properties = local_name(element), "", list[tuple[str, _Value]]()
        if element.tag == CONST:
            properties += self.constant(element.get("type", ""), text_of(element))
        elif element.tag == VAR:
            properties.append((self.rif("varname"), self.spelling.literal(text_of(element))))
        elif (dialect := element.get("dialect")) is not None:
            properties.append((self.rif("dialect"), self.spelling.literal(dialect)))
        if len(element) or element.tag not in (CONST, VAR):
            roles = {tag: list(same) for tag, same in groupby(_children(element), local_name)}
            # Two nodes with one IRI would be one node.
            if "id" in roles and (own := _plain_id(roles["id"][0])) and self.ids[own] == 1:
                name = self.spelling.iri(own)
                del roles["id"]
            for each in CLASSES[kind]:
                if (value := self.value(kind, each, roles)) is not None:
                    properties.append((self.rif(each.name), value))
        return _Node(name, self.rif(kind), properties, self.comments.get(element, []))

    def value(self, kind: str, each: Property, held: dict[str, list[Element]]) -> "_Value | None":
        if not (roles := held.get(each.role)):
            is_term = each.name == "formulas" and "termula" in held
            return [] if each.name in _ALWAYS and not is_term else None
        if each.role in ("pattern", "actionVar") and (each.name == each.role) != (len(roles) == 1):
            return None
        if each.form == "text":
            return self.spelling.literal(roles[0].text or "")
        if each.form == "pairs":
            return [self.slot(kind, *_children(role)) for role in roles]
        if each.form == "behavior":
            literal, parts = self.spelling.literal, _children(roles[0])
            return _Node(
                "", "", [(self.rif(local_name(e)), literal(e.text or "")) for e in parts], []
            )
        inside: list[list[_Value]] = [[self.node(e) for e in _children(role)] for role in roles]
        if each.form == "each":
            return [nodes[0] for nodes in inside]
        if len(inside) > 1:
            return list(inside)
        return inside[0] if each.form == "list" or len(inside[0]) > 1 else inside[0][0]

    def slot(self, holder: str, key: Element, value: Element) -> _Node:
        kind, of_key, of_value = map(self.rif, SLOT if holder == "Frame" else NAMED_ARGUMENT)
        first = self.node(key) if holder == "Frame" else self.spelling.literal(key.text or "")
        return _Node("", kind, [(of_key, first), (of_value, self.node(value))], [])

    def constant(self, space: str, text: str) -> list[tuple[str, _Value]]:
        if (found := self.constants.get((space, text))) is None:
            found = self.constants[space, text] = []
            literal, iri = self.spelling.literal, self.spelling.iri
            if said := carrier(space, text):
                found.append(
                    (self.rif(said.name), literal(said.text, said.datatype, said.language))
                )
            if not (said and said.is_exact):
                found.append((iri(OUR_NAMESPACE + "type"), literal(space)))
                found.append((iri(OUR_NAMESPACE + "text"), literal(text)))
        return found


def _children(element: Element) -> list[Element]:
    return list(element.iterchildren(etree.Element))


def _plain_id(role: Element) -> str:
    """The IRI in an id, if it can be the name of a node."""
    (constant,) = _children(role)
    text = constant.text or ""
    is_plain = constant.get("type") == IRI and not len(constant) and is_iri(text)
    return text if is_plain and text != RDF + "nil" and not is_nameless(f"<{text}>") else ""


def _placed_comments(tree: Element) -> tuple[dict[Element, list[str]], list[str]]:
    """The lines that go before each construct, and those that follow the last one."""
    before, after = outer_comments(tree)
    placed: dict[Element, list[str]] = {}
    waiting = [line for each in before for line in comment_lines(each)]
    has_more = next(tree.iter(etree.Comment, etree.ProcessingInstruction), None) is not None
    for node in tree.iter() if has_more else [tree]:
        if isinstance(node.tag, str):
            holder = node.getparent()
            if waiting and local_name(node) in CLASSES and (holder is None or holder.tag != ID):
                placed[node], waiting = waiting, []
        elif (phrase := _trailed(node)) is not None:
            placed.setdefault(phrase, []).extend(comment_lines(node))
        else:
            waiting += comment_lines(node)
    return placed, waiting + [line for each in after for line in comment_lines(each)]


def _trailed(comment: Element) -> Element | None:
    """The phrase whose line a comment ends."""
    holder = comment.getparent()
    if holder is None or local_name(holder) not in TRAILED_ROLES:
        return None
    return next(comment.itersiblings(etree.Element, preceding=True), None)
