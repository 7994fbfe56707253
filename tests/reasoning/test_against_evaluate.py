"""On generated FLD, reasoning agrees with `evaluate` on the model that `infer` has found.

The formulas have sorted variables, formulas as terms, variables as formulas, repeated argument
names, Forall, :- and Naf. Each quantifier has a guard, so no answer depends on the domain.
"""

import json
import random
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EX, rules

import rifxml

THINGS = ["ex:a", "ex:b", "ex:c", "1"]
# A variable's first letter gives its signature. A small one is only ever ex:a or ex:b.
SORTED = f"""format = 1
parent = "fld"
prefixes.ex = "{EX["ex"]}"
[signatures]
declare = ["small", "any{{(term*) => atomic, (*->term) => atomic}}"]
order = ["small < term", "any < term", "atomic < term"]
constants = "any"
[signatures.symbols]
"ex:a" = "small"
"ex:b" = "small"
""" + "".join(f'"?s{n}" = "small"\n"?f{n}" = "atomic"\n' for n in range(60))


class Maker:
    def __init__(self, seed):
        self.draw, self.numbers = random.Random(seed), count()
        self.pick = self.draw.choice

    def atomic(self, terms, predicates=("p",)):
        x, y = self.pick(terms), self.pick(terms)
        shapes = [f"ex:{name}({x})" for name in predicates]
        shapes += [f"ex:r({x} {y})", f"ex:n(k -> {x} k -> {y})", f"{x}[ex:k -> {y}]", f"{x} # ex:C"]
        return self.pick(shapes)

    def facts(self):
        said = [self.atomic(THINGS) for _ in range(3)] + ["ex:a = ex:a", "ex:C ## ex:D"]
        said += ["ex:a[ex:k -> 1 ex:k -> ex:b]", "ex:a = ex:b"]
        facts = [self.atomic(THINGS) for _ in range(8)] + said[:1]
        return facts + [f"ex:says({self.pick(THINGS)} {each})" for each in said]

    def guard(self):
        """A new variable, and a condition that binds it."""
        x = f"?{self.pick('sx')}{next(self.numbers) % 60}"
        other = self.pick(THINGS)
        shapes = [f"ex:p({x})", f"ex:r({other} {x})", f"ex:n(k -> {x} k -> {other})", f"{x} # ex:C"]
        return x, self.pick([*shapes, f"ex:says({other} {self.atomic([x])})"])

    def formula(self, terms, predicates, depth):
        def part(*more):
            return self.formula([*terms, *more * 3], predicates, depth - 1)

        kind = self.draw.randrange(11) if depth else self.draw.randrange(3)
        if kind < 2:
            return self.atomic(terms, predicates)
        if kind == 2:
            return f"ex:says({self.pick(terms)} {self.atomic(terms)})"
        if kind < 7:
            shape = ["And({} {})", "Or({} {})", "Naf And({} {})", "And({} :- {})"][kind - 3]
            return shape.format(part(), part())
        if kind == 7:
            f = f"?f{next(self.numbers) % 60}"
            says, truth = f"ex:says({self.pick(terms)} {f})", self.pick([f, f"Naf {f}"])
            return self.pick(
                [f"Exists {f} (And({says} {truth}))", f"Forall {f} ({truth} :- {says})"]
            )
        x, guard = self.guard()
        shape = [
            "Exists {0} (And({1} {2}))",
            "Forall {0} ({2} :- {1})",
            "Forall {0} (Or(Naf {1} {2}))",
        ][kind - 8]
        return shape.format(x, guard, part(x))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("fld")
    (made / "sorted.toml").write_text(SORTED)
    return made


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 4)
@given(st.integers(0, 2**32))
def test_the_intended_model_has_the_values_of_evaluate(folder, seed):
    maker = Maker(seed)
    sentences, definitions, predicates = maker.facts(), [], ["p"]
    for name in "q", "t":
        x, guard = maker.guard()
        head, body = f"ex:{name}({x})", f"And({guard} {maker.formula([x], predicates, 2)})"
        sentences.append(f"Forall {x} ({head} :- {body})")
        definitions += sentences[-1], f"Forall {x} ({body} :- {head})"
        predicates.append(name)
    document, dialect = rules("\n".join(sentences)), maker.pick([folder / "sorted.toml", "fld"])
    options = {"dialect": dialect, "semantics": maker.pick(["stable", "well-founded"])}
    lines = rifxml.infer(document, **options).to_ps().split("\n")
    facts = json.dumps([line.strip() for line in lines if line.startswith("    ")])
    (structure := folder / "model.toml").write_text(
        f'prefixes.ex = "{EX["ex"]}"\nfacts.t = {facts}'
    )

    def value(formula):
        return rifxml.evaluate(rules(formula), structure, dialect=dialect).value

    # Each derived fact has a reason, and each reason its fact.
    assert value(" ".join(definitions)) == "t"
    for _ in range(4):
        formula = maker.formula(THINGS, predicates, 3)
        answer = rifxml.entails(document, formula, why=True, **options)
        assert answer.answer == {"t": "yes", "f": "no"}[value(formula)], (formula, answer.reason)
