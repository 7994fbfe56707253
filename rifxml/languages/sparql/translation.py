"""Translate one query: its pattern becomes the conditions, and its template the conclusions."""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from ...diagnostics import clip
from ..importing.connectives import both, conjuncts, is_false
from ..importing.draft import Draft, no_form
from ..importing.formulas import Const, Node, Term, Var, frame, free_variables
from ..importing.helpers import Helpers
from ..importing.own_guards import add_rule
from ..importing.rdf_terms import RESOURCES, is_a, kind_of
from .branches import Branch, Demand
from .expressions import Declared, check
from .own_exports import decoded
from .paths import with_ways_of_no_step
from .patterns import Patterns
from .spelling import note_spelling
from .syntax import (
    DATA,
    Aggregation,
    Bind,
    Call,
    Fact,
    Filter,
    Group,
    Operation,
    Path,
    Triple,
    is_blank,
    mentioned,
    parts_of,
    renamed,
)

_COMPUTED = (
    *(f"http://jena.{each}/" for each in ("apache.org/ARQ", "hpl.hp.com/ARQ")),
    *(f"http://www.w3.org/2000/10/swap/{each}#" for each in ("math", "string", "list")),
    "http://jena.apache.org/text#",
    "http://spinrdf.org/spif#",
    "http://www.bigdata.com/",
)


class Setting(NamedTuple):
    """What surrounds a query. `start` gives $this its values, in a shape."""

    helpers: Helpers
    base: str = ""
    declared: Callable[[str], Declared | None] = lambda _: None
    start: Branch | None = None


def could_conclude(operation: Operation) -> list[Node] | None:
    """For one that is refused. None stands for anything."""
    is_whole = all(isinstance(each, Triple) for each in operation.template)
    is_in_a_graph = any(each.what == "GRAPH" for each in operation.refused)
    return list(map(_statement, operation.template)) if is_whole and not is_in_a_graph else None


def checked(operation: Operation, declared: Callable[[str], Declared | None]) -> None:
    for each in operation.refused:
        raise no_form(*each)
    for part in parts_of(operation.where):
        if isinstance(part, Call | Aggregation):
            check(part, declared)
        elif isinstance(part, Triple):
            keys = (each.text for each in parts_of(part.verb) if isinstance(each, Const))
            for key in (each for each in keys if each.startswith(_COMPUTED)):
                hint = "some engines compute it, and SPARQL itself would look for such a triple"
                raise no_form(f"the property function <{clip(key, 120)}>", hint, part.at)


def with_named_blanks(draft: Draft, where: Group) -> Group:
    """In a pattern, a blank node is a variable."""
    blanks = (each for each in mentioned(where, in_subqueries=True) if is_blank(each))
    names = {each: draft.fresh(_word(each)) for each in blanks}
    draft.unnamed.update(names.values())
    return renamed(where, names) if names else where


