"""The functions that a graph of shapes declares. One that only computes is put in place."""

import re
from itertools import islice

from ...diagnostics.limits import MAX_IMPORT_PARTS
from ..importing.draft import NotImported, no_form
from ..importing.formulas import Var
from ..importing.rdf_terms import NO
from ..importing.triples import short
from ..sparql.expressions import MISSING, Declared, substituted
from ..sparql.syntax import Bind, Call, Exists, Expression, Filter, Select, mentioned, parts_of
from ..sparql.translation import checked
from .shapes import Shapes

_ONLY_COMPUTING = "it gives just its first solution; only one of BIND and FILTER is taken"


class Functions:
    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes
        self.known: dict[str, Declared] = {}
        self.open: list[str] = []  # those that are being read

    def declared(self, name: str) -> Declared | None:
        node = f"<{name}>"
        form = next((each for each in ("select", "ask") if self.shapes.values(node, each)), "")
        if name in self.known or not form:
            return self.known.get(name)
        if name in self.open:
            raise no_form(f"the function {short(node)}, which calls itself,")
        self.open.append(name)
        try:
            return self.known.setdefault(name, self.read(node, form))
        finally:
            self.open.pop()

    def read(self, node: str, form: str) -> Declared:
        shapes, (query, _) = self.shapes, self.shapes.query(node, form)
        checked(query, self.declared)
        parameters = sorted(
            (shapes.number(each, "order"), re.split("[#/:]", shapes.text(each, "path"))[-1], each)
            for each in shapes.values(node, "parameter")
        )
        if len({bool(shapes.values(each, "order")) for _, _, each in parameters}) > 1:
            what = f"the function {short(node)}, only some of whose parameters have a sh:order,"
            raise no_form(what, "engines disagree on their order; give each one")
        variables = [Var(name) for _, name, _ in parameters]
        optional = sum(shapes.is_set(each, "optional") for _, _, each in parameters)
        steps, column = list(query.where.elements), None
        if steps and isinstance(select := steps[0], Select) and form == "select":
            is_plain = select.keys is None and len(select.columns) == 1
            steps = [*select.where.elements, *select.after] if is_plain else steps
            column = select.columns[0] if is_plain else None
        is_computing = all(isinstance(each, Bind | Filter) for each in steps)
        if not is_computing or any(isinstance(each, Exists) for each in parts_of(steps)):
            raise no_form(f"the function {short(node)}, which looks at the data,", _ONLY_COMPUTING)
        values: dict[Var, Expression] = dict.fromkeys(mentioned(query.where, True), MISSING)
        values |= dict(zip(variables, variables, strict=True))
        for bind in (each for each in steps if isinstance(each, Bind)):
            values[bind.variable] = _bounded(substituted(bind.expression, values))
        tests = (substituted(e.expression, values) for e in steps if isinstance(e, Filter))
        passes = Call("&&", tuple(tests), query.at)
        result = Call("COALESCE", (passes, NO), query.at)
        result = result if column is None else _only_if(passes, values[column])
        needed = (
            Call("BOUND", (each,), query.at) for each in variables[: len(variables) - optional]
        )
        return Declared(variables, optional, _only_if(Call("&&", tuple(needed), query.at), result))


def _only_if(test: Call, result: Expression) -> Call:
    return Call("IF", (test, result, MISSING), test.at)


def _bounded(expression: Expression) -> Expression:
    if any(True for _ in islice(parts_of(expression), MAX_IMPORT_PARTS, None)):
        raise NotImported("put in place, this function is too large", code="limit")
    return expression
