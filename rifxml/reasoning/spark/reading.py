"""Have the executors read the files of lines. The driver loads all other data as it always does.

Of those files it gets only the lines that it has to speak of, and those of RDF lists.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ...diagnostics import CannotDecide, Diagnostic, RifError, usage_error
from ...diagnostics.limits import MAX_ON_THE_DRIVER
from ...diagnostics.stages import announce
from ...logic.usage import CLASS, INDIVIDUAL, PROPERTY
from ...logic.values import Value, symbol
from ...rules.form import FRAME, Fact, Origin, Row, Shape
from ...rules.loading.data import DataLoader
from ...rules.loading.graphs import GraphLoader, lists_among
from ...rules.loading.lists import LINKS
from ...rules.loading.vocabulary import TO_A_CLASS
from ...standard.names import IRI, OWL, SHACL
from ...store.dialect import broadcast
from ...store.rows import columns_of
from ...store.spark.cluster import Cluster
from ...store.terms import value_of_token
from ...syntax.compression import plain_name
from ...syntax.files import ending_of
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.line_files import LineFile, is_url, unfit_for_a_cluster
from ..data_folders import skipped_files
from .lexicon import Lexicon, beside, packed
from .scanning import FAULT, HEADER, SCHEMAS, File, Scan, scanned
from .terms import TermTable, as_codes

# The properties and classes that a misspelt one is compared with.
_MOST_WORDS = 50_000


def too_much(what: str, hint: str) -> CannotDecide:
    message = f"{what} have to fit on Spark's driver, which takes {MAX_ON_THE_DRIVER:,} at most"
    return CannotDecide([Diagnostic("limit", "error", message, hint=hint)])


def ways_of(width: int) -> list[str]:
    return [f"w{place}" for place in range(width)]


class Data:
    """The given facts of one question, as queries."""

    def __init__(self, cluster: Cluster, loader: DataLoader) -> None:
        self.cluster, self.loader, self.knowledge = cluster, loader, loader.knowledge
        self.lexicon = Lexicon(self.knowledge)
        self.terms = TermTable(cluster, self.lexicon)
        self.files: dict[tuple[str, str], File] = {}
        self.triples = ""  # what the executors have read, as a table of frames
        self.firsts: dict[tuple[int, int], int] = {}  # the source of each block's first line
        self.held: dict[Shape, str] = {}

    def load(self, given: list[Graph | LineFile]) -> None:
        for graph in given:
            if isinstance(graph, LineFile):
                with self.cluster.explained():
                    self.add_files(graph.path)
            else:
                self.loader.in_python([graph])
        if self.files:
            self.read()
        self.loader.in_python(self.loader.ontologies.graphs())

    def add_files(self, given: str) -> None:
        files, names = self.cluster.files, [given]
        if is_url(given) and not files.exists(given):
            raise usage_error(f"there is no file or folder {given}")
        if is_url(given) and files.is_folder(given):
            every = list(files.below(given))
            names = [e for e in every if ending_of(e) in (".nt", ".nq") or "/part-" in e]
            if not names:
                raise usage_error(f"the folder {given} holds no N-Triples or N-Quads")
            skipped = sorted(set(every) - set(names))
            self.knowledge.warnings += [skipped_files(given, skipped)] if skipped else []
        for name in names:
            if why := unfit_for_a_cluster(name):
                message = f"Spark cannot read {name}: {why}"
                raise usage_error(message, "unpack or rename it, or leave out --engine")
            if (identity := files.identity(name)) not in self.files:
                plain = plain_name(name)
                base = plain if is_url(name) else Path(plain).resolve().as_uri()
                self.files[identity] = File(name, base, self.knowledge.scopes.of(name))

    def read(self) -> None:
        announce("reading the triples")
        cluster = self.cluster
        scan = Scan(self.files, beside(self.knowledge), self.loader.renamed, self.lexicon.salt)
        lines = cluster.lines([each.name for each in self.files.values()])
        tables = cluster.mapped(lines, partial(scanned, packed(scan)), SCHEMAS)
        blocks = sorted(cluster.rows(f"SELECT * FROM {tables['blocks'].sql}"))
        starts = self.number_the_lines(blocks)
        remarks = self.remarks(tables["remarks"].sql) if tables["remarks"].size else {}
        for file in self.files.values():
            self.tell(file, starts[file.document], remarks.get(file.document, []), blocks)
        self.terms.read.append(tables["terms"].sql)
        if tables["blanks"].size:
            self.terms.read.append(cluster.table(_named(tables["blanks"].sql)).sql)
        self.triples = f"(SELECT *, 0L AS w0, 0L AS w1 FROM {tables['triples'].sql})"
        self.note_the_vocabulary()
        self.load_lists(starts)

    def number_the_lines(self, blocks: list[tuple[Any, ...]]) -> dict[int, int]:
        """Gives the source of each document's first line."""
        knowledge, starts, sizes = self.knowledge, {}, defaultdict(list)
        for document, start, lines, _ in blocks:
            sizes[document].append((start, lines))
        for name, _, document in self.files.values():
            first = starts[document] = knowledge.count
            knowledge.sources[first] = Origin(name)
            knowledge.line_finders[first] = lambda numbers: [each + 1 for each in numbers]
            for start, lines in sizes[document]:
                self.firsts[document, start] = knowledge.count
                knowledge.count += lines
            knowledge.count += 1
        return starts

    def remarks(self, table: str) -> dict[int, list[tuple[int, str, int, bytes]]]:
        """For each document, the source, kind, count and text of the first of each kind."""
        apart = f"if(kind = '{HEADER}', about, '')" if self.loader.is_owl else "''"
        once = f"""SELECT document, kind, about, max(count) AS count,
            min(struct(start, line, text)) AS first FROM {table} GROUP BY document, kind, about"""
        rows = self.cluster.rows(f"""SELECT document, kind, sum(count), min(first)
            FROM ({once}) GROUP BY document, kind, {apart} LIMIT {MAX_ON_THE_DRIVER + 1}""")
        if len(rows) > MAX_ON_THE_DRIVER:
            raise too_much("the triples that name or import an ontology", "leave them out")
        found = defaultdict(list)
        for document, kind, count, (start, line, text) in rows:
            found[document].append((self.firsts[document, start] + line, kind, count, text))
        return found

    def tell(
        self,
        file: File,
        first: int,
        remarks: list[tuple[int, str, int, bytes]],
        blocks: list[tuple[Any, ...]],
    ) -> None:
        """Read the lines of the remarks again, for the messages that a small file would get."""
        if fault := next((each for each in remarks if each[1] == FAULT), None):
            raise self.refusal(file, fault[0] - first, fault[3])
        texts = {source - first: text.decode() for source, _, _, text in sorted(remarks)}
        sizes = [triples for document, _, _, triples in blocks if document == file.document]
        if sizes and not any(sizes):
            texts = {0: "#"}
        graph, scratch = file.excerpt([*texts.values()], [*texts] or [0]), beside(self.knowledge)
        graph.is_file = not any(sizes)
        loader = GraphLoader(scratch, graph, self.loader.renamed, file.document)
        loader.counts = {kind: count for _, kind, count, _ in remarks}
        rows = loader.rows()
        self.knowledge.warnings += scratch.warnings
        self.knowledge.caveat = self.knowledge.caveat or scratch.caveat
        if self.loader.is_owl:
            whole = graph if is_url(file.name) else LineFile(file.name, 0)
            self.loader.ontologies.note(whole, graph, loader.header(rows))
        elif self.loader.warns_of_axioms:
            self.knowledge.warnings += loader.idle_axioms(rows)

    def refusal(self, file: File, line: int, text: bytes) -> RifError:
        graph = file.excerpt([text.decode(errors="replace")], [line])
        GraphLoader(beside(self.knowledge), graph, self.loader.renamed, file.document).rows()
        message = "on Spark, such a file has to be UTF-8, with one triple on each line"
        hint = "if it is N-Quads, give it the ending .nq; a small Turtle file needs .ttl"
        return graph.source.error("rdf-syntax", message, 0, hint)

    def number_of(self, iri: str) -> int:
        """Without making it a term at hand."""
        return self.lexicon.number_of(self.loader.renamed(symbol(IRI, iri)))

    def note_the_vocabulary(self) -> None:
        """What the search for likely mistakes needs: which of the rules' IRIs the data has, and
        its properties and classes."""
        knowledge, entries = self.knowledge, self.knowledge.numbering.entries
        held = {e.text for e in entries if isinstance(e, Value) and e.space == IRI}
        is_held = self.terms.among("number", map(self.number_of, held))
        to_a_class = self.terms.among("c0", map(self.number_of, TO_A_CLASS))
        uses = f"""SELECT 0 AS form, c0 AS number FROM {self.triples}
            UNION SELECT 1, c2 FROM {self.triples} WHERE {to_a_class}
            UNION SELECT 2, number FROM {self.terms.sql} WHERE {is_held}"""
        words = f"""SELECT DISTINCT {is_held} AS is_held, form, token
            FROM ({uses}) JOIN {self.terms.sql} USING (number) WHERE startswith(token, '<')"""
        is_a_sign = " OR ".join(f"startswith(token, '<{each}')" for each in (OWL, SHACL))
        order = f"is_held DESC, ({is_a_sign}) DESC, token"
        query = f"{words} ORDER BY {order} LIMIT {3 * len(held) + _MOST_WORDS}"
        for _, form, token in self.cluster.rows(query):
            for each in (PROPERTY, CLASS, INDIVIDUAL)[form], INDIVIDUAL:
                knowledge.vocabulary.setdefault(each, set()).add(name := token[1:-1])
            # `check` warns of such constraints if it does not check them.
            if name.startswith((OWL, SHACL)):
                knowledge.numbering.constant(symbol(IRI, name))

    def load_lists(self, starts: dict[int, int]) -> None:
        """A list is one term, so the driver loads each line that has a node of one."""
        is_link = self.terms.among("c0", (self.number_of(each.text) for each in LINKS))
        query = f"SELECT DISTINCT c1 AS node FROM {self.triples} WHERE {is_link}"
        nodes, size = self.cluster.table(query)
        if not size:
            return
        has_a_node = " OR ".join(f"{each} IN (SELECT node FROM {nodes})" for each in ("c1", "c2"))
        apart = self.cluster.table(
            f"SELECT * FROM {self.triples} WHERE {has_a_node} LIMIT {MAX_ON_THE_DRIVER + 1}"
        )
        if apart.size > MAX_ON_THE_DRIVER:
            raise too_much("the triples of RDF lists", "leave out the lists, or --engine")
        self.triples = f"(SELECT * FROM {self.triples} WHERE NOT ({has_a_node}))"
        numbers = f"SELECT explode(array(c0, c1, c2)) AS number FROM {apart.sql}"
        tokens = {
            (number, way): token
            for number, way, token in self.cluster.rows(f"""SELECT number, way, max(token)
                FROM {self.terms.sql} SEMI JOIN ({numbers}) USING (number) GROUP BY number, way""")
        }
        by_document: dict[int, dict[int, str]] = defaultdict(dict)
        for document, start, line, key, owner, *value, _, _ in self.cluster.rows(
            f"SELECT * FROM {apart.sql}"
        ):
            triple = tokens[owner, 0], tokens[key, 0], tokens[value[0], value[1]]
            by_document[document][self.firsts[document, start] + line] = " ".join(triple) + " ."
        ranks = {}
        for (number, _), token in tokens.items():
            if token.startswith("_"):
                ranks[token[len("_:") :]] = int(token.rpartition("b")[2])
                self.lexicon.blanks[value_of_token(token)] = number
        for file in self.files.values():
            if lines := dict(sorted(by_document[file.document].items())):
                graph = file.excerpt([*lines.values()], [n - starts[file.document] for n in lines])
                loader = GraphLoader(
                    self.knowledge, graph, self.loader.renamed, file.document, ranks
                )
                # Its warnings have been given.
                rows = graph.read(loader.numbered)
                self.knowledge.flawed_iris |= graph.flaws.iris
                loader.add_rows(rows, [*lines], False, lists_among([(loader, rows)]))

    def table_of(self, shape: Shape, rows: list[Row]) -> str:
        """Rows of the driver's, with the numbers and then the ways."""
        codes = (list(map(self.lexicon.code, row)) for row in rows)
        cells = [(*(e.number for e in row), *(e.way for e in row), 1) for row in codes]
        columns = [*columns_of(shape.size), *ways_of(shape.size), "one"]
        return self.cluster.of_rows(", ".join(f"{e} bigint" for e in columns), cells).sql

    def given(self, shape: Shape, only_read: bool = False) -> str:
        """A query with the numbers and the ways, or else nothing. It may have a fact twice."""
        read = _codes_in(self.triples, shape) if shape == FRAME and self.triples else ""
        return " UNION ALL ".join(filter(None, [read, "" if only_read else self.held_facts(shape)]))

    def held_facts(self, shape: Shape) -> str:
        """Likewise, of those that the driver has loaded."""
        if shape not in self.held and (rows := self.knowledge.facts.get(shape)):
            spelt = (self.knowledge.spellings_of(Fact(shape, row)).values() for row in rows)
            table = self.table_of(shape, [row for own in spelt for row in own])
            self.held[shape] = _codes_in(table, shape)
        return self.held.get(shape, "")

    def sources_of(self, frames: list[Row]) -> Iterator[tuple[Row, int]]:
        """Those that the executors have read, as they are spelt, each with its first source."""
        if not (frames and self.triples):
            return
        wanted, hint = self.table_of(FRAME, frames), broadcast("wanted", len(frames))
        codes = as_codes(columns_of(FRAME.size), ways_of(FRAME.size))
        found = self.terms.fetched(f"""SELECT {hint}{codes}, min(struct(document, start, line))
            FROM {self.triples} SEMI JOIN {wanted} wanted USING (c0, c1, c2) GROUP BY 1, 2""")
        for row, (document, start, line) in sorted(found, key=lambda each: each[1]):
            yield row, self.firsts[document, start] + line


