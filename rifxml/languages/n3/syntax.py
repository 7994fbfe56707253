"""N3 as the parser gives it.

A blank node outside all formulas is a local constant. One inside a formula is a variable, which
that formula lists. A variable that the source does not write with ? has a # in its name.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ...standard.names import FUNC, IRI, PRED
from ..importing.formulas import Const, Var

SWAP, EULER = "http://www.w3.org/2000/10/swap/", "http://eulersharp.sourceforge.net/2003/03swap/"
PREFIXES = {
    **{
        name: f"{SWAP}{name}#" for name in ("log", "math", "string", "list", "time", "crypto", "os")
    },
    "graph": SWAP + "graph#",
    "e": EULER + "log-rules#",
    "prolog": EULER + "prolog#",
    "func": FUNC,
    "pred": PRED,
}
IMPLIES, IMPLIED = (Const(PREFIXES["log"] + each) for each in ("implies", "isImpliedBy"))


class Items(NamedTuple):
    """A list."""

    items: "Sequence[Part]"


class Formula(NamedTuple):
    triples: "list[Triple]"
    blanks: list[Var]
    universals: list[Var]  # those of its own @forAll
    at: int


Part: TypeAlias = Var | Const | Items | Formula


class Triple(NamedTuple):
    subject: Part
    verb: Part
    object: Part
    at: int


def parts_in(parts: Iterable[Part], in_formulas: bool = True) -> Iterator[Part]:
    """Each of them, and all that it holds."""
    for each in parts:
        yield each
        if isinstance(each, Items):
            yield from parts_in(each.items, in_formulas)
        elif isinstance(each, Formula) and in_formulas:
            yield from parts_in(terms_of(each.triples))


def terms_of(triples: Iterable[Triple]) -> Iterator[Part]:
    return (each for triple in triples for each in (triple.subject, triple.verb, triple.object))


def variables_in(parts: Iterable[Part], in_formulas: bool = True) -> dict[Var, None]:
    return {each: None for each in parts_in(parts, in_formulas) if isinstance(each, Var)}


def built_in_name(part: Part) -> str:
    """Such as math:sum, for an IRI that an engine computes. Otherwise it is empty."""
    if not isinstance(part, Const) or part.space != IRI:
        return ""
    stem, _, local = part.text.rpartition("#")
    return f"{_BY_STEM[stem]}:{local}" if stem in _BY_STEM else ""


_BY_STEM = {stem[:-1]: name for name, stem in PREFIXES.items()}
