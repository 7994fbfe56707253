"""The time of `rifxml import`, beside that of converting the same rules from text to XML."""

from pathlib import Path

from .measuring import heading, measure, row

_TURTLE = """@prefix ex: <http://example.org/e#> .
@prefix swrl: <http://www.w3.org/2003/11/swrl#> .
@prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .
"""
_VARIABLES = "".join(f"ex:{each} a swrl:Variable .\n" for each in "xyz")


def _names(i: int) -> tuple[str, ...]:
    """As in `workloads.rule`."""
    return f"ex:p{i % 997}", f"ex:q{i % 101}", f"ex:r{i % 53}", f"ex:C{i % 29}", str(i)


def _written(start: str, rule: str, count: int, end: str = "") -> str:
    return start + "".join(rule.format(*_names(i)) for i in range(count)) + end


def jena(count: int) -> str:
    rule = "[(?x {1} ?y) (?y {2} ?z) (?x rdf:type {3}) greaterThan(?z, {4}) -> (?x {0} ?z)]\n"
    return _written(_TURTLE, rule, count)


def swrl_text(count: int) -> str:
    rule = "{1}(?x, ?y) ^ {2}(?y, ?z) ^ {3}(?x) ^ swrlb:greaterThan(?z, {4}) -> {0}(?x, ?z)\n"
    return _written(_TURTLE, rule, count)


def swrl_turtle(count: int) -> str:
    atom = "[ a swrl:%sPropertyAtom ; swrl:propertyPredicate {%d} ; swrl:argument1 ex:%s ;"
    atom += " swrl:argument2 ex:%s ]\n"
    rule = (
        "[] a swrl:Imp ; swrl:body (\n"
        + atom % ("Individual", 1, "x", "y")
        + atom % ("Datavalued", 2, "y", "z")
        + "[ a swrl:ClassAtom ; swrl:classPredicate {3} ; swrl:argument1 ex:x ]\n"
        + "[ a swrl:BuiltinAtom ; swrl:builtin swrlb:greaterThan ; swrl:arguments (ex:z {4}) ]\n"
        + ") ; swrl:head (\n"
        + atom % ("Datavalued", 0, "x", "z")
        + ") .\n"
    )
    return _written(_TURTLE + _VARIABLES, rule, count)


def swrl_owl_xml(count: int) -> str:
    atom = '<%sPropertyAtom><%sProperty abbreviatedIRI="{%d}"/><Variable IRI="urn:v#%s"/>'
    atom += '<Variable IRI="urn:v#%s"/></%sPropertyAtom>\n'
    rule = (
        "<DLSafeRule><Body>"
        + atom % ("Object", "Object", 1, "x", "y", "Object")
        + atom % ("Data", "Data", 2, "y", "z", "Data")
        + '<ClassAtom><Class abbreviatedIRI="{3}"/><Variable IRI="urn:v#x"/></ClassAtom>\n'
        + '<BuiltInAtom abbreviatedIRI="swrlb:greaterThan"><Variable IRI="urn:v#z"/>'
        + '<Literal datatypeIRI="http://www.w3.org/2001/XMLSchema#integer">{4}</Literal>'
        + "</BuiltInAtom></Body><Head>"
        + atom % ("Data", "Data", 0, "x", "z", "Data")
        + "</Head></DLSafeRule>\n"
    )
    start = '<Ontology xmlns="http://www.w3.org/2002/07/owl#">'
    return _written(
        start + '<Prefix name="ex" IRI="http://example.org/e#"/>', rule, count, "</Ontology>"
    )


_PATTERN = "?x {1} ?y . ?y {2} ?z . ?x a {3} ."


def sparql(count: int) -> str:
    rule = "CONSTRUCT {{ ?x {0} ?z }} WHERE {{ " + _PATTERN + " FILTER(?z > {4}) }}\n"
    return _written("PREFIX ex: <http://example.org/e#>\n", rule, count)


def shacl(count: int) -> str:
    start = """@prefix sh: <http://www.w3.org/ns/shacl#> .
    ex:o sh:declare [ sh:prefix "ex" ; sh:namespace "http://example.org/e#" ] .\n"""
    rule = '{3} sh:rule [ sh:prefixes ex:o ; sh:construct "CONSTRUCT {{ $this {0} ?z }}'
    rule += ' WHERE {{ $this {1} ?y . ?y {2} ?z FILTER(?z > {4}) }}" ] ; sh:targetClass {3} .\n'
    return _written(_TURTLE + start, rule, count)


def n3(count: int) -> str:
    rule = "{{ " + _PATTERN + " ?z math:greaterThan {4} }} => {{ ?x {0} ?z }} .\n"
    return _written(_TURTLE + "@prefix math: <http://www.w3.org/2000/10/swap/math#> .", rule, count)


# Each with the function that writes it.
SOURCES = {
    "`convert`, text to XML": "workloads.rules",
    "Jena": "importing.jena",
    "SWRL as text": "importing.swrl_text",
    "SWRL in Turtle": "importing.swrl_turtle",
    "SWRL in OWL/XML": "importing.swrl_owl_xml",
    "SPARQL": "importing.sparql",
    "SHACL": "importing.shacl",
    "N3": "importing.n3",
}


def table(folder: Path, runs: int = 3) -> None:
    heading("source", "10,000 rules, CPU s", "× convert", "100,000 rules", "× 10,000")
    seconds: dict[int, dict[str, float]] = {}
    for size in 10_000, 100_000:
        jobs = {}
        for number, (name, make) in enumerate(SOURCES.items()):
            path = folder / f"source{number}"
            write = f"open({str(path)!r}, 'w').write({make}({size}))"
            measure("-c", f"from benchmarks import importing, workloads; {write}")
            jobs[name] = "import" if number else "convert", path
        # The jobs take turns, so that a busy spell hits them all.
        turns = range(runs if size == 10_000 else 1)
        rounds = [{n: measure("-m", "rifxml", *a).seconds for n, a in jobs.items()} for _ in turns]
        seconds[size] = {name: min(each[name] for each in rounds) for name in jobs}
    floor = next(iter(seconds[10_000].values()))
    for name, small in seconds[10_000].items():
        large = seconds[100_000][name]
        row(name, f"{small:.2f}", f"{small / floor:.1f}", f"{large:.1f}", f"{large / small:.1f}")
