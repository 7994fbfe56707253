"""Parse SPARQL's queries and updates. This file has what stands around their patterns."""

from collections.abc import Sequence
from os.path import dirname
from typing import Any, NamedTuple

from ...syntax.presentation.tables import Table, table
from ..importing import turtle_terms
from ..importing.formulas import Const, Var
from ..importing.turtle_terms import Word
from .pattern_parser import PatternParser
from .syntax import (
    DATA,
    Aggregation,
    Bind,
    Call,
    Element,
    Expression,
    Filter,
    Group,
    Operation,
    Refused,
    Select,
    Triple,
    Values,
    is_blank,
    may_bind,
    mentioned,
    parts_of,
)

_SHOWN = "CONSTRUCT INSERT PREFIX WHERE DATA SELECT FILTER BIND OPTIONAL AS BY IN EXISTS"
NAMES = turtle_terms.NAMES | {each: each for each in _SHOWN.split()}
NAMES |= {"WORD": "a function", "PLUS": "+", "DASH": "-", "LESS": "<", "AT_MOST": "<="}
_ONE_GRAPH = "rules see the union of all graphs; leave it out if that is what you mean"


def grammar() -> Table:
    return table("sparql", dirname(__file__), turtle_terms.TOKENS)


class _Modifiers(NamedTuple):
    keys: list[Any]
    having: list[Expression]
    order: list[Any]
    values: list[Values]


