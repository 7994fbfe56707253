"""Fire one instance after another, until none is left."""

from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

from ...diagnostics import CannotDecide, clip
from ...logic.digraphs import reachable
from ...logic.supplied import SuppliedFailure
from ...logic.values import is_literal, symbol
from ...rules.binding_order import Orderer
from ...rules.calls import Computer, Failed, Incident, Trouble, failure_of
from ...rules.form import (
    CONS,
    FRAME,
    MEMBER,
    SUBCLASS,
    Atom,
    Body,
    Call,
    Fact,
    Literal,
    Origin,
    Row,
    Shape,
)
from ...rules.knowledge import Action, Knowledge, Production
from ...rules.loading.lists import LINKS
from ...rules.numbering import Node, as_written, is_external
from ...rules.passes.early_built_ins import waiting_calls
from ...rules.printing import prefixed_terms
from ...rules.scopes import OBJECTS
from ...standard.names import IRI, LOCAL, RDF, STANDARD_PREFIXES
from ..copying import Copier
from ..incidents import first_that_counts
from ..matching import Binding, Matcher, Unbound
from ..memory import Memory
from ..supervision.watch import OutOfBounds, Watch
from .agenda import Agenda


class Said(NamedTuple):
    """A line of the trace, or else what a rule printed."""

    text: str
    is_trace: bool


