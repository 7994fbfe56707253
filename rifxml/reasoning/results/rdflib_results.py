"""Results in rdflib's terms. They are made from the tokens of our N-Triples."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from ...diagnostics import Diagnostic, RifError, clip
from ...logic.values import Value, is_literal
from ...rules.knowledge import Knowledge
from ...rules.numbering import Node
from ...rules.printing import prefixed_terms
from ...rules.scopes import OBJECTS, RDFLIB
from ...rules.term_shapes import NEW
from ...standard.names import LOCAL
from ...syntax.rdf.rdflib_text import Triple
from .triples import Triples
from .turtle import whole_subjects


class TermsByToken(dict[str, Any]):
    """rdflib's term for each token of one result, made when it is first asked for."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge, self.rdflib = knowledge, knowledge.rdflib
        self.tokens = Triples(knowledge)

    def __missing__(self, token: str) -> Any:
        term = self[token] = self.blank_node(token) if token[0] == "_" else self.rdflib.term(token)
        return term

    def blank_node(self, token: str) -> Any:
        knowledge, label = self.knowledge, token[len("_:") :]
        entries, scopes = knowledge.numbering.entries, knowledge.scopes.numbers
        # A local constant goes by its number, which another result may give to another.
        number = int(label[1:]) if re.fullmatch("b[0-9]{1,10}", label) else len(entries)
        entry = entries[number] if number < len(entries) else None
        if not isinstance(entry, Value) or entry.space != LOCAL:
            return self.rdflib.blank_node(label, scopes.get(RDFLIB))
        if entry[3] == scopes.get(OBJECTS):
            # Each run of production rules counts its objects anew.
            return self.rdflib.blank_node(f"o{knowledge.stamp}{entry.text.encode().hex()}", None)
        return self.rdflib.term_of(entry, scopes.get(RDFLIB))

    def of_entry(self, number: int) -> Any:
        """A blank node in place of a function term or a list would hide what that is."""
        entry, token = self.knowledge.numbering.entries[number], self.tokens[number]
        is_compound = isinstance(entry, Node) and entry.shape.kind != NEW
        if not token or (is_compound and number not in self.knowledge.list_nodes):
            shown = clip(prefixed_terms(self.knowledge).term(number), 120)
            message, hint = f"RDF cannot hold the term {shown}", "take it from rows"
            raise RifError([Diagnostic("no-form", "error", message, hint=hint)])
        return self[token]

    def as_spelt(self, value: Value) -> Any:
        """The literal with this value, if it is known which spelling the data has. Else None."""
        numbering = self.knowledge.numbering
        if not is_literal(value) or not numbering.has(value):
            return None
        stored = numbering.stored and numbering.stored.number(value)
        number = stored or numbering.numbers[value]
        tokens = {self.tokens[each] for each in (number, *self.other_spellings.get(number, ()))}
        # The rules may spell it in another way.
        tokens = {each for each in tokens if each in self.rdflib.given} or tokens
        return self[tokens.pop()] if len(tokens) == 1 else None

    @cached_property
    def other_spellings(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for each in self.knowledge.numbering.spellings.values():
            found.setdefault(int(each), []).append(each.written)
        return found

    def triples(self, pieces: Iterable[bytes]) -> Iterator[Triple]:
        for piece in whole_subjects(pieces):
            lines = piece.decode(errors="surrogatepass").split(" .\n")[:-1]
            tokens = (line.split(" ", 2) for line in lines)
            if not self.rdflib.has_typed_strings:
                yield from [(self[s], self[p], self[o]) for s, p, o in tokens]
                continue
            for s, p, o in tokens:
                triple = self[s], self[p], self[o]
                yield from self.rdflib.as_given(triple) if o[-1] == '"' else [triple]
