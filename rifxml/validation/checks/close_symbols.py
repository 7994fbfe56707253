"""For a symbol that nothing gives, the given ones that may have been meant."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ...diagnostics.misspellings import NearNames, is_misspelling, letters
from ...diagnostics.suggestions import one_slip_apart
from ...logic.usage import Symbol
from ...standard.names import IRI, STANDARD_PREFIXES

_SHARED = {STANDARD_PREFIXES[each] for each in ("rdf", "rdfs", "owl", "xs")}
_DIGITS = re.compile(r"\D+")
# What people get wrong in a namespace that they type from memory.
_OFTEN_WRONG = re.compile(r"^https?://(www\.)?|[#/]")


class Close(NamedTuple):
    """A symbol that is like another. It is `foreign` if only their local names are alike."""

    symbol: Symbol
    is_foreign: bool


def parts(symbol: Symbol) -> tuple[str, str]:
    """Its namespace and its local name. All local constants have one namespace."""
    space, text = symbol
    cut = 1 + max(text.rfind("#"), text.rfind("/"), text.rfind(":")) if space == IRI else 0
    return text[:cut], text[cut:]


def is_shared_vocabulary(symbol: Symbol) -> bool:
    """Whether any data may have it, beside a symbol of its own with the same local name."""
    return parts(symbol)[0] in _SHARED


def close_pairs(
    suspects: Collection[Symbol], others: Collection[Symbol]
) -> Iterator[tuple[Symbol, Close]]:
    """Each suspect with each of the others that is like it. There may be millions of either."""
    if len(suspects) <= len(others):
        return _pairs(suspects, others)
    return ((close.symbol, close._replace(symbol=e)) for e, close in _pairs(others, suspects))


def _pairs(suspects: Iterable[Symbol], others: Iterable[Symbol]) -> Iterator[tuple[Symbol, Close]]:
    """The suspects are put in an index, and the others are only walked through."""
    by_stem: dict[str, dict[str, list[Symbol]]] = {}
    squashed: dict[str, list[Symbol]] = {}
    for symbol in suspects:
        name = parts(symbol)[1]
        by_stem.setdefault(letters(name), {}).setdefault(_DIGITS.sub("", name), []).append(symbol)
        squashed.setdefault(_squashed(symbol[1]), []).append(symbol)
    near, stems = NearNames(by_stem), dict[str, list[str]]()
    for other in others if by_stem else ():
        namespace, name = parts(other)
        if (stem := letters(name)) not in stems:
            stems[stem] = list(near.of(stem))
        for suspect in squashed.get(_squashed(other[1]), ()) if namespace else ():
            if parts(suspect)[0] != namespace:
                yield suspect, Close(other, False)
        for each in stems[stem]:
            for suspect in by_stem[each].get(_DIGITS.sub("", name), ()):
                if close := _judged(suspect, other):
                    yield suspect, close


def _judged(suspect: Symbol, other: Symbol) -> Close | None:
    (own, name), (namespace, other_name) = parts(suspect), parts(other)
    if own == namespace and suspect[0] == other[0]:
        return Close(other, False) if is_misspelling(name, other_name) else None
    if name != other_name or not name or re.sub(r"\d", "", own) == re.sub(r"\d", "", namespace):
        return None
    return Close(other, not one_slip_apart(_squashed(own), _squashed(namespace)))


def _squashed(reference: str) -> str:
    return _OFTEN_WRONG.sub("", reference.lower())
