"""Translate one Jena rule. A nested rule is one with the conditions of the outer rule too."""

from collections.abc import Iterator, Sequence

from ...diagnostics import clip
from ...diagnostics.suggestions import did_you_mean
from ..importing.comparisons import LOOSE, kind_of
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import Const, Node, Term, Var, at_place, frame, free_variables, test
from ..importing.idioms import different_pairs
from ..importing.results import with_results_tested
from .built_ins import BUILT_INS, IGNORED, OPERATIONS, ORDERS, REFUSED
from .conditions import Conditions
from .syntax import Argument, Functor, Rule, Triple, Word
from .words import Words

# The built-ins that conclude triples, each with its number of arguments.
ACTIONS = {"listMapAsObject": 3, "listMapAsSubject": 3, "assertDisjointPairs": 1}
_ANYTHING = Var("anything")
# What people bring from SWRL. The nearest name would be another comparison.
_MEANT = {"greaterThanOrEqual": "write ge", "lessThanOrEqual": "write le", "add": "write sum"}


def arguments_in(clauses: Sequence[Triple | Functor | Rule]) -> Iterator[Argument]:
    """At any depth."""
    pending = list(clauses)
    while pending:
        if isinstance(clause := pending.pop(), Rule):
            pending += [*clause.body, *clause.head]
        else:
            parts = clause.nodes if isinstance(clause, Triple) else clause.arguments
            pending += (each for each in parts if isinstance(each, Functor))
            yield from parts