class Run:
    """One run of production rules, from the given facts to the final state."""

    def __init__(
        self, knowledge: Knowledge, computer: Computer, watch: Watch, traces: bool
    ) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.computer, self.watch, self.traces = computer, watch, traces
        self.memory, self.terms = Memory(), prefixed_terms(knowledge)
        self.matcher = Matcher(self.memory, computer, Orderer(waiting_calls(knowledge)))
        self.agenda = Agenda(knowledge.productions, self.matcher, self.instances)
        self.incidents: dict[Trouble, dict[Call, tuple[Origin, Call, Incident]]] = {
            each: {} for each in Trouble
        }
        self.copier = Copier(self.matcher, self.numbering.ambiguous.keys(), self.terms)
        self.spellings = {fact: dict(rows) for fact, rows in knowledge.spellings.items()}
        self.said: list[Said] = []
        self.is_started, self.work = False, 0
        self.document, self.objects = knowledge.scopes.named(OBJECTS), count(1)
        self.type = self.iri(RDF + "type") if knowledge.has_graph else -1
        self.entries_seen = 0
        self.above: dict[int, list[int]] = {}

    def iri(self, text: str) -> int:
        return self.numbering.constant(symbol(IRI, text))

    def to_the_end(self) -> Iterator[Said]:
        self.load()
        self.frame_new_lists()
        self.agenda.update()
        self.is_started, places = True, self.places() if self.traces else {}
        self.update()
        for firing in count(1):
            if (chosen := self.agenda.next()) is None:
                return
            rule, binding = chosen
            self.watch.enter(rule.number)
            binding = self.respelt(rule.body, binding, rule.actions)
            if self.traces:
                named = (each for each in rule.variables if each in binding)
                values = (f"?{each.name} = {self.terms.term(binding[each])}" for each in named)
                self.trace(f"{firing}. {places[rule]} {', '.join(values)}".rstrip())
            for action in rule.actions:
                self.act(action, binding, rule)
                self.update()
                if self.said:
                    yield from self.said
                    self.said.clear()
            self.watch.count(self.work)
            # A loop need not add anything, so firings count too.
            if max(self.work, firing) > self.watch.most_facts:
                raise OutOfBounds("facts")

    def instances(self, rule: Production, start: Binding) -> list[Binding]:
        if not self.is_started:
            self.watch.enter(rule.number)
        return self.matches(rule.body, start, rule.origin)

    def matches(
        self, body: Body, start: Binding, origin: Origin, most: int | None = None
    ) -> list[Binding]:
        try:
            found = list(islice(self.matcher.matches(body, start), most))
        except Unbound as unbound:
            raise CannotDecide([unbound.reason(origin, "Not")]) from None
        except Failed as failed:
            raise failure_of(failed.failure, failed.call, origin) from None
        if self.computer.incidents:
            self.judge_incidents(body, origin)
        return found

    def judge_incidents(self, body: Body, origin: Origin) -> None:
        """At once, while the facts are those on which the calls were made."""
        for (call, trouble), causes in list(self.computer.incidents.items()):
            is_known = call in self.incidents[trouble]
            if not is_known and (incident := first_that_counts(body, call, trouble, self.matcher)):
                if trouble == Trouble.FAILURE and (cause := causes[incident]):
                    raise failure_of(cause, call, origin)
                self.incidents[trouble][call] = origin, call, incident
        self.computer.incidents.clear()

    def respelt(self, body: Body, binding: Binding, actions: list[Action]) -> Binding:
        """The binding of a body that holds, with each value spelt as the fact that it is from."""
        if self.numbering.ambiguous.keys().isdisjoint(binding.values()):
            return binding
        used: list[Literal] = [
            each for action in actions for each in (*action.atoms, *action.calls)
        ]
        wanted = frozenset().union(*(each.variables for each in used))
        trace = next(self.copier.traces(body, binding, wanted))
        spelt = next(self.copier.bindings(trace, self.spellings_of))
        self.computer.incidents.clear()  # they were judged when the body was first matched
        return binding | {key: value for key, value in spelt.items() if key in binding}

    def spellings_of(self, fact: Fact) -> Iterable[Row]:
        return (
            self.spellings[fact].values() if fact in self.spellings else [tuple(map(int, fact.row))]
        )

    def spell(self, shape: Shape, row: Row) -> Row:
        """From now on, this is the one way in which that fact is written. Gives its plain row."""
        if self.numbering.ambiguous.keys().isdisjoint(row):
            return row
        self.spellings[shape, plain := tuple(map(int, row))] = {as_written(row): row}
        return plain

    def places(self) -> dict[Production, str]:
        found: dict[Production, str] = {}
        for subject in {rule.origin.subject for rule in self.knowledge.productions}:
            assert subject is not None
            own = [rule for rule in self.knowledge.productions if rule.origin.subject is subject]
            lines = subject.lines([e for rule in own if (e := rule.origin.element) is not None])
            found |= {rule: f"{rule.origin.file}:{n}" for rule, n in zip(own, lines, strict=True)}
        return found

    def trace(self, text: str) -> None:
        self.said.append(Said(text, True))

    def load(self) -> None:
        """No action changes ##, so its closure is worked out once."""
        given = self.knowledge.facts
        direct: dict[int, list[int]] = {}
        for lower, upper in given.get(SUBCLASS, ()):
            direct.setdefault(lower, []).append(upper)
        self.above = {lower: sorted(reachable(direct, uppers)) for lower, uppers in direct.items()}
        for shape, rows in given.items():
            for row, source in rows.items():
                self.memory.add(shape, row, source)
        for shape in SUBCLASS, MEMBER, FRAME:
            for row, source in given.get(shape, {}).items():
                self.add_implied(shape, row, source)

    def add(self, shape: Shape, row: Row, source: int) -> None:
        if not self.memory.has(shape, row):
            self.memory.add(shape, self.spell(shape, row), source)
            self.changed("+", shape, row)
            self.add_implied(shape, row, source)

    def update(self) -> None:
        """Bring the agenda up to date. That may make lists, whose frames change it again."""
        while self.agenda.touched or self.frame_new_lists():
            self.agenda.update()

    def frame_new_lists(self) -> bool:
        """With a graph, a RIF list is an RDF list. Gives whether that bears on some rule."""
        if not self.knowledge.has_list_frames:
            return False
        entries, first = self.numbering.entries, self.entries_seen
        self.entries_seen = len(entries)
        for number, cell in enumerate(entries[first:], first):
            if (
                isinstance(cell, Node)
                and cell.shape == CONS
                and number not in self.numbering.aliases
            ):
                for link, part in zip(LINKS, cell.parts, strict=True):
                    self.add(FRAME, (self.numbering.constant(link), number, part), 0)
        return bool(self.agenda.touched)

    def add_implied(self, shape: Shape, row: Row, source: int) -> None:
        if shape == FRAME and row[0] == self.type:
            self.add(MEMBER, (row[2], row[1]), source)
        elif shape == MEMBER:
            for upper in self.above.get(row[0], ()):
                self.add(MEMBER, (upper, row[1]), source)
            if self.knowledge.has_graph:
                self.add(FRAME, (self.type, row[1], row[0]), source)
        elif shape == SUBCLASS:
            for upper in self.above.get(row[1], ()):
                self.add(SUBCLASS, (row[0], upper), source)
            if self.knowledge.has_graph:
                self.add(FRAME, (self.iri(STANDARD_PREFIXES["rdfs"] + "subClassOf"), *row), source)

    def remove(self, facts: list[tuple[Shape, Row]]) -> None:
        typed = [row for shape, row in facts if shape == FRAME and row[0] == self.type]
        for shape, row in facts + [(MEMBER, (kind, owner)) for _, owner, kind in typed]:
            if self.memory.has(shape, row):
                self.changed("-", shape, row)
                self.memory.remove(shape, row)
        # An object stays in the classes above those that it is still in.
        for _, owner, _ in typed:
            for row in list(self.memory.rows(MEMBER, (1,), (owner,))):
                self.add_implied(MEMBER, row, self.memory.of(MEMBER)[row])

    def changed(self, sign: str, shape: Shape, row: Row) -> None:
        if self.is_started:
            self.work += sign == "+"
            self.agenda.touch(shape, row)
            if self.traces:
                self.trace(f"  {sign} {self.terms.fact(shape, row)}")

    def act(self, action: Action, binding: Binding, rule: Production) -> None:
        if action.kind == "New":
            new = symbol(LOCAL, f"new{next(self.objects)}", self.document)
            binding[action.atoms[0].terms[0]] = self.numbering.constant(new)
            return
        if action.calls:
            self.work_out(action, binding, rule)
        facts = [(atom.shape, self.row(atom, binding, action, rule)) for atom in action.atoms]
        if action.kind == "Retract":
            self.remove(facts)
        elif action.kind == "Forget":
            self.remove(self.facts_of(*facts[0][1]))
        elif action.kind == "Execute":
            self.execute(*facts[0], action, rule)
        elif action.kind in ("Assert", "Modify"):
            if action.kind == "Modify":
                old = (each for _, (key, owner, _) in facts for each in self.facts_of(owner, key))
                self.remove([each for each in old if each not in facts])
                for shape, row in facts:
                    self.spell(shape, row)
            for shape, row in facts:
                self.add(shape, row, rule.source)

    def work_out(self, action: Action, binding: Binding, rule: Production) -> None:
        """Give the variables of an action's terms their values."""
        if not (found := self.matches(action.calls, binding, rule.origin, 1)):
            message = "this frame gives its action variable no value, so the rule cannot fire"
            hint = "have the rule's condition ask for that slot"
            raise CannotDecide([rule.origin.at(action.element).say("cannot-decide", message, hint)])
        is_copied = action.kind == "Bind"
        binding |= self.respelt(action.calls, found[0], rule.actions) if is_copied else found[0]

    def row(self, atom: Atom, binding: Binding, action: Action, rule: Production) -> Row:
        try:
            row = tuple([term if isinstance(term, int) else binding[term] for term in atom.terms])
        except KeyError as error:
            reason = Unbound(error.args[0]).reason(rule.origin.at(action.element), "Not")
            raise CannotDecide([reason]) from None
        for number in row:
            if isinstance(entry := self.numbering.entries[number], Node) and is_external(entry):
                shown = clip(self.terms.term(number), 120)
                message = f"{shown} has no value, so what this action does is not known"
                raise CannotDecide([rule.origin.at(action.element).say("cannot-decide", message)])
        return row

    def facts_of(self, owner: int, key: int | None = None) -> list[tuple[Shape, Row]]:
        """The values of one slot, or else all of an object's frames and memberships."""
        if key is not None:
            return [(FRAME, row) for row in self.memory.rows(FRAME, (0, 1), (key, owner))]
        return [(s, row) for s in (FRAME, MEMBER) for row in self.memory.rows(s, (1,), (owner,))]

    def execute(self, shape: Shape, row: Row, action: Action, rule: Production) -> None:
        if shape.kind not in self.knowledge.externals:
            value = self.computer.spelt(row[0])
            self.said.append(
                Said(value.text if is_literal(value) else self.terms.term(row[0]), False)
            )
            return
        values = list(map(self.computer.whole, row))
        result = self.computer.supplier(shape.kind, None, shape.names, values)
        if isinstance(result, SuppliedFailure):
            raise failure_of(result, Call("predicate", shape, row, action.element), rule.origin)
