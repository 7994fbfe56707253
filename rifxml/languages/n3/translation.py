"""Translate one N3 rule, or some facts."""

from collections import Counter
from collections.abc import Sequence

from ..importing.connectives import closed, conjuncts, is_false
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import FIRST, REST, Const, Node, Var, frame, free_variables
from ..importing.helpers import Helpers
from ..importing.own_guards import add_rule
from ..importing.rdf_terms import NO, YES, has_spellings
from ..importing.reach import LIST_LINKS
from .built_ins import refusal
from .calls import Known
from .conditions import Conditions, Rule, name_of
from .syntax import IMPLIED, IMPLIES, Formula, Part, Triple, built_in_name, terms_of, variables_in

_ANYTHING = Var("anything")


def is_a_rule(triple: Triple) -> bool:
    return triple.verb in (IMPLIES, IMPLIED)


def sides(rule: Triple) -> tuple[Part, Part]:
    """Its conditions and its conclusions."""
    return (rule.subject, rule.object) if rule.verb == IMPLIES else (rule.object, rule.subject)


def could_conclude(triples: Sequence[Triple]) -> list[Node] | None:
    """For facts or conclusions that are refused. None stands for anything."""
    if any(map(is_a_rule, triples)):
        return None
    rows = ([e if isinstance(e, Const) else _ANYTHING for e in each[:3]] for each in triples)
    found = [frame(subject, verb, value) for subject, verb, value in rows]
    may_be_lists = any(not isinstance(each, Const) for each in terms_of(triples))
    return found + LIST_LINKS * may_be_lists


def add_facts(draft: Draft, triples: Sequence[Triple]) -> None:
    draft.could_conclude = could_conclude(triples)
    rule = Rule(draft, [Formula(list(triples), [], [], draft.at)])
    facts = [_conclusion(rule, each, " in a fact") for each in triples]
    for each in facts:
        for variable in free_variables([each]):
            hint = "it would hold of everything; give it a condition"
            raise no_form(f"the variable ?{variable.name} in a fact", hint, each.at)
        if each.tag == "Frame" and each.parts[1] in (FIRST, REST):
            hint = "write the list in ( ), or give these triples after --data"
            raise no_form("rdf:first or rdf:rest of a node that is no plain list", hint, each.at)
    draft.add(facts, [])


def _conclusion(rule: Rule, triple: Triple, role: str) -> Node:
    rule.draft.here = triple.at
    if is_a_rule(triple):
        raise no_form("a rule that concludes a rule", "join the conditions of both in one rule")
    if name := built_in_name(triple.verb):
        raise refusal(name, role)
    return rule.statement(triple)


def translate_rule(draft: Draft, helpers: Helpers, triple: Triple) -> Rule:
    is_backward, is_constraint = triple.verb == IMPLIED, sides(triple)[1] == NO
    body, head = (_formula(each, triple.at) for each in sides(triple))
    draft.could_conclude = could_conclude(head.triples)
    rule = Rule(draft, [body, head])
    if head.universals:
        raise no_form("@forAll inside a conclusion", "it would hold of everything", head.at)
    conclusions = [_conclusion(rule, each, " in a conclusion") for each in head.triples]
    new = rule.variables(head.blanks)
    needed = [each for each in free_variables(conclusions) if each not in new]
    rule.asked.update(needed * is_backward)
    if is_backward and new:
        hint = "EYE takes it for a variable, and N3's text for a new node; write one or use =>"
        raise no_form("a blank node in the head of a backward rule", hint, head.at)
    formula = (conditions := Conditions(rule, Known(set(), {}, {}))).of(body)
    for variable in (each for each in needed if each not in conditions.known.bound):
        if not is_backward:
            message = f"?{variable.name} is concluded, and no condition binds it"
            raise NotImported(message, "for a new node, write a blank node", head.at)
        rule.given.add(variable)
    if is_false(formula) or sides(triple)[0] == NO or not (conclusions or is_constraint):
        return rule
    _note_differences(rule, head, is_backward)
    add_rule(
        draft,
        helpers,
        conclusions,
        _body(formula, needed if new else None),
        _nodes(conclusions, new, needed),
    )
    return rule


def _nodes(conclusions: list[Node], new: set[Var], needed: list[Var]) -> dict[Var, list[Var]]:
    """N3 makes one node for each binding of the variables of the conclusion."""
    return {each: needed for each in free_variables(conclusions) if each in new}


def _body(formula: Node, only: list[Var] | None) -> list[Node]:
    """If `only` some variables tell instances apart, the others go under Exists."""
    if only is None:
        return conjuncts(formula)
    parts = conjuncts(formula)
    apart = [each for each in parts if set(only).issuperset(free_variables([each]))]
    others = tuple(each for each in parts if each not in apart)
    return [
        *apart,
        *[closed(others[0] if len(others) == 1 else Node("And", others), only)] * bool(others),
    ]


def _formula(side: Part, at: int) -> Formula:
    if side in (YES, NO):
        return Formula([], [], [], at)
    if not isinstance(side, Formula):
        raise no_form("a rule whose side is no formula", "write it in { }")
    return side


def _note_differences(rule: Rule, head: Formula, is_backward: bool) -> None:
    differences = rule.draft.differences
    differences += [("new-nodes", head.at)] * bool(head.blanks)
    differences += [("on-demand" if rule.given else "listed", rule.draft.at)] * is_backward
    triples = [each for each in rule.triples if not name_of(each) and each not in head.triples]
    nodes = variables_in(each for triple in triples for each in triple[:2])
    values = Counter(each.object for each in triples if isinstance(each.object, Var))
    for each in triples:
        value = each.object
        is_joined = isinstance(value, Var) and values[value] > 1 and value not in nodes
        if is_joined or (isinstance(value, Const) and has_spellings(value)):
            differences.append(("spelling", each.at))
