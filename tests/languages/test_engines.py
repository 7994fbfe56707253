"""Oxigraph, EYE, Pellet and Jena derive from an export what `infer` derives from the rules."""

import pyoxigraph
import pytest
import rdflib
import stratified
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from support import EXAMPLES, SUITE, needs_java, needs_reference

import rifxml
from conformance import exports, w3c
from conformance.engines import ENGINES, EYE, inferred

needs_eye = pytest.mark.skipif(not EYE, reason="the EYE reasoner is not installed")
TARGETS = ["sparql", pytest.param("n3", marks=needs_eye)]
IN_JAVA = [pytest.param(each, marks=[needs_java, pytest.mark.slow]) for each in ("swrl", "jena")]


def read(text):
    return exports.document_of({"rules": text})


@pytest.mark.slow
@pytest.mark.parametrize("target", TARGETS + IN_JAVA)
@pytest.mark.parametrize("case", exports.constructs(), ids=lambda case: case["name"])
def test_a_construct(case, target):
    exports.run(case, target)


@pytest.mark.slow
@pytest.mark.parametrize("target", ["sparql", "n3", "swrl", "jena"])
@pytest.mark.parametrize("case", exports.constructs(), ids=lambda case: case["name"])
def test_a_construct_comes_back(case, target):
    exports.run(case, target, comes_back=True)


@pytest.mark.slow
@pytest.mark.parametrize("target", ["sparql", "n3"])
@pytest.mark.parametrize("case", list(exports.built_in_cases()), ids=lambda case: case["name"])
def test_a_built_in_comes_back(case, target):
    exports.run(case, target, comes_back=True)


@pytest.mark.slow
@pytest.mark.parametrize("target", TARGETS + IN_JAVA)
@pytest.mark.parametrize("case", list(exports.built_in_cases()), ids=lambda case: case["name"])
def test_a_built_in(case, target):
    exports.run(case, target)


