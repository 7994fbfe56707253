"""Write a plan as a program for clingo, and read its model back. Only numbers go in."""

import re
from collections.abc import Iterable, Iterator, Sequence

import clingo

from ...logic.digraphs import cycles
from ...rules.form import SAME, Facts, Row, Rule, Shape, Var
from ...rules.planning import Clause, Plan, Site, Use

# One new fact of a recursive relation in this many calls back, to be counted and timed.
_WATCH_EVERY = 509
_Relation = tuple[Shape, int | None]


class Program:
    """clingo scans a relation for each literal that reads it. So each predicate, property and class
    that the rules name gets a relation of its own, unless they read and write any by a variable.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        written = {use.shape for use in (c.head for c in plan.clauses) if _has_free_key(use)}
        self.read = {use.shape for c in plan.clauses for use in c.body if _has_free_key(use)}
        self.written, self.unsplit = written, written & self.read
        self.names: dict[_Relation, str] = {}
        self.edges: dict[str, list[str]] = {}
        for clause in plan.clauses:
            body = [self.name(use) for use in clause.body if use.shape != SAME]
            self.edges.setdefault(self.name(clause.head), []).extend(body)
        for site in plan.sites:
            self.edges[self.name(Use(site.told, ()))] = [self.name(Use(site.asked, ()))]
        self.bridges = list(self._bridges())
        for getting, giving, _ in self.bridges:
            self.edges.setdefault(getting, []).append(giving)
        self.cycle = cycles(self.edges)

    def name(self, use: Use) -> str:
        is_split = use.shape.is_keyed and use.shape not in self.unsplit
        key = use.terms[0] if is_split and isinstance(use.terms[0], int) else None
        return self.names.setdefault((use.shape, key), f"r{len(self.names)}")

    def _bridges(self) -> Iterator[tuple[str, str, str]]:
        """Between a key's relation and its shape's: which gets, which gives, and the terms."""
        for (shape, key), name in list(self.names.items()):
            if key is not None and (whole := self.names.get((shape, None))):
                terms = ",".join([str(key), *(f"X{i}" for i in range(1, shape.size))])
                yield (whole, name, terms) if shape in self.read else (name, whole, terms)

    def may_not_end(self) -> bool:
        return any(
            site.makes_values and self.name(Use(site.told, ())) in self.cycle
            for site in self.plan.sites
        )

    def rules(self, shown: Shape | None = None, is_three_valued: bool = False) -> str:
        """All but the helpers are shown, unless one shape is."""
        lines = [f"{head}({terms}):-{body}({terms})." for head, body, terms in self.bridges]
        choices: dict[tuple[Use, ...], list[str]] = {}
        for clause in self.plan.clauses:
            head, body = self.literal(clause.head), self.body(clause)
            if clause.rule.is_optional:
                choices.setdefault(clause.body, []).append(head)
            elif is_three_valued and clause.head.shape in self.plan.contexts:
                lines.append(f"#external {head}:{body}.")
            else:
                lines.append(f"{head}:-{body}.")
            if clause.head.shape == shown or not (shown or clause.head.shape.kind.startswith("#")):
                lines.append(f"#show {self.name(clause.head)}/{len(clause.head.terms)}.")
        lines += (f"{';'.join(heads)}:-{self.literal(use)}." for (use,), heads in choices.items())
        lines += (self.site(number, site) for number, site in enumerate(self.plan.sites))
        lines += self.watchers()
        return "\n".join(dict.fromkeys(["#show.", *lines]))

    def literal(self, use: Use) -> str:
        terms = [str(term) if isinstance(term, int) else f"V{id(term)}" for term in use.terms]
        if use.shape == SAME:
            return ("!=" if use.negated else "=").join(terms)
        return f"{'not ' * use.negated}{self.name(use)}({','.join(terms)})"

    def body(self, clause: Clause) -> str:
        body = list(map(self.literal, clause.body))
        # A join can take long by itself. In a cycle, this call would be made for each new fact.
        if len(body) > 1 and not self.is_recursive(clause):
            body.insert(0, f"0=@enter({clause.rule.number})")
        return ",".join(body)

    def is_recursive(self, clause: Clause) -> bool:
        own = self.cycle.get(self.name(clause.head))
        names = (self.name(use) for use in clause.body if use.shape != SAME)
        return own is not None and any(self.cycle.get(name) == own for name in names)

    def site(self, number: int, site: Site) -> str:
        terms = [f"X{place}" for place in range(site.told.size)]
        given = [terms[place] for place in site.inputs]
        results = [each for each in terms if each not in given]
        asked = f"{self.name(Use(site.asked, ()))}({','.join(given)})"
        call = f"({','.join(results) or 0})=@call({','.join([str(number), *given])})"
        return f"{self.name(Use(site.told, ()))}({','.join(terms)}):-{asked},{call}."

    def watchers(self) -> Iterator[str]:
        blamed: dict[tuple[str, int], Rule] = {}
        for clause in sorted(self.plan.clauses, key=lambda each: each.rule.is_ours):
            if (
                clause.head.terms
                and not clause.head.shape.kind.startswith("#")
                and self.is_recursive(clause)
            ):
                blamed.setdefault((self.name(clause.head), len(clause.head.terms)), clause.rule)
        for (name, size), rule in blamed.items():
            atom, total = (
                f"{name}({','.join(f'X{i}' for i in range(size))})",
                "+".join(f"X{i}" for i in range(size)),
            )
            yield f"{atom}:-{atom},({total})\\{_WATCH_EVERY}=0,0=@enter({rule.number})."

    def facts(self, facts: Facts) -> Iterator[str]:
        """Those that some clause reads, in pieces."""
        relations: dict[Shape, dict[int | None, str]] = {}
        for (shape, key), name in self.names.items():
            relations.setdefault(shape, {})[key] = name
        for shape, rows in facts.items():
            whole = (
                self.names.get((shape, None)) if shape in self.read or not shape.is_keyed else None
            )
            form = f"%s({','.join(['%d'] * shape.size)})."
            if own := relations.get(shape):
                yield "".join([form % (n, *row) for row in rows if (n := own.get(row[0], whole))])

    def model(self, symbols: Sequence[clingo.Symbol]) -> Facts:
        """Each row gets its place in the order of derivation."""
        # As one term, the atoms are printed by one call.
        text = str(clingo.Function("", symbols))
        shapes = {name: shape for (shape, _), name in self.names.items()}
        found: Facts = {}
        # clingo lists a relation's atoms together, so each run of them is read in one step.
        for run in re.finditer(r"\b(r\d+)\b(?:\([\d,]*\)(?:,\1\([\d,]*\))*+)?", text):
            name, atoms = run[1], run[0]
            size = atoms.count(",", 0, atoms.find(")")) + 1 if atoms != name else 0
            rows = found.setdefault(shapes[name], {})
            numbers = map(int, atoms[len(name) + 1 : -1].replace(f"),{name}(", ",").split(","))
            new: Iterable[Row] = zip(*[numbers] * size, strict=True) if size else [()]
            rows.update(zip(new, range(len(rows), len(text)), strict=False))
        return found


def _has_free_key(use: Use) -> bool:
    return use.shape.is_keyed and isinstance(use.terms[0], Var)
