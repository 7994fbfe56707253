"""Each term is well-formed by the dialect's signatures, and each atomic formula is `atomic`."""

from collections.abc import Iterator, Sequence

from ...diagnostics import Finding, listing
from ...dialects.arrows import Arrow
from ...dialects.signatures import ATOMIC, TERM, Signatures
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...standard.built_ins import standard_built_ins
from ...standard.names import (
    ARGS,
    ATOM,
    CONST,
    DECLARE,
    EXPR,
    EXTERNAL,
    FRAME,
    IRI,
    LIST,
    OPERATORS,
    VAR,
    Element,
    local_name,
)

Names = frozenset[str]

_OPERATORS = OPERATORS | {FRAME: "->"}
_TERMS = (CONST, VAR, ATOM, EXPR, EXTERNAL, LIST, *_OPERATORS)


class _IllFormed(Exception):
    """The innermost term that has no signature. Those around it are not reported too."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def well_formed_terms(subject: Subject, signatures: Signatures) -> Iterator[Finding]:
    typing = _Typing(subject, signatures)
    for sentence in subject.sentences():
        typing.formula(sentence)
    yield from typing.findings


class _Typing:
    def __init__(self, subject: Subject, signatures: Signatures) -> None:
        self.subject, self.declared = subject, signatures
        self.findings: list[Finding] = []
        # The sorts that are written at any occurrence of each variable.
        self.sorts: dict[Element, set[str]] = {}
        for variable, declaration in subject.variables.declaration.items():
            if (sort := variable.get("type")) is not None:
                self.sorts.setdefault(declaration, set()).add(sort)

    def formula(self, element: Element) -> None:
        try:
            if element.tag not in _TERMS:
                self.inside(element)
            elif not self.fits(names := self.term(element), ATOMIC):
                raise self.fault(element, f"is no formula: it has {_said(names)}, and not atomic")
        except _IllFormed as error:
            self.findings.append(error.finding)

    def inside(self, element: Element) -> None:
        for child in element:
            name = local_name(child)
            if name in ("termula", "internal", "target", "actionVar"):
                for each in child:
                    self.term(each)
            elif name == "actions":
                for action in child:
                    self.inside(action)
            elif child.tag != DECLARE:
                self.formula(child[0])

    def fault(self, element: Element, reason: str, hint: str = "") -> _IllFormed:
        message = f"{self.subject.show(element)} {reason}"
        return _IllFormed(Finding("ill-formed-term", message, element, hint))

    def fits(self, names: Names, wanted: str) -> bool:
        return any(wanted in self.declared.above[name] for name in names)

    def term(self, element: Element) -> Names:
        tag = element.tag
        if tag == CONST:
            return self.declared.of_constant(element.get("type", ""), element.text or "")
        if tag == VAR:
            return self.variable(element)
        if tag in (ATOM, EXPR):
            return self.call(element)
        if tag in _OPERATORS:
            return self.relation(element)
        if tag == EXTERNAL:
            return self.term(element[0][0])
        if tag == LIST:
            for role in element:
                for item in role:
                    self.term(item)
        else:
            self.inside(element)
        return frozenset({TERM})

    def variable(self, element: Element) -> Names:
        if (sort := element.get("type")) is not None:
            self.sort(element, sort)
        sorts = self.sorts.get(self.subject.variables.declaration[element], ())
        names = self.declared.of_variable(element.text or "", sorts)
        if len(names) > 1 and self.subject.parsed.edition != "conditions":
            hint = "only edition conditions lets a variable have several"
            raise self.fault(element, f"has {_said(names)}, and must have exactly one", hint)
        return names

    def sort(self, element: Element, sort: str) -> Names:
        if not (names := self.declared.of_space(sort)):
            raise self.fault(element, f"has the sort {sort}, which the dialect does not declare")
        return names

    def call(self, element: Element) -> Names:
        operator, roles = self.term(element[0][0]), element[1:]
        if roles and roles[0].tag == ARGS:
            arguments = [("", self.term(each)) for each in roles[0]]
        else:
            arguments = [(slot[0].text or " ", self.term(slot[1])) for slot in roles]
        arrows = [arrow for name in operator for arrow in self.declared.arrows[name]]
        names = self.results(arrows, arguments) | self.of_built_in(element)
        if not roles and self.subject.parsed.edition == "conditions":
            # That draft identifies c() with c.
            names |= {name for name in operator if not self.declared.arrows[name]}
        if not names:
            raise self.mismatch(element, self.subject.show(element[0][0]), arrows, arguments)
        sort = element.get("type")
        if sort is not None and not any(self.fits(names, s) for s in self.sort(element, sort)):
            raise self.fault(element, f"has {_said(names)}, and not the sort {sort}")
        return names

    def of_built_in(self, call: Element) -> Names:
        """Unless the dialect gives it signatures, a built-in takes any well-formed terms."""
        name, declared = operator_iri(call), self.declared
        is_assigned = name in declared.built_ins or (IRI, name) in declared.constants
        if (
            is_assigned
            or name not in standard_built_ins()
            or call not in self.subject.external_calls
        ):
            return frozenset()
        # A cast has the name of its datatype.
        return declared.of_space(name) | {
            TERM if standard_built_ins()[name].role == "function" else ATOMIC
        }

    def relation(self, element: Element) -> Names:
        operator = _OPERATORS[str(element.tag)]
        first = self.term(element[0][0])
        if element.tag == FRAME:
            rows = [[first, *map(self.term, slot)] for slot in element[1:]]
        else:
            rows = [[first, self.term(element[1][0])]]
        if operator not in self.declared.arrows:
            # A dialect that says nothing of an operator lets it join any well-formed terms.
            return frozenset({ATOMIC})
        arrows = list(self.declared.arrows[operator])
        names = frozenset(arrow.result for arrow in arrows)
        for row in rows:
            arguments = [("", each) for each in row]
            if not (names := names & self.results(arrows, arguments)):
                raise self.mismatch(element, operator, arrows, arguments)
        return names

    def results(self, arrows: Sequence[Arrow], arguments: list[tuple[str, Names]]) -> Names:
        above = self.declared.above
        given = [(key, set().union(*(above[n] for n in names))) for key, names in arguments]
        return frozenset(arrow.result for arrow in arrows if arrow.takes(given))

    def mismatch(
        self, element: Element, who: str, arrows: list[Arrow], arguments: list[tuple[str, Names]]
    ) -> _IllFormed:
        parts = [f"{key}->" * bool(key) + "|".join(sorted(names)) for key, names in arguments[:12]]
        reason = f"is ill-formed: {who} has no arrow expression for ({' '.join(parts)})"
        has = listing(map(str, sorted(set(arrows))), "and") if arrows else "none"
        return self.fault(element, reason, f"it has {has}")


def _said(names: Names) -> str:
    return "the signature " + listing(sorted(names), "and") if names else "no signature"