class Translation:
    def __init__(self, draft: Draft, words: Words, functors: Sequence[tuple[Const, int]]) -> None:
        self.draft, self.words = draft, words
        self.conditions = Conditions(draft, functors)

    def add(self, rule: Rule, outer: Rule | None) -> None:
        rules = [outer, rule] if outer else [rule]
        calls = (e for each in rules for e in (*each.body, *each.head) if isinstance(e, Functor))
        # Only the other built-ins need variables of their own.
        if any(each.name not in ORDERS for each in calls):
            words = (each for each in arguments_in(rules) if isinstance(each, Word))
            self.draft.names.update(each.text[1:] for each in words if each.text[0] == "?")
        body = [condition for each in rules for condition in self._body(each)]
        body = with_results_tested(body, self.draft.results)
        head = [self._triple(each) for each in rule.head if isinstance(each, Triple)]
        self._require_bound(head)
        if len(rule.head) == len(head) == 1:
            # A guard against concluding a triple twice changes nothing, but is not stratified.
            body = [each for each in body if not _negates(each, head[0])]
        if head:
            self.draft.add(head, body)
        for each in rule.head:
            if isinstance(each, Functor):
                self._action(each, body)
            elif isinstance(each, Rule) and (rule.is_backward or not each.is_backward):
                hint = "Jena takes only a backward rule inside a forward one"
                raise no_form("this nested rule", hint, each.at)

    def could_conclude(self, rule: Rule) -> list[Node] | None:
        """For a rule that is refused. None stands for anything."""
        found = []
        for each in rule.head:
            if isinstance(each, Triple):
                owner, key, value = map(self._term_or_anything, each.nodes)
                found.append(frame(owner, key, value))
            elif isinstance(each, Rule):
                if (inside := self.could_conclude(each)) is None:
                    return None
                found += inside
            elif each.name not in (*IGNORED, "print"):
                # It may add anything, or take anything away.
                return None
        return found

    def _term_or_anything(self, node: Argument) -> Term:
        try:
            return self.words.term(node)
        except NotImported:
            return _ANYTHING

    def _body(self, rule: Rule) -> list[Node]:
        """A forward rule matches its triples before its built-ins. A backward one goes in order."""
        clauses, state = rule.body, self.conditions
        triples = {each.at: self._triple(each) for each in clauses if isinstance(each, Triple)}
        if rule.is_backward:
            heads = (self._triple(each) for each in rule.head if isinstance(each, Triple))
            state.asked = set(free_variables(heads))
        else:
            state.bound.update(free_variables(triples.values()))
        if len(triples) < len(clauses):
            self._note_kinds(rule, list(triples.values()))
        found: list[Node] = []
        for each in clauses:
            if isinstance(each, Triple):
                found.append(triples[each.at])
                state.bound.update(free_variables(found[-1:]) if rule.is_backward else ())
            elif isinstance(each, Functor):
                found += at_place(self._built_in(each), each.at)
            else:
                raise no_form("a rule as a condition", at=each.at)
        return found

    def _note_kinds(self, rule: Rule, triples: list[Node]) -> None:
        kinds = self.draft.kinds
        for each in (term for triple in triples for term in triple.parts[:2]):
            kinds[each] = "resource"
        for clause in (each for each in rule.body if isinstance(each, Functor)):
            self.draft.here = clause.at
            if clause.name in OPERATIONS or clause.name in ORDERS:
                terms = list(map(self.words.term, clause.arguments))
                constants = (kind_of(each, {}) for each in terms if isinstance(each, Const))
                kind = "numeric" if clause.name in OPERATIONS else next(constants, "")
                kinds.update((each, kind) for each in terms if kind in LOOSE)

    def _triple(self, triple: Triple) -> Node:
        self.draft.here = triple.at
        owner, key, value = map(self.words.term, triple.nodes)
        if isinstance(owner, Node) or isinstance(key, Node):
            raise no_form("a functor as a subject or a property", "Jena refuses it too")
        if isinstance(value, Node):
            self.draft.differs("functors")
            if free_variables(each for each in value.parts if isinstance(each, Node)):
                raise no_form("a functor with variables inside another", "Jena does not match them")
        return frame(owner, key, value, triple.at)

    def _built_in(self, clause: Functor) -> list[Node]:
        self.draft.here, self.conditions.built_in = clause.at, clause.name
        if self._has_no_effect(clause):
            return []
        if (built_in := BUILT_INS.get(clause.name)) is None:
            raise _refusal(clause.name, "condition")
        _require_count(clause, built_in.fewest, built_in.most)
        return built_in.translate(self.conditions, *map(self.words.term, clause.arguments))

    def _has_no_effect(self, clause: Functor) -> bool:
        if clause.name == "print":
            self.draft.differs("print")
        return clause.name in (*IGNORED, "print")

    def _action(self, action: Functor, body: list[Node]) -> None:
        self.draft.here, self.conditions.built_in = action.at, action.name
        if self._has_no_effect(action):
            return
        if action.name not in ACTIONS:
            raise _refusal(action.name, "conclusion")
        _require_count(action, ACTIONS[action.name], ACTIONS[action.name])
        self.conditions.require(*(terms := list(map(self.words.term, action.arguments))))
        if action.name == "assertDisjointPairs":
            names = list(map(self.draft.fresh, ("x", "y", "xText", "yText")))
            head, more = different_pairs(terms[0], names)
        else:
            place, item = 2 if action.name == "listMapAsObject" else 0, self.draft.fresh("item")
            more, terms[place] = [test("list-contains", terms[place], item)], item
            head = frame(terms[0], terms[1], terms[2])
        self.draft.add(at_place([head], action.at), body + at_place(more, action.at))

    def _require_bound(self, head: list[Node]) -> None:
        for triple in head:
            for each in free_variables([triple]).keys() - self.conditions.bound:
                message = f"?{each.name} is concluded, and no condition binds it"
                hint = "for a new node, use makeSkolem; Jena would make one at each firing"
                raise NotImported(message, hint, triple.at)


def _negates(condition: Node, triple: Node) -> bool:
    return condition.tag == "Naf" and condition.parts[0][:2] == triple[:2]


def _require_count(clause: Functor, fewest: int, most: int | None) -> None:
    if not fewest <= (count := len(clause.arguments)) <= (most or count):
        takes = str(fewest) if fewest == most else f"{fewest} or {most or 'more'}"
        raise NotImported(f"{clause.name} takes {takes} arguments, and has {count} here")


def _refusal(name: str, role: str) -> NotImported:
    if name in REFUSED:
        return no_form(f"the built-in {name}", REFUSED[name])
    if name in BUILT_INS or name in ACTIONS:
        return no_form(f"{name} as a {role}", "Jena refuses it too")
    if name in _MEANT:
        return NotImported(f"{name} is no built-in of Jena's", _MEANT[name])
    hint = did_you_mean(name, BUILT_INS, "one that a Java program adds has no meaning outside it")
    return NotImported(f"{clip(name)} is no built-in of Jena's", hint)
