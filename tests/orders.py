"""Generated orders, and rules that aggregate their prices, for the tests that compare answers."""

import random
from typing import NamedTuple

SPARQL_HAS = ["Count", "Sum", "Avg", "Min", "Max"]
FUNCTIONS = [*SPARQL_HAS, "Prod", "Set", "Bag"]
# No two are equal, and they add without rounding, so the order of a store's rows cannot show.
_SMALL = ["0", "1", "2", "-3", "2.5", "-0.5", '"7"^^xs:int']
_LARGE = ["4000000000"]  # never beside a float, which has too few digits for their sum
_FLOATING = ["1.5e0", "-8e0", '"0.25"^^xs:float']
NO_NUMBERS = ['"free"', '"Free"', "ex:c0"]

_PRICE = "Exists ?o (?o[ex:by -> ?c ex:price -> ?p])"
_ALIKE = "Exists ?s (And(External(pred:iri-string(?d ?s)) External(pred:iri-string(?c ?s))))"
_LESS = "External(pred:numeric-less-than({} {}))".format
# Each is what follows the name of an aggregate. All have ?c, the customer, as their group.
_BAGS = [
    f"{{?p | {_PRICE}}}",
    f"{{?p [?c] | {_PRICE}}}",
    f"{{?p [?c] | And({_PRICE})}}",
    "{?o [?c] | ?o[ex:by -> ?c]}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c ex:price -> ?p] Naf ?o # ex:Void))}",
    "{?p [?c] | Exists ?o (And(?o[ex:price -> ?p] Or(?o[ex:by -> ?c] ?o[ex:for -> ?c])))}",
    "{?p [?c] | Exists ?o ?d (And(?o[ex:by -> ?d ex:price -> ?p] ?d = ?c))}",
    f"{{?p [?c] | Exists ?o (And(?o[ex:by -> ?c ex:price -> ?p] {_LESS('?p', 2)}))}}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c] ?p = 2))}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c] ?p = Count{?q | ?o[ex:price -> ?q]}))}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c] ?p = Max{?q | ?o[ex:price -> ?q]}))}",
    f"{{?p [?c] | Exists ?o ?d (And(?o[ex:by -> ?d ex:price -> ?p] {_ALIKE}))}}",
    "{?p [?c] | Exists ?o (And(?o[ex:price -> ?p] Or(?c = ex:c1 ?o[ex:for -> ?c])))}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c ex:price -> ?p] Naf ?o[ex:for -> ?c]))}",
    "{?p [?c] | Exists ?o ?d (And(?o[ex:by -> ?c ex:for -> ?d ex:price -> ?p] Naf ?d = ?c))}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c] ?p = ?c))}",
    # Aggregates inside, whose own groups are bound there, or are not.
    "{?p [?c] | Exists ?d (?p = Count{?o [?d] | ?o[ex:by -> ?c ex:for -> ?d]})}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c] ?p = Count{?q | ?q[ex:for -> ?c]}))}",
    "{?o [?c] | And(?o[ex:by -> ?c] 0 = Sum{?q | ?o[ex:price -> ?q]})}",
    "{?p [?c] | Exists ?o (And(?o[ex:by -> ?c] Or(?p = 9 ?p = Count{?q | ?o[ex:for -> ?q]})))}",
]
_IS = "?c # ex:Customer"
# {0} and {1} are aggregates, and {r} is the rule's own property.
_RULES = [
    "?c[{r} -> ?n] :- ?n = {0}",
    "?c[{r} -> {0}]",
    f"?c[{{r}} -> {{0}}] :- {_IS}",
    f"?c[{{r}} -> ?n] :- And({{0}} = ?n {_IS})",
    f"?c[{{r}} -> ?n] :- And({_IS} Or(?n = {{0}} ?n = {{1}}))",
    f"?c[{{r}} -> ?n] :- Or(And({_IS} ?n = {{0}}) ?n = {{1}})",
    "?c[{r} -> ?n] :- And(?n = {0} ?m = {1})",
    f"?c[{{r}} -> ?n] :- And(?n = {{0}} Naf {_IS})",
    "?c[{r} -> ?n] :- And(?m[ex:for -> ?c] ?n = {0})",
    "?c[{r} -> ?n] :- And(?c = ex:c1 ?n = {0})",
    f"?c[{{r}} -> 1] :- And({_IS} {_LESS('{0}', '{1}')})",
    f"?c[{{r}} -> 1] :- {_LESS(0, '{0}')}",
    f"?c[{{r}} -> 1] :- And({_IS} {{0}} = 0)",
    "?m[{r} -> ?c] :- ?m[ex:by -> ?c ex:price -> {0}]",
    f"?c[{{r}} -> 1] :- And({_IS} Naf {_LESS(1, '{0}')})",
    f"?c[{{r}} -> 1] :- And({_IS} Naf Exists ?n (?n = {{0}}))",
    "?c[{r} -> Max{{?n | Exists ?o (?n = Count{{?q [?o] | ?o[ex:by -> ?c ex:price -> ?q]}})}}]"
    f" :- {_IS}",
    "ex:shop[{r} -> Count{{?n | Exists ?c (?n = {0})}}]",
    f"ex:shop[{{r}} -> Max{{{{?n | Exists ?c (And({_IS} ?n = {{0}}))}}}}]",
]


class Fact(NamedTuple):
    owner: str
    key: str
    value: str

    def as_rif(self):
        if self.key == "a":
            return f"{self.owner} # {self.value}"
        return f"{self.owner}[{self.key} -> {self.value}]"


def numbers(seed):
    return _SMALL + (_FLOATING if seed % 2 else _LARGE)


def facts(seed, prices):
    """Prices repeat. Some customers have no order, and some orders no customer or no price."""
    chance = random.Random(seed)
    prices = chance.sample(prices, 5)
    found = [Fact(f"ex:c{n}", "a", "ex:Customer") for n in range(4) if n != seed % 4]
    for order in (f"ex:o{n}" for n in range(chance.randrange(9))):
        buyers = [f"ex:c{n}" for n in range(3)]
        for key, values, counts in [
            ("ex:by", buyers, [0, 1, 1, 1, 2]),
            ("ex:for", [*buyers, "ex:c3"], [0, 1]),
            ("ex:price", prices, [0, 1, 1, 1, 2]),
            ("a", ["ex:Void"], [0, 0, 1]),
        ]:
            found += [Fact(order, key, v) for v in chance.sample(values, chance.choice(counts))]
    return found


def triples(given):
    return "".join(" ".join(each) + " .\n" for each in given)


def rules(seed, functions):
    """One of each form. The one at place n concludes the property ex:rn."""
    chance = random.Random(seed)
    for number, form in enumerate(_RULES):
        aggregates = [chance.choice(functions) + chance.choice(_BAGS) for _ in range(2)]
        yield f"Forall ?c ?n ?m ({form.format(*aggregates, r=f'ex:r{number}')})"
