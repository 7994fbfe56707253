"""Random SPARQL, and data of mixed types for it."""

import random
import re

NODES = ["ex:i", "ex:j", "ex:k", "_:b"]
NUMBERS = ["0", "1", "2", "-3", "2.5", "4e0"]
STRINGS = ['""', '"a"', '"ab"', '"B"', '"12"']
# RIF and the engines see these alike. The others are what the warnings are about.
PLAIN = [*NUMBERS, *STRINGS, '"x"^^ex:own', '"2020-02-29T10:00:00Z"^^xsd:dateTime']
ODD = ["1.0", '"ab"@en', '"a"@en', "true", "false", '"NaN"^^xsd:double', '"x"^^xsd:integer']
ODD += ['"2020-02-29"^^xsd:date', '"2020-02-29T11:00:00"^^xsd:dateTime']
VARIABLES = ["?x", "?y", "?z", "?v", "?w"]

# In these, each letter stands for an expression: N of a number, S of a string, B of a boolean, and
# E of anything. V is a variable, and G a pattern.
_FORMS = {
    "N": "(N + N); (N - 1); (N * N); (N / 2); -(N); ABS(N); CEIL(N); FLOOR(N); ROUND(N); STRLEN(S);"
    " YEAR(V); IF(B, N, N); COALESCE(N, N); (V -1 * N); xsd:double(E)",
    "S": "UCASE(S); LCASE(S); CONCAT(S, S); SUBSTR(S, 2); SUBSTR(S, 1, 1); STRBEFORE(S, S);"
    ' STRAFTER(S, S); REPLACE(S, "a", "c"); ENCODE_FOR_URI(S); STR(V); IF(B, S, S); LANG(E);'
    " COALESCE(S, S)",
    "B": "(B && B); (B || B); (!B); (N < N); (N >= 1); (V > 1); (S <= S); (E = E); (E != E);"
    " (V != 1); (V != ex:i); isIRI(E); isBlank(E); isLiteral(E); isNumeric(E); sameTerm(E, E);"
    ' CONTAINS(S, S); STRSTARTS(S, S); STRENDS(S, "b"); REGEX(S, "^A", "i"); BOUND(V);'
    ' (E IN (1, "a", ex:i)); (V NOT IN (2, ex:j)); LANGMATCHES(LANG(V), "en"); (!(N)); (!(S));'
    " (DATATYPE(E) = xsd:string); (DATATYPE(V) != ex:own); EXISTS G; NOT EXISTS G",
    "E": 'N; S; B; V; V; V; ex:i; IF(B, E, E); COALESCE(V, E); IRI(CONCAT("urn:a:", S))',
}
_FORMS = {kind: [each.strip() for each in forms.split(";")] for kind, forms in _FORMS.items()}
_LEAVES = {"N": NUMBERS, "S": STRINGS, "B": ["true", "BOUND(?y)"], "E": ["1", '"a"', "ex:i"]}


