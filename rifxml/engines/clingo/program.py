"""Write a plan as a program for clingo, and read its model back. Only numbers go in."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat

import clingo

from ...rules.form import SAME, Facts, Row, Rule, Shape, Var, variables_in
from ...rules.plan import Clause, Site, Use
from ...rules.relations import Relations
from .steps import Step

# One new fact of a recursive relation in this many calls back, to be counted.
_WATCH_EVERY = 509


class Program:
    """A plan's text. The relation with the number 7 is the predicate r7.

    A key's own relation leaves the key out, which spares clingo a third of each triple.
    A three-valued one leaves it open for which values a Naf is asked.
    """

    def __init__(self, relations: Relations, is_three_valued: bool, counts_products: bool) -> None:
        self.counts_products = counts_products
        self.relations, self.plan = relations, relations.plan
        self.open_contexts = self.plan.contexts if is_three_valued else set()
        self.sites = self.plan.sites
        self.of_one_key = {n for (_, key), n in relations.numbers.items() if key is not None}
        self.site_numbers = {site.told: number for number, site in enumerate(self.sites)}

    def name(self, use: Use) -> str:
        return f"r{self.relations.number(use)}"

    def size(self, use: Use) -> int:
        return len(use.terms) - (self.relations.number(use) in self.of_one_key)

    def atom(self, relation: int, terms: list[str]) -> str:
        return f"r{relation}({','.join(terms[relation in self.of_one_key :])})"

    def shows(self, only: Shape | None) -> str:
        """All but the helpers are shown, unless one shape is."""
        heads = (clause.head for clause in self.plan.clauses)
        # The relation of a mirrored shape has the facts of all its keys.
        mirrored = self.relations.mirrored
        heads = (Use(h.shape, (Var(), *h.terms[1:])) if h.shape in mirrored else h for h in heads)
        shown = (h for h in heads if (h.shape == only if only else not h.shape.is_helper))
        lines = (f"#show {self.name(head)}/{self.size(head)}." for head in shown)
        return "\n".join(dict.fromkeys(["#show.", *lines]))

    def rules(self, step: Step) -> str:
        lines = []
        for getting, giving, key, size in step.bridges:
            terms = [str(key), *(f"X{i}" for i in range(1, size))]
            lines.append(f"{self.atom(getting, terms)}:-{self.atom(giving, terms)}.")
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
        return "not " * use.negated + self.atom(self.relations.number(use), terms)

    def body(self, clause: Clause) -> str:
        body = list(map(self.literal, clause.body))
        # A join can take long by itself. In a cycle, this call would be made for each new fact.
        if len(body) > 1 and not self.relations.is_recursive(clause):
            body.insert(0, f"0=@enter({clause.rule.number})")
        # Nothing else would count the facts of one huge product while it is made.
        if self.counts_products and (variable := _outer_variable_of_a_product(clause)):
            body.append(f"0=@enter({clause.rule.number},V{id(variable)})")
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
            is_helper = clause.head.shape.is_helper
            if not is_helper and self.relations.is_recursive(clause) and self.size(clause.head):
                blamed.setdefault((self.name(clause.head), self.size(clause.head)), clause.rule)
        for (name, size), rule in blamed.items():
            atom, total = (
                f"{name}({','.join(f'X{i}' for i in range(size))})",
                # A plain sum of small numbers would seldom be a multiple.
                "+".join(f"{1 + 46 * i}*X{i}" for i in range(size)),
            )
            yield f"{atom}:-{atom},({total})\\{_WATCH_EVERY}=0,0=@enter({rule.number})."

    def facts(self, facts: Facts) -> Iterator[str]:
        """Those that some clause reads, in pieces."""
        forms: dict[Shape, dict[int | None, str]] = {}
        for (shape, key), number in self.relations.numbers.items():
            # %.0s takes the key, and writes nothing.
            places = ",".join(["%d"] * (shape.size - (key is not None)))
            forms.setdefault(shape, {})[key] = f"r{number}({'%.0s' * (key is not None)}{places})."
        for shape, rows in facts.items():
            if own := forms.get(shape):
                whole = own.get(None) if self.relations.reads_whole(shape) else None
                yield "".join([form % row for row in rows if (form := own.get(row[0], whole))])

    def model(self, symbols: Sequence[clingo.Symbol]) -> Facts:
        """Each row gets its place in the order of derivation."""
        # As one term, the atoms are printed by one call.
        text = str(clingo.Function("", symbols))
        relations = {f"r{number}": each for each, number in self.relations.numbers.items()}
        found: Facts = {}
        # clingo lists a relation's atoms together, so each run of them is read in one step.
        for run in re.finditer(r"\b(r\d+)\b(?:\([\d,]*\)(?:,\1\([\d,]*\))*+)?", text):
            name, atoms = run[1], run[0]
            size = atoms.count(",", 0, atoms.find(")")) + 1 if atoms != name else 0
            shape, key = relations[name]
            rows = found.setdefault(shape, {})
            numbers = map(int, atoms[len(name) + 1 : -1].replace(f"),{name}(", ",").split(","))
            first = () if key is None else (key,)
            columns: list[Iterable[int]] = [*map(repeat, first), *[numbers] * size]
            new: Iterable[Row] = zip(*columns, strict=False) if size else [first]
            rows.update(zip(new, range(len(rows), len(text)), strict=False))
        return found


def _outer_variable_of_a_product(clause: Clause) -> Var | None:
    """The first variable, if some condition shares none with those before it."""
    joined = (use for use in clause.body if not use.negated and use.shape != SAME)
    first, *others = [each for use in joined if (each := variables_in(use.terms))] or [frozenset()]
    bound = set(first)
    for variables in others:
        if bound.isdisjoint(variables):
            return min(first)
        bound |= variables
    return None
