"""Write rules as one request of SPARQL 1.1 Update, on the default graph."""

import re
from hashlib import sha256
from typing import NamedTuple

from ...exported import Export
from ...logic.digraphs import reachable
from ...rules.dependencies import pattern_of
from ...rules.form import FRAME, Atom, Body, Call, Not, Rule, Shape, Term, Var, leaves, variables_in
from ...standard.names import Element
from ..exporting.built_ins import TYPES, Form, Row
from ..exporting.clauses import LIST_CONTAINS, OUR_STEM
from ..exporting.program import Target
from ..exporting.refusals import Refusal
from ..exporting.sorts import Sort
from ..exporting.steps import Step
from ..exporting.subqueries import Subquery
from ..exporting.writer import Argument, Writer
from ..importing.comparisons import DURATIONS, TIMES
from .aggregates import SUMMARIES

_ONCE = "# These rules have no recursion. Run this update once.\n"
_REPEATEDLY = """\
# Some of these rules are recursive. Repeat this whole update until nothing changes: that is, until
# a run leaves the number of triples as it was.
"""
_UNFINISHED = "rx:recursion rx:unfinished true"
# The value 2 is stored as an integer, as infer writes it, and never as 2.0.
# rdflib can neither cast 2.0 to an integer, nor take the FLOOR of NaN.
_WHOLE_IF_POSSIBLE = (
    "IF(DATATYPE({0}) = xs:decimal, IF({0} = FLOOR({0}), xs:integer(FLOOR({0})), {0}), {0})"
)
# SPARQL asks a store for no more digits than these.
_MOST_DIGITS = 18


class _Insert(NamedTuple):
    """`fresh` lists the variables of a template that makes a new node for each of their rows."""

    template: str
    where: list[str]
    as_pattern: str
    fresh: str = ""

    def text(self) -> str:
        where = self.where
        if self.fresh:
            where = [
                *_group(f"{{ SELECT DISTINCT {self.fresh} WHERE {{", where, "} }"),
                f"MINUS {{ {self.as_pattern} }}",
            ]
        return "\n".join(_group(f"INSERT {{ {self.template} }} WHERE {{", where, "}"))


