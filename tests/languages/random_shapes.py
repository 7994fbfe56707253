"""Random shapes with a rule, for the data of random_queries.py."""

import random_queries

CLASSES = """ ex:B rdfs:subClassOf ex:A . ex:C rdfs:subClassOf ex:B .
ex:i a ex:A . ex:j a ex:C . _:b a ex:B, ex:D . """
_PATHS = "({0} {1})", "[ sh:inversePath {0} ]", "[ sh:alternativePath ({0} {1}) ]"
_PATHS += tuple(f"[ sh:{each}Path {{0}} ]" for each in ("zeroOrMore", "oneOrMore", "zeroOrOne"))
_TARGETS = "targetClass ex:A", "targetClass ex:B", "targetNode ex:i, ex:k", "targetSubjectsOf ex:a"
_OF_A_VALUE = """class ex:A; class ex:D; datatype xsd:string; datatype xsd:double; datatype ex:own;
in (ex:i "a" 1); minInclusive 1; maxExclusive 2.5; minExclusive "a"; nodeKind sh:IRI;
nodeKind sh:BlankNodeOrLiteral; hasValue ex:j"""
_OF_ALL_VALUES = """minCount 1; minCount 2; minCount 3; maxCount 0; maxCount 1; maxCount 2;
hasValue 1; hasValue ex:j; equals ex:q"""


class Generator(random_queries.Generator):
    def shapes(self):
        target = self.pick([*_TARGETS, "targetObjectsOf ex:b"])
        condition = f"sh:condition {self.shape(2)} ;" * (self.random.random() < 0.8)
        subject = self.pick(["sh:this", "sh:this", "ex:s", self.nodes(1)])
        rule = f"a sh:TripleRule ; sh:subject {subject} ; sh:predicate ex:r1 ;"
        rule += f" sh:object {self.pick(['sh:this', self.nodes(2)])}"
        if self.random.random() < 0.25:
            where = self.pick(
                ["$this ex:p+ ?v", "$this ex:a ?w BIND(?w * 2 AS ?v)", "?v ex:q $this"]
            )
            where += self.pick(["", " FILTER NOT EXISTS { $this ex:q ex:j }"])
            query = (
                f"PREFIX ex: <http://example.org/e#> CONSTRUCT {{ $this ex:r1 ?v }} {{ {where} }}"
            )
            rule = f'a sh:SPARQLRule ; sh:construct "{query}"'
        return f"ex:S a sh:NodeShape ; sh:{target} ; sh:rule [ {condition} {rule} ] ."

    def shape_path(self, depth):
        """pySHACL turns the inverse of a sequence the wrong way, so only a property has one."""
        if not depth or self.random.random() < 0.5:
            return self.pick(["ex:p", "ex:q", "ex:a", "ex:b"])
        form = self.pick(_PATHS)
        depth = 0 if "inverse" in form else depth - 1
        return form.format(self.shape_path(depth), self.shape_path(depth))

    def nodes(self, depth):
        form = self.pick(["path", "path", "constant", *["union", "intersection"] * bool(depth)])
        if form in ("path", "constant"):
            return f"[ sh:path {self.shape_path(2)} ]" if form == "path" else "ex:j"
        return f"[ sh:{form} ({self.nodes(depth - 1)} {self.nodes(depth - 1)}) ]"

    def shape(self, depth):
        if self.random.random() < 0.5:
            return f"[ a sh:NodeShape ; {self.constraint(depth)} ]"
        own = self.pick(
            ["sh:" + self.pick(_OF_ALL_VALUES.split(";")).strip(), self.constraint(depth)]
        )
        if self.random.random() < 0.1:
            own = self.pick(["sh:minCount 4", "sh:maxCount 3"])
        elif depth and self.random.random() < 0.15:
            bound = self.pick(["MinCount 1", "MinCount 2", "MaxCount 1"])
            own = f"sh:qualifiedValueShape {self.shape(depth - 1)} ; sh:qualified{bound}"
        return f"[ a sh:NodeShape ; sh:property [ sh:path {self.shape_path(2)} ; {own} ] ]"

    def constraint(self, depth):
        form = self.pick(["plain", "plain", *["not", "node", "and", "or"] * bool(depth)])
        if form == "plain":
            return "sh:" + self.pick(_OF_A_VALUE.split(";")).strip()
        inside = self.shape(depth - 1)
        inside = inside if form in ("not", "node") else f"({inside} {self.shape(depth - 1)})"
        return f"sh:{form} {inside}"
