"""Random rules in Jena's language and in SWRL, with data of mixed types.

A rule concludes a property or class of a higher level than those whose values it computes with, so
that it ends. ex:p1 and the like have individuals, and ex:a, ex:b and ex:r have literals.
"""

import random

THINGS = ["ex:i", "ex:j", "ex:k", "ex:l"]
WHOLE = ["0", "1", "2", "7", "-3", '"2"^^xsd:int']
FLOATING = ["2e0", "0.5e0", '"2.5"^^xsd:float']
DECIMALS = ["2.5", "-0.25", "7.0"]
STRINGS = ['"a"', '"ab"', '"B a"', '"2"']
DATES = ['"2020-01-01"^^xsd:date', '"2021-06-30"^^xsd:date']


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def data(self, values):
        pick = self.pick
        lines = [f"{pick(THINGS)} ex:p{pick('0001')} {pick(THINGS)} ." for _ in range(7)]
        lines += [f"{pick(THINGS)} ex:{pick('ab')} {pick(values)} ." for _ in range(12)]
        return "\n".join(lines + [f"{pick(THINGS)} a ex:C{pick('001')} ." for _ in range(4)])

    def rules(self, rule):
        return "\n".join(rule() for _ in range(self.random.randint(2, 5)))

    def jena_data(self):
        """Jena 2.10 compares decimals without their fractions, as later versions do not."""
        return self.data(WHOLE + FLOATING + STRINGS + DATES)

    def jena_rule(self):
        pick, level = self.pick, self.pick("123")
        body = [
            f"(?x ex:p{pick('0' + level)} ?y)",
            "(?x ex:a ?a)",
            pick(["(?y ex:b ?b)", "(?x ex:b ?b)"]),
        ]
        self.random.shuffle(body)
        values = ["?a", "?b"]
        for result in ["?c", "?d"][: pick([0, 1, 1, 2])]:
            a, b = pick(values), pick([*values, "2", "0.5", "'2.5'^^xsd:decimal"])
            calls = [
                f"{name}({a}, {b}, {result})" for name in ("sum", "difference", "product", "max")
            ]
            calls += [f"quotient({a}, {pick(['2', '4.0'])}, {result})", f"addOne({a}, {result})"]
            body.append(pick(calls))
            values.append(result)
        for _ in range(pick([0, 1, 1, 2])):
            a, b = pick(values), pick([*values, "1", "2.0", "'ab'"])
            order = pick(["lessThan", "greaterThan", "le", "ge", "equal", "notEqual"])
            tests = [f"{order}({a}, {b})"] * 4 + [f"noValue(?y ex:b {a})", "noValue(?y ex:a)"]
            tests += ["notEqual(?x, ?y)", f"isDType({a}, xsd:double)", "(?y rdf:type ex:C0)"]
            body.append(pick(tests))
        head = pick(
            [f"(?x ex:r {values[-1]})"] * 2 + [f"(?y ex:p{level} ?x)", f"(?x rdf:type ex:C{level})"]
        )
        return f"[{' '.join(body)} -> {head}]"

    def swrl_data(self):
        return self.data(WHOLE + FLOATING + DECIMALS + STRINGS + DATES)

    def swrl_rule(self):
        """Pellet takes any literal for a string, which SWRL does not, so strings are tested for.

        There is no differentFrom: beside a data atom, Pellet takes it for true without proof.
        """
        pick, level = self.pick, self.pick("123")
        body = [
            f"ex:p{pick('0' + level)}(?x, ?y)",
            "ex:a(?x, ?a)",
            pick(["ex:b(?y, ?b)", "ex:b(?x, ?b)"]),
        ]
        body += pick([[], [], [f"ex:C{pick('01')}(?y)"]])
        self.random.shuffle(body)
        values = ["?a", "?b"]
        for result in ["?c", "?d"][: pick([0, 1, 1, 2])]:
            a, b = pick(values), pick([*values, "2", "0.5"])
            calls = [
                f"swrlb:{name}({result}, {a}, {b})" for name in ("add", "subtract", "multiply")
            ]
            calls += [f"swrlb:{name}({result}, {a}, 2)" for name in ("divide", "mod", "pow")]
            calls += [f"swrlb:{name}({result}, {a})" for name in ("abs", "floor")]
            calls += [
                f"xsd:string(?a) ^ swrlb:{name}({result}, ?a)"
                for name in ("upperCase", "stringLength")
            ]
            body.append(pick(calls))
            values.append(result)
        for _ in range(pick([0, 1, 1, 2])):
            order = pick(["lessThan", "greaterThanOrEqual", "equal", "notEqual"])
            body.append(f"swrlb:{order}({pick(values)}, {pick([*values, '1', '2.5', STRINGS[1]])})")
        head = pick([f"ex:r(?x, {values[-1]})"] * 2 + [f"ex:p{level}(?y, ?x)", f"ex:C{level}(?x)"])
        return f"{' ^ '.join(body)} -> {head}"

    def rif_rule(self):
        """In what both can hold, on whole numbers and strings."""
        pick, level = self.pick, self.pick("123")
        link = pick([f"?x[ex:p{pick('0' + level)} -> ?y]", "Or(?x[ex:p0 -> ?y] ?y[ex:p1 -> ?x])"])
        body = [link, "?x[ex:a -> ?a]", pick(["?y[ex:b -> ?b]", "?x[ex:b -> ?b]"])]
        function = pick(["add", "multiply", "subtract"])
        value = f"External(func:numeric-{function}(?a {pick(['?b', '2'])}))"
        order = pick(["less-than", "greater-than-or-equal", "equal", "not-equal"])
        tests = [
            f"External(pred:numeric-{order}({pick(['?a', value])} {pick(['?b', '1', '2.5'])}))"
        ] * 3
        tests += [
            "?a = ?b",
            "?x = ?y",
            '?b = "a"',
            'External(pred:starts-with(?a "a"))',
            f"?y # ex:C{pick('01')}",
        ]
        body += [pick(tests) for _ in range(pick([0, 1, 2]))]
        head = pick([f"?x[ex:r -> {value}]", f"?y[ex:p{level} -> ?x]", f"?x # ex:C{level}"])
        return f"Forall ?x ?y ?a ?b ({head} :- And({' '.join(body)}))"
