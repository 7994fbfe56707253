"""The ontologies that OWL 2 RL is measured on. Each function writes data.nt into a folder."""

import random
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import pyoxigraph

from .graphs import EX, OWL, RDF, RDFS
from .workloads import document

_HEADER = f"""PREFIX : <{EX}> PREFIX rdf: <{RDF}> PREFIX rdfs: <{RDFS}> PREFIX owl: <{OWL}>\n"""
# The kinds of axiom are those of the Lehigh University Benchmark.
_SUBCLASSES = {
    "Organization": "University Department ResearchGroup College Institute Program",
    "Person": "Employee Student GraduateStudent TeachingAssistant",
    "Employee": "Faculty AdministrativeStaff",
    "Faculty": "Professor Lecturer PostDoc",
    "Professor": "FullProfessor AssociateProfessor AssistantProfessor Chair Dean",
    "Student": "UndergraduateStudent",
    "Work": "Course Research",
    "Course": "GraduateCourse",
    "Publication": "Article Book Manual",
    "Article": "JournalArticle ConferencePaper",
}
_PROPERTIES = """advisor Person Professor, teacherOf Faculty Course, author Publication Person,
    degreeFrom Person University, subOrganizationOf Organization Organization,
    member Organization Person, assists TeachingAssistant Course"""
_DEFINITIONS = """Student takesCourse Course, Employee worksFor Organization,
    Chair headOf Department, Dean headOf College, TeachingAssistant assists Course"""
_OTHER_AXIOMS = """:subOrganizationOf a owl:TransitiveProperty .
:member owl:inverseOf :memberOf . :degreeFrom owl:inverseOf :hasAlumnus .
:worksFor rdfs:subPropertyOf :memberOf . :headOf rdfs:subPropertyOf :worksFor .
:firstDegreeFrom rdfs:subPropertyOf :degreeFrom . :doctorateFrom rdfs:subPropertyOf :degreeFrom .
:takesCourse a owl:ObjectProperty . :name a owl:DatatypeProperty . :email a owl:DatatypeProperty .
"""


def university(folder: Path, triples: int) -> None:
    """Departments with their staff, students, courses and papers. A third are literals."""
    axioms = [_OTHER_AXIOMS]
    for upper, lower in _SUBCLASSES.items():
        axioms += (f":{each} a owl:Class; rdfs:subClassOf :{upper} ." for each in lower.split())
    for name, domain, values in map(str.split, _PROPERTIES.split(",")):
        axioms += [f":{name} a owl:ObjectProperty; rdfs:domain :{domain}; rdfs:range :{values} ."]
    for name, link, values in map(str.split, _DEFINITIONS.split(",")):
        restriction = f"[a owl:Restriction; owl:onProperty :{link}; owl:someValuesFrom :{values}]"
        axioms += [f":{name} owl:intersectionOf (:Person {restriction}) ."]
    draw = random.Random(1)
    facts = (fact for number in count() for fact in _department(f":d{number}", number, draw))
    _write(folder, [*axioms, *islice(facts, triples)])


def _department(name: str, number: int, draw: random.Random) -> Iterator[str]:
    def thing(own: str, kind: str, **links: str) -> Iterator[str]:
        yield f"{name}{own} a :{kind} .\n"
        yield f'{name}{own} :name "{own}" .\n'
        yield from (f"{name}{own} :{key.rstrip('_')} {value} ." for key, value in links.items())

    def some(kind: str, size: int) -> str:
        return f"{name}{kind}{draw.randrange(size)}"

    yield from thing("", "Department", subOrganizationOf=f":u{number // 20}")
    yield f"{name}staff0 :headOf {name} ."
    for n in range(15):
        yield from thing(f"group{n}", "ResearchGroup", subOrganizationOf=name)
    for n in range(100):
        yield from thing(f"course{n}", draw.choice(("Course", "GraduateCourse")))
        yield f"{some('staff', 35)} :teacherOf {name}course{n} ."
    for n in range(35):
        kind = draw.choice(("FullProfessor", "AssociateProfessor", "Lecturer"))
        email, school = f'"s{n}@{name[1:]}"', f":u{draw.randrange(1000)}"
        yield from thing(f"staff{n}", kind, worksFor=name, email=email, doctorateFrom=school)
    for n in range(400):
        yield from thing(f"paper{n}", "Publication", author=some("staff", 35))
    for n in range(520):
        links = {"memberOf": name, "email": f'"{n}@{name[1:]}"'}
        links |= {"takesCourse" + "_" * more: some("course", 100) for more in range(3)}
        if n % 4 == 0:
            links |= {"advisor": some("staff", 35), "firstDegreeFrom": f":u{draw.randrange(1000)}"}
        kind = "UndergraduateStudent" if n % 4 else "GraduateStudent"
        yield from thing(f"student{n}", kind, **links)


def tagged(folder: Path, classes: int) -> None:
    """Classes that four tags define, as in ontologies of buildings, and a thousand things."""
    draw = random.Random(1)
    tags = [draw.sample(range(classes // 2), 4) for _ in range(classes)]
    lines = [":tag a owl:ObjectProperty ."]
    for number, own in enumerate(tags):
        parts = " ".join(f"[owl:onProperty :tag; owl:hasValue :t{each}]" for each in own)
        lines += [f':C{number} a owl:Class; rdfs:label "{number}"; owl:intersectionOf ({parts}) .']
    for number in range(1000):
        lines += (f":x{number} :tag :t{each} ." for each in draw.choice(tags))
    _write(folder, lines)


def _write(folder: Path, turtle: list[str]) -> None:
    triples = pyoxigraph.parse(_HEADER + "\n".join(turtle), pyoxigraph.RdfFormat.TURTLE)
    pyoxigraph.serialize(triples, folder / "data.nt")
    (folder / "rules.rifps").write_text(document(""))
