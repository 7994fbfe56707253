"""A query as the parser gives it. A blank node is a variable whose name starts with `_:`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from ..importing.formulas import Const, Var

_T = TypeVar("_T")
DATA = "INSERT DATA"  # the kind of an operation that only states facts
THIS = Var("this")  # in a shape, the focus node


class Path(NamedTuple):
    """`operator` is one of / | ^ * + ? and !."""

    operator: str
    parts: "tuple[Path | Const, ...]"


class Triple(NamedTuple):
    subject: Var | Const
    verb: Var | Const | Path
    object: Var | Const
    at: int


class Fact(NamedTuple):
    """A fact that is no triple. Our own export spells one as a node."""

    predicate: Var | Const
    arguments: tuple[Var | Const, ...]
    at: int


class Call(NamedTuple):
    """`name` is an operator's sign, a keyword in capitals, or an IRI."""

    name: str
    arguments: "tuple[Expression, ...]"
    at: int
    depth: int = 1


class Aggregation(NamedTuple):
    """It has no argument for `*`."""

    name: str
    arguments: "tuple[Expression, ...]"
    is_distinct: bool
    at: int


class Exists(NamedTuple):
    group: "Group"
    at: int


Expression: TypeAlias = Var | Const | Call | Aggregation | Exists


class Group(NamedTuple):
    elements: "Sequence[Element]"


class Union(NamedTuple):
    groups: Sequence[Group]


class Optional(NamedTuple):
    group: Group


class Minus(NamedTuple):
    group: Group
    at: int


class Filter(NamedTuple):
    expression: Expression
    at: int


class Bind(NamedTuple):
    expression: Expression
    variable: Var
    at: int


class Values(NamedTuple):
    """None stands for UNDEF."""

    variables: Sequence[Var]
    rows: Sequence[Sequence[Const | None]]
    at: int


class Select(NamedTuple):
    """A subquery. Its steps come in the order of the fields."""

    where: Group
    keys: Sequence[Var] | None  # None if it makes no groups
    aggregations: Sequence[Bind]
    after: "Sequence[Element]"  # HAVING, a final VALUES, and the columns that are computed
    columns: Sequence[Var]
    is_distinct: bool
    at: int


Element: TypeAlias = (
    Triple | Fact | Group | Union | Optional | Minus | Filter | Bind | Values | Select
)


class Refused(NamedTuple):
    """A construct that has no form in RIF."""

    what: str
    hint: str
    at: int


class Operation(NamedTuple):
    """A query or an update. `kind` is its first keyword. That of a SELECT is its one element."""

    kind: str
    template: Sequence[Triple | Fact]
    where: Group
    at: int
    refused: Sequence[Refused] = ()


_LEAVES = frozenset((Var, Const, str, int, bool, type(None)))


def is_blank(term: object) -> bool:
    return isinstance(term, Var) and term.name.startswith("_:")


def parts_of(node: Any, in_subqueries: bool = True) -> Iterator[Any]:
    """A node and all that it holds, in order. Of a subquery that may be just its columns."""
    pending = [node]
    while pending:
        yield (each := pending.pop())
        if type(each) not in _LEAVES:
            pending += reversed(
                each.columns if type(each) is Select and not in_subqueries else each
            )


def mentioned(node: Any, in_subqueries: bool = False) -> dict[Var, None]:
    """Its variables, in their order."""
    parts = node if type(node) is Triple else parts_of(node, in_subqueries)
    return {each: None for each in parts if type(each) is Var}


def may_bind(element: Element) -> dict[Var, None]:
    """The variables that are in scope after it."""
    if isinstance(element, Filter | Minus):
        return {}
    if isinstance(element, Bind):
        return {element.variable: None}
    if isinstance(element, Optional):
        return may_bind(element.group)
    if isinstance(element, Group | Union):
        return {variable: None for each in element[0] for variable in may_bind(each)}
    return mentioned(element)


def renamed(node: _T, names: Mapping[Var, Var | Const]) -> _T:
    found: Any = node
    if isinstance(node, Var):
        found = names.get(node, node)
    elif isinstance(node, tuple | list) and not isinstance(node, Const):
        found = getattr(node, "_make", type(node))(renamed(each, names) for each in node)
    return found  # type: ignore[no-any-return]
