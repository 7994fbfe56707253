"""One rule of the source, while it is being translated."""

from collections.abc import Iterable, Sequence

from ...diagnostics.limits import MAX_IMPORT_PARTS
from .formulas import NOWHERE, Clause, Const, Node, Term, Var


class NotImported(Exception):
    """A rule cannot be carried over. The message names the construct."""

    def __init__(
        self, message: str, hint: str = "", at: int = NOWHERE, code: str = "not-imported"
    ) -> None:
        self.message, self.hint, self.at, self.code = message, hint, at, code


def no_form(what: str, hint: str = "", at: int = NOWHERE) -> NotImported:
    return NotImported(f"{what} has no form in RIF", hint, at)


class Draft:
    """`name` is the rule's in the source, and `iri` its identity there, if it has either."""

    def __init__(self, at: int, name: str = "", iri: str = "") -> None:
        self.at, self.name, self.iri = at, name, iri
        self.annotations: list[tuple[Const, Const]] = []
        self.is_helper = False
        self.start()

    def start(self) -> None:
        """Forget what has been translated."""
        self.clauses: list[Clause] = []
        # The place of the part that is being translated, for a refusal or warning that has none.
        self.here = self.at
        self.differences: list[tuple[str, int]] = []
        self.refusal: NotImported | None = None
        # For a refused rule: frames, with variables, that cover all that it could conclude.
        self.could_conclude: Sequence[Node] | None = None
        self.names: set[str] = set()  # of its variables
        # What its conditions show a variable to be: see comparisons.py.
        self.kinds: dict[Term, str] = {}
        # The variables that a function computes, each with its kind: see results.py.
        self.results: dict[Var, str] = {}
        self.own_guards: set[int] = set()  # the places of conditions: see own_guards.py
        self.unnamed: set[Var] = set()  # the variables that are blank nodes in the source
        self.steps = 0

    def step(self, size: int = 1) -> None:
        """Count work, where a small rule could take exponentially much."""
        self.steps += size
        if self.steps > MAX_IMPORT_PARTS:
            hint = "it has too many cases, from its alternatives and what may fail; split it"
            raise NotImported("as RIF, this rule is too large", hint, self.at, "limit")

    def add(self, head: Sequence[Node], body: Sequence[Node], at: int = NOWHERE) -> None:
        self.clauses.append(Clause(head, body, self.at if at == NOWHERE else at))

    def differs(self, how: str) -> None:
        """`how` is a key of DIFFERENCES."""
        self.differences.append((how, self.here))

    def reserve(self, variables: Iterable[Var]) -> None:
        self.names.update(each.name for each in variables)

    def fresh(self, wanted: str) -> Var:
        """A variable that the rule does not have yet."""
        name, number = wanted, 1
        while name in self.names:
            name = f"{wanted}{(number := number + 1)}"
        self.names.add(name)
        return Var(name)
