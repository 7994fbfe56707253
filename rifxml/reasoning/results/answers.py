"""The answers to a query, as Python values and as text."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from itertools import product
from typing import Any, TypeAlias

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
from .. import notebook
from .rdflib_results import TermsByToken

# The entry of each variable's value. Only a SPARQL query can leave one unbound.
Answer: TypeAlias = tuple[int | None, ...]

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FORMULA_START = re.compile(r"\s*[=+@-]|[\t\r]")


def named_and_sorted(knowledge: Knowledge, rows: Iterable[Row]) -> list[Answer]:
    """Each row under all the names of its values, once."""
    terms = prefixed_terms(knowledge)
    named = {as_written(each) for row in rows for each in product(*map(terms.names, row))}
    return in_order(knowledge, filter(terms.unspeakable().isdisjoint, named))


def in_order(knowledge: Knowledge, rows: Iterable[Answer]) -> list[Answer]:
    """Numbers by size, and then all else by its text."""
    terms = prefixed_terms(knowledge)

    def order(number: int | None) -> tuple[bool, Any, str]:
        if number is None:
            return True, 0, ""
        entry = terms.entries[number]
        size = entry.native if isinstance(entry, Value) and entry.kind == "decimal" else None
        return size is None, size or 0, terms.term(number)

    return sorted(rows, key=lambda row: list(map(order, row)))


class Answers:
    """The values of a query's free variables. It is true if there is an answer."""

    def __init__(
        self,
        knowledge: Knowledge,
        variables: list[str],
        rows: list[Answer],
        diagnostics: list[Diagnostic],
        is_undefined: bool,
        is_ask: bool = False,
        as_rdflib: Callable[[str, int], Any] | None = None,
    ) -> None:
        """`as_rdflib` gives the term of a variable's entry."""
        terms = TermsByToken(knowledge)
        self._as_rdflib = as_rdflib or (lambda _, number: terms.of_entry(number))
        self._otherwise, self._is_ask = "undefined\n" if is_undefined else "no\n", is_ask
        self.variables, self.diagnostics = variables, diagnostics
        self._numbering, self._terms, self._rows = (
            knowledge.numbering,
            prefixed_terms(knowledge),
            rows,
        )

    def __repr__(self) -> str:
        return f"<rifxml.Answers for {self.variables}: {len(self):,}>"

    def __len__(self) -> int:
        return len(self._rows)

    def _repr_html_(self) -> str:
        if not self.variables:
            return notebook.shown(notebook.paragraph(self.to_table().strip()), self.diagnostics)
        cells = (["" if n is None else self._terms.term(n) for n in row] for row in self._rows)
        header = ["?" + name for name in self.variables]
        return notebook.shown(notebook.table(header, cells, len(self)), self.diagnostics)

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Each value is as a supplied external would get it."""
        return [
            dict(zip(self.variables, map(self._python, row), strict=True)) for row in self._rows
        ]

    @cached_property
    def bindings(self) -> list[dict[str, Any]]:
        """Each value is a term of rdflib. One that RDF cannot hold raises RifError."""
        term = cache(self._as_rdflib)
        pairs = (zip(self.variables, row, strict=True) for row in self._rows)
        return [{name: None if n is None else term(name, n) for name, n in row} for row in pairs]

    def _python(self, number: int | None) -> Any:
        if number is None:
            return None
        return to_python(value_of(self._numbering, number, True, self._named))

    @cached_property
    def _whole(self) -> Terms:
        return Terms(self._numbering, Speller({}, {}, invents=False))

    def _plain(self, number: int) -> str:
        """A value as SPARQL's CSV results have it."""
        binding = _binding(self._whole, number)
        return "_:" * (binding["type"] == "bnode") + binding["value"]

    def _cells(self, text: Callable[[int], str]) -> list[list[str]]:
        return [["" if each is None else text(each) for each in row] for row in self._rows]

    def _named(self, value: Value) -> Value:
        """A new node is shown like a local constant."""
        return symbol(LOCAL, self._terms.node_name(value[-1])) if value.kind == "term" else value

    def to_table(self, *, plain: bool = False) -> str:
        """`plain` cells have whole IRIs, and no brackets, quotes or types."""
        if not self.variables:
            return "yes\n" if self._rows else self._otherwise
        lines = [["?" + name for name in self.variables]]
        lines += self._cells(
            (lambda n: notebook.on_one_line(self._plain(n))) if plain else self._terms.term
        )
        widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
        padded = (
            (c + " " * (w - _width(c)) for c, w in zip(cells, widths, strict=True))
            for cells in lines
        )
        return "".join("  ".join(cells).rstrip(" ") + "\n" for cells in padded)

    def to_csv(self, *, plain: bool = False) -> str:
        """A cell is a term with whole IRIs. Text keeps its quotes, and so is never a formula.

        A `plain` one is as in SPARQL's results, with a ' before what might be taken for a formula.
        """
        if self._is_ask:
            return "true\n" if self._rows else "false\n"
        header = [name if name[:1].isalnum() else "?" + name for name in self.variables]
        cells = self._cells((lambda n: _no_formula(self._plain(n))) if plain else self._whole.term)
        return "".join(map(_csv_line, [header, *cells]))

    def to_json(self) -> str:
        """In the form of SPARQL's results."""
        if self._is_ask:
            return json.dumps({"head": {}, "boolean": bool(self._rows)}, indent=2) + "\n"
        pairs = (zip(self.variables, row, strict=True) for row in self._rows)
        bindings = [{v: _binding(self._whole, n) for v, n in row if n is not None} for row in pairs]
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


def _csv_line(cells: list[str]) -> str:
    # The writer quotes a cell for a carriage return only if that is part of its line end.
    csv.writer(text := io.StringIO(), lineterminator="\r\n").writerow(cells)
    return text.getvalue()[:-2] + "\n"


def _no_formula(cell: str) -> str:
    return "'" * bool(_FORMULA_START.match(cell) and not _NUMBER.fullmatch(cell)) + cell


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(character_width, text))
