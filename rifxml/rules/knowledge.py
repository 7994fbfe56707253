"""All that is given: the rules, the facts, and where each came from."""

import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ..diagnostics import Diagnostic
from ..logic.subject import Subject
from ..logic.usage import Form
from ..logic.values import Value, respelt
from ..settings.truth import Lattice
from ..standard.names import HELPER, Element
from ..standard.spaces import Spaces
from .form import Atom, Body, Fact, Facts, Origin, Row, Rule, Shape, Term, Var
from .numbering import Numbering, Spelt, as_written
from .rdflib_terms import RdflibTerms, blank_value
from .scopes import RDFLIB, Scopes
from .switches import Pass, in_force

if TYPE_CHECKING:
    from ..dialects.signatures import Signatures
    from ..store.database import Database

# For a fact that is not simply written with its numbers' own entries, each way in which it is:
# the entries that write it, and the row of Spelt numbers.
Spellings: TypeAlias = dict[tuple[Shape, Row], dict[Row, Row]]


class Action(NamedTuple):
    """`calls` come first, and give the variables of `atoms` their values."""

    kind: str  # Assert, Retract, Modify, Execute, New, Bind, or Forget for an object or a slot
    calls: Body
    atoms: list[Atom]
    element: Element


@dataclass(eq=False)
class Production:
    body: Body
    variables: tuple[Var, ...]
    actions: list[Action]
    priority: int
    origin: Origin
    source: int  # of the facts that it asserts
    number: int = 0  # its place, after all the other rules


class Sorted(NamedTuple):
    """A variable's name, by which a dialect may give it a signature, and its written sorts."""

    name: str
    written: frozenset[str]


class Formulas(NamedTuple):
    """A document that is not turned into rules."""

    subject: Subject
    document: int
    renamed: Callable[[Value], Value]
    bare_calls: set[Element]


@dataclass
class Knowledge:
    """What was loaded. A run never changes it, but works with a copy of its numbering."""

    numbering: Numbering
    externals: frozenset[str]  # the IRIs of those that the caller supplies
    semantics: str | None
    spaces: Spaces
    declared: "Sequence[Signatures]" = ()  # by the dialect and its ancestors
    passes: frozenset[Pass] = field(default_factory=in_force)
    rules: list[Rule] = field(default_factory=list)
    productions: list[Production] = field(default_factory=list)
    truth_values: Lattice | None = None  # the dialect's, if it names any
    formulas: list[Formulas] = field(default_factory=list)
    question: Formulas | None = None
    negated: dict[Shape, Origin] = field(default_factory=dict)  # where each is first under Neg
    # What only some semantics cover: where it first is, what it is, and which do.
    needs: dict[str, tuple[Origin, str, tuple[str, ...]]] = field(default_factory=dict)
    facts: Facts = field(default_factory=dict)
    # Where the facts are from. Each source has a range of numbers, and is listed by its first.
    sources: dict[int, Origin] = field(default_factory=dict)
    count: int = 0
    # For a graph, what finds the line of its nth triple.
    line_finders: dict[int, Callable[[list[int]], list[int]]] = field(default_factory=dict)
    # Facts join by value, and are written back as they were spelt.
    spellings: Spellings = field(default_factory=dict)
    list_nodes: dict[int, int] = field(default_factory=dict)  # the blank node of a list's entry
    # The predicates and properties under which a document gives a list.
    keys_with_lists: set[tuple[Shape, Term | None]] = field(default_factory=set)
    flawed_iris: set[str] = field(default_factory=set)  # those that the data has, and are none
    operators: set[int] = field(default_factory=set)
    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)
    # The sorts of each variable that has some, and of each kind of new node.
    sorts: dict[Shape, Sorted] = field(default_factory=dict)
    # The `:-` and Forall in conditions, each with the atoms that it looks at.
    implications: list[tuple[Origin, Body]] = field(default_factory=list)
    is_first_order: bool = False  # whether a prover may decide what the rules would leave open
    is_stratified_by_data: bool = False  # whether a document says that it is meant to be
    has_graph: bool = False
    is_owl: bool = False  # whether a profile follows owl:imports
    is_direct: bool = False  # whether a conclusion is judged by OWL's direct semantics
    has_list_frames: bool = False  # whether the lists that no graph gave get rdf:first and rdf:rest
    profile_imports: list[Origin] = field(default_factory=list)  # those above Simple
    now: Value | None = None  # the instant of the run. An export has none
    purpose: str = "reasoning"
    ignores_constraints: bool = False  # whether a model may break them
    # The numbers of the rules that have to run, where the others' facts are among the given.
    running: frozenset[int] | None = None
    # What a list of all the facts has to show, where there is no goal.
    lists_trivia: bool = True
    lists_only_triples: bool = False
    documents: list[Subject] = field(default_factory=list)  # the rules first, then all others
    scopes: Scopes = field(default_factory=Scopes)
    stamp: str = field(default_factory=lambda: os.urandom(6).hex())  # no other load has it
    rdflib: RdflibTerms = field(default_factory=RdflibTerms)
    # Why more may follow than the rules give, whatever they are.
    caveat: Diagnostic | None = None
    database: "Database | None" = None  # where the plans run as SQL, if they can
    insists_on_sql: bool = False  # whether rules that cannot are refused
    atoms_for_sql: int | None = None  # with no database: from how many atoms on one would pay
    # On a cluster: what loads the graphs for a DataLoader, and IRIs of the triples there.
    loads_graphs: Callable[[Any, list[Any]], None] | None = None
    vocabulary: dict[Form, set[str]] = field(default_factory=dict)

    def at_hand(self) -> AbstractContextManager[None]:
        """Keeps the database open, so that not each lookup of a stored term has to open it."""
        return self.database.kept_open() if self.database else nullcontext()

    def helpers(self) -> set[int]:
        """The predicates that an import has added. No result lists their facts."""
        named = ((each, self.numbering.entries[each]) for each in self.operators)
        return {n for n, name in named if isinstance(name, Value) and name.text.startswith(HELPER)}

    def blank(self, node: Any) -> Value:
        """The constant that one of rdflib's blank nodes is."""
        return blank_value(self.rdflib.noted(node), self.scopes.named(RDFLIB))

    def ranks_in_use(self) -> set[int]:
        """Those of rdflib's blank nodes that have a number."""
        document = self.scopes.numbers.get(RDFLIB)
        return {int(e.text[1:]) for e in self.numbering.local_constants() if e[3] == document}

    def add_rule(self, rule: Rule) -> None:
        rule.number = len(self.rules)
        self.rules.append(rule)

    def add_fact(self, shape: Shape, row: Row, source: int) -> None:
        rows = self.facts.setdefault(shape, {})
        if Spelt in map(type, row) or (shape, row) in self.spellings:
            plain = tuple(map(int, row))
            known = self.spellings.setdefault((shape, plain), {plain: plain} if row in rows else {})
            known.setdefault(as_written(row), row)
            row = plain
        rows.setdefault(row, source)

    def spellings_of(self, fact: Fact) -> dict[Row, Row]:
        """The ways in which a fact is given, if it is."""
        is_given = fact.row in self.facts.get(fact.shape, ())
        return self.spellings.get(fact, {fact.row: fact.row} if is_given else {})

    def constant(self, value: Value, space: str) -> int:
        """The number of a constant. `space` is its type as given, maybe a dialect's own."""
        number = self.numbering.constant(value)
        if space in self.spaces and space != value.space:
            return self.numbering.constant(respelt(value, space, value.text))
        return number
