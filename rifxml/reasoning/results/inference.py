"""The facts that follow, in each form that they can be written in."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ...diagnostics import Diagnostic, RifError, clip, usage_error
from ...logic.values import Value
from ...rules.form import FRAME, Row, Shape
from ...rules.knowledge import Knowledge
from ...rules.loading.lists import LINKS
from ...rules.printing import Terms, prefixed_terms
from ...standard import iri
from ...syntax.files import AnyPath
from ...syntax.parsed import Options
from ...syntax.presentation.printing.spelling import angled
from ...syntax.presentation.reading.constant_builder import NOT_XML
from ...syntax.rdf.rdflib_text import Triple
from ...syntax.reading import read
from ...syntax.writing import write
from .as_data import shared_nodes, split_facts
from .rdflib_results import TermsByToken
from .selection import Rows
from .triples import Triples
from .trivia import Trivia
from .turtle import turtle_pieces, whole_subjects

if TYPE_CHECKING:
    from .in_sql import Stored


class Inference:
    """The facts that follow. Writing them as RDF may add a warning to `diagnostics`."""

    def __init__(
        self,
        knowledge: Knowledge,
        rows: dict[Shape, Rows],
        diagnostics: list[Diagnostic],
        stored: "Stored | None" = None,
    ) -> None:
        self.diagnostics, self.models = diagnostics, list[Inference]()
        self._knowledge, self._rows, self._stored = knowledge, rows, stored

    def __repr__(self) -> str:
        return f"<rifxml.Inference of {len(self):,} facts>"

    def __len__(self) -> int:
        return sum(map(len, self._rows.values())) + (
            0 if self._stored is None else self._stored.size
        )

    def __iter__(self) -> Iterator[Triple]:
        """The triples of `to_graph`, in rdflib's terms."""
        return TermsByToken(self._knowledge).triples(self.pieces("nt"))

    def __contains__(self, pattern: Triple) -> bool:
        """As in a Graph, None stands for any term."""
        wanted = [(place, term) for place, term in enumerate(pattern) if term is not None]
        return any(all(triple[place] == term for place, term in wanted) for triple in self)

    def _facts(self, terms: Terms) -> list[str]:
        stored = {} if self._stored is None else self._stored.fetched()
        relations = *self._with_lists().items(), *stored.items()
        return sorted({terms.fact(shape, row) for shape, rows in relations for row in rows})

    def to_ps(self) -> str:
        """A Document of facts in presentation syntax, which can be fed back in.

        With `models`, it has one Or, of an And for each.
        """
        if self._knowledge.lists_only_triples:
            raise usage_error("only the triples were asked for", "leave out only_triples")
        with self._knowledge.at_hand():
            return self._as_text(prefixed_terms(self._knowledge))

    def _as_text(self, terms: Terms) -> str:
        lines = [] if self.models else self._facts(terms)
        for number, facts in enumerate(sorted(each._facts(terms) for each in self.models), 1):
            lines += [f"  (* _model-{number} *)", "  And(" + ")" * (not facts)]
            lines += [*(f"    {fact}" for fact in facts), "  )"] if facts else []
        lines = ["Or(", *lines, ")"] if self.models else lines
        _require_forms(terms.entries[number] for number in terms.texts)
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
        return b"".join(self.pieces("nt")).decode(errors="surrogatepass")

    def to_ttl(self) -> str:
        """Likewise, in Turtle."""
        return b"".join(self.pieces("ttl")).decode()

    def pieces(self, syntax: str) -> Generator[bytes, None, None]:
        """The facts as `nt`, `ttl`, `ps` or `xml` in UTF-8. Triples are never all in memory.

        `diagnostics` is complete before the first piece.
        """
        if syntax not in ("nt", "ttl", "ps", "xml"):
            raise usage_error(f"unknown syntax {syntax}", "give nt, ttl, ps or xml")
        if syntax in ("ps", "xml"):
            yield (self.to_ps() if syntax == "ps" else self.to_xml()).encode()
            return
        if self.models:
            raise usage_error("a graph cannot hold several models", "write them as RIF")
        with self._lines() as lines:
            yield from lines() if syntax == "nt" else turtle_pieces(lines(), self._used(lines()))

    def to_parts(self, folder: AnyPath) -> None:
        """Have Spark's executors write N-Triples into a new folder, which appears only whole."""
        raise usage_error("only Spark writes a folder of parts", "write one file")

    @contextmanager
    def _lines(self) -> Iterator[Callable[[], Iterable[bytes]]]:
        """Gives what gives the N-Triples, as often as it is called."""
        triples, trivia = Triples(self._knowledge), Trivia(self._knowledge)
        with self._knowledge.at_hand():
            for shape, rows in self._rows.items():
                triples.add(shape, rows)
            left_out = [(1, each) for each in triples.left_out if trivia.is_the_users(*each)]
            lines = triples.all_lines()
        if self._stored is None:
            self._warn_of(left_out, triples)
            text = "".join(lines).encode(errors="surrogatepass")
            yield lambda: [text]
            return
        with self._stored.lines(lines) as everything:
            with self._knowledge.at_hand():
                self._warn_of([*left_out, *everything.left_out(trivia)], triples)
            yield everything.pieces

    def _warn_of(self, left_out: list[tuple[int, tuple[Shape, Row]]], triples: Triples) -> None:
        """Each fact stands for so many."""
        if not left_out:
            return
        first = min((fact for _, fact in left_out), key=triples.order_of)
        example = clip(prefixed_terms(self._knowledge).fact(*first), 80)
        message = f"{example} has no form as a triple, and is left out"
        if (count := sum(count for count, _ in left_out)) > 1:
            message = f"{count:,} facts have no form as triples and are left out: {example}, ..."
        hint = "RIF can hold them all: pass --to ps, or ask with query"
        warning = Diagnostic("no-triple", "warning", message, hint=hint)
        self.diagnostics += [warning] * (warning not in self.diagnostics)

    def _used(self, lines: Iterable[bytes]) -> dict[str, str]:
        """The prefixes that these N-Triples have a use for."""
        known = prefixed_terms(self._knowledge).speller.by_stem
        unseen = {e for e, name in known.items() if not iri.absolute_fault(e) and name[0] != "_"}
        fit = set(unseen)
        for piece in whole_subjects(lines):
            unseen = {each for each in unseen if f"<{each}".encode() not in piece}
        return {name: stem for stem, name in known.items() if stem in fit - unseen}

    def _as_data(self, links_all: bool) -> tuple[list[Triple] | None, str, dict[str, Any]]:
        """The facts that triples say in full, if there was a graph; the others as RIF; and the
        blank node of each local constant there that a graph may have too, or of all."""
        if self.models:
            raise usage_error("several models are no data", "give one of them")
        knowledge = self._knowledge
        if knowledge.lists_only_triples:
            return list(self), "", {}
        with knowledge.at_hand():
            stored = {} if self._stored is None else self._stored.fetched()
            plain, rest = split_facts(knowledge, self._rows, stored)
            triples = list(Inference(knowledge, plain, [])) if knowledge.has_graph else None
            if not any(rest.values()):
                return triples, "", {}
            text = Inference(knowledge, rest, [])._as_text(terms := prefixed_terms(knowledge))
            return triples, text, dict(shared_nodes(knowledge, terms, plain, links_all))

    def to_graph(self) -> Any:
        """Likewise, as an rdflib Graph."""
        from rdflib import Graph

        add = (graph := Graph()).store.add
        for triple in self:
            add(triple, graph, False)
        for name, stem in self._knowledge.prefixes.items():
            graph.bind(name, stem)
        return graph


def _require_forms(entries: Iterable[object]) -> None:
    values = (each for each in entries if isinstance(each, Value))
    unfit = [(e.text, bad[0]) for e in values if (bad := NOT_XML.search(e.text + e.space))]
    if unfit:
        text, character = min(unfit)
        message = f'RIF cannot hold the character U+{ord(character):04X} of "{clip(text)}"'
        raise RifError([Diagnostic("no-form", "error", message, hint="write the facts as RDF")])
