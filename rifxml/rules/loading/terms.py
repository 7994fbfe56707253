"""Turn the terms of a document into numbers, variables and calls."""

from collections.abc import Callable, Iterator
from functools import cached_property

from ...diagnostics import CannotDecide, RifError
from ...diagnostics.limits import MAX_BAG_MEMBERS
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...logic.values import Value, constant_in
from ...standard import names as tags
from ...standard.built_ins import OF_THE_PRESENT, built_ins, hint_of_xpath
from ...standard.names import Element, local_name
from ..form import (
    CONS,
    OUR_EXTERNALS,
    OURS,
    Call,
    Literal,
    Origin,
    Shape,
    Term,
    Var,
)
from ..knowledge import Knowledge, Sorted
from ..term_shapes import FRAME_TERM, bags

_UNSUPPORTED = {
    "Do": "an action block of a production rule",
    "INeg": "the Not of a production rule",
    "Remote": "a query to a module",
    **dict.fromkeys(tags.AGGREGATES, "an aggregate"),
}
_FIRST_ORDER = (
    "And",
    "Or",
    "Forall",
    "Exists",
    "Implies",
    "Neg",
    "Naf",
    "External",
    "Var",
    "Equal",
)


class TermTranslator:
    """Translates the terms of one document."""

    def __init__(
        self,
        knowledge: Knowledge,
        subject: Subject,
        document: int,
        renamed: Callable[[Value], Value],
    ) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.subject, self.document, self.renamed = subject, document, renamed
        self.origin = Origin(subject.parsed.source.name, subject)
        self.variables: dict[Element, Var] = {}
        self.constants: dict[tuple[str, str], int] = {}
        self.in_head = False
        self.bare_calls: set[Element] = set()  # atoms that are read as if in External

    def refuse(self, element: Element, what: str, hint: str = "") -> RifError:
        message = f"{what} is not supported in {self.knowledge.purpose}"
        return CannotDecide([self.origin.at(element).say("cannot-decide", message, hint)])

    def require_logic_rules(self, element: Element, what: str) -> None:
        """Refuse what needs the rules that loading adds, or a semantics, where there are none."""
        if self.knowledge.purpose != "reasoning":
            raise self.refuse(element, what)
        self.knowledge.is_first_order = True

    def unsupported(self, element: Element, where: str) -> RifError:
        name = local_name(element)
        what = _UNSUPPORTED.get(name, f"{name} {where}")
        is_first_order = name in _FIRST_ORDER and where not in ("as a term", "in a question")
        hint = "--semantics classical takes any first-order formula" * is_first_order
        return self.refuse(element, what if name in what else f"{name}, {what},", hint)

    def uniterm(self, element: Element, to: list[Literal]) -> tuple[Shape, tuple[Term, ...]]:
        operator = self.operator(element[0][0], to)
        names, arguments = self.arguments(element, to)
        return self.bounded(Shape("atom", len(arguments) + 1, names), element), (
            operator,
            *arguments,
        )

    def bounded(self, shape: Shape, element: Element) -> Shape:
        if (shape.names or shape.kind == FRAME_TERM) and sum(
            map(len, bags(shape))
        ) > MAX_BAG_MEMBERS:
            what = f"a term with more than the limit of {MAX_BAG_MEMBERS} parts that have no order"
            raise self.refuse(element, what)
        return shape

    def operator(self, element: Element, to: list[Literal]) -> Term:
        if isinstance(term := self.term(element, to), int):
            self.knowledge.operators.add(term)
        return term

    def named(self, call: Element) -> tuple[tuple[str, ...], list[Element]]:
        """A call's arguments, after their names if they have any."""
        if len(call) > 1 and call[1].tag == tags.ARGS:
            return (), call[1][:]
        slots = sorted(call[1:], key=lambda slot: slot[0].text or "")
        return tuple(name.text or "" for name, _ in slots), [value for _, value in slots]

    def arguments(
        self, call: Element, to: list[Literal]
    ) -> tuple[tuple[str, ...], tuple[Term, ...]]:
        names, elements = self.named(call)
        return names, tuple([self.term(each, to) for each in elements])

    def require_known(self, external: Element, call: Element) -> None:
        name = operator_iri(call)
        is_private = self.document == OURS and name.startswith(OUR_EXTERNALS)
        if not (is_private or name in self.knowledge.externals or name in built_ins()):
            shown = self.subject.show(call[0][0] if name else call)
            hint = "it is no standard built-in; a Python caller can supply it, in externals="
            hint += " under its whole IRI" * bool(self.knowledge.externals)
            if call.tag == tags.CONST and call.text in built_ins():
                hint = f"a call has brackets, even with no arguments: External({shown}())"
            raise self.refuse(external, f"the external {shown}", hint_of_xpath(name) or hint)
        if name in OF_THE_PRESENT and self.knowledge.now is None:
            shown = self.subject.show(call[0][0])
            raise self.refuse(external, f"{shown}, whose value differs from run to run,")

    def external(self, element: Element, to: list[Literal]) -> tuple[Shape, tuple[Term, ...]]:
        self.require_known(element, call := element[0][0])
        names, arguments = self.arguments(call, to)
        if len(set(names)) < len(names):
            raise self.refuse(call, "an external that names one argument twice")
        return Shape(operator_iri(call), len(arguments), names), arguments

    def term(self, element: Element, to: list[Literal]) -> Term:
        tag = element.tag
        if tag == tags.VAR:
            return self.variable(element)
        if tag == tags.CONST:
            return self.constant(element)
        if element.get("type") is not None:
            raise self.refuse(element, "a sorted term")
        if tag == tags.EXPR and self.is_constant(element):
            return self.term(element[0][0], to)
        if tag == tags.EXPR:
            return self.built(*self.uniterm(element, to), element, to)
        if tag == tags.LIST:
            items = [self.term(item, to) for role in element for item in role]
            rest = items.pop() if len(element) > 1 else self.numbering.nil
            for item in reversed(items):
                rest = self.built(CONS, (item, rest), element, to)
            return rest
        if tag == tags.EXTERNAL:
            shape, arguments = self.external(element, to)
            to.append(Call("function", shape, (*arguments, result := Var()), element, self.in_head))
            return result
        if tag == tags.FRAME or tag in tags.OPERATORS:
            parts = tuple([self.term(each, to) for role in element for each in role])
            shape = Shape(tags.OPERATORS.get(tag, FRAME_TERM), len(parts))
            return self.built(self.bounded(shape, element), parts, element, to)
        raise self.unsupported(element, "as a term")

    def is_constant(self, call: Element) -> bool:
        """The draft on conditions identifies c() with c."""
        return len(call) == 1 and self.subject.parsed.edition == "conditions"

    def built(
        self, shape: Shape, parts: tuple[Term, ...], element: Element, to: list[Literal]
    ) -> Term:
        if len(ground := tuple(each for each in parts if isinstance(each, int))) == len(parts):
            return self.numbering.node(shape, ground)
        to.append(Call("build", shape, (*parts, result := Var()), element, self.in_head))
        return result

    def variable(self, element: Element) -> Var:
        declaration = self.subject.variables.declaration[element]
        if declaration not in self.variables:
            self.variables[declaration] = Var(declaration.text or "?", declaration)
        return self.variables[declaration]

    @cached_property
    def written_sorts(self) -> dict[Element, frozenset[str]]:
        """Those that stand at any occurrence of each variable."""
        found: dict[Element, frozenset[str]] = {}
        for variable, declaration in self.subject.variables.declaration.items():
            if (sort := variable.get("type")) is not None:
                found[declaration] = found.get(declaration, frozenset()) | {sort}
        return found

    def sorts_of(self, declaration: Element) -> Sorted:
        return Sorted(declaration.text or "", self.written_sorts.get(declaration, frozenset()))

    def sort_test(self, variable: Var) -> Call | None:
        """The call that keeps a variable to its signature or sorts, if it has any."""
        if variable.element is None:
            return None
        own = self.sorts_of(variable.element)
        if not own.written and all(
            e.of_variable(own.name) == {"term"} for e in self.knowledge.declared
        ):
            return None
        if self.knowledge.purpose != "reasoning":
            raise self.refuse(variable.element, f"the sort of ?{variable.name}")
        shape = Shape(OUR_EXTERNALS + "has-sorts", 1, (own.name, *sorted(own.written)))
        self.knowledge.sorts[shape] = own
        return Call("predicate", shape, (variable,), variable.element)

    def constant(self, element: Element) -> int:
        if (key := (element.get("type", ""), element.text or "")) not in self.constants:
            value = self.renamed(constant_in(self.knowledge.spaces, *key, self.document))
            self.constants[key] = self.knowledge.constant(value, key[0])
        return self.constants[key]


def conjuncts(sentence: Element) -> Iterator[Element]:
    pending = [sentence]
    while pending:
        if (part := pending.pop()).tag == tags.AND:
            pending += [role[0] for role in reversed(part)]
        else:
            yield part


def is_ground(element: Element) -> bool:
    """Whether there is nothing in it to bind or to compute."""
    return next(element.iter(tags.VAR, tags.EXTERNAL), None) is None


def is_ours(value: Value) -> bool:
    """Whether a constant is a profile's own, and so is never shown."""
    return value.kind == "symbol" and value[3] == OURS
