"""Read the SWRL rules of a file, in whichever syntax it is."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ...diagnostics import clip
from ...rules.loading.ontologies import needs_a_profile
from ...standard.datatypes import lexical_fault
from ...standard.names import IRI, PLAIN_LITERAL, RDFS, RIF
from ...syntax.imported import ParsedImport
from ...syntax.presentation.reading.constant_builder import NOT_XML
from ...syntax.rdf.graphs import Graph
from ..importing.builder import LABEL, Builder
from ..importing.formulas import Const, string
from ..importing.idioms import all_different
from ..importing.places import Remark
from ..importing.triples import Triples
from .functional import FunctionalRules
from .model import IS_ENABLED, Rule
from .ontology import plain_facts, rest_of, with_comments
from .owl_xml import XmlRules
from .rdf import GraphRules
from .text import TextRules
from .translation import Translation

_READERS: dict[str, Callable[[Builder], XmlRules | FunctionalRules | TextRules]] = {
    "owl-xml": XmlRules,
    "functional": FunctionalRules,
    "text": TextRules,
}
_WHY_ALL_DIFFERENT = "What owl:AllDifferent says, for the rules that ask for differentFrom."


def read_graph(builder: Builder, graph: Graph, again: Callable[[], Graph]) -> ParsedImport:
    """`again` reads the same graph anew."""
    triples = Triples(graph)
    builder.warnings += graph.warnings + graph.flaw_warnings()
    builder.prefixes |= graph.prefixes | {"": graph.default_namespace}
    _add_rules(builder, with_comments(list(GraphRules(triples).rules()), graph))
    rest, file = rest_of(triples), clip(graph.source.name, 200)
    if rest.size:
        message = f"the file also has axioms or facts ({rest.size:,} triples), which are no rules"
        hint = f"to run the rules with them: rifxml infer {file} --profile owl-rl"
        builder.warn("axioms-left-out", message, rest.first, hint)
    for name, at in rest.imports:
        message = f"owl:imports is not followed, so any rules of {clip(name, 200)} are left out"
        builder.warn("rules-elsewhere", message, at, "if it has some, import that file too")
    if rest.first_axiom is None:
        _drop(builder, "proved")

    def as_data(profile: str) -> Graph:
        found = again()
        if rest.first_axiom is not None and profile != "owl-rl":
            found.warnings.append(needs_a_profile(graph, rest.first_axiom))
        found.has_its_rules_run = True
        return found

    def as_facts(target: str) -> Graph:
        found = plain_facts(triples, target)
        if rest.first_axiom is not None and target != "swrl":
            message = "this ontology's axioms are only triples in the export, and have no effect"
            hint = "let the store or engine do its own OWL reasoning too"
            remark = Remark("needs-profile", message, rest.first_axiom, hint)
            found.warnings += builder.places.diagnostics([remark])
        return found

    return replace(builder.finish(), graph=as_data, facts=as_facts)


def read_others(builder: Builder, syntax: str) -> ParsedImport:
    """For a file that is no graph."""
    file = _READERS[syntax](builder)
    _add_rules(builder, file.rules())
    if axioms := file.axioms():
        syntax = "OWL/XML" if syntax == "owl-xml" else "functional syntax"
        message = (
            f"the file also has axioms or facts ({len(axioms):,}), which are not read in {syntax}"
        )
        hint = "to run the rules with them, save the ontology as Turtle or RDF/XML"
        builder.warn("axioms-left-out", message, axioms[0], hint)
    else:
        _drop(builder, "proved")
    return builder.finish()


def _drop(builder: Builder, difference: str) -> None:
    for draft in builder.drafts:
        draft.differences = [each for each in draft.differences if each[0] != difference]


def _add_rules(builder: Builder, rules: Iterable[Rule]) -> None:
    asking = None
    for rule in rules:
        for line in rule.comments:
            builder.comment(line)
        name = next((_text_of(value) for key, value in rule.annotations if key == LABEL), "")
        if _is_disabled(rule):
            _leave_out(builder, rule, name or rule.iri)
            continue
        with builder.rule(rule.at, name, rule.iri) as draft:
            draft.annotations += _annotations(rule)
            (translation := Translation(draft)).add(*rule.read())
            asking = asking or (rule if translation.asks_for_differences else None)
    if asking:
        with builder.rule(asking.at, "owl-AllDifferent") as draft:
            draft.annotations.append((Const(RDFS + "comment"), string(_WHY_ALL_DIFFERENT)))
            draft.add(*all_different())


def _text_of(label: Const) -> str:
    return label.text.rpartition("@")[0] if label.space == PLAIN_LITERAL else label.text


def _is_disabled(rule: Rule) -> bool:
    values = (_text_of(value) for key, value in rule.annotations if key.text == IS_ENABLED)
    return any(each.strip().lower() in ("false", "0") for each in values)


def _leave_out(builder: Builder, rule: Rule, name: str) -> None:
    which = f"the rule {clip(name, 120)}" if name else "a rule"
    builder.comment(f"Disabled in the source, and so left out: {which}.")
    hint = "Protégé's SWRL tab skips it too, but Pellet runs it; set isRuleEnabled to import it"
    builder.warn("rule-disabled", f"{which} is disabled, and so is left out", rule.at, hint)


def _annotations(rule: Rule) -> list[tuple[Const, Const]]:
    """They mean nothing, so a flawed one becomes a string, and does not cost its rule."""
    found = []
    for key, value in rule.annotations:
        if key.text != IS_ENABLED and value.text and key.value() is not None:
            value = value._replace(text=NOT_XML.sub("\ufffd", value.text))
            is_odd = value.space != IRI and (
                value.space.startswith(RIF) or lexical_fault(IRI, value.space)
            )
            found.append((key, string(value.text) if is_odd or value.value() is None else value))
    return found
