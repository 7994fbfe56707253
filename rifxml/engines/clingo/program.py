"""Write a plan as a program for clingo, and read its model back. Only numbers go in."""

import re
from collections.abc import Iterable, Iterator, Sequence

import clingo

from ...rules.form import SAME, Facts, Row, Rule, Shape
from ...rules.plan import Clause, Site, Use
from ...rules.relations import Relations
from .steps import Step

# One new fact of a recursive relation in this many calls back, to be counted.
_WATCH_EVERY = 509


class Program:
    """A plan's text. The relation with the number 7 is the predicate r7.

    A three-valued one leaves it open for which values a Naf is asked.
    """

    def __init__(self, relations: Relations, is_three_valued: bool) -> None:
        self.relations, self.plan = relations, relations.plan
        self.open_contexts = self.plan.contexts if is_three_valued else set()
        self.sites = self.plan.sites
        self.site_numbers = {site.told: number for number, site in enumerate(self.sites)}

    def name(self, use: Use) -> str:
        return f"r{self.relations.number(use)}"

    def shows(self, only: Shape | None) -> str:
        """All but the helpers are shown, unless one shape is."""
        heads = (clause.head for clause in self.plan.clauses)
        shown = (h for h in heads if (h.shape == only if only else h.shape.kind[0] != "#"))
        lines = (f"#show {self.name(head)}/{len(head.terms)}." for head in shown)
        return "\n".join(dict.fromkeys(["#show.", *lines]))

    def rules(self, step: Step) -> str:
        lines = []
        for getting, giving, key, size in step.bridges:
            terms = ",".join([str(key), *(f"X{i}" for i in range(1, size))])
            lines.append(f"r{getting}({terms}):-r{giving}({terms}).")
        choices: dict[tuple[Use, ...], list[str]] = {}
        for clause in step.clauses:
            head, body = self.literal(clause.head), self.body(clause)
            if clause.rule.is_optional:
                choices.setdefault(clause.body, []).append(head)
            elif clause.head.shape in self.open_contexts:
                lines.append(f"#external {head}:{body}.")
            else:
                lines.append(f"{head}:-{body}.")
        lines += (f"{';'.join(heads)}:-{self.literal(use)}." for (use,), heads in choices.items())
        lines += map(self.site, step.sites)
        lines += self.watchers(step.clauses)
        return "\n".join(dict.fromkeys(lines))

    def literal(self, use: Use) -> str:
        terms = [str(term) if isinstance(term, int) else f"V{id(term)}" for term in use.terms]
        if use.shape == SAME:
            return ("!=" if use.negated else "=").join(terms)
        return f"{'not ' * use.negated}{self.name(use)}({','.join(terms)})"

    def body(self, clause: Clause) -> str:
        body = list(map(self.literal, clause.body))
        # A join can take long by itself. In a cycle, this call would be made for each new fact.
        if len(body) > 1 and not self.relations.is_recursive(clause):
            body.insert(0, f"0=@enter({clause.rule.number})")
        return ",".join(body)

    def site(self, site: Site) -> str:
        number = self.site_numbers[site.told]
        terms = [f"X{place}" for place in range(site.told.size)]
        given = [terms[place] for place in site.inputs]
        results = [each for each in terms if each not in given]
        asked = f"{self.name(Use(site.asked, ()))}({','.join(given)})"
        call = f"({','.join(results) or 0})=@call({','.join([str(number), *given])})"
        return f"{self.name(Use(site.told, ()))}({','.join(terms)}):-{asked},{call}."

    def watchers(self, clauses: list[Clause]) -> Iterator[str]:
        blamed: dict[tuple[str, int], Rule] = {}
        for clause in sorted(clauses, key=lambda each: each.rule.is_ours):
            if (
                clause.head.terms
                and not clause.head.shape.kind.startswith("#")
                and self.relations.is_recursive(clause)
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
        for (shape, key), number in self.relations.numbers.items():
            relations.setdefault(shape, {})[key] = f"r{number}"
        for shape, rows in facts.items():
            form = f"%s({','.join(['%d'] * shape.size)})."
            if own := relations.get(shape):
                whole = own.get(None) if self.relations.reads_whole(shape) else None
                yield "".join([form % (n, *row) for row in rows if (n := own.get(row[0], whole))])

    def model(self, symbols: Sequence[clingo.Symbol]) -> Facts:
        """Each row gets its place in the order of derivation."""
        # As one term, the atoms are printed by one call.
        text = str(clingo.Function("", symbols))
        shapes = {f"r{number}": shape for (shape, _), number in self.relations.numbers.items()}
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
