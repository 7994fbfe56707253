"""Run a SPARQL query on triples, in a supervised process, and make Answers of its solutions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, QueryBoolean, RdfFormat, Store, parse

from ...diagnostics import Diagnostic, RifError, clip
from ...engines.supervision.watch import OutOfBounds, Watch
from ...logic.values import Value, constant, symbol
from ...rules.knowledge import Knowledge
from ...rules.numbering import Numbering, written
from ...standard.names import IRI, LOCAL, PLAIN_LITERAL
from ...standard.spaces import NO_SPACES
from ..results.answers import Answers, in_order
from ..results.rdflib_results import TermsByToken
from .differences import beyond_range, differences
from .text import Query, disarmed

_POSITION = re.compile(r"error at (\d+):(\d+)")


class Solutions(NamedTuple):
    """What a query has found. An ASK has no variables, and one empty row for yes."""

    variables: list[str]
    rows: list[tuple[Value | None, ...]]
    is_ask: bool
    is_ordered: bool
    warnings: list[Diagnostic]


class WholeGraph:
    """N-Triples, and what is made of them for any query.

    For one that `is_kept`, that is done at once, so that each forked process finds it done.
    """

    def __init__(self, triples: str, is_kept: bool = False) -> None:
        self.triples = triples
        self._loaded = self._load() if is_kept else None

    def __reduce__(self) -> tuple[object, ...]:
        return WholeGraph, (self.triples,)

    def loaded(self) -> tuple[Store, list[str]]:
        """The store, and a number that is too long for it if there is one."""
        return self._loaded or self._load()

    def _load(self) -> tuple[Store, list[str]]:
        (store := Store()).extend(parse(self.triples, RdfFormat.N_TRIPLES, lenient=True))
        return store, beyond_range(store)


@dataclass(frozen=True)
class SparqlJob:
    """With no graph, it only checks the query."""

    query: Query
    graph: WholeGraph | None

    def __call__(self, watch: Watch, _: object) -> Iterator[Solutions]:
        watch.expect_an_end(True)
        query, store = self.query, Store()
        self.run(
            store, disarmed(query.source.text), {disarmed(p): s for p, s in query.prefixes.items()}
        )
        if self.graph is None:
            yield Solutions([], [], False, False, [])
            return
        store, too_long = self.graph.loaded()
        found = self.run(store, query.source.text, query.prefixes)
        names, rows = [], list[tuple[Value | None, ...]]()
        if isinstance(found, QueryBoolean):
            rows += [()] * bool(found)
        else:
            names = [each.value for each in found.variables]
            for solution in found:
                rows.append(tuple(map(self.value, solution)))
                if len(rows) > watch.most_facts:
                    raise OutOfBounds("answers")
        is_ask, is_ordered = isinstance(found, QueryBoolean), query.count("ORDER") > 0
        has_gaps = any(None in row for row in rows)
        said = differences(query, self.graph.triples, store, too_long, has_gaps)
        yield Solutions(names, rows, is_ask, is_ordered, list(map(self.warning, said)))

    def run(self, store: Store, text: str, prefixes: dict[str, str]) -> Any:
        source = self.query.source
        try:
            return store.query(text, prefixes=prefixes, base_iri=self.query.base)
        except SyntaxError as error:
            at = _POSITION.match(str(error))
            offset = source.offset(int(at[1]), int(at[2])) if at else 0
            # The parser lists all that it has tried. Only its remarks are sentences.
            remarks = re.findall(r"(?:, |expected )([A-Z][a-z]+(?: [\w()*]+){2,})", str(error))
            message = "this is no SPARQL query" + "".join(f": {each}" for each in remarks[:1])
            raise source.error(
                "sparql", message, offset, "the fault is here, or just before"
            ) from None
        except (RuntimeError, ValueError) as error:
            raise self.cannot_run(str(error)) from None

    def cannot_run(self, why: str) -> RifError:
        return self.query.source.error("sparql", f"the query cannot be run: {clip(why, 200)}", 0)

    def value(self, term: Any) -> Value | None:
        if term is None:
            return None
        if isinstance(term, NamedNode | BlankNode):
            return symbol(IRI if isinstance(term, NamedNode) else LOCAL, term.value)
        if not isinstance(term, Literal) or term.direction:
            raise self.cannot_run(f"its answer {term} is RDF 1.2, and RIF has no such term")
        space, text = term.datatype.value, term.value
        if term.language:
            space, text = PLAIN_LITERAL, f"{text}@{term.language}"
        return (symbol if NO_SPACES.fault(space, text) else constant)(space, text)

    def warning(self, message: str) -> Diagnostic:
        name, hint = self.query.source.name, "a query in RIF has no such limit"
        return Diagnostic("sparql-literal", "warning", message, name, hint=hint)


def answers_of(
    query: Query, solutions: Solutions, listed: Knowledge, warnings: list[Diagnostic]
) -> Answers:
    """`listed` is the knowledge whose triples were asked."""
    numbering = Numbering()
    knowledge = replace(listed, numbering=numbering, list_nodes={})
    computed = {token.text for before, token in pairwise(query.tokens) if before.text == "AS"}
    in_graph, in_answers = TermsByToken(listed), TermsByToken(knowledge)

    def as_rdflib(variable: str, number: int) -> Any:
        entry = numbering.entries[number]
        if isinstance(entry, Value) and entry.space == LOCAL:
            return in_graph[f"_:{entry.text}"]
        # Oxigraph gives numbers and times in a spelling of its own.
        is_copied = f"?{variable}" not in computed
        given = in_graph.as_spelt(numbering.constant_at(number)) if is_copied else None
        return in_answers.of_entry(number) if given is None else given

    rows = [
        tuple(None if each is None else written(numbering.constant(each)) for each in row)
        for row in solutions.rows
    ]
    rows = rows if solutions.is_ordered else in_order(knowledge, rows)
    warnings = warnings + solutions.warnings
    variables, is_ask = solutions.variables, solutions.is_ask
    return Answers(knowledge, variables, rows, warnings, False, is_ask, as_rdflib)