class SparqlWriter(Writer):
    TARGET = Target("SPARQL", "SPARQL", SUMMARIES)

    def write(self) -> Export:
        waiting, awaited = self.waiting_for_recursion()
        operations = self.facts()
        for step in self.steps:
            inserts: list[tuple[Rule, _Insert]] = []
            for rule in step.rules:
                with self.remarks.about(rule.origin):
                    inserts += [(rule, each) for each in self.inserts(rule, rule in waiting)]
            note = "# Recursive:\n" * step.is_recursive
            operations += [note + self.comment(rule) + each.text() for rule, each in inserts]
            if step.is_recursive and step.rules[0] in awaited and inserts:
                operations.append(_mark_if_unfinished([each for _, each in inserts]))
        if waiting:
            operations.append(f"DELETE DATA {{ {_UNFINISHED} }}")
        header = _REPEATEDLY if any(step.is_recursive for step in self.steps) else _ONCE
        prefixes = self.spelling.declarations("PREFIX {}: <{}>\n")
        return self.result(
            f"{header}{prefixes}\n" + " ;\n\n".join(operations) + "\n" * bool(operations)
        )

    def waiting_for_recursion(self) -> tuple[set[Rule], set[object]]:
        """The rules with a Naf of what recursion gives, and all that those Nafs depend on."""
        dependencies = self.program.dependencies
        recursive: list[Step] = [step for step in self.steps if step.is_recursive]
        late = dependencies.needing(rule for step in recursive for rule in step.rules)
        found = [(rule, pattern_of(a)) for rule, a in dependencies.negated if pattern_of(a) in late]
        return {rule for rule, _ in found}, set(
            reachable(dependencies.edges, (p for _, p in found))
        )

    def facts(self) -> list[str]:
        lines = []
        for shape, row, origin in self.program.facts:
            with self.remarks.about(origin):
                self.origin = origin
                self.note_locals(shape, row, None)
                is_triple = shape == FRAME and not any(
                    self.may_be(n, Sort.LITERAL, {}) for n in row[:2]
                )
                lines.append(
                    self.triple(row, None) if is_triple else self.named_node(shape, row, None)
                )
        return [
            "\n".join(_group("INSERT DATA {", [f"{each} ." for each in dict.fromkeys(lines)], "}"))
        ] * bool(lines)

    def triple(self, terms: tuple[Term, ...], element: Element | None) -> str:
        key, owner, value = (self.term(each, element) for each in terms)
        return f"{owner} {'a' if terms[0] == self.program.is_a else key} {value}"

    def node(self, shape: Shape, terms: tuple[Term, ...], element: Element | None) -> str:
        """The properties of the node that stands for a fact which is no triple."""
        first, *others = (self.term(each, element) for each in terms)
        parts = (f"rx:arg{number} {each}" for number, each in enumerate(others, 1))
        # A store that matches in this order starts from the arguments, and not from all such facts.
        return " ; ".join([*parts, f"{self.relation(shape)} {first}"])

    def named_node(self, shape: Shape, terms: tuple[Term, ...], element: Element | None) -> str:
        """Named after its content, so that a second run adds nothing."""
        whole = repr(
            (
                shape,
                [
                    (v.space, v.text)
                    for n in terms
                    if isinstance(n, int)
                    for v in [self.value(n, element)]
                ],
            )
        )
        text = self.node(shape, terms, element)
        return (
            f"rx:fact-{sha256((self.local_stem + whole + text).encode()).hexdigest()[:24]} {text}"
        )

    def inserts(self, rule: Rule, waits: bool) -> list[_Insert]:
        self.start(rule)
        head, element = rule.head, rule.head.element
        self.note_locals(head.shape, head.terms, element)
        where = (
            self.conditions(rule.body, {}, head.variables)
            + [f"FILTER NOT EXISTS {{ {_UNFINISHED} }}"] * waits
        )
        if head.shape != FRAME:
            return [self.insert_node(head, where)]
        variables, (key, owner, _) = self.sorts.variables(rule.body, {}), head.terms
        faults = [f"!isIRI({self.term(key, element)})"] * self.may_be(
            key, Sort.BLANK | Sort.LITERAL, variables
        )
        faults += [f"isLiteral({self.term(owner, element)})"] * self.may_be(
            owner, Sort.LITERAL, variables
        )
        is_no_triple = " || ".join(faults)
        triple, found = self.triple(head.terms, element), []
        if not any(
            isinstance(each, int) and self.may_be(each, Sort.LITERAL, {}) for each in (key, owner)
        ):
            found.append(
                _Insert(triple, where + [f"FILTER(!({is_no_triple}))"] * bool(faults), triple)
            )
        # RDF cannot hold such a frame, but other rules may need it.
        if faults and rule in self.asked_for:
            found.append(self.insert_node(head, [*where, f"FILTER({is_no_triple})"]))
        return found

    def insert_node(self, head: Atom, where: list[str]) -> _Insert:
        pattern = f"[] {self.node(head.shape, head.terms, head.element)}"
        if not head.variables:
            return _Insert(self.named_node(head.shape, head.terms, head.element), where, pattern)
        return _Insert(
            pattern, where, pattern, " ".join(map(self.variable, sorted(head.variables)))
        )

    def conditions(
        self, body: Body, types: dict[Var, set[str]], stored: frozenset[Var]
    ) -> list[str]:
        lines = []
        for each in body:
            if isinstance(each, Atom):
                lines += self.pattern(each)
            elif isinstance(each, Call):
                matched = (a.variables for a, _ in leaves(body) if isinstance(a, Atom))
                keys = (other.keys for other in body if isinstance(other, Subquery))
                lines += self.computation(each, types, stored.union(*matched, *keys))
            elif isinstance(each, Subquery):
                atoms = (other.variables for other in body if isinstance(other, Atom))
                if not frozenset().union(*atoms).issuperset(each.keys):
                    # Where a BIND has failed, the join would give that key a value in time for
                    # its FILTER.
                    lines = _group("{", lines, "}")
                lines += self.aggregate(each)
            else:
                assert isinstance(each, Not)
                inner = {variable: set(known) for variable, known in types.items()}
                lines += _group(
                    "FILTER NOT EXISTS {", self.conditions(each.body, inner, frozenset()), "}"
                )
        return lines

    def aggregate(self, subquery: Subquery) -> list[str]:
        summary = SUMMARIES[subquery.function]
        for how in summary.differs:
            self.differs(how, subquery.element)
        result, raw = self.variable(subquery.result), self.variable(Var(subquery.function.lower()))
        # GROUP BY makes no empty group.
        if not summary.of_nothing:
            query = self.grouped(subquery, {raw: summary.expression}, having=summary.has_value)
            lines, expression = _group("{", query, "}"), raw
        elif not summary.has_value:
            lines = self.optional(subquery, {raw: summary.expression})
            expression = f"COALESCE({raw}, {summary.of_nothing})"
        else:
            # HAVING would make a group with no value look empty.
            has_value = self.variable(Var("has_value"))
            lines = self.optional(subquery, {raw: summary.expression, has_value: summary.has_value})
            lines.append(f"FILTER(COALESCE({has_value}, true))")
            expression = f"IF(BOUND({has_value}), {raw}, {summary.of_nothing})"
        if summary.is_computed:
            if expression != raw:
                lines.append(f"BIND({expression} AS {(raw := self.variable(Var()))})")
            expression = _WHOLE_IF_POSSIBLE.format(raw)
        return [*lines, f"BIND({expression} AS {result})", f"FILTER(BOUND({result}))"]

    def optional(self, subquery: Subquery, columns: dict[str, str]) -> list[str]:
        if subquery.only_matches_its_keys():
            return _group("OPTIONAL {", self.grouped(subquery, columns), "}")
        # rdflib passes the rule's values into an OPTIONAL, where it then gets FILTER and BIND
        # wrong. So the query has names of its own, and a join with one row compares the keys.
        keys = {self.variable(each): each for each in subquery.keys}
        one_row, outer = f"BIND(true AS {self.variable(Var('one_row'))})", self.names
        self.names = {Var(): name for name in outer.values()}
        columns = {name: self.variable(each) for name, each in keys.items()} | columns
        query = self.grouped(subquery, columns, shows_keys=False)
        self.names = {Var(): name for name in self.names.values()} | outer
        return _group("OPTIONAL {", [one_row, *_group("{", query, "}")], "}")

    def grouped(
        self, subquery: Subquery, columns: dict[str, str], having: str = "", shows_keys: bool = True
    ) -> list[str]:
        """A query with a row for each group. `columns` has the expression for each name."""
        keys, value = list(map(self.variable, subquery.keys)), self.variable(subquery.counted[0])
        shown = keys * shows_keys + [f"({e.format(value)} AS {n})" for n, e in columns.items()]
        ending = f" GROUP BY {' '.join(keys)}" * bool(keys)
        ending += f" HAVING({having.format(value)})" * bool(having)
        return _group(f"SELECT {' '.join(shown)} WHERE {{", self.members(subquery), "}" + ending)

    def members(self, subquery: Subquery) -> list[str]:
        """A query for the distinct members of all its groups."""
        branches = []
        for body, row in subquery.branches():
            lines = self.conditions(body, {}, variables_in(row.values()))
            lines += [
                f"BIND({self.term(term, subquery.element)} AS {self.variable(column)})"
                for column, term in row.items()
                if term is not column
            ]
            branches.append(lines)
        # rdflib ignores FILTER(false).
        where = branches[0] if len(branches) == 1 else _union(branches) or ["FILTER(1 = 0)"]
        columns = " ".join(map(self.variable, (*subquery.keys, *subquery.counted)))
        return _group(f"SELECT DISTINCT {columns} WHERE {{", where, "}")

    def pattern(self, atom: Atom) -> list[str]:
        as_node = f"[] {self.node(atom.shape, atom.terms, atom.element)} ."
        key = atom.terms[0]
        if atom.shape != FRAME or any(
            isinstance(t, int) and self.may_be(t, Sort.LITERAL, {}) for t in atom.terms[:2]
        ):
            return [as_node]
        lines = [f"{self.triple(atom.terms, atom.element)} ."]
        if isinstance(key, Var):
            lines.append(f'FILTER(!STRSTARTS(STR({self.variable(key)}), "{OUR_STEM}"))')
        if self.sorts.is_always_a_triple(atom):
            return lines
        return [f"{{ {' '.join(lines)} }} UNION {{ {as_node} }}"]

    def form_of(self, row: Row) -> Form:
        return row.sparql

    def computation(
        self, call: Call, types: dict[Var, set[str]], stored: frozenset[Var]
    ) -> list[str]:
        row, arguments = self.call(call, types)
        tests = [
            TYPES[each.type].test.format(self.term(each.term))
            for each in arguments
            if not each.is_known
        ]
        lines = [f"FILTER({test})" for test in tests]
        texts = [self.argument(each, call.element) for each in arguments]
        expression = row.sparql.text.format(*texts, all=", ".join(texts))
        if call.shape.kind == LIST_CONTAINS:
            return [expression]
        if call.kind != "function":
            return [*lines, f"FILTER({expression})"]
        result = self.term(call.terms[-1])
        if row.gives == "numeric" and call.terms[-1] in stored:
            lines.append(f"BIND({expression} AS {(raw := self.variable(Var()))})")
            expression = _WHOLE_IF_POSSIBLE.format(raw)
        return [*lines, f"BIND({expression} AS {result})", f"FILTER(BOUND({result}))"]

    def argument(self, argument: Argument, element: Element | None) -> str:
        reading = TYPES[argument.type].reading
        if isinstance(argument.term, Var):
            return reading.format(self.variable(argument.term))
        value = self.canonical(argument, element)
        if value.kind == "decimal" and len(value.text.lstrip("-0").replace(".", "")) > _MOST_DIGITS:
            raise Refusal(f"a computation on a number of more than {_MOST_DIGITS} digits", element)
        if argument.type == "pattern":
            return self.literal(_without_dots(value.text), value.space)
        text = self.constant(value, element)
        # A sign would join the operator before it.
        return (
            reading.format(text)
            if argument.type in (*TIMES, *DURATIONS)
            else f"({text})"
            if text[0] == "-"
            else text
        )

    def literal(self, text: str, datatype: str, language: str = "") -> str:
        # SPARQL resolves \u before it parses, even after a backslash that is itself escaped.
        written = super().literal(text, datatype, language)
        return re.sub(r"\\\\([uU]?)|\\u(....)", _safe_escape, written)


