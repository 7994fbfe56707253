"""Make a call on numbered values."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from ..diagnostics import CannotDecide, RifError
from ..logic.aggregates import Misfit, aggregated
from ..logic.numerals import EXACT, TooLarge, bounded
from ..logic.operations import operation, takes_list, works_on_lists
from ..logic.operations.differences import TELL_APART, doubtful_pair
from ..logic.supplied import SuppliedFailure
from ..logic.values import Value, canonical, in_datatype, of, symbol
from ..standard import iri
from ..standard.built_ins import OF_THE_PRESENT, ON_RDF_TERMS
from ..standard.names import FUNC, IRI, LOCAL, PRED
from .binding_order import is_forward
from .form import (
    AGGREGATES,
    ALIKE,
    MAY_STAND_IN,
    OUR_EXTERNALS,
    OURS,
    STANDS_FOR,
    Call,
    Origin,
    Row,
    Shape,
)
from .list_node_calls import ListNodeCalls
from .numbering import Node, Numbering, is_external
from .profile_calls import DATATYPES, TESTS
from .term_values import number_of, value_of

# Calls an external of the caller's: its IRI, whether it is a predicate, names and values.
# An action is neither a predicate nor a function.
Supplier: TypeAlias = Callable[[str, bool | None, tuple[str, ...], list[Value]], Any]


class Trouble(Enum):
    """What can go wrong in a call, short of an error in the caller's own function."""

    FAILURE = auto()  # it has solutions, which cannot be had
    MISFIT = auto()  # its arguments are outside its domain
    DATE_AS_TIME = auto()
    TELLS_APART = auto()  # it took two terms for different, which an equality could undo


class Incident(NamedTuple):
    """The inputs on which a call had trouble, and their places among its terms."""

    places: tuple[int, ...]
    given: Row


class Unsolved(Exception):
    """A call has solutions that cannot be listed."""


class Failed(Exception):
    """A function of the caller's has failed in this call. That ends the run."""

    def __init__(self, call: Call, failure: SuppliedFailure) -> None:
        self.call, self.failure = call, failure


def failure_of(error: Exception, call: Call, origin: Origin) -> RifError:
    at = origin.at(call.element)
    if isinstance(error, SuppliedFailure):
        return RifError([at.say("cannot-evaluate", f"the external <{call.shape.kind}> {error}")])
    return CannotDecide([at.say("cannot-decide", f"this call cannot be made: {error}")])


