"""Where Oxigraph may answer a query otherwise than the standard, or than rifxml's own rules."""

import re
from collections.abc import Iterator
from typing import Any

from pyoxigraph import Literal, RdfFormat, Store, parse

from ...diagnostics import clip
from ...standard.names import DECIMAL, XS, abbreviate
from .text import Query

_PLACES = 18  # of a decimal. An integer is sure to fit if it has no more digits
_BEYOND_RANGE = f"""SELECT ?o {{ ?s ?p ?o
    FILTER(DATATYPE(?o) IN (<{XS}integer>, <{XS}decimal>) && !isNumeric(?o)) }} LIMIT 1"""
_FRACTION = re.compile(rf'\.(\d*[1-9])0*"\^\^<{re.escape(DECIMAL)}>')
_TAG_WITH_A_CAPITAL = re.compile(r'"@([a-z0-9-]*[A-Z][\w-]*) \.\n')


def beyond_range(store: Store) -> list[str]:
    """One of its numbers that Oxigraph cannot compute with, if it has one."""
    found: Any = store.query(_BEYOND_RANGE)
    return [each.value for (each,) in found]


def differences(
    query: Query, triples: str, store: Store, beyond: list[str], has_gaps: bool
) -> Iterator[str]:
    """`has_gaps` says that some answer leaves a variable unbound."""
    numbers = [e.text for e in query.tokens if e.kind == "number" and "e" not in e.text.lower()]
    too_long = [each for each in numbers if max(map(len, each.split("."))) > _PLACES]
    for number in [*beyond, *too_long][:1]:
        yield f"{clip(number)} is too long for Oxigraph to compute with"
    if _may_lose_a_result(query, triples, numbers):
        yield f"Oxigraph has no value for a product past {_PLACES} places, or for 0 over a fraction"
    if query.count("LANG") > query.count("LANGMATCHES") and (
        tag := _TAG_WITH_A_CAPITAL.search(triples)
    ):
        yield f"LANG sees the tag {clip(tag[1])} in lower case"
    if query.count("GROUP_CONCAT") and has_gaps:
        yield "in Oxigraph, GROUP_CONCAT has a value only for strings, such as those of STR"
    if query.count("STR", "DATATYPE", "SAMETERM") and (literal := _respelt(triples, store)):
        shown = f'"{clip(literal.value)}"^^{abbreviate(literal.datatype.value)}'
        yield f"STR, DATATYPE and sameTerm do not see {shown} as written"


def _may_lose_a_result(query: Query, triples: str, numbers: list[str]) -> bool:
    signs = list(_products_and_quotients(query))
    if not signs:
        return False
    fractions = [*_FRACTION.findall(triples), *(each.partition(".")[2] for each in numbers)]
    places = max(map(len, fractions), default=0)
    quotients = signs.count("/") + query.count("AVG")
    if quotients:
        return places > 0 or len(signs) + query.count("AVG") > 1
    return places * (len(signs) + 1) > _PLACES


def _products_and_quotients(query: Query) -> Iterator[str]:
    """Each * and / of arithmetic. The others stand in paths, or for all the variables."""
    tokens, openers = query.tokens, list[str]()
    for number, (kind, text, _) in enumerate(tokens):
        if kind == "sign" and text in "({":
            openers.append(text)
        elif kind == "sign" and text in ")}":
            del openers[-1:]
        elif kind == "sign" and text in "*/" and openers[-1:] == ["("]:
            before, after = tokens[number - 1], tokens[number + 1]
            is_typed = before.kind == "iri" and tokens[number - 2].text == "^"
            is_operand = before.kind in ("variable", "number") or before.text == ")" or is_typed
            yield from [text] * (is_operand and after.text not in ")|/")


def _respelt(triples: str, store: Store) -> Literal | None:
    stored = {each.object for each in store}
    given = (each.object for each in parse(triples, RdfFormat.N_TRIPLES, lenient=True))
    return next((each for each in given if isinstance(each, Literal) and each not in stored), None)
