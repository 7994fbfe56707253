"""Whether a numbered value has a variable's signature and sorts. `evaluate` reads them alike."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..evaluation.sorts import Sorts
from ..logic.values import Value
from .form import Shape
from .knowledge import Knowledge, Sorted
from .numbering import Node
from .term_values import number_of, value_of

if TYPE_CHECKING:
    from ..dialects.signatures import Signatures


class SortTests(Sorts):
    """A value has the sorts of all the terms that are equal to it."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.numbering, self.sorts = knowledge.numbering, knowledge.sorts
        constants = [each for each in self.numbering.entries if isinstance(each, Value)]
        super().__init__(knowledge.declared, lambda: ((each.space, each) for each in constants))
        self.within: set[int] = set()  # a term can be equal to its own part

    def holds(self, test: Shape, number: int) -> bool:
        name, written = self.sorts[test]
        return self.admits(name, set(written), Value(("term", number)))

    def equals(self, number: int) -> Iterator[Value | Sorted]:
        """Each term of a class. A new node has the sorts of its variable."""
        for member in self.numbering.members(number):
            entry = self.numbering.entries[member]
            is_new = isinstance(entry, Node) and entry.shape in self.sorts
            yield self.sorts[entry[0]] if is_new else value_of(self.numbering, member, whole=True)

    def has_written_sort(self, value: Value, sort: str) -> bool:
        has_it = super().has_written_sort
        terms = self.equals(number_of(self.numbering, value))
        return any(sort in e.written if isinstance(e, Sorted) else has_it(e, sort) for e in terms)

    def names(self, value: Value, declared: "Signatures") -> set[str]:
        number, found = number_of(self.numbering, value), set[str]()
        if number not in self.within:
            self.within.add(number)
            for term in self.equals(number):
                if isinstance(term, Sorted):
                    found.update(*(declared.above[n] for n in declared.of_variable(*term)))
                else:
                    found |= super().names(term, declared)
            self.within.remove(number)
        return found
