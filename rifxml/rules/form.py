"""The one form of a rule that stands between the XML tree and all that consumes rules.

A term is a variable or the number of a value. Nested terms are flattened into calls.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from dataclasses import dataclass, field, replace
from itertools import count, product
from typing import NamedTuple, TypeAlias

from ..diagnostics import Diagnostic, Finding, Severity
from ..logic.subject import Subject
from ..standard import names
from ..standard.names import Element

# A profile's document has this number, and may use the externals of this namespace.
OURS, OUR_EXTERNALS = -1, "urn:rifxml:"

_serials = count()


class Var:
    """A variable of a rule. One with no name stands for a nested term."""

    def __init__(self, name: str = "", element: Element | None = None) -> None:
        self.name, self.element, self.serial = name, element, next(_serials)

    def __lt__(self, other: "Var") -> bool:
        return self.serial < other.serial


Term: TypeAlias = int | Var
Row: TypeAlias = tuple[int, ...]


class Shape(NamedTuple):
    """A kind of fact or of compound term, with the number of its terms."""

    kind: str
    size: int
    names: tuple[str, ...] = ()  # of named arguments, in their order here
    negated: bool = False  # a fact under Neg is a fact of its own

    @property
    def is_choice(self) -> bool:
        """Whether it stands for an Or in a head, or for one of its branches."""
        return self.kind.startswith("choice")

    @property
    def is_helper(self) -> bool:
        """Whether it is a relation of a plan's own, which is in no model."""
        return self.kind.startswith("#")

    @property
    def is_keyed(self) -> bool:
        """Whether the first term is a predicate, a property or a class."""
        return self.kind in ("atom", "proposition", "frame", "member")


FRAME = Shape("frame", 3)  # key, object, value
MEMBER = Shape("member", 2)  # class, instance
PROPOSITION = Shape("proposition", 1)  # a term that is true
SUBCLASS = Shape("subclass", 2)
EQUAL = Shape("equal", 2)
FALSE = Shape("false", 0)
CONS = Shape("cons", 2)  # a list's first item, and the rest
# A profile is told the values at hand, and can say why its rules may give too little or too much.
ACTIVE_DOMAIN = tuple(Shape(kind, 1) for kind in ("term", "literal", "numbered", "listed"))
TERM, LITERAL, NUMBERED, LISTED = ACTIVE_DOMAIN
INCOMPLETE, UNSOUND = Shape("incomplete", 1), Shape("unsound", 1)
# The kinds of fact that a user sees.
SHOWN = ("atom", "proposition", "frame", "member", "subclass")
# Whatever the question is, these bear on it.
ALWAYS_RELEVANT = (EQUAL, FALSE, INCOMPLETE, UNSOUND)

# The rows of each shape. A given one has the number of its source, and a derived one any.
Facts: TypeAlias = dict[Shape, MutableMapping[Row, int]]


class Fact(NamedTuple):
    """One row of a shape."""

    shape: Shape
    row: Row


def variables_in(terms: Iterable[Term]) -> frozenset[Var]:
    return frozenset(term for term in terms if isinstance(term, Var))


def resolved(term: Term, values: Mapping[Var, Term]) -> Term:
    """What stands for a term, where variables have been replaced by other terms in turn."""
    while isinstance(term, Var) and term in values:
        term = values[term]
    return term


@dataclass(eq=False)
class Atom:
    """A fact with variables: a condition, or a rule's head."""

    shape: Shape
    terms: tuple[Term, ...]
    element: Element | None = None

    def __post_init__(self) -> None:
        self.variables = variables_in(self.terms)


@dataclass(eq=False)
class Call:
    """A condition that is computed, and not looked up.

    `kind` is same, predicate, function or build. The last two end with their result.
    """

    kind: str
    shape: Shape  # of what is built; for an external, its kind is the IRI
    terms: tuple[Term, ...]
    element: Element | None = None
    in_head: bool = False

    def __post_init__(self) -> None:
        self.variables = variables_in(self.terms)


@dataclass(eq=False)
class Or:
    """A condition that holds if one of its branches does."""

    branches: "tuple[Body, ...]"
    variables: frozenset[Var]  # those that it shares with the rest of the rule
    element: Element | None = None


@dataclass(eq=False)
class Not:
    """A condition that holds if its body does not. It binds none of its `variables`."""

    body: "Body"
    variables: frozenset[Var]
    element: Element | None = None


