"""The answers to a query, as Python values and as text."""

import csv
import io
import json
from functools import cached_property
from itertools import product
from typing import Any

from ...diagnostics import Diagnostic
from ...diagnostics.source import character_width
from ...logic.supplied import to_python
from ...logic.values import Value, symbol
from ...rules.form import Row
from ...rules.knowledge import Knowledge
from ...rules.numbering import Node, as_written
from ...rules.printing import Terms, prefixed_terms
from ...rules.term_shapes import NEW
from ...rules.term_values import value_of
from ...standard.names import IRI, LOCAL, PLAIN_LITERAL, STRING, TEXT
from ...syntax.presentation.printing.spelling import Speller


class Answers:
    """The values of a query's free variables. It is true if there is an answer."""

    def __init__(
        self,
        knowledge: Knowledge,
        variables: list[str],
        rows: list[Row],
        diagnostics: list[Diagnostic],
        is_undefined: bool,
    ) -> None:
        self._otherwise = "undefined\n" if is_undefined else "no\n"
        self.variables, self.diagnostics = variables, diagnostics
        self._numbering = knowledge.numbering
        self._terms = terms = prefixed_terms(knowledge)
        unspeakable = terms.unspeakable()
        named = {as_written(each) for row in rows for each in product(*map(terms.names, row))}
        self._rows = sorted(
            filter(unspeakable.isdisjoint, named), key=lambda row: list(map(self._order, row))
        )

    def __repr__(self) -> str:
        return f"<rifxml.Answers for {self.variables}: {len(self):,}>"

    def __len__(self) -> int:
        return len(self._rows)

    def _order(self, number: int) -> tuple[bool, Any, str]:
        """Numbers by size, and then all else by its text."""
        entry = self._numbering.entries[number]
        size = entry.native if isinstance(entry, Value) and entry.kind == "decimal" else None
        return size is None, size or 0, self._terms.term(number)

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Each value is as a supplied external would get it."""
        values = (
            [to_python(value_of(self._numbering, n, True, self._named)) for n in row]
            for row in self._rows
        )
        return [dict(zip(self.variables, each, strict=True)) for each in values]

    def _named(self, value: Value) -> Value:
        """A new node is shown like a local constant."""
        return symbol(LOCAL, self._terms.node_name(value[-1])) if value.kind == "term" else value

    def to_table(self) -> str:
        if not self.variables:
            return "yes\n" if self._rows else self._otherwise
        lines = [["?" + name for name in self.variables]]
        lines += [list(map(self._terms.term, row)) for row in self._rows]
        widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
        padded = (
            (c + " " * (w - _width(c)) for c, w in zip(cells, widths, strict=True))
            for cells in lines
        )
        return "".join("  ".join(cells).rstrip(" ") + "\n" for cells in padded)

    def to_csv(self) -> str:
        """A cell is a term with whole IRIs. Text keeps its quotes, and so is never a formula."""
        terms, text = Terms(self._numbering, Speller({}, {}, invents=False)), io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(name if name[:1].isalnum() else "?" + name for name in self.variables)
        writer.writerows(map(terms.term, row) for row in self._rows)
        return text.getvalue()

    def to_json(self) -> str:
        """In the form of SPARQL's results."""
        terms = Terms(self._numbering, Speller({}, {}, invents=False))
        bindings = [
            {v: _binding(terms, n) for v, n in zip(self.variables, row, strict=True)}
            for row in self._rows
        ]
        results = {"head": {"vars": self.variables}, "results": {"bindings": bindings}}
        return json.dumps(results, indent=2) + "\n"


def _binding(terms: Terms, number: int) -> dict[str, str]:
    if isinstance(node := terms.entries[number], Node) and node.shape.kind == NEW:
        return {"type": "bnode", "value": terms.node_name(number)}
    if not isinstance(value := terms.entries[number], Value) or not value.space:
        return {"type": "term", "value": terms.term(number)}
    if value.space == IRI:
        return {"type": "uri", "value": value.text}
    if value.space == LOCAL:
        return {"type": "bnode", "value": terms.local_name(value)}
    if value.space in (PLAIN_LITERAL, TEXT):
        text, _, language = value.text.rpartition("@")
        return {"type": "literal", "value": text, "xml:lang": language}
    return {"type": "literal", "value": value.text} | (
        {} if value.space == STRING else {"datatype": value.space}
    )


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(character_width, text))
