"""Read RIF in RDF: the one document that a graph describes."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from lxml import etree

from ...diagnostics import Diagnostic, Finding, RifError, counted
from ...schemata.grammar import structure
from ...schemata.verdict import is_canonical
from ...standard.names import DO, VAR, Element, local_name, rif
from ..parsed import Options, ParsedRdf, ordinals, outer_comments
from ..presentation.comments import xml_comment
from ..xml.mending import Mender
from ..xml.parsing import TOO_DEEP, parse_own
from .builder import Builder
from .graphs import Graph
from .mapping import CLASSES, OF_THE_SYNTAX
from .nodes import Nodes

_PREFIX = re.compile(r"(?:@prefix|PREFIX)\s+([^\s:]+):")
_LISTS = ("args", "items", "actions", "slot", "actionVar", "target", "id", "meta")


def read_rules(graph: Graph, options: Options) -> ParsedRdf:
    if options.edition not in (None, "rec"):
        message = f"RIF in RDF is of edition rec, and so is not read as {options.edition}"
        raise graph.source.error(
            "structure", message, 0, "leave out --edition, or use --to-edition"
        )
    nodes = Nodes(graph)
    builder = Builder(nodes)
    xml = builder.xml(root := _root(nodes))
    left_out = _left_out(nodes, builder.read, root)
    if (tree := parse_own(xml)) is None:
        raise nodes.error(root, f"is too deep: {TOO_DEEP}", code="limit")
    triples = [nodes.first[node] for node in builder.origins]

    def offsets(elements: Sequence[Element]) -> list[int]:
        return graph.starts([triples[n] for n in ordinals(tree.iter(etree.Element), elements)])

    parsed = ParsedRdf(graph.source, options, "rec", tree, xml, offsets)
    if not is_canonical(xml, "rec", options.expected):
        raise _misplaced(parsed, builder)
    parsed.warnings = graph.warnings + left_out + _lost_order(tree, builder)
    parsed.syntax = graph.syntax_name()
    # Oxigraph has them in no order.
    declared = _PREFIX.findall(graph.source.text) if parsed.syntax == "ttl" else []
    for name in dict.fromkeys([*filter(graph.prefixes.__contains__, declared), *graph.prefixes]):
        stem = graph.prefixes[name]
        kept = parsed.written.spare_prefixes if stem in OF_THE_SYNTAX else parsed.written.prefixes
        kept[name] = stem
    has_comments = _insert_comments(tree, graph, triples)
    mender = Mender(tree, "rec", graph.prefixes, options)
    mender.mend_values()
    if errors := [each for each in mender.findings if each.severity == "error"]:
        raise parsed.error(errors)
    parsed.warnings += parsed.locate({each.code: each for each in mender.findings[::-1]}.values())
    if mender.changed or has_comments:
        before, after = outer_comments(tree)
        parsed.xml = b"".join(etree.tostring(e, encoding="utf-8") for e in (*before, tree, *after))
    return parsed


def _root(nodes: Nodes) -> str:
    constructs = [node for node, own in nodes.properties.items() if "a" in own]
    if not constructs:
        message = "this graph holds no RIF: none of its nodes has one of RIF's classes"
        hint = "for plain data, use --data, or Import it with a profile"
        raise nodes.graph.source.error("not-rif", message, 0, hint)
    documents = [node for node in constructs if nodes.properties[node]["a"] == "Document"]
    if len(documents) > 1:
        fault = f"is the second of {len(documents):,} documents in one graph"
        raise nodes.error(documents[1], fault, "give each document a file of its own")
    if documents:
        return documents[0]
    parts = {value for own in nodes.properties.values() for value in own.values()}
    parts.update(v for own in nodes.repeated.values() for values in own.values() for v in values)
    # If all are parts of something, reading any of them will show what is wrong.
    return next((node for node in constructs if node not in parts), constructs[0])


def _left_out(nodes: Nodes, read: set[str], root: str) -> list[Diagnostic]:
    """A piece of a rule that nothing holds is an error. Other triples get a warning."""
    others, unread = list(nodes.others), [node for node in nodes.properties if node not in read]
    pieces = [n for n in unread if not nodes.properties[n].keys() <= {"rdf:first", "rdf:rest"}]
    if pieces:
        parts = {value for node in pieces for value in nodes.properties[node].values()}
        piece = next((node for node in pieces if node not in parts), pieces[0])
        whole = nodes.name(root).replace("this", "the", 1)
        hint = "a graph holds one document, with a property or list for each of its parts"
        raise nodes.error(piece, f"is no part of {whole} that the graph also holds", hint)
    others += [nodes.first[node] for node in unread for _ in nodes.properties[node]]
    if not others:
        return []
    message = counted("a triple that is no part of the rules is left out", len(others))
    (offset,), hint = (
        nodes.graph.starts([min(others)]),
        "to use them as facts, pass the file to --data too",
    )
    return [nodes.graph.source.diagnostic("extra-triples", message, offset, hint, "warning")]


def _misplaced(parsed: ParsedRdf, builder: Builder) -> RifError:
    from ...schemata.mismatch import mismatches

    found = list(mismatches(parsed.tree, structure("rec")))
    numbers = ordinals(parsed.tree.iter(etree.Element), [each.element for each in found])
    names = (builder.nodes.name(builder.origins[number]) for number in numbers)
    return parsed.error(
        Finding("graph-structure", f"{name} makes no sound XML: {each.message}", each.element)
        for each, name in zip(found, names, strict=True)
    )


def _lost_order(tree: Element, builder: Builder) -> list[Diagnostic]:
    """Patterns mean the same in any order. So do action variables, unless one uses another."""
    if not builder.unordered:
        return []
    nodes, unordered = builder.nodes, set(builder.unordered)
    for element, node in zip(tree.iter(etree.Element), builder.origins, strict=True):
        if element.tag == DO and node in unordered:
            roles = element.findall(rif("actionVar"))
            names = ["".join(map(str, role[0].itertext())) for role in roles]
            used = {
                each.text
                for role, name in zip(roles, names, strict=True)
                for each in role[1].iter(VAR)
                if each.text != name
            }
            if len(set(names)) < len(names) or used.intersection(names):
                fault = "repeats rif:actionVar, and so has lost the order that its variables need"
                raise nodes.error(node, fault, "list them in order, in rif:actionVars")
    message = f"{nodes.name(builder.unordered[0])} repeats a property, so its parts have no order"
    (offset,) = nodes.graph.starts([nodes.first[builder.unordered[0]]])
    hint = "the meaning is the same in any order"
    return [nodes.graph.source.diagnostic("order-lost", message, offset, hint, "warning")]


def _insert_comments(tree: Element, graph: Graph, triples: list[int]) -> bool:
    """Each goes before the first construct that starts on its line, or else below it."""
    if not (comments := graph.comments()):
        return False
    elements: dict[int, Element] = {}
    for element, triple in zip(tree.iter(etree.Element), triples, strict=True):
        if local_name(element) in CLASSES:
            elements.setdefault(triple, element)
    order = sorted(elements)
    starts, last = graph.starts(order), tree
    for offset, lines in comments.items():
        index = bisect_left(starts, graph.source.line_start(offset))
        for comment in map(xml_comment, lines):
            if index == len(order):
                last.addnext(comment)
                last = comment
            else:
                holder = (element := elements[order[index]]).getparent()
                is_listed = holder is None or local_name(holder) in _LISTS
                (element if is_listed or holder is None else holder).addprevious(comment)
    return True
