"""What an aggregate's place in its sentence decides: its groups, and what having no value means."""

from collections.abc import Collection, Iterable, Iterator
from enum import Enum, auto

from ..logic.aggregates import free_in
from ..logic.calls import operator_iri
from ..logic.variables import AGGREGATE_TAGS, Variables
from ..standard import names as tags
from ..standard.names import PRED, Element, local_name

_FACTS = (tags.ATOM, tags.FRAME, tags.MEMBER, tags.SUBCLASS)
# For a built-in that binds: the places of the argument that it needs, and of the one it binds.
_BINDS = {PRED + "list-contains": [(0, 1)], PRED + "iri-string": [(0, 1), (1, 0)]}


class Place(Enum):
    CONDITION = auto()
    CONCLUSION = auto()  # a fact that a rule or a Group states
    DEMAND = auto()  # any other part of what they state


def holder_of(atomic: Element) -> Element:
    """The formula that fails with an aggregate of this one. A Neg of a fact is a fact itself."""
    outer = _outer(atomic)
    is_denied = outer is not None and local_name(outer) == "Neg" and atomic.tag in _FACTS
    return outer if is_denied and outer is not None else atomic


def place_of(holder: Element) -> Place:
    is_plain, is_rule = holder.tag not in (tags.EQUAL, tags.EXTERNAL), False
    for role in list(holder.iterancestors())[::2]:
        outer = role.getparent()
        assert outer is not None
        if local_name(role) in ("then", "sentence"):
            is_rule = True
        elif outer.tag in (tags.OR, tags.EXISTS):
            is_plain = False
        elif outer.tag not in (tags.AND, tags.FORALL):
            return Place.CONDITION
        if local_name(role) == "sentence":
            break
    # A bare formula is a question, unless it has the form of a fact for all.
    if not is_rule and not (is_plain and holder.getroottree().getroot().tag == tags.FORALL):
        return Place.CONDITION
    return Place.CONCLUSION if is_plain else Place.DEMAND


class Context:
    """The conditions around an aggregate, which may bind its grouping variables."""

    def __init__(self, aggregate: Element, variables: Variables) -> None:
        self.aggregate, self.variables = aggregate, variables

    def bound(self, holder: Element, given: Collection[Element]) -> set[Element]:
        conditions = [holder] * (place_of(holder) is Place.CONDITION)
        known, is_nested, inner = set(given), False, holder
        while (outer := _outer(inner)) is not None and outer.tag != tags.GROUP:
            beside: list[Element] = []
            if outer.tag == tags.AND and place_of(outer) is Place.CONDITION:
                beside = [role[0] for role in outer if role[0] is not inner]
                conditions += beside
            elif outer.tag == tags.IMPLIES:
                beside = [role[0] for role in outer if role[0] is not inner]
                conditions += beside * (outer[0][0] is not inner)
            elif outer.tag in AGGREGATE_TAGS:
                known.update(free_in(outer, self.variables))
                is_nested = True
            elif outer.tag in tags.NEGATIONS or (outer.tag == tags.OR and len(outer) > 1):
                is_nested = True
            # An aggregate further out has its groups before this one is asked.
            for each in beside if is_nested else ():
                known.update(v for a in _aggregates(each) for v in free_in(a, self.variables))
            inner = outer
        return self.closure(conditions, known)

    def closure(self, conditions: Iterable[Element], known: set[Element]) -> set[Element]:
        conditions, known, size = list(conditions), set(known), -1
        while size != len(known):
            size = len(known)
            for each in conditions:
                known |= self.gives(each, known)
        return known

    def gives(self, formula: Element, known: set[Element]) -> set[Element]:
        tag, ways = formula.tag, []
        if tag in _FACTS:
            return self.matched(formula)
        if tag == tags.AND:
            return self.closure((role[0] for role in formula), known)
        if tag == tags.OR and len(formula):
            return set.intersection(*(self.closure([role[0]], known) for role in formula))
        if tag == tags.EXISTS or (tag in tags.NEGATIONS and holder_of(formula[0][0]) is formula):
            return self.gives(formula[-1][0], known)
        if tag == tags.EQUAL:
            ways = [(formula[0][0], formula[1][0]), (formula[1][0], formula[0][0])]
        elif tag == tags.EXTERNAL and len(given := formula[0][0].findall(tags.ARGS + "/*")) == 2:
            ways = [(given[a], given[b]) for a, b in _BINDS.get(operator_iri(formula[0][0]), ())]
        ready = (target for source, target in ways if self.is_known(source, known))
        return set().union(*map(self.matched, ready))

    def matched(self, term: Element) -> set[Element]:
        """The variables that get their values when a term is matched."""
        if term.tag == tags.VAR:
            return {self.variables.declaration[term]}
        is_computed = term.tag == tags.EXTERNAL or term.tag in AGGREGATE_TAGS
        return set() if is_computed else set().union(*map(self.matched, term))

    def is_known(self, term: Element, known: set[Element]) -> bool:
        if term.tag in AGGREGATE_TAGS:
            return term is not self.aggregate
        if term.tag == tags.VAR:
            return self.variables.declaration[term] in known
        return all(self.is_known(each, known) for each in term)


def _outer(element: Element) -> Element | None:
    role = element.getparent()
    return None if role is None else role.getparent()


def _aggregates(element: Element) -> Iterator[Element]:
    """Those of a conjunction itself: under no Or, negation or other aggregate."""
    if element.tag in AGGREGATE_TAGS:
        yield element
    elif element.tag not in tags.NEGATIONS and not (element.tag == tags.OR and len(element) > 1):
        for child in element:
            yield from _aggregates(child)
