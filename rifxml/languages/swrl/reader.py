"""Read the SWRL rules of a file, in whichever syntax it is."""

from collections.abc import Callable, Iterable

from ...standard.names import RDFS
from ...syntax.imported import ParsedImport
from ..importing.annotations import LABEL, sound_annotations, text_of
from ..importing.builder import Builder
from ..importing.formulas import Const, string
from ..importing.idioms import all_different
from ..importing.ontology import comments_before
from ..importing.triples import Triples
from .functional import FunctionalRules
from .model import IS_ENABLED, Rule
from .owl_xml import XmlRules
from .rdf import GraphRules, is_a_rule
from .text import TextRules
from .translation import Translation

_READERS: dict[str, Callable[[Builder], XmlRules | FunctionalRules | TextRules]] = {
    "owl-xml": XmlRules,
    "functional": FunctionalRules,
    "text": TextRules,
}
_HOW_TO_ENABLE = (
    "Protégé's SWRL tab skips it too, but Pellet runs it; set isRuleEnabled to import it"
)
_WHY_ALL_DIFFERENT = "What owl:AllDifferent says, for the rules that ask for differentFrom."


def has_rules(triples: Triples) -> bool:
    return any(map(is_a_rule, triples.properties.values()))


def read_swrl(builder: Builder, triples: Triples) -> None:
    rules = list(GraphRules(triples).rules())
    comments = comments_before(triples.graph, [each.at for each in rules])
    _add_rules(builder, (r._replace(comments=c) for r, c in zip(rules, comments, strict=True)))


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
        builder.drop("proved")
    return builder.finish()


def _add_rules(builder: Builder, rules: Iterable[Rule]) -> None:
    asking = None
    for rule in rules:
        for line in rule.comments:
            builder.comment(line)
        name = next((text_of(value) for key, value in rule.annotations if key == LABEL), "")
        if _is_disabled(rule):
            builder.leave_out(name or rule.iri, rule.at, _HOW_TO_ENABLE)
            continue
        with builder.rule(rule.at, name, rule.iri) as draft:
            draft.annotations += sound_annotations(
                each for each in rule.annotations if each[0].text != IS_ENABLED
            )
            (translation := Translation(draft)).add(*rule.read())
            asking = asking or (rule if translation.asks_for_differences else None)
    if asking:
        with builder.rule(asking.at, "owl-AllDifferent") as draft:
            draft.annotations.append((Const(RDFS + "comment"), string(_WHY_ALL_DIFFERENT)))
            draft.add(*all_different())


def _is_disabled(rule: Rule) -> bool:
    values = (text_of(value) for key, value in rule.annotations if key.text == IS_ENABLED)
    return any(each.strip().lower() in ("false", "0") for each in values)