class Translation:
    """With `guards`, no triple is concluded that RDF cannot hold.

    That takes tests which most rules can do without. So otherwise such triples are only noted.
    """

    def __init__(self, draft: Draft, setting: Setting, guards: bool) -> None:
        self.draft, self.setting, self.guards = draft, setting, guards
        self.doubtful: list[Node] = []
        helpers, base, declared, start = setting
        self.patterns = Patterns(draft, helpers, base, declared, start is not None)

    def add(self, operation: Operation) -> None:
        draft = self.draft
        operation = _with_bnodes_in_the_template(decoded(operation))
        checked(operation, self.setting.declared)
        draft.reserve(each for each in mentioned(operation[1:3]) if not is_blank(each))
        self.start = self.setting.start or Branch()
        self.where = with_named_blanks(draft, operation.where)
        note_spelling(draft, self.where)
        blanks = [each for each in mentioned(operation.template) if is_blank(each)]
        if operation.kind == DATA:
            names = {each: self.setting.helpers.new_name(_word(each)) for each in blanks}
            facts = list(map(_statement, renamed(operation.template, names)))
            for head in (each for each, _ in self.legal(facts, Branch()) if each):
                draft.add(head, [])
        else:
            new = {each: draft.fresh(_word(each)) for each in blanks}
            self.add_rules(renamed(operation.template, new), list(new.values()))
        if len(draft.clauses) > 1:
            # One of its cases may stop another.
            draft.own_guards.clear()

    def add_rules(self, template: Sequence[Triple | Fact], new: list[Var]) -> None:
        """A triple is concluded where its own variables are bound. A new node joins triples."""
        parts: dict[object, list[Node]] = {}
        statements, is_new = list(dict.fromkeys(map(_statement, template))), set(new).intersection
        for each in statements:
            variables = frozenset(free_variables([each]))
            parts.setdefault(None if is_new(variables) else variables, []).append(each)
        rules: dict[tuple[Node, ...], list[Node]] = {}
        names = set(self.draft.names)
        for key, heads in parts.items():
            # With the same helping variables, like conditions are seen to be alike.
            self.draft.names = set(names)
            for head, body in self.cases(heads, new, counts=key is None):
                if key is None:
                    self.add_rule(head, body, new, len(statements))
                else:
                    rules.setdefault(body, []).extend(head)
        for body, head in rules.items():
            head.sort(key=statements.index)
            self.add_rule(head, body, [], len(statements))

    def cases(
        self, heads: list[Node], new: list[Var], counts: bool
    ) -> list[tuple[list[Node], tuple[Node, ...]]]:
        """The conclusions and the conditions of each."""
        own = [frozenset(free_variables([each])).difference(new) for each in heads]
        given = self.start._replace(conditions=())
        demand = Demand(given.bound.union(*own), frozenset.intersection(*own), counts, given)
        found = []
        for each in self.patterns.group(self.where.elements, demand):
            branch = self.start.joined(each)
            branch = branch._replace(kinds={**branch.kinds, **dict.fromkeys(new, "blank")})
            bound = [head for head, needs in zip(heads, own, strict=True) if needs <= branch.bound]
            found += self.legal(bound, branch)
        return [(head, tuple(branch.conditions)) for head, branch in found if head]

    def legal(self, heads: list[Node], branch: Branch) -> list[tuple[list[Node], Branch]]:
        """SPARQL drops a triple whose subject is a literal, or whose property is no IRI."""
        self.draft.step()
        kept = []
        for head in heads:
            misfit = _misfit(head, branch)
            if misfit and not misfit.may_fit:
                continue
            if misfit and self.guards:
                cases = (case for kind in misfit.kinds for case in _as(kind, misfit.term, branch))
                return [each for case in cases for each in self.legal(heads, case)]
            self.doubtful += [head] * bool(misfit)
            kept.append(head)
        return [(kept, branch)]

    def add_rule(self, head: list[Node], body: Sequence[Node], new: list[Var], size: int) -> None:
        """`size` is the number of the template's triples."""
        draft, helpers = self.draft, self.setting.helpers
        if is_false(formula := both(*body)):
            return
        conditions = conjuncts(with_ways_of_no_step(draft, helpers, formula))
        instance = list(free_variables(conditions))
        nodes = {each: instance for each in new if each in free_variables(head)}
        add_rule(draft, helpers, head, conditions, nodes, is_whole=len(head) == size)


class _Misfit(NamedTuple):
    """A term that is not known to fit its place in a triple, with the kinds that would tell."""

    term: Term
    may_fit: bool
    kinds: tuple[str, ...]


def _misfit(head: Node, branch: Branch) -> _Misfit | None:
    if head.tag != "Frame":
        return None
    subject, key = head.parts[:2]
    if (kind := kind_of(subject, branch.kinds)) not in RESOURCES:
        return _Misfit(subject, not kind, ("resource", "literal"))
    if (kind := kind_of(key, branch.kinds)) != "iri":
        return _Misfit(key, kind in ("", "resource"), ("iri", "blank", "literal"))
    return None


def _as(kind: str, term: Term, branch: Branch) -> list[Branch]:
    """The part of a case in which a term is of this kind."""
    known = kind_of(term, branch.kinds)
    test = is_a("literal", term, known, False) if kind == "resource" else is_a(kind, term, known)
    return branch._replace(kinds={**branch.kinds, term: kind}).where(test)


def _statement(each: Triple | Fact) -> Node:
    if isinstance(each, Fact):
        return Node("Atom", (each.predicate, *each.arguments), each.at)
    assert not isinstance(each.verb, Path)
    return frame(each.subject, each.verb, each.object, each.at)


def _word(blank: Var) -> str:
    word = blank.name[2:].partition("#")[0]
    return word if word.isidentifier() else "node"


def _with_bnodes_in_the_template(operation: Operation) -> Operation:
    """BIND(BNODE() AS ?x) is a blank node of the template, if only that uses ?x.

    No pattern may follow, since its solutions would share the node.
    """
    elements = operation.where.elements
    last = takewhile(lambda each: isinstance(each, Bind | Filter), reversed(elements))
    binds = [e for e in last if isinstance(e, Bind) and e.expression[:2] == ("BNODE", ())]
    others = [each for each in elements if each not in binds]
    if not binds or not mentioned(others).keys().isdisjoint(each.variable for each in binds):
        return operation
    blanks = {each.variable: Var(f"_:{each.variable.name}#") for each in binds}
    return operation._replace(template=renamed(operation.template, blanks), where=Group(others))
