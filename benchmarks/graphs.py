"""The graphs and rules that reasoning is measured on. Each function writes files into a folder."""

import random
from pathlib import Path

from .workloads import document

EX, RDF = "http://example.org/e#", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS, OWL = "http://www.w3.org/2000/01/rdf-schema#", "http://www.w3.org/2002/07/owl#"
INTEGER = "http://www.w3.org/2001/XMLSchema#integer"
DECIMAL = "http://www.w3.org/2001/XMLSchema#decimal"
GENERATIONS = 8

FAMILY_RULES = """
Forall ?x ?y (?x[ex:ancestor -> ?y] :- ?x[ex:parent -> ?y])
Forall ?x ?y ?z (?x[ex:ancestor -> ?z] :- And(?x[ex:parent -> ?y] ?y[ex:ancestor -> ?z]))
Forall ?x ?a (?x[ex:is -> ex:adult] :- And(
    ?x[ex:age -> ?a] External(pred:numeric-greater-than(?a 17))))
"""
FAMILY_FOR_CLINGO = """
ancestor(X,Y) :- parent(X,Y).
ancestor(X,Z) :- parent(X,Y), ancestor(Y,Z).
adult(X) :- age(X,A), A > 17.
"""
FAMILY_FOR_SPARQL = [
    f"PREFIX ex: <{EX}> INSERT {{ {head} }} WHERE {{ {body} }}"
    for head, body in (
        ("?x ex:ancestor ?y", "?x ex:parent ?y"),
        ("?x ex:is ex:adult", "?x ex:age ?a FILTER(?a > 17)"),
        ("?x ex:ancestor ?z", "?x ex:parent ?y . ?y ex:ancestor ?z"),
    )
]


def families(folder: Path, triples: int) -> None:
    """Lines of descent. Each person has an age, and all but the first of a line a parent."""
    draw, count, person = random.Random(1), 0, 0
    with open(folder / "data.nt", "w") as graph, open(folder / "data.lp", "w") as program:
        while count < triples:
            age = draw.randrange(100)
            graph.write(f'<{EX}p{person}> <{EX}age> "{age}"^^<{INTEGER}> .\n')
            program.write(f"age(p{person},{age}).\n")
            if has_parent := person % GENERATIONS > 0:
                graph.write(f"<{EX}p{person}> <{EX}parent> <{EX}p{person - 1}> .\n")
                program.write(f"parent(p{person},p{person - 1}).\n")
            count, person = count + 1 + has_parent, person + 1
        program.write(FAMILY_FOR_CLINGO)
    (folder / "rules.rifps").write_text(document(FAMILY_RULES))


def ontology(folder: Path, people: int) -> None:
    """A tree of classes, properties of several kinds, a restriction, and people who use them."""
    draw = random.Random(1)
    is_a, sub = RDF + "type", RDFS + "subClassOf"
    triples = [(f"{EX}C{n}", sub, f"{EX}C{(n - 1) // 3}") for n in range(1, 40)]
    triples += [
        (EX + "parent", RDFS + "subPropertyOf", EX + "ancestor"),
        (EX + "ancestor", is_a, OWL + "TransitiveProperty"),
        (EX + "parent", OWL + "inverseOf", EX + "child"),
        (EX + "knows", is_a, OWL + "SymmetricProperty"),
        (EX + "knows", RDFS + "domain", EX + "Person"),
        (EX + "Parent", OWL + "onProperty", EX + "child"),
        (EX + "Parent", OWL + "someValuesFrom", EX + "C1"),
    ]
    for n in range(people):
        triples.append((f"{EX}p{n}", is_a, f"{EX}C{draw.randrange(40)}"))
        triples.append((f"{EX}p{n}", EX + "knows", f"{EX}p{draw.randrange(people)}"))
        triples += [(f"{EX}p{n}", EX + "parent", f"{EX}p{n - 1}")] * (n % 4 > 0)
    (folder / "data.nt").write_text("".join("<{}> <{}> <{}> .\n".format(*each) for each in triples))
    (folder / "rules.rifps").write_text(document(""))


