"""Add given facts to the kept model, and derive what follows from them."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from ...logic.subject import Subject
from ...logic.values import symbol
from ...rules.form import SUBCLASS, TERM, Fact
from ...rules.knowledge import Knowledge
from ...rules.loading.documents import findings_in, is_literal, only_warnings, renaming_in, scope_of
from ...rules.loading.graphs import GraphLoader, lists_among
from ...rules.loading.lists import LINKS
from ...rules.loading.profiles import file_of
from ...rules.loading.removals import listed
from ...rules.loading.terms import conjuncts
from ...rules.loading.translation import Translator
from ...rules.numbering import Node
from ...rules.term_shapes import bags
from ...standard.names import IRI, OWL
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from .change import Change
from .effort import NotInPlace

_OF_ONTOLOGIES = [symbol(IRI, OWL + each) for each in ("imports", "versionIRI", "Ontology")]


class Addition(Change):
    """Where a negation or an aggregate looks at what comes, its rules are run again."""

    def add(self, inputs: Sequence[Parsed | Graph]) -> bool:
        """Gives whether they say anything that could outlast what was given before."""
        more = self.read(inputs)
        respelt = [each for each in listed(more.facts) if self.take_spellings(each, more)]
        new = [each for each in listed(more.facts) if not self.is_given(each)]
        is_news = bool(new or respelt) or not all(map(self.is_given_alone, listed(more.facts)))
        self.take_the_rest(more, is_news)
        arrived = list(self.take_facts(new, more))
        mark, touched = self.journal.mark(), cache(partial(self.touched_by, arrived))
        try:
            with self.propagation(touched) as propagation:
                propagation.run(arrived, self.first)
        except NotInPlace:
            self.journal.back_to(mark)
            self.derive_again(touched())
        self.finish()
        return is_news

    def is_given_alone(self, fact: Fact) -> bool:
        """Whether only its own removal can take it, and not that of a rule or of a list's node."""
        origin = self.loaded.sources.get(self.loaded.facts[fact.shape][fact.row])
        sentence = origin.element if origin else None
        is_in_a_rule = sentence is not None and not all(map(is_literal, conjuncts(sentence)))
        entries = self.numbering.entries
        return not is_in_a_rule and not any(isinstance(entries[n], Node) for n in fact.row)

    def read(self, inputs: Sequence[Parsed | Graph]) -> Knowledge:
        """A knowledge with only the facts of these inputs, in the kept numbers."""
        loaded = self.loaded
        more = Knowledge(self.numbering, loaded.externals, loaded.semantics, loaded.spaces)
        more.scopes, more.count, more.has_graph = loaded.scopes, loaded.count, loaded.has_graph
        self.numbering.described, self.numbering.listed = {}, set()
        for each in inputs:
            if isinstance(each, Graph):
                self.read_graph(each, more)
            else:
                self.read_document(Subject(each, loaded.spaces), more)
        if more.rules or more.negated or more.needs or (more.caveat and not loaded.caveat):
            raise NotInPlace
        self.require_plain(more)
        return more

    def read_graph(self, graph: Graph, more: Knowledge) -> None:
        if not more.has_graph:
            raise NotInPlace
        first = len(self.numbering.entries)
        rows = (loader := GraphLoader(more, graph, renaming_in(more))).rows()
        numbers = self.numbering.numbers
        words = set(map(numbers.get, _OF_ONTOLOGIES if self.loaded.is_owl else ()))
        links = set(map(numbers.get, LINKS))
        # A list has to come whole, or it would change what an earlier node is.
        is_an_old_cell = any(key in links and owner < first for key, owner, _ in rows)
        if is_an_old_cell or not words.isdisjoint(loader.numbers.values()):
            raise NotInPlace
        if self.loaded.documents[0].parsed.syntax == "swrl" and not self.loaded.is_owl:
            more.warnings += loader.idle_axioms(rows)
        loader.add_rows(rows, loader.sources(len(rows)), False, lists_among([(loader, rows)]))

    def read_document(self, subject: Subject, more: Knowledge) -> None:
        parts = (part for each in subject.sentences() for part in conjuncts(each))
        directives = subject.logic.iter("{*}Import", "{*}Module")
        if next(directives, None) is not None or not all(map(is_literal, parts)):
            raise NotInPlace
        more.warnings += only_warnings(findings_in(subject, more), subject.parsed.source.name)
        Translator(more, subject, *scope_of(subject, more)).add_sentences()
        more.prefixes = subject.parsed.known_prefixes() | more.prefixes

    def require_plain(self, more: Knowledge) -> None:
        """That these facts would not have made a load do anything else."""
        numbering, loaded = self.kept.numbering, self.loaded
        numbers = {number for _, row in listed(more.facts) for number in row}
        has_parts = any(isinstance(numbering.entries[each], Node) for each in numbers)
        if (
            # One more triple would make the node of a graph's list a thing of its own.
            not numbers.isdisjoint(numbering.aliases)
            or self.numbering.described
            or (has_parts and (numbering.described or self.kept.analysis.equations))
            or any(map(bags, more.facts))
            or (SUBCLASS in more.facts and not self.has_ruleset("classes"))
            or (TERM in self.kept.told.facts and not more.operators <= loaded.operators)
        ):
            raise NotInPlace

    def has_ruleset(self, name: str) -> bool:
        return file_of(name) in {rule.origin.file for rule in self.loaded.rules}

    def take_spellings(self, fact: Fact, more: Knowledge) -> bool:
        known = self.loaded.spellings_of(fact)
        together = known | more.spellings_of(fact)
        if is_news := len(together) > len(known) and list(together) != [fact.row]:
            self.journal.put(self.loaded.spellings, fact, together)
        return is_news

    def take_the_rest(self, more: Knowledge, is_news: bool) -> None:
        loaded, journal = self.loaded, self.journal
        journal.set(loaded, "prefixes", more.prefixes | loaded.prefixes)
        journal.set(loaded, "count", more.count)
        if unsaid := [each for each in more.warnings if each not in loaded.warnings]:
            journal.set(loaded, "warnings", loaded.warnings + unsaid)
        if more.list_nodes:
            journal.set(loaded, "list_nodes", loaded.list_nodes | more.list_nodes)
        for name in "operators", "flawed_iris":
            if not getattr(more, name) <= getattr(loaded, name):
                journal.set(loaded, name, getattr(loaded, name) | getattr(more, name))
        for name in ("sources", "line_finders") if is_news else ():
            for key, value in getattr(more, name).items():
                journal.put(getattr(loaded, name), key, value)

    def take_facts(self, new: list[Fact], more: Knowledge) -> Iterator[Fact]:
        """Gives those that were not true before, under the equalities."""
        kept = self.kept
        for shape, row in new:
            source, restated = more.facts[shape][row], tuple(map(kept.numbering.find, row))
            if kept.given.facts is not self.loaded.facts:
                self.journal.put(self.loaded.facts.setdefault(shape, {}), row, source)
            if restated not in kept.given.facts.get(shape, ()):
                self.journal.add_fact(kept.given, shape, restated, source)
                if restated in kept.derived.facts.get(shape, ()):
                    self.journal.discard_fact(kept.derived, shape, restated)
                else:
                    yield Fact(shape, restated)