@pytest.mark.parametrize("target", TARGETS)
@settings(max_examples=settings.default.max_examples // 5)
@given(seed=st.integers(0, 2**32))
def test_generated_rules_and_data(target, seed):
    generator = stratified.Generator(seed)
    rules, data = generator.rules(), exports.TURTLE + generator.data()
    try:
        text = rifxml.export(read(rules), target).text
    except rifxml.RifError as error:
        # A variable property can tie the strata together.
        assert "[?z" in rules and "may depend on its own rule" in str(error), rules
        return
    assert ENGINES[target](text, data) == inferred(read(rules), data), rules


def showing_atoms(premise):
    """The premise, with rules that turn each of its atoms into triples that can be compared."""
    rules = set()
    for atom in rifxml.load(premise).tree.iter("{*}Atom"):
        name, count = atom.findtext("{*}op/{*}Const"), len(atom.findall("{*}args/*"))
        if name.startswith("http") and "rif-builtin" not in name:
            slots = "".join(f" <urn:a:{n}> -> ?v{n}" for n in range(count))
            variables = " ".join(f"?v{n}" for n in range(count))
            head = f"<{name}>[<urn:a:holds> -> 1{slots}]"
            rules.add(f"Forall ?x {variables} ({head} :- <{name}>({variables}))")
    location = w3c.REPOSITORY + premise.relative_to(SUITE).as_posix()
    return rifxml.loads(f"Document(Import(<{location}>) Group({' '.join(sorted(rules))}))")


@pytest.mark.slow
@needs_reference
@pytest.mark.parametrize("target", TARGETS)
def test_w3c_core_premises(target):
    imports, exported = {w3c.REPOSITORY: SUITE}, []
    for manifest in w3c.manifests(SUITE):
        premise = manifest.with_name(f"{manifest.stem}-premise.rif")
        dialects = [each.text for each in etree.parse(manifest).iter("{*}dialect")]
        if premise.exists() and "Core" in dialects:
            document = showing_atoms(premise)
            try:
                text = rifxml.export(document, target, imports=imports).text
                # Some have no end, and then infer cannot decide.
                expected = inferred(document, "", imports=imports, max_facts=500)
            except rifxml.RifError:
                continue
            assert ENGINES[target](text, "") == expected, premise
            exported.append(manifest.stem)
    assert len(exported) >= 18, exported


def test_a_second_engine_reads_the_strings_alike():
    case = next(each for each in exports.constructs() if "look like code" in each["name"])
    graph = rdflib.Graph().parse(data=exports.TURTLE + case["data"], format="turtle")
    graph.update(rifxml.export(exports.document_of(case), "sparql").text)
    assert len(set(graph.subjects(rdflib.RDF.type))) == 6


def test_a_second_run_adds_nothing():
    store = pyoxigraph.Store()
    store.load(exports.TURTLE + "[] ex:r 2 .", pyoxigraph.RdfFormat.TURTLE)
    update = rifxml.export(exports.document_of(exports.constructs()[1]), "sparql").text
    sizes = [store.update(update) or len(store) for _ in range(2)]
    assert sizes[0] == sizes[1] > 1


@needs_eye
@pytest.mark.parametrize(
    "name",
    [
        "http://www.w3.org/2000/10/swap/string#length",
        "http://eulersharp.sourceforge.net/2003/03swap/log-rules#stringReverse",
        "http://www.w3.org/2007/rif-builtin-function#string-length",
    ],
)
def test_eye_runs_no_built_in_that_the_data_names(name):
    rules = """Forall ?p ?v (ex:got[ex:value -> ?v] :- And(ex:a[ex:key -> ?p] "text"[?p -> ?v]))
    Forall ?p (ex:a[?p -> 4] :- ex:a[ex:key -> ?p])"""
    data = exports.TURTLE + f"ex:a ex:key <{name}> ."
    assert len(ENGINES["n3"](rifxml.export(read(rules), "n3").text, data)) == 1


ORS = "Or(ex:a(?x) ex:b(?x))" * 30


@pytest.mark.parametrize(
    ("rules", "target", "column", "what"),
    [
        ("ex:p(1) :- And(ex:q(?x) External(pred:is-list(?x)))", "n3", 42, "is-list has no form"),
        ("ex:p(1) :- And(ex:q(?x) External(pred:is-list(?x)))", "jena", 42, "is-list has no form"),
        ("?x # ex:A :- And(?x # ex:B Naf ?x # ex:C)", "swrl", 45, "Naf has no form"),
        ("?x[ex:p -> 1] :- ?x[ex:p -> ?x]", "swrl", 18, "the property ex:p"),
        ("?x # ex:A :- ?x[rdfs:subClassOf -> ex:B]", "swrl", 31, "rdfs:subClassOf in a rule"),
        ('?x[ex:p -> "("] :- ?x # ex:B', "jena", 18, 'the string "("'),
        ('?x[ex:p -> "a"@en] :- ?x # ex:B', "jena", 18, "language tag"),
        ('?x[ex:p -> "a\\n#b"] :- ?x # ex:B', "jena", 18, "line break"),
        ("ex:p(1) :- And(ex:q(?x) External(pred:matches(?x ?x)))", "sparql", 42, "as its pattern"),
        ('ex:p(1) :- And(ex:q(?x) External(pred:matches(?x "\\\\w")))', "sparql", 42, "a pattern"),
        ("ex:p(?x) :- ex:q(1)", "sparql", 18, "?x, which nothing binds"),
        ("ex:p(<rel>) :- ex:q(?x)", "sparql", 18, "no absolute IRI"),
        ("?x[<urn:rifxml:export:arg1> -> 1] :- ex:q(?x)", "sparql", 18, "needs for itself"),
        ("ex:p() :- ex:q(rdf:nil)", "n3", 28, "the empty list"),
        ("ex:p(List()) :- ex:q(?x)", "n3", 18, "the empty list"),
        ('ex:p("INF"^^xs:double) :- ex:q(?x)', "n3", 18, "the number INF"),
        ("ex:p(0.12345678901234567891) :- ex:q(?x)", "n3", 18, "would round"),
        ("ex:p(External(func:numeric-divide(1 0))) :- ex:q(?x)", "n3", 18, "built-in's domain"),
        ("ex:p() :- External(ex:mine(?x))", "n3", 28, "ex:mine is not supported in an export"),
        (f"ex:p() :- And(ex:q(?x) Naf And({ORS}))", "sparql", 7, "limit of 1,000"),
    ],
)
def test_a_refusal_names_the_construct_and_its_place(rules, target, column, what):
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.export(read(f"Forall ?x ({rules})"), target)
    (found,) = (each for each in caught.value.diagnostics if each.severity == "error")
    assert (found.code, found.column, what in found.message) == ("no-form", column, True), found


def test_the_command(cli, tmp_path):
    assert cli("export", EXAMPLES / "discounts.rifps", "-o", "a.ru") == (0, "", "")
    assert (tmp_path / "a.ru").read_text().startswith("# These rules have no recursion")
    assert cli("export", EXAMPLES / "discounts.rifps").status == 2
    files = {"three.rifps": "Group(_a = _b\n_p(List(1))\nOr(_p _q))", "out.n3": "kept"}
    refused = cli("export", "three.rifps", "-o", "out.n3", files=files)
    assert (refused.status, refused.err.count("error[no-form]")) == (1, 3)
    assert (tmp_path / "out.n3").read_text() == "kept"
    assert cli("export", "out.n3", "-o", "out.n3", files={"out.n3": "Group()"}).status == 2
    warned, files = ("export", "w", "--to", "sparql"), {"w": "_p() :- <urn:a:s>[<urn:a:p> -> 1]"}
    assert "target-differs" in cli(*warned, files=files).err
    assert cli(*warned, "--strict")[:2] == (1, "")


def test_imports_come_along(write):
    write("part.rifps", "Group(<urn:a:a> # <urn:a:A>)")
    write("g.ttl", "<urn:a:b> a <urn:a:A> .")
    main = "Document(Import(<part>) Import(<g> <http://www.w3.org/ns/entailment/{}>)"
    main += " Group(<urn:a:A> ## <urn:a:B>))"
    document = rifxml.load(write("main.rifps", main.format("Simple")))
    assert len(ENGINES["sparql"](rifxml.export(document, "sparql").text, "")) == 5
    with pytest.raises(rifxml.RifError, match="1:25: .* a profile above Simple"):
        rifxml.export(rifxml.load(write("main.rifps", main.format("RDFS"))), "sparql")
