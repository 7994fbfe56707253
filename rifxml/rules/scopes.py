"""The numbers that set one file's local constants and blank nodes apart from another's."""

from collections.abc import Hashable

# The scopes that are no file's: rdflib's blank nodes, which are the same in all its graphs;
# a conclusion's own constants; and the objects that production rules make.
RDFLIB, QUESTION, OBJECTS = "rdflib", "question", "objects"


class Scopes:
    """Each scope's number is the `document` of its constants. That of the rules is 0."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}

    def named(self, name: Hashable) -> int:
        return self.numbers.setdefault(name, len(self.numbers))

    def of(self, given: object) -> int:
        """That of a document or a graph."""
        return self.named(getattr(given, "scope", None) or self.name_of(given))

    def name_of(self, given: object) -> Hashable:
        """Each has a new one."""
        return len(self.numbers)