def chain(folder: Path, length: int) -> None:
    rules = (f"Forall ?x ?y (?x[ex:p{n + 1} -> ?y] :- ?x[ex:p{n} -> ?y])\n" for n in range(length))
    (folder / "data.nt").write_text(f"<{EX}a> <{EX}p0> <{EX}b> .\n")
    (folder / "rules.rifps").write_text(document("".join(rules)))


GAME = "Forall ?x ?y (?x # ex:Won :- And(?x[ex:move -> ?y] Naf ?y # ex:Won))"
ADD = "http://www.w3.org/2007/rif-builtin-function#numeric-add"
ORDERS = f"""ex:shop[ex:sold -> 0]
Forall ?x ?n (If And(?x[ex:orders -> ?n] Not(?x # ex:Served)) Then Do(
    (?sold ex:shop[ex:sold -> ?sold])
    Modify(ex:shop[ex:sold -> External(<{ADD}>(?sold ?n))])
    Assert(?x # ex:Served)))
"""


def game(folder: Path, moves: int) -> None:
    """Half of the moves are one long line, and the others are drawn at random."""
    draw, half = random.Random(1), moves // 2
    pairs = [(f"a{n}", f"a{n + 1}") for n in range(half)]
    pairs += [
        (f"b{draw.randrange(half // 3)}", f"b{draw.randrange(half // 3)}") for _ in range(half)
    ]
    (folder / "data.nt").write_text(
        "".join(f"<{EX}{a}> <{EX}move> <{EX}{b}> .\n" for a, b in pairs)
    )
    (folder / "rules.rifps").write_text(document(GAME))


def orders(folder: Path, count: int) -> None:
    """A production rule fires once for each, and adds it to a sum."""
    lines = (f'<{EX}c{n}> <{EX}orders> "{n % 7}"^^<{INTEGER}> .\n' for n in range(count))
    (folder / "data.nt").write_text("".join(lines))
    (folder / "rules.rifps").write_text(document(ORDERS))


def grandparents(folder: Path, facts: int) -> None:
    """A structure, half of whose facts are the grandparents that the other half make."""
    steps = ("parent", 1), ("grandparent", 2)
    listed = (f'"_{name}(_p{n} _p{n + step})"' for n in range(facts // 2) for name, step in steps)
    (folder / "structure.toml").write_text(f"facts.t = [{', '.join(listed)}]")
    rule = "Forall ?x ?z (_grandparent(?x ?z) :- Exists ?y (And(_parent(?x ?y) _parent(?y ?z))))"
    (folder / "rules.rifps").write_text(rule)


_ORDER = "?o[ex:by -> ?c ex:price -> ?p]"
TOTALS = {
    "copy": f"Forall ?c ?o ?p (?o[ex:paid -> ?p] :- {_ORDER})",
    "sum": f"Forall ?c ?t (?c[ex:total -> ?t] :- ?t = Sum{{?p [?c] | Exists ?o ({_ORDER})}})",
}


def purchases(folder: Path, count: int) -> None:
    """Orders with prices in cents, ten for each customer. There is a file for each of TOTALS."""
    draw = random.Random(1)
    with open(folder / "data.nt", "w") as graph:
        for n in range(count):
            price = f"{draw.randrange(100)}.{draw.randrange(100):02}"
            graph.write(f"<{EX}o{n}> <{EX}by> <{EX}c{draw.randrange(count // 10)}> .\n")
            graph.write(f'<{EX}o{n}> <{EX}price> "{price}"^^<{DECIMAL}> .\n')
    for name, rule in TOTALS.items():
        (folder / f"{name}.rifps").write_text(document(rule))


PATH_RULES = """
Forall ?x ?y (?x[ex:path -> ?y] :- ?x[ex:edge -> ?y])
Forall ?x ?y ?z (?x[ex:path -> ?z] :- And(?x[ex:path -> ?y] ?y[ex:edge -> ?z]))
"""


def random_graph(folder: Path, nodes: int) -> None:
    """Ten different edges for each node, and the rules of its closure."""
    pairs = (divmod(n, nodes) for n in random.Random(1).sample(range(nodes**2), 10 * nodes))
    lines = (f"<{EX}n{a}> <{EX}edge> <{EX}n{b}> .\n" for a, b in pairs)
    (folder / "data.nt").write_text("".join(lines))
    (folder / "rules.rifps").write_text(document(PATH_RULES))
