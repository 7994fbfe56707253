"""Random rules and data over a few symbols. A rule negates only relations of a lower number."""

import random
import re

THINGS = ["ex:a", "ex:b", "ex:c", "ex:d"]
VALUES = [*THINGS, "1", "2", "3", '"s"']


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def atom(self, level, terms):
        a, b = self.pick(terms), self.pick(terms)
        forms = [f"{a}[ex:p{level} -> {b}]", f"{a} # ex:C{level}", f"ex:r{level}({a} {b})"]
        return self.pick([*forms, forms[0], f"ex:u{level}({a})"])

    def test(self, level, bound, depth):
        a, b, number = self.pick(bound), self.pick(bound + VALUES[2:6]), self.pick([*bound, "2"])
        forms = [
            f"{a} = {b}",
            f"External(pred:numeric-less-than({a} {number}))",
            f"External(pred:is-literal-not-string({a}))",
            f"External(pred:numeric-equal(External(func:numeric-add({a} 1)) {number}))",
            self.atom(self.random.randint(0, level), [*bound, "ex:a"]),
        ]
        if depth and level:
            inner, below = f"?e{depth}", self.random.randrange(level)
            about = self.test(level - 1, [*bound, inner], depth - 1)
            forms += [
                f"Or({self.test(level, bound, depth - 1)} {self.test(level, bound, depth - 1)})",
                f"Naf {self.test(level - 1, bound, depth - 1)}",
                f"Naf {self.atom(below, bound)}",
                f"Naf Exists {inner} (And({a}[ex:p{below} -> {inner}] {about}))",
            ] * 2
        return self.pick(forms)

    def rule(self):
        level, terms = self.random.randint(0, 3), ["?x", "?y", "?z", "?x", "?y", "ex:a"]
        count = self.pick([1, 1, 2])
        body = [self.atom(self.random.randint(0, level), terms) for _ in range(count)]
        if self.random.random() < 0.05:
            body.append("?x[?z -> ?y]" if level == 3 else "?x ## ?y")
        bound = sorted(set(re.findall(r"\?\w", " ".join(body))))
        if not bound:
            return self.atom(level, VALUES)
        body += [self.test(level, bound, 2) for _ in range(self.pick([0, 1, 1, 2]))]
        head = self.atom(level, bound * 3 + ["ex:b"])
        return f"Forall {' '.join(bound)} ({head} :- And({' '.join(body)}))"

    def rules(self):
        found = [self.rule() for _ in range(self.random.randint(4, 12))]
        found += [self.atom(self.pick([0, 1]), VALUES) for _ in range(5)]
        found += [f"ex:C{n} ## ex:C{n + 1}" for n in range(3) if self.random.random() < 0.2]
        # These show the atoms as triples.
        for n in range(4):
            found.append(f"Forall ?x ?y (?x[ex:r{n} -> ?y] :- ex:r{n}(?x ?y))")
            found.append(f"Forall ?x (ex:all[ex:u{n} -> ?x] :- Or(ex:u{n}(?x) ?x # ex:C{n}))")
        self.random.shuffle(found)
        return "\n".join(found)

    def data(self):
        subjects, objects, pick = [*THINGS, "_:n"], [*VALUES, "_:n"], self.pick
        lines = [f"{pick(subjects)} ex:p{pick([0, 0, 1, 2])} {pick(objects)} ." for _ in range(14)]
        return "\n".join(lines + [f"{pick(subjects)} a ex:C{pick([0, 0, 1])} ." for _ in range(4)])
