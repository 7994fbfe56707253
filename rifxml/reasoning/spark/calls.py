"""On an executor: make the calls of one site, with the table of built-ins that every engine has."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from ...engines.incidents import is_excused
from ...logic.values import Value, canonical, of
from ...rules.calls import Computer, Trouble
from ...rules.form import Call, Row
from ...rules.numbering import written
from ..results.triples import Triples
from .lexicon import TERM_SCHEMA, Lexicon, unpacked

_CODES = "numbers array<bigint>, ways array<bigint>"
SCHEMAS = {"told": _CODES, "troubles": f"{_CODES}, trouble int", "terms": TERM_SCHEMA}

_ROWS_AT_ONCE = 20_000

_Output = tuple[str, tuple[Any, ...]]


class Asking(NamedTuple):
    """What a site asks. With no `call`, it is an aggregate's bag, or else the size of that."""

    call: Call | None
    inputs: tuple[int, ...]
    negated: bool
    alternatives: list[Call]  # the calls in the other branches of its Or
    wants_all_terms: bool  # also those that are only parts of a result


def _in_batches(
    work: Callable[..., Iterator[_Output]], job: bytes, rows: Iterator[Any]
) -> Iterator[_Output]:
    """Each batch has a numbering of its own, so that an executor's memory stays level."""
    # Unpacking the driver's terms must not take longer than the rows do.
    while batch := list(islice(rows, max(_ROWS_AT_ONCE, len(job) // 100))):
        yield from work(*unpacked(job), batch)


def _entry(lexicon: Lexicon, described: Any) -> int:
    entry = lexicon.learn(*described.term)
    numbering = lexicon.knowledge.numbering
    # No result depends on which of several spellings was sent.
    if described.is_ambiguous and isinstance(value := numbering.entries[entry], Value):
        return numbering.constant(canonical(value))
    return entry


def _answered(lexicon: Lexicon, asking: Asking, rows: list[Any]) -> Iterator[_Output]:
    knowledge, call = lexicon.knowledge, asking.call
    computer = Computer(knowledge.numbering, frozenset(), no_supplier, knowledge.now)
    results: set[int] = set()
    for row in rows:
        if call is None:
            groups, bag = row[0], _bag(lexicon, row[1])
            results.add(bag)
            yield "told", ([*groups, lexicon.number(bag)], [None] * len(groups) + [0])
            continue
        given = tuple(_entry(lexicon, each) for each in row[1:])
        solutions = computer.solutions(call, asking.inputs, given)
        if asking.negated or len(given) == len(call.terms):
            solutions = [given] * (bool(solutions) != asking.negated)
        for solution in dict.fromkeys(solutions):
            results.update(e for place, e in enumerate(solution) if place not in asking.inputs)
            yield "told", _codes(lexicon, solution)
        for (_, trouble), (incident, *_) in list(computer.incidents.items()):
            is_misfit = trouble == Trouble.MISFIT
            if not is_excused(call, incident, asking.alternatives * is_misfit, computer):
                yield "troubles", (*_codes(lexicon, given), trouble.value)
        computer.incidents.clear()
    every = range(len(knowledge.numbering.entries)) if asking.wants_all_terms else ()
    new = {each for each in (*map(written, results), *every) if each >= lexicon.held}
    entries = knowledge.numbering.entries
    yield from (
        ("terms", e) for e in lexicon.rows(n for n in new if entries[n] not in lexicon.blanks)
    )


def _bag(lexicon: Lexicon, members: int | list[Any] | None) -> int:
    numbering = lexicon.knowledge.numbering
    if isinstance(members, int):
        return written(numbering.constant(of(members)))
    return numbering.bag(n for each in members or () for n in [_entry(lexicon, each)] * each.times)


def _codes(lexicon: Lexicon, row: Row) -> tuple[list[int], list[int]]:
    codes = list(map(lexicon.code, row))
    return [each.number for each in codes], [each.way for each in codes]


def no_supplier(*_: object) -> None:
    raise AssertionError("externals are refused before any work starts")


def _list_lines(lexicon: Lexicon, terms: list[Any]) -> Iterator[_Output]:
    triples = Triples(lexicon.knowledge)
    triples.new_lists += (written(lexicon.learn(*each)) for each in terms)
    return (("lines", (line[:-1],)) for line in triples.all_lines())


answered = partial(_in_batches, _answered)
list_lines = partial(_in_batches, _list_lines)
