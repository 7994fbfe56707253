"""Random N3 rules, for the data of random_queries.py."""

import random_queries

# EYE reads a number out of any literal, and takes a decimal for a double.
VALUES = ["0", "1", "2", "-3", "7", '"a"', '"ab"', '"B"', '"12"', '"ab"@en']
# Each gives ?n a value, or only tests. In EYE 22, log:notIncludes has no current scope.
_CALLS = """(?v 1) math:sum ?n; (?v ?w) math:product ?n; (?v ?w) math:difference ?n;
(?v 2) math:remainder ?n; (?v 2) math:integerQuotient ?n; ?v math:negation ?n;
?v math:absoluteValue ?n; ?v math:greaterThan 0; ?v math:lessThan ?w; ?v math:notEqualTo ?w;
?v math:notLessThan "1"; ?v log:notEqualTo ?w; ?x log:notEqualTo ?y; ?v log:equalTo ?n;
?v list:in (1 "a" ex:k); ?n list:in (?v ?w 5); (?v ?w) list:last ?n; ?v string:startsWith "a";
?v string:upperCase ?n; (1 { ?y ex:q ?z } ()) log:collectAllIn ?s;
(1 { ?x ex:b ?z . ?z math:greaterThan ?v } ()) log:collectAllIn ?s;
({ ?x ex:p ?z } { ?z ex:q ex:j }) log:forAllIn ?s;
(?z { ?x ex:q ?z . ?z ex:a [] } ?l) log:collectAllIn ?s . ?l list:length ?n"""


class Generator(random_queries.Generator):
    def rules(self):
        """Those with ex:r2 may build on each other, and on those with ex:r1."""
        rules = [self.rule() for _ in range(self.random.randint(1, 2))]
        key = self.pick(["p", "q", "r1"])
        if key != "r1":
            rules.append(f"{{ ?x ex:{key} ?y }} => {{ ?x ex:r2 ?y }} .")
        return "\n".join([*rules, f"{{ ?x ex:r2 ?y . ?y ex:{key} ?z }} => {{ ?x ex:r2 ?z }} ."])

    def rule(self):
        link = self.pick(
            ["?x ex:p ?y", "?y is ex:q of ?x", "?x!ex:p ex:q ?y", "?x ex:p [ ex:p ?y ]"]
        )
        call = self.pick(_CALLS.split(";")).strip()
        result = "?n" if "?n" in call else self.pick(["?v", "?y"])
        return f"{{ {link} . ?x ex:a ?v . ?y ex:b ?w . {call} }} => {{ ?x ex:r1 {result} }} ."
