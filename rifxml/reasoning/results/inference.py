"""The facts that follow, in each form that they can be written in."""

from typing import Any

from ...diagnostics import Diagnostic, RifError, clip, usage_error
from ...logic.values import Value
from ...rules.form import FRAME, Shape
from ...rules.knowledge import Knowledge
from ...rules.loading.lists import LINKS
from ...rules.printing import Terms, prefixed_terms
from ...standard import iri
from ...syntax.parsed import Options
from ...syntax.presentation.printing.spelling import angled
from ...syntax.presentation.reading.constant_builder import NOT_XML
from ...syntax.rdf.tags import keeping_tags
from ...syntax.reading import read
from ...syntax.writing import write
from .selection import Rows
from .triples import Triples
from .trivia import Trivia


class Inference:
    """The facts that follow. Writing them as RDF may add a warning to `diagnostics`."""

    def __init__(
        self, knowledge: Knowledge, rows: dict[Shape, Rows], diagnostics: list[Diagnostic]
    ) -> None:
        self.diagnostics, self.models = diagnostics, list[Inference]()
        self._knowledge, self._rows = knowledge, rows

    def __repr__(self) -> str:
        return f"<rifxml.Inference of {len(self):,} facts>"

    def __len__(self) -> int:
        return sum(map(len, self._rows.values()))

    def _facts(self, terms: Terms) -> list[str]:
        relations = self._with_lists().items()
        return sorted({terms.fact(shape, row) for shape, rows in relations for row in rows})

    def to_ps(self) -> str:
        """A Document of facts in presentation syntax, which can be fed back in.

        With `models`, it has one Or, of an And for each.
        """
        terms = prefixed_terms(self._knowledge)
        lines = [] if self.models else self._facts(terms)
        for number, facts in enumerate(sorted(each._facts(terms) for each in self.models), 1):
            lines += [f"  (* _model-{number} *)", "  And(" + ")" * (not facts)]
            lines += [*(f"    {fact}" for fact in facts), "  )"] if facts else []
        lines = ["Or(", *lines, ")"] if self.models else lines
        for number in terms.texts:
            if isinstance(value := terms.entries[number], Value) and (
                bad := NOT_XML.search(value.text) or NOT_XML.search(value.space)
            ):
                message = (
                    f'RIF cannot hold the character U+{ord(bad[0]):04X} of "{clip(value.text)}"'
                )
                raise RifError(
                    [Diagnostic("no-form", "error", message, hint="write the facts as RDF")]
                )
        used = sorted(terms.speller.used.items())
        header = "".join(f"  Prefix({name} {angled(stem)})\n" for name, stem in used)
        header += "\n" if header else ""
        group = "".join(["Group(\n", *(f"    {line}\n" for line in lines), "  )"])
        return f"Document(\n{header}  {group if lines else 'Group()'}\n)\n"

    def _with_lists(self) -> dict[Shape, Rows]:
        """In RIF, a list stands in place of its blank node, and of that node's two triples."""
        lists = {node: number for number, node in self._knowledge.list_nodes.items()}
        if not lists:
            return self._rows
        links = [self._knowledge.numbering.numbers.get(each) for each in LINKS]
        frames = self._rows.get(FRAME, {})
        # A list that is no triple's value has only its own triples to show it.
        values = {value for _, _, value in frames}
        kept = (
            row for row in frames if not (row[0] in links and row[1] in lists and row[1] in values)
        )
        return self._rows | {FRAME: {tuple(lists.get(n, n) for n in row): None for row in kept}}

    def to_xml(self) -> str:
        return write(read(self.to_ps(), "<facts>", Options("rec", {}, None)), "xml")

    def to_nt(self) -> str:
        """The facts that have a form as triples, in N-Triples."""
        if self.models:
            raise usage_error("a graph cannot hold several models", "write them as RIF")
        triples = Triples(self._knowledge)
        for shape, rows in self._rows.items():
            triples.add(shape, rows)
        trivia = Trivia(self._knowledge)
        if left_out := [each for each in triples.left_out if trivia.is_the_users(*each)]:
            example = clip(
                prefixed_terms(self._knowledge).fact(*min(left_out, key=triples.order_of)), 80
            )
            count = len(left_out)
            message = f"{example} has no form as a triple, and is left out"
            if count > 1:
                message = (
                    f"{count:,} facts have no form as triples and are left out: {example}, ..."
                )
            warning = Diagnostic("no-triple", "warning", message, hint="RIF can hold them all")
            self.diagnostics += [warning] * (warning not in self.diagnostics)
        return "".join(triples.all_lines())

    def to_ttl(self) -> str:
        """Likewise, in Turtle."""
        from pyoxigraph import RdfFormat, parse, serialize

        text = self.to_nt()
        known = prefixed_terms(self._knowledge).speller.by_stem
        used = {
            name: stem
            for stem, name in known.items()
            if f"<{stem}" in text and not iri.absolute_fault(stem) and name[0] != "_"
        }

        def as_turtle(triples: str) -> str:
            read = parse(triples, RdfFormat.N_TRIPLES, lenient=True)
            return (serialize(read, format=RdfFormat.TURTLE, prefixes=used) or b"").decode()

        return keeping_tags(text, as_turtle)

    def to_graph(self) -> Any:
        """Likewise, as an rdflib Graph."""
        from rdflib import Graph

        graph = Graph().parse(data=self.to_nt(), format="nt")
        for name, stem in self._knowledge.prefixes.items():
            graph.bind(name, stem)
        return graph
