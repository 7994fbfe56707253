"""Read the rules that stand in a graph, SWRL's and SHACL's, and tell of its other triples."""

from collections.abc import Callable
from dataclasses import replace

from ..diagnostics import clip
from ..rules.loading.ontologies import needs_a_profile
from ..syntax.imported import ParsedImport
from ..syntax.rdf.graphs import Graph
from .importing.builder import Builder
from .importing.ontology import plain_facts, rest_of
from .importing.places import Remark
from .importing.triples import Triples
from .shacl.reader import RULE, read_shacl
from .swrl.reader import has_rules, read_swrl


def read_graph(builder: Builder, graph: Graph, again: Callable[[], Graph]) -> ParsedImport:
    """`again` reads the same graph anew. Unless the builder has a language, both are read."""
    triples = Triples(graph)
    builder.warnings += graph.warnings + graph.flaw_warnings()
    builder.prefixes |= graph.prefixes | {"": graph.default_namespace}
    _read_rules(builder, triples)
    rest, file = rest_of(triples), clip(graph.source.name, 200)
    # Those who write SWRL expect an OWL reasoner to run it.
    axiom = rest.first_axiom if builder.language == "swrl" else None
    if rest.size:
        message = f"the file also has axioms or facts ({rest.size:,} triples), which are no rules"
        hint = f"to run the rules with them: rifxml infer {file}"
        hint += " --profile owl-rl" * (builder.language == "swrl")
        builder.warn("axioms-left-out", message, rest.first, hint)
    for name, at in rest.imports:
        message = f"owl:imports is not followed, so any rules of {clip(name, 200)} are left out"
        builder.warn("rules-elsewhere", message, at, "if it has some, import that file too")
    if axiom is None:
        builder.drop("proved")

    def as_data(profile: str) -> Graph:
        found = again()
        if axiom is not None and profile != "owl-rl":
            found.warnings.append(needs_a_profile(graph, axiom))
        found.has_its_rules_run = True
        return found

    def as_facts(target: str) -> Graph:
        found = plain_facts(triples, target)
        if axiom is not None and target != "swrl":
            message = "this ontology's axioms are only triples in the export, and have no effect"
            hint = "let the store or engine do its own OWL reasoning too"
            remark = Remark("needs-profile", message, axiom, hint)
            found.warnings += builder.places.diagnostics([remark])
        return found

    return replace(builder.finish(), graph=as_data, facts=as_facts)


def _read_rules(builder: Builder, triples: Triples) -> None:
    has_shapes = any(RULE in own for own in triples.properties.values())
    present = ["swrl"] * has_rules(triples) + ["shacl"] * has_shapes
    wanted = [each for each in present if builder.language in ("", each)]
    for each in (e for e in present if e not in wanted):
        message = f"the file also has rules in {each.upper()}, which are left out"
        builder.warn("rule-left-out", message, 0, "without --from, both are imported")
    builder.language = next(iter(wanted), builder.language)
    if "swrl" in wanted:
        read_swrl(builder, triples)
    if "shacl" in wanted:
        read_shacl(builder, triples)
