"""Read a file of SPARQL's queries and updates."""

import math
from collections import deque

from ...standard.names import STANDARD_PREFIXES
from ..importing.builder import Builder
from ..importing.parsing import parse
from ..importing.places import Remark
from .own_exports import is_bookkeeping
from .parser import NAMES, Parser, grammar
from .rule_set import Rank, RuleSet
from .syntax import Operation
from .translation import Setting

# Most stores know these without a declaration.
PREFIXES = {name: STANDARD_PREFIXES[name] for name in ("rdf", "rdfs", "owl", "xsd")}
_QUESTIONS = ("SELECT", "ASK", "DESCRIBE")


def read_sparql(builder: Builder) -> None:
    source = builder.places.source
    parser = Parser(source.text, PREFIXES | builder.options.prefixes, builder.base)
    operations: list[Operation] = parse(grammar(), source, parser.read, parser, NAMES)
    builder.prefixes |= parser.declared
    has_base = parser.has_own_base or builder.options.base
    setting = Setting(builder.helpers, parser.base if has_base else "")
    rules, comments = RuleSet(builder), deque(parser.comments)
    has_a_rule = any(each.kind not in _QUESTIONS for each in operations)
    for number, operation in enumerate(operations):
        builder.comments_before(operation.at, comments)
        if operation.kind in _QUESTIONS:
            _leave_out(builder, operation, is_alone=not has_a_rule)
        if operation.kind in _QUESTIONS or is_bookkeeping(operation):
            continue
        # What a CONSTRUCT gives does not go into the graph, so no query sees it.
        rank = Rank(number, is_seen=operation.kind != "CONSTRUCT")
        with builder.rule(operation.at) as draft:
            rules.add(draft, rank, operation, setting)
    builder.comments_before(math.inf, comments)
    rules.finish()


def _leave_out(builder: Builder, question: Operation, is_alone: bool) -> None:
    message = f"this {question.kind} only asks, and is no rule"
    hint = "a rule is a CONSTRUCT or an INSERT; to ask, give this to rifxml query after the rules"
    if is_alone:
        raise builder.error(Remark("not-imported", message, question.at, hint))
    builder.comment(f"A {question.kind} query is left out.")
    builder.warn("rule-left-out", message + ", so it is left out", question.at, hint)