def _codes_in(table: str, shape: Shape) -> str:
    columns = ", ".join([*columns_of(shape.size), *ways_of(shape.size)]) or "one"
    return f"SELECT {columns} FROM {table}"


def _named(blanks: str) -> str:
    """The terms of blank nodes. They count from 1 in each document, as they first stand there."""
    firsts = f"""SELECT number, proof, document, min(struct(start, line, place)) AS first
        FROM {blanks} GROUP BY number, proof, document"""
    # They are ranked in each block, since one window over a whole document would be one task.
    sizes = f"SELECT document, first.start, count(*) AS size FROM ({firsts}) GROUP BY 1, 2"
    before = "sum(size) OVER (PARTITION BY document ORDER BY start) - size"
    rank = "row_number() OVER (PARTITION BY document, first.start ORDER BY first)"
    return f"""SELECT number, 0L AS way, proof,
            concat('_:g', document, 'b', before + rank) AS token,
            true AS is_term, false AS is_literal, false AS is_hidden, false AS holds_ours,
            CAST(NULL AS array<bigint>) AS cell, CAST(NULL AS binary) AS record
        FROM (SELECT *, first.start, {rank} AS rank FROM ({firsts}))
        JOIN (SELECT *, {before} AS before FROM ({sizes})) USING (document, start)"""
