"""Read a file of N3: its rules, and its facts."""

import math
from collections import Counter, deque
from collections.abc import Iterator

from ...rules.loading.graphs import SIGNS_OF_RULES
from ...standard.names import LOCAL
from ..importing.builder import Builder
from ..importing.draft import Draft, no_form
from ..importing.formulas import FIRST, REST, Const, Var, statements
from ..importing.parsing import parse
from ..importing.reach import Reach
from . import own_exports
from .parser import NAMES, Parser, grammar
from .syntax import IMPLIED, Formula, Items, Part, Triple, built_in_name, parts_in
from .translation import add_facts, is_a_rule, translate_rule


def read_n3(builder: Builder) -> None:
    source, options = builder.places.source, builder.options
    parser = Parser(source.text, options.prefixes, builder.base, builder.helpers.new_name)
    sentences: list[list[Triple]] = parse(grammar(), source, parser.read, parser, NAMES)
    builder.prefixes |= parser.declared
    comments, numbered = deque(parser.comments), set[Draft]()
    names_built_ins = any(_names_a_built_in(each) for own in sentences for each in own)
    for triples in _with_lists(sentences):
        builder.comments_before(min(each.at for each in triples), comments)
        if facts := [each for each in triples if not is_a_rule(each)]:
            with builder.rule(min(each.at for each in facts)) as draft:
                add_facts(draft, facts)
        for each in (e for e in triples if is_a_rule(e) and not _is_our_helper(e)):
            with builder.rule(each.at) as draft:
                rule = translate_rule(draft, builder.helpers, each)
                numbered.update([draft] * rule.has_numbered_scopes)
                _require_plain_verbs(rule.triples if names_built_ins else [])
    builder.comments_before(math.inf, comments)
    _warn_of_other_rules(builder, sentences)
    _warn_of_the_order_of_work(builder, numbered)


def _warn_of_other_rules(builder: Builder, sentences: list[list[Triple]]) -> None:
    for language, sign in SIGNS_OF_RULES.items():
        if places := [e.at for each in sentences for e in each if e.verb == Const(sign)]:
            message = (
                f"the {language} rules in this N3 ({len(places):,}) are only facts, and do not run"
            )
            builder.warn("rules-in-data", message, places[0], "move them to a file of Turtle")


def _is_our_helper(rule: Triple) -> bool:
    head = rule.subject.triples if isinstance(rule.subject, Formula) else []
    return rule.verb == IMPLIED and len(head) == 1 and bool(own_exports.name_of(head[0].verb))


def _names_a_built_in(triple: Triple) -> bool:
    """Whether a fact has one as a value."""
    return not is_a_rule(triple) and any(map(built_in_name, parts_in(triple[:3:2])))


def _require_plain_verbs(triples: list[Triple]) -> None:
    for each in (e for e in triples if isinstance(e.verb, Var)):
        hint = "a fact of this file names a built-in, and an engine would then call it"
        raise no_form("a variable that may stand for a built-in", hint, each.at)


def _with_lists(sentences: list[list[Triple]]) -> Iterator[list[Triple]]:
    """With a list in place of each blank node whose rdf:first and rdf:rest spell one."""
    links = [e for each in sentences for e in each if e.verb in (FIRST, REST)]
    links = [e for e in links if isinstance(e.subject, Const) and e.subject.space == LOCAL]
    counts = Counter((each.subject, each.verb) for each in links)
    cells = {
        e[:2]: e.object for e in links if counts[e.subject, FIRST] == counts[e.subject, REST] == 1
    }

    def whole(part: Part, within: frozenset[Part]) -> Part:
        if isinstance(part, Items):
            return Items([whole(each, within) for each in part.items])
        if not isinstance(part, Const) or part in within or (part, FIRST) not in cells:
            return part
        first, rest = (whole(cells[part, each], within | {part}) for each in (FIRST, REST))
        return Items([first, *rest.items]) if isinstance(rest, Items) else part

    for triples in sentences:
        if cells:
            triples = [
                e._replace(subject=whole(e[0], frozenset()), object=whole(e[2], frozenset()))
                for e in triples
            ]
            triples = [
                e for e in triples if not (e.verb in (FIRST, REST) and isinstance(e[0], Items))
            ]
        if triples:
            yield triples


def _warn_of_the_order_of_work(builder: Builder, numbered: set[Draft]) -> None:
    """EYE judges all negations together, unless their scopes have numbers."""
    bodies = {each: [e for clause in each.clauses for e in clause.body] for each in builder.drafts}
    negating = [draft for draft in bodies if any(is_so for _, is_so in statements(bodies[draft]))]
    if not negating:
        return
    reach = Reach(builder.drafts)
    builder.is_stratified_by_data = any(reach.circular_negations())
    for draft, at in reach.negations_of(negating):
        is_only_its_own = at in draft.own_guards and len(negating) == 1
        if draft not in numbered and not is_only_its_own:
            draft.differences.append(("together", at))