@dataclass(eq=False)
class Aggregate(Not):
    """A condition that gives `bag` the values which its body has, for one binding of `groups`.

    Like a negation it needs all the facts that it looks at, so whatever holds of a Not's place in
    the strata holds of it. A call of AGGREGATES then makes one value of the bag.
    """

    bag: Var = field(kw_only=True)
    groups: tuple[Var, ...] = field(kw_only=True)
    # The bag has the first of these once for each distinct binding of them all.
    counted: tuple[Var, ...] = field(kw_only=True)


Literal: TypeAlias = Atom | Call | Or | Not
Body: TypeAlias = tuple[Literal, ...]
SAME = Shape("same", 2)
# The calls that hold of a bag and its aggregate, each with the name of that.
AGGREGATES = {Shape(OUR_EXTERNALS + name, 2): name for name in names.AGGREGATES}
# A call that holds of a list node and the list of its items, and of anything and itself.
STANDS_FOR = Shape(OUR_EXTERNALS + "stands-for", 2)
ALIKE = Shape(OUR_EXTERNALS + "alike", 2)  # likewise, either way round
# Of a frame, and what is matched with its value. A list in a triple has a node of its own.
MAY_STAND_IN = Shape(OUR_EXTERNALS + "may-stand-in", 4)


class Origin(NamedTuple):
    """A sentence of a document, or else a whole file."""

    file: str
    subject: Subject | None = None
    element: Element | None = None

    def say(
        self, code: str, message: str, hint: str = "", severity: Severity = "error"
    ) -> Diagnostic:
        if self.subject is None or self.element is None:
            return Diagnostic(code, severity, message, self.file, hint=hint)
        return self.subject.locate([Finding(code, message, self.element, hint, severity)])[0]

    def at(self, element: Element | None) -> "Origin":
        return self if element is None else Origin(self.file, self.subject, element)


@dataclass(eq=False)
class Rule:
    """One conclusion of a sentence, with its conditions."""

    head: Atom
    body: Body
    origin: Origin
    is_ours: bool = False  # one of a profile, and not of the user's
    number: int = 0  # its place among all the rules
    is_optional: bool = False  # of the optional rules with one body, at least one has to fire


def leaves(body: Body) -> Iterator[tuple[Atom | Call, bool]]:
    """Each atom and call at any depth, and whether it stands under a negation."""
    pending = [(literal, False) for literal in reversed(body)]
    while pending:
        literal, negated = pending.pop()
        if isinstance(literal, Or):
            pending += [(each, negated) for branch in literal.branches for each in branch]
        elif isinstance(literal, Not):
            pending += [(each, True) for each in literal.body]
        else:
            yield literal, negated


def negations(body: Body) -> Iterator[Not]:
    """The negations of a body, without those that stand inside another."""
    pending = list(body)
    while pending:
        if isinstance(literal := pending.pop(), Not):
            yield literal
        elif isinstance(literal, Or):
            pending += [each for branch in literal.branches for each in branch]


def atoms_in(body: Body) -> Iterator[Atom]:
    return (each for each, _ in leaves(body) if isinstance(each, Atom))


def calls_in(body: Body) -> Iterator[Call]:
    return (each for each, _ in leaves(body) if isinstance(each, Call))


def rewritten(body: Body, change: Callable[[Atom | Call], Body]) -> Body:
    """The body, with what `change` makes of each atom and call. New variables must be local."""
    found: list[Literal] = []
    for literal in body:
        if isinstance(literal, Or):
            branches = tuple([rewritten(each, change) for each in literal.branches])
            found.append(replace(literal, branches=branches))
        elif isinstance(literal, Not):
            found.append(replace(literal, body=rewritten(literal.body, change)))
        else:
            found += change(literal)
    return tuple(found)


def aggregates_in(body: Body) -> Iterator[Aggregate]:
    """At any depth."""
    for negation in negations(body):
        if isinstance(negation, Aggregate):
            yield negation
        yield from aggregates_in(negation.body)


def conjunctions(body: Body) -> Iterator[Body]:
    """The body once for each way through its Ors."""
    choices = (
        [way for branch in each.branches for way in conjunctions(branch)]
        if isinstance(each, Or)
        else [(each,)]
        for each in body
    )
    return (sum(parts, ()) for parts in product(*choices))