class Parser(PatternParser):
    """With its bases, it has a method for each alias of sparql.lark."""

    def terminal(self, kind: str, word: Word) -> str:
        if kind == "NUMBER" and word.text[0] in "+-":
            return "SIGNED"
        if kind == "WORD":
            keyword = "a" if word.text == "a" else word.text.upper()
            return keyword if keyword in grammar().keywords else kind
        return kind

    def operation(self, keyword: Word, template: Sequence[Element], where: Group) -> Operation:
        triples = [e for e in template if isinstance(e, Triple) and isinstance(e.verb, Var | Const)]
        if len(triples) < len(template) and not self.refused:
            raise self.fault("a template holds only triples, with no paths", keyword)
        refused, self.refused = sorted(self.refused, key=lambda each: each.at), []
        return Operation(keyword.text.upper(), triples, where, keyword.at, refused)

    def construct(
        self, keyword: Word, template: Group, _: Any, where: Group, modifiers: _Modifiers
    ) -> Operation:
        if modifiers.keys or modifiers.having:
            keys = [each.variable if isinstance(each, Bind) else each for each in modifiers.keys]
            columns = [each for each in keys if isinstance(each, Var)]
            where = Group([self.select(keyword, [], columns, where, modifiers)])
        elif modifiers.values:
            where = Group([where, *modifiers.values])
        return self.operation(keyword, template.elements, where)

    def construct_where(
        self, keyword: Word, _: Any, __: Word, where: Group, modifiers: _Modifiers
    ) -> Operation:
        return self.construct(keyword, where, _, where, modifiers)

    def select_query(
        self, keyword: Word, reduction: Any, columns: Any, _: Any, *rest: Any
    ) -> Operation:
        """It is no rule, but a target or a function of SHACL's may be one."""
        return self.operation(keyword, [], Group([self.select(keyword, reduction, columns, *rest)]))

    def question(self, keyword: Word, *rest: Any) -> Operation:
        where = next((each for each in rest if isinstance(each, Group)), Group([]))
        values = rest[-1].values
        return self.operation(keyword, [], Group([where, *values]) if values else where)

    def insert(self, keyword: Word, template: Group, _: Any, __: Word, where: Group) -> Operation:
        return self.operation(keyword, template.elements, where)

    def insert_data(self, keyword: Word, _: Word, data: Group) -> Operation:
        if any(not is_blank(each) for each in mentioned(data)):
            raise self.fault("INSERT DATA cannot have a variable", keyword, hint="add a WHERE")
        return self.operation(keyword, data.elements, Group([]))._replace(kind=DATA)

    def delete(self, keyword: Word, *rest: Any) -> Operation:
        self.refused.append(Refused("DELETE", "a rule of logic only adds", keyword.at))
        groups = [each for each in rest if isinstance(each, Group)]
        changed = [each for group in groups[:-1] or groups for each in group.elements]
        return self.operation(keyword, changed, Group([]))

    def on_a_graph(self, keyword: Word, _: Const, update: Operation) -> Operation:
        refused = [Refused("WITH, which names a graph,", _ONE_GRAPH, keyword.at), *update.refused]
        return update._replace(at=keyword.at, refused=refused)

    def management(self, keyword: Word, _: Any) -> Operation:
        self.refused.append(Refused(keyword.text.upper(), "it works on whole graphs", keyword.at))
        anything = Triple(Var("s"), Var("p"), Var("o"), keyword.at)
        return self.operation(keyword, [anything], Group([]))

    def dataset(self, before: list[Any], keyword: Word, _: Any) -> list[Any]:
        what = f"{keyword.text.upper()}, which names a graph,"
        self.refused.append(Refused(what, _ONE_GRAPH, keyword.at))
        return before

    def other_graph(self, keyword: Word, *rest: Any) -> Group:
        name = keyword.text.upper()
        hint = _ONE_GRAPH if name == "GRAPH" else "rifxml never uses the network"
        self.refused.append(Refused(name, hint, keyword.at))
        # What it holds in a template is what a rule that is left out could conclude.
        return Group(rest[-1].elements)

    def slice(self, before: list[Any], keyword: Word, _: Word) -> list[Any]:
        hint = "which solutions it keeps depends on their order"
        self.refused.append(Refused(keyword.text.upper(), hint, keyword.at))
        return before

    def modifiers(self, keys: Any, having: Any, order: Any, _: Any, values: Any) -> _Modifiers:
        return _Modifiers(keys, having, order, values)

    def subquery(self, _: Word, select: Select, __: Word) -> Group:
        return Group([select])

    def select(
        self,
        keyword: Word,
        reduction: Any,
        columns: Sequence[Var | Bind] | None,
        where: Group,
        modifiers: _Modifiers,
    ) -> Select:
        keys, computed = list[Var](), list[Element]()
        for each in modifiers.keys:
            if not isinstance(each, Var | Bind):
                each = Bind(each, self.blank("key"), keyword.at)
            keys.append(each if isinstance(each, Var) else each.variable)
            computed += [] if isinstance(each, Var) else [each]
        aggregations: list[Bind] = []
        after: list[Element] = [
            Filter(self.lifted(each, aggregations), keyword.at) for each in modifiers.having
        ]
        aliases = {each.variable for each in columns or () if isinstance(each, Bind)}
        for alias in aliases.intersection(mentioned(after)):
            hint = "engines disagree on whether it has a value there; repeat its expression"
            self.refused.append(Refused(f"the column ?{alias.name} in HAVING", hint, keyword.at))
        after += modifiers.values
        for each in (e for e in columns or () if isinstance(e, Bind)):
            if isinstance(each.expression, Aggregation) and not modifiers.values:
                aggregations.append(each)
            else:
                after.append(each._replace(expression=self.lifted(each.expression, aggregations)))
        is_ordered_by_one = any(isinstance(e, Aggregation) for e in parts_of(modifiers.order))
        is_grouped = bool(keys or aggregations or is_ordered_by_one)
        if columns is None:
            columns = [e for e in may_bind(Group([where, *after])) if not is_blank(e)]
        self.check_columns(keyword, columns, keys if is_grouped else None, where)
        if reduction and reduction.text.upper() == "REDUCED":
            self.refused.append(Refused("REDUCED", "write DISTINCT", reduction.at))
        return Select(
            Group([where, *computed]) if computed else where,
            keys if is_grouped else None,
            aggregations,
            after,
            [each if isinstance(each, Var) else each.variable for each in columns],
            bool(reduction),
            keyword.at,
        )

    def check_columns(
        self, keyword: Word, columns: Sequence[Var | Bind], keys: list[Var] | None, where: Group
    ) -> None:
        taken = may_bind(where) if keys is None else dict.fromkeys(keys)
        for each in columns:
            if isinstance(each, Bind):
                self.require_new(each, taken)
                taken[each.variable] = None
            elif keys is not None and each not in taken:
                message = f"?{each.name} is selected, but the solutions are not grouped by it"
                raise self.fault(message, keyword, hint="add it to GROUP BY")

    def lifted(self, expression: Expression, aggregations: list[Bind]) -> Expression:
        """With a variable in place of each aggregate, which is added to the list."""
        if isinstance(expression, Aggregation):
            result = self.blank(expression.name.lower())
            aggregations.append(Bind(expression, result, expression.at))
            return result
        if isinstance(expression, Call):
            arguments = (self.lifted(each, aggregations) for each in expression.arguments)
            return expression._replace(arguments=tuple(arguments))
        return expression