def _safe_escape(found: re.Match[str]) -> str:
    if found[2]:
        return f"\\U0000{found[2]}"
    return "\\\\" + (found[1] and f"\\U{ord(found[1]):08X}")


def _without_dots(pattern: str) -> str:
    """XPath's dot takes no carriage return, where most engines' does."""
    return re.sub(
        r"(\\.|\[(?:\\.|[^\]])*])|\.", lambda found: found[1] or r"[^\n\r]", pattern, flags=re.S
    )


def _mark_if_unfinished(inserts: list[_Insert]) -> str:
    branches = [[*each.where, f"FILTER NOT EXISTS {{ {each.as_pattern} }}"] for each in inserts]
    query = _group("{ SELECT * WHERE {", _union(branches), "} LIMIT 1 }")
    note = "# While this recursion can give more, the negations of it wait for a later run.\n"
    return note + _Insert(_UNFINISHED, query, "").text()


def _union(branches: list[list[str]]) -> list[str]:
    groups = (_group("UNION {" if n else "{", each, "}") for n, each in enumerate(branches))
    return [line for lines in groups for line in lines]


def _group(opening: str, lines: list[str], closing: str) -> list[str]:
    if len(lines) == 1 and len(opening + lines[0]) < 96:
        return [f"{opening} {lines[0]} {closing}"]
    return [opening, *(f"  {line}" for line in lines), closing]