class Generator:
    """ex:p and ex:q lead to nodes, and ex:a and ex:b to anything."""

    def __init__(self, seed, values=PLAIN):
        self.random, self.values, self.names = random.Random(seed), values, 0
        self.pick = self.random.choice

    def data(self):
        lines = (
            f"{self.pick(NODES)} ex:{key} {self.pick(pool)} ."
            for keys, pool in (("pq", NODES), ("ab", [*self.values, *NODES[2:]]))
            for key in keys * 7
        )
        return "ex:i ex:p ex:j . " + " ".join(lines)

    def pairs(self):
        """A node for each of some pairs of values."""
        values = [*self.values, "ex:i", "[]"]
        pairs = [(each, self.pick([each, *values[::2]])) for each in values * 3]
        return " ".join(f"ex:c{n} ex:a {a} ; ex:b {b} ." for n, (a, b) in enumerate(pairs))

    def computation(self):
        """A query for `pairs`."""
        self.bound = ["?v", "?w", "?unbound"]
        where = f"BIND({self.expression(self.pick('NSBBE'), self.pick([1, 2, 2, 3]), 0)} AS ?r)"
        return f"CONSTRUCT {{ ?x ex:r1 ?r }} WHERE {{ ?x ex:a ?v ; ex:b ?w {where} }}"

    def query(self):
        self.bound = list(VARIABLES)
        where = self.group(2, "?x ex:p|ex:a ?v . " * (self.random.random() < 0.3))
        late = self.bound[len(VARIABLES) :] * 3 + VARIABLES
        heads = [
            f"{self.pick(['?x', '?x', 'ex:s', '?y'])} ex:r{n} {self.pick(late)}" for n in (1, 2)
        ]
        if self.random.random() < 0.25:
            heads = [f"_:n ex:r1 {self.pick(late)}", f"_:n ex:r2 {self.pick(late)}"]
        return f"CONSTRUCT {{ {' . '.join(heads[: self.random.randint(1, 2)])} }} WHERE {where}"

    def group(self, depth, start=""):
        elements = [self.element(depth) for _ in range(self.random.randint(0, 1 + (depth > 1)))]
        return f"{{ {start}{self.triple()} {' '.join(elements)} }}"

    def triple(self):
        subject = self.pick(["?x", "?x", "?x", "?y", "?y", "?z", "ex:i"])
        if self.random.random() < 0.55:
            return (
                f"{subject} {self.pick(['ex:a', 'ex:b'])} {self.pick(['?v', '?v', '?w', '[]'])} ."
            )
        verb = self.pick(["ex:p", "ex:q"] * 4 + ["?key", self.path(1), self.path(1), self.path(2)])
        return f"{subject} {verb} {self.pick(['?x', '?y', '?y', '?z', 'ex:j'])} ."

    def path(self, depth):
        if not depth:
            return self.pick(["ex:p", "ex:q", "ex:p", "^ex:q", "!(ex:p|^ex:q)"])
        form = self.pick(["({}/{})", "({}|{})", "(^({}))", "(({})+)", "(({})*)", "(({})?)", "{}"])
        return form.format(self.path(depth - 1), self.path(depth - 1))

    def new_variable(self):
        self.bound.append(f"?n{(name := len(self.bound))}")
        return f"?n{name}"

    def element(self, depth):
        kinds = ["triple", "filter", "filter", "bind", "bind", "values"]
        kinds += ["optional", "optional", "union", "minus", "group", "select"] * bool(depth)
        kind = self.pick(kinds + ["fallbacks"] * (depth > 1))
        if kind == "fallbacks":
            optionals = (f"OPTIONAL {{ {self.triple()} }}" for _ in range(3))
            value = f"COALESCE({self.pick(VARIABLES)}, {self.expression('E', 1, 0)})"
            return f"{' '.join(optionals)} BIND({value} AS {self.new_variable()})"
        if kind == "triple":
            return self.triple()
        if kind == "filter":
            return f"FILTER({self.expression('B', 2, depth)})"
        if kind == "bind":
            return f"BIND({self.expression(self.pick('NSBE'), 2, depth)} AS {self.new_variable()})"
        if kind == "values":
            cells = ["ex:i", "ex:j", "UNDEF"], ["1", '"a"', "2", "UNDEF"]
            rows = (
                f"({' '.join(map(self.pick, cells))})" for _ in range(self.random.randint(1, 4))
            )
            return f"VALUES (?x ?w) {{ {' '.join(rows)} }}"
        if kind == "select":
            return self.subquery(depth - 1)
        if kind == "union":
            return f"{self.group(depth - 1)} UNION {self.group(depth - 1)}"
        return f"{kind.upper() * (kind != 'group')} {self.group(depth - 1)}"

    def subquery(self, depth):
        where, keys = self.group(depth), self.pick(["?x", "?x", "?x ?y", "?w", ""])
        if keys and self.random.random() < 0.3:
            return f"{{ SELECT {self.pick(['DISTINCT', ''])} {keys} {where} }}"
        function = self.pick(["COUNT", "COUNT", "SUM", "MIN", "MAX", "AVG"])
        arguments = ["?v", "?y", "*"] if function == "COUNT" else ["(?v + 0)", "STRLEN(STR(?x))"]
        call = f"{function}({self.pick(['DISTINCT ', '', ''])}{self.pick(arguments)})"
        ending = f"GROUP BY {keys}" * bool(keys) + self.pick(["", "", " HAVING(COUNT(*) > 1)"])
        return f"{{ SELECT {keys} ({call} AS {self.new_variable()}) {where} {ending} }}"

    def expression(self, kind, depth, room):
        """`room` is how deep its patterns may be."""
        if kind == "V" or (depth < 1 and kind not in "BG" and self.random.random() < 0.7):
            return self.pick(["?v", "?v", "?w", "?x", *self.bound])
        if kind == "G":
            return self.group(room - 1)
        if depth < 0 or (not depth and kind != "B"):
            return self.pick(_LEAVES[kind])
        form = self.pick([each for each in _FORMS[kind] if room or not each.endswith(" G")])
        return re.sub(r"\b[NSBEVG]\b(?!\")", lambda e: self.expression(e[0], depth - 1, room), form)
