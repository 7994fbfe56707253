"""Likely mistakes in a SPARQL query: an IRI that nothing has, and a variable that none binds."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, takewhile

from ...diagnostics import Diagnostic, clip
from ...diagnostics.suggestions import did_you_mean
from ...logic.values import Value
from ...logic.values import symbol as named
from ...rules.knowledge import Knowledge
from ...rules.printing import prefixed_terms
from ...standard.names import IRI
from ...validation.checks.close_symbols import close_pairs, is_shared_vocabulary
from .text import Query


def slips(query: Query, knowledge: Knowledge) -> list[Diagnostic]:
    return [*_unknown_iris(query, knowledge), *_unbound_variables(query)]


def _unknown_iris(query: Query, knowledge: Knowledge) -> Iterator[Diagnostic]:
    numbering = knowledge.numbering
    asked = {(IRI, e.text): e.offset for e in reversed(query.tokens) if e.kind == "iri"}
    if not (unknown := [each for each in asked if not numbering.has(named(*each))]):
        return
    values = (each for each in numbering.numbers if isinstance(each, Value))
    given = dict.fromkeys((IRI, each.text) for each in values if each.space == IRI)
    if stored := numbering.stored:
        given |= dict.fromkeys((IRI, text) for text in stored.iris())
    pairs = close_pairs(unknown, given)
    told, spell = set(), prefixed_terms(knowledge).speller.constant
    for symbol, (meant, is_foreign) in sorted(
        pairs, key=lambda p: (p[1].is_foreign, -asked[p[0]], p)
    ):
        is_intended = is_foreign and (meant in asked or is_shared_vocabulary(symbol))
        if symbol not in told and not is_intended:
            told.add(symbol)
            # The data's own prefixes could make two different IRIs look the same.
            name, other = (
                clip(spell(*each) if not is_foreign else f"<{each[1]}>", 200)
                for each in (symbol, meant)
            )
            message, hint = f"nothing gives {name}, but {other} is given", f"did you mean {other}?"
            yield query.source.diagnostic("not-given", message, asked[symbol], hint, "warning")


def _unbound_variables(query: Query) -> Iterator[Diagnostic]:
    uses = Counter(each.text for each in query.tokens if each.kind == "variable")
    for before, token in pairwise(takewhile(lambda each: each.text != "{", query.tokens)):
        if token.kind == "variable" and uses[token.text] == 1 and before.text != "AS":
            message = f"{clip(token.text)} stands in no pattern, and so never has a value"
            hint = did_you_mean(token.text, uses)
            yield query.source.diagnostic("not-given", message, token.offset, hint, "warning")