class Computer:
    """Makes calls, and keeps a record of those that had trouble."""

    def __init__(
        self,
        numbering: Numbering,
        supplied: frozenset[str],
        supplier: Supplier,
        now: Value | None = None,
    ) -> None:
        self.has_sorts: Callable[[Shape, int], bool] | None = None
        self.numbering, self.supplied, self.supplier = numbering, supplied, supplier
        self.now = now
        self.supplied_results: dict[tuple[Shape, bool, Row], Any] = {}
        self.constants: dict[int, Value] = {}
        self.list_nodes = ListNodeCalls(numbering)
        # Each with the exception that tells its cause, if it has one.
        self.incidents: dict[tuple[Call, Trouble], dict[Incident, Exception | None]] = {}

    @property
    def stranger(self) -> int:
        """It stands for all the values that nothing mentions."""
        return self.numbering.constant(symbol(LOCAL, "anything", OURS))

    def note(
        self, call: Call, trouble: Trouble, incident: Incident, cause: Exception | None = None
    ) -> None:
        self.incidents.setdefault((call, trouble), {})[incident] = cause

    def solutions(self, call: Call, places: tuple[int, ...], given: Row) -> list[Row]:
        """Each row of all the call's terms that has the given values in these places."""
        try:
            return self.solve(call, places, given)
        except (TooLarge, Unsolved) as error:
            self.note(call, Trouble.FAILURE, Incident(places, given), error.with_traceback(None))
            return []
        except SuppliedFailure as failure:
            raise Failed(call, failure) from None

    def solve(self, call: Call, places: tuple[int, ...], given: Row) -> list[Row]:
        shape = call.shape
        if call.kind == "same":
            return [(given[0], given[0])] if given[0] == given[-1] else []
        if self.numbering.parents and shape.kind in ON_RDF_TERMS.difference(self.supplied):
            self.require_one_reading(call, given[0])
        if call.kind == "predicate":
            return list(self.predicate(call, places, given))
        if not is_forward(call, places):
            if call.kind == "build":
                return [(*parts, given[0]) for parts in self.numbering.nodes_of(given[0], shape)]
            return self.inverse(shape, places, given)
        result = None if call.kind == "build" else self.function(Node(shape, given))
        if result is None:
            # A function has some value everywhere, though the standard does not say which.
            result = self.numbering.node(shape, given)
            if is_external(self.numbering.entries[result]):
                self.note(call, Trouble.MISFIT, Incident(places, given))
        elif self.tells_apart(shape.kind, given):
            self.note(call, Trouble.TELLS_APART, Incident(places, given))
        return [(*given, result)]

    def require_one_reading(self, call: Call, term: int) -> None:
        """A built-in that looks at how a term is written has no one result for equal terms."""
        entries, compute = self.numbering.entries, operation(call.shape.kind)
        members = (entries[each] for each in self.numbering.members(term))
        names = [each for each in members if isinstance(each, Value)]
        if compute and len({compute(canonical(each)) for each in names}) > 1:
            raise Unsolved("its argument is equal to another term, for which the result differs")

    def tells_apart(self, name: str, given: Row) -> bool:
        is_comparing = name in TELL_APART and name not in self.supplied
        return is_comparing and doubtful_pair(name, self.for_lists(name, given)) is not None

    def function(self, call: Node) -> int | None:
        result = self.apply(call.shape, call.parts, is_predicate=False)
        return None if result is None else self.number(result)

    def apply(self, shape: Shape, arguments: Row, is_predicate: bool) -> Any:
        entries = self.numbering.entries
        if any(is_external(entries[each]) for each in arguments):
            return None
        if shape.kind not in self.supplied:
            compute = operation(shape.kind)
            assert compute is not None  # an action is refused by the checks
            if shape.kind in OF_THE_PRESENT:
                assert self.now is not None  # without one, the loader refuses the call
                return compute(self.now)
            if works_on_lists(shape.kind):
                return compute(*self.for_lists(shape.kind, arguments))
            return compute(*map(self.value, arguments))
        if (key := (shape, is_predicate, arguments)) not in self.supplied_results:
            values = list(map(self.whole, arguments))
            self.supplied_results[key] = self.supplier(
                shape.kind, is_predicate, shape.names, values
            )
        if isinstance(result := self.supplied_results[key], SuppliedFailure):
            raise result
        return result

    def for_lists(self, name: str, arguments: Row) -> list[Value]:
        """The arguments of a built-in on lists. Items are only copied, and keep their spelling."""
        numbers = enumerate(arguments)
        return [
            self.spelt(self.numbering.as_list(n) if takes_list(name, i) else n) for i, n in numbers
        ]

    def predicate(self, call: Call, places: tuple[int, ...], given: Row) -> Iterator[Row]:
        name, numbering = call.shape.kind, self.numbering
        if call.shape in AGGREGATES:
            yield from self.aggregates(call, places, given)
        elif self.has_sorts and name == OUR_EXTERNALS + "has-sorts":
            yield from [given] * self.has_sorts(call.shape, given[0])
        elif call.shape in (STANDS_FOR, ALIKE, MAY_STAND_IN):
            yield from self.list_nodes.solutions(call.shape, places, given)
        elif name.startswith(OUR_EXTERNALS) and name not in self.supplied:
            yield from self.ours(name.removeprefix(OUR_EXTERNALS), given, len(call.terms))
        elif name == PRED + "iri-string":
            yield from self.iri_strings(call, places, given)
        elif name == PRED + "list-contains" and len(given) == 1:
            yield from ((given[0], item) for item in numbering.items(given[0]) or ())
        elif holds := self.apply(call.shape, given, is_predicate=True):
            yield given
        elif holds is None:
            self.note(call, Trouble.MISFIT, Incident(places, given))
        elif name == PRED + "is-literal-dateTime" and self.value(given[0]).kind == "date":
            self.note(call, Trouble.DATE_AS_TIME, Incident(places, given))

    def aggregates(self, call: Call, places: tuple[int, ...], given: Row) -> Iterator[Row]:
        numbering, function = self.numbering, AGGREGATES[call.shape]
        members = numbering.entries[given[0]][1]
        values = {n: value_of(numbering, n, True, canonical) for n in set(members)}
        try:
            result = aggregated(function, [values[number] for number in members])
        except Misfit as misfit:
            self.note(call, Trouble.MISFIT, Incident(places, given), misfit.with_traceback(None))
            return
        if result is None:
            return
        # A member that is the result, or one of its items, stays the term that it was.
        numbers = {value: numbering.neutral(number) for number, value in values.items()}
        if function in ("Set", "Bag"):
            number = numbering.list_of(numbers[item] for item in result[1:])
        else:
            number = numbers[result] if function in ("Min", "Max") else self.number(result)
        if given[1:] in ((), (number,)):
            yield given[0], number

    def iri_strings(self, call: Call, places: tuple[int, ...], given: Row) -> Iterator[Row]:
        """Equal IRIs have each other's strings."""
        numbering = self.numbering
        if places == (1,):
            text = self.value(given[0])
            if text.kind == "string" and iri.absolute_fault(text.native):
                self.note(call, Trouble.MISFIT, Incident(places, given))
            if text.kind == "string" and iri.fault(text.native) is None:
                yield numbering.constant(symbol(IRI, text.native)), given[0]
            return
        for member in numbering.members(given[0]):
            if isinstance(name := numbering.entries[member], Value) and name.space == IRI:
                if places == (0,):
                    yield given[0], numbering.constant(of(name.text))
                elif self.value(given[1]) == of(name.text):
                    yield given

    def inverse(self, shape: Shape, places: tuple[int, ...], given: Row) -> list[Row]:
        """The missing operand of a sum or difference. Only decimals have exactly one."""
        operand, result = map(self.value, given)
        members = (self.numbering.entries[each] for each in self.numbering.members(given[1]))
        if result.kind in ("double", "float") or any(map(is_external, members)):
            raise Unsolved("it would have to be solved for an argument, which only decimals allow")
        if not operand.kind == result.kind == "decimal":
            return []
        if shape.kind == FUNC + "numeric-add":
            missing = EXACT.subtract(result.native, operand.native)
        elif places[0] == 0:
            missing = EXACT.subtract(operand.native, result.native)
        else:
            missing = EXACT.add(result.native, operand.native)
        number = self.numbering.constant(of(bounded(missing)))
        return [(given[0], number, given[1]) if places[0] == 0 else (number, *given)]

    def ours(self, name: str, given: Row, size: int) -> Iterator[Row]:
        """The externals of the profiles."""
        values = list(map(self.value, given))
        if len(given) < size:
            for datatype in DATATYPES:
                if not given or in_datatype(values[0], datatype):
                    yield *given, self.numbering.constant(symbol(IRI, datatype))
        elif given[0] != given[-1] if name == "differ" else TESTS[name](*values):
            yield given

    def value(self, number: int) -> Value:
        """What a built-in sees of a number. No result can depend on a spelling."""
        if (value := self.constants.get(number)) is None:
            value = value_of(self.numbering, number, spelling=canonical)
            if value.space:
                self.constants[number] = value
        return value

    def spelt(self, number: int) -> Value:
        return value_of(self.numbering, number)

    def whole(self, number: int) -> Value:
        """What a function of the caller's sees of a number."""
        return value_of(self.numbering, self.numbering.as_list(number), True, canonical)

    def number(self, value: Value) -> int:
        return number_of(self.numbering, value)
