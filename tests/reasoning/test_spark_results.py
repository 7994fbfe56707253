"""Spark gives what DuckDB gives. All these share one local session."""

import bz2
import gzip
import random

import naive
import pytest
import rdflib
from on_spark import same
from support import TRIALS, read, rules, turtle

import rifxml
from rifxml.reasoning.spark import reading
from rifxml.reasoning.spark.lexicon import Lexicon
from rifxml.store.spark import cluster

pytestmark = [pytest.mark.slow, pytest.mark.spark]

EX = "http://example.org/e#"
XS = "http://www.w3.org/2001/XMLSchema#"


@pytest.fixture
def lines(tmp_path):
    """Saves Turtle as N-Triples, with each literal as it is spelt."""

    def save(triples, name="d.nt"):
        from pyoxigraph import RdfFormat, parse, serialize

        serialize(parse(turtle(triples), RdfFormat.TURTLE), tmp_path / name, RdfFormat.N_TRIPLES)
        return tmp_path / name

    return save


ORDERS = """ex:ann ex:order [ ex:price 2.50 ; ex:count 4 ],
        [ ex:price 1.5 ; ex:count "02"^^xs:int ] .
    ex:bob ex:order [ ex:price 10.0 ; ex:count 1 ], [ ex:price "free" ; ex:count 1 ] .
    ex:ann a ex:Customer . ex:bob a ex:Customer . ex:eve a ex:Customer ; ex:name "Ève"@FR ."""


def test_calls_aggregates_and_spellings(spark, lines):
    text = """
        Forall ?c ?t (?c[ex:total -> ?t] :- And(?c # ex:Customer ?t = Sum{?v [?c] |
            Exists ?o ?p ?n (And(?c[ex:order -> ?o] ?o[ex:price -> ?p ex:count -> ?n]
                External(pred:is-literal-decimal(?p))
                ?v = External(func:numeric-multiply(?p ?n))))}))
        Forall ?c ?s (?c[ex:counts -> ?s] :- And(?c # ex:Customer
            ?s = Set{?n [?c] | Exists ?o (And(?c[ex:order -> ?o] ?o[ex:count -> ?n]))}))
        Forall ?c ?o ?p (?c[ex:paid -> ?p ex:rate -> 1.50] :-
            And(?c[ex:order -> ?o] ?o[ex:price -> ?p]))
        Forall ?o ?p (?o[ex:next -> External(func:numeric-add(?p 1))] :- ?o[ex:price -> ?p])"""
    found = same(spark, rifxml.infer, rules(text), data=lines(ORDERS))
    assert f'#ann> <{EX}total> "13"^^<{XS}integer>' in found.to_nt()
    assert f'#bob> <{EX}paid> "10.0"^^<{XS}decimal>' in found.to_nt()
    assert "undefined-value" in [each.code for each in found.diagnostics]


def test_a_naf_with_a_call_in_a_recursion_and_new_nodes(spark, lines):
    text = """ex:a[ex:on -> ex:a]
        Forall ?x ?y (ex:a[ex:on -> ?y] :- And(ex:a[ex:on -> ?x] ?x[ex:to -> ?y] Naf Exists ?r (And(
            ?y[ex:risk -> ?r] Naf External(pred:numeric-less-than(?r 5)) Naf ?y[ex:safe -> ?r]))))
        Forall ?x (Exists ?n (?x[ex:stop -> ?n]) :- ex:a[ex:on -> ?x])
        Forall ?x (ex:seen(?x ex:f(?x)) :- ex:a[ex:on -> ?x])"""
    data = "ex:a ex:to _:b, ex:c . _:b ex:risk 9 ; ex:safe 9 ; ex:to ex:d . ex:c ex:risk 1, 7 ."
    found = same(spark, rifxml.infer, rules(text), data=lines(data), new=True)
    assert found.to_nt().count("#stop>") == 3 and "#c>" not in found.to_nt()


def test_strata_from_the_schema_and_no_trivia(spark, lines):
    text = "Forall ?x (?x # ex:Stray :- And(?x # ex:Animal Naf ?x # ex:Pet))"
    data = """ex:Dog rdfs:subClassOf ex:Animal . ex:owns rdfs:range ex:Pet .
        ex:rex a ex:Dog . ex:fox a ex:Dog . ex:ann ex:owns ex:rex ."""
    options = {"data": lines(data), "profile": "rdfs", "new": True, "no_trivial": True}
    assert same(spark, rifxml.infer, rules(text), **options).to_nt().count("#Stray> .") == 1


def test_a_computed_term_is_at_hand_for_the_profile(spark, lines):
    text = f'''Forall ?p ?s (ex:made(?p) :- And(ex:a[ex:place -> ?s]
        External(pred:iri-string(?p External(func:concat("{rdflib.RDF}_" ?s))))))'''
    data = lines('ex:a ex:place "7" .')
    found = same(spark, rifxml.infer, rules(text), data=data, profile="rdf")
    assert f"#_7> <{rdflib.RDF.type}> <{rdflib.RDF.Property}>" in found.to_nt()


def test_lists_of_the_data(spark, lines):
    text = """Forall ?x ?y ?l (?x[ex:like -> ?y ex:copy -> ?l] :-
            And(?x[ex:p -> ?l] ?y[ex:q -> ?l]))
        Forall ?x ?l ?i (?x[ex:has -> ?i] :-
            And(?x[ex:p -> ?l] External(pred:list-contains(?l ?i))))"""
    data = """ex:a ex:p (1 _:x) . ex:b ex:q (1 _:x) . _:x ex:r 2 .
        ex:c ex:p ex:l . ex:l rdf:first 3 ; rdf:rest () ."""
    found = same(spark, rifxml.infer, rules(text), data=lines(data)).to_nt()
    assert found.count("#like>") == 1 and found.count("#has>") == 3


def test_equal_lists_keep_their_own_nodes_and_items(spark, lines):
    text = """Forall ?x ?l ?t (?x[ex:tail -> ?t] :- And(?x[ex:p -> ?l] ?l[rdf:rest -> ?t]))
        Forall ?x ?l (?x[ex:head -> External(func:get(?l 0))] :- ?x[ex:p -> ?l])
        Forall ?l ?t (?l[ex:next -> ?t] :- ?l[rdf:rest -> ?t])"""
    data = lines('ex:a ex:p ("01"^^xs:int ex:y) . ex:b ex:p (1 ex:y) .')
    found = same(spark, rifxml.infer, rules(text), data=data, only_triples=True).to_nt()
    assert found.count("#tail>") == 2 and f'#a> <{EX}head> "01"' in found


def test_spellings_from_many_conditions_and_from_constants(spark, lines):
    text = """Forall ?a ?b ?c ?d ?e (ex:row(?a ?b ?c ?d ?e) :-
            ex:s[ex:a -> ?a ex:a -> ?b ex:b -> ?c ex:a -> ?d ex:e -> ?e])
        Forall ?v (ex:s[ex:equal -> ?v] :- ?v = 1.50)
        Forall ?i (ex:s[ex:item -> External(func:get(List(3.50) ?i))] :- ex:s[ex:b -> ?i])"""
    data = 'ex:s ex:a ex:o ; ex:b 0 ; ex:e "007"^^xs:int . ex:t ex:z 7, 1.5, (3.5) .'
    found = same(spark, rifxml.infer, rules(text), data=lines(data), new=True)
    assert all(each in found.to_ps() for each in ('"007"', "1.50", "3.50"))


def test_a_large_vocabulary_hides_no_list_and_no_constraint(spark, lines, monkeypatch):
    monkeypatch.setattr(reading, "_MOST_WORDS", 1)
    classes = ", ".join(f"ex:C{n}" for n in range(20))
    data = lines(f"ex:a ex:p (1 2) ; a {classes} . ex:C1 owl:disjointWith ex:D .")
    found = same(spark, rifxml.check, rules("Forall ?x (Or() :- ?x[ex:p -> List(1 2)])"), data=data)
    assert len(found.violations) == 1 and found.diagnostics


def test_the_parts_keep_a_blank_node_whole(spark, tmp_path, monkeypatch):
    monkeypatch.setitem(cluster._FOR_FEW_ROWS, "spark.sql.shuffle.partitions", "3")
    monkeypatch.setitem(cluster._UNLESS_GIVEN, "spark.sql.files.maxRecordsPerFile", "15")
    subjects = [each for n in range(20) for each in (f"_:b{n}", f"<{EX}s{n}>")]
    triples = (f"{each} <{EX}{key}> <{EX}o> .\n" for each in subjects for key in "pq")
    (data := tmp_path / "d.nt").write_text("".join(triples))
    (parts := tmp_path / "parts").mkdir(0o700)
    rifxml.infer(data=data, spark=spark).to_parts(parts)
    assert len(list(parts.glob("*.nt"))) > 2 and parts.stat().st_mode & 0o777 == 0o700
    assert spark._jvm.SparkSession.getActiveSession().get().equals(spark._jsparkSession)
    assert len(rifxml.query(rules(""), "?x[ex:p -> ex:o ex:q -> ex:o]", data=parts)) == 40


def test_two_terms_with_one_number_leave_no_result(spark, lines, monkeypatch):
    """The driver numbers what it loads itself."""
    hashed = Lexicon.hashed
    monkeypatch.setattr(Lexicon, "hashed", lambda *given: (len(given[1]), hashed(*given)[1]))
    with pytest.raises(rifxml.CannotDecide, match="the same number"):
        rifxml.infer(rules("ex:p(ex:a)"), spark=spark)


def test_query(spark, lines):
    question = """And(?c # ex:Customer ?n = Count{?o [?c] | ?c[ex:order -> ?o]}
        Or(?c[ex:name -> ?p] Exists ?o (And(?c[ex:order -> ?o] ?o[ex:price -> ?p]))))"""
    answers = same(spark, rifxml.query, rules(""), question, data=lines(ORDERS))
    assert sorted(row["n"] for row in answers.rows) == [0, 2, 2, 2, 2]


def test_check_follows_a_violation_to_its_line(spark, lines):
    text = """Forall ?x ?o (ex:buys(?x) :- ?x[ex:order -> ?o])
        Forall ?x (Or() :- And(?x # ex:Customer Naf ex:buys(?x)))
        Forall ?x ?o ?n (Or() :- And(ex:buys(?x) ?x[ex:order -> ?o] ?o[ex:count -> ?n]
            Or(External(pred:numeric-greater-than(?n 3)) ?n = 2)))"""
    found = same(spark, rifxml.check, rules(text), data=(data := lines(ORDERS)))
    assert [each.diagnostic.file for each in found.violations] == [str(data)] * 3


def test_a_broken_constraint_leaves_no_result(spark, lines):
    text = "Forall ?x (Or() :- ?x[ex:price -> 10])"
    found = same(spark, rifxml.infer, rules(text), data=lines(ORDERS))
    assert isinstance(found, rifxml.CannotDecide) and "10.0" in str(found)


def test_a_call_that_cannot_be_made_leaves_no_result(spark, lines):
    text = """Forall ?x ?y ?p (?x[ex:less -> ?y] :-
        And(?x[ex:p -> ?p] ?p = External(func:numeric-add(?y 1))))"""
    found = same(spark, rifxml.infer, rules(text), data=lines("ex:a ex:p 1, 2e0 ."))
    assert isinstance(found, rifxml.CannotDecide) and "cannot be made" in str(found)


@pytest.fixture
def odd_settings(spark):
    """Left to themselves, these would lose triples or break a statement."""
    settings = {
        "mapreduce.output.basename": "data",
        "mapreduce.input.linerecordreader.line.maxlength": "50",
        "spark.sql.groupByOrdinal": "false",
    }
    for name, value in settings.items():
        spark.conf.set(name, value)
    # Only a builder can give this one to a running session.
    spark.builder.config("spark.executor.memory", "2g").getOrCreate()
    yield
    for name in settings:
        spark.conf.unset(name)


def test_a_damaged_bzip2_is_never_read_in_part(spark, tmp_path):
    stream = bz2.compress(b"<a:a> <a:b> <a:c> .\n")
    (data := tmp_path / "d.nt.bz2").write_bytes(stream + stream[:8])
    with pytest.raises(rifxml.RifError, match="cut short"):
        rifxml.infer(data=data, spark=spark)
    with pytest.raises(rifxml.UsageError, match="neither plain"):
        rifxml.infer(data=f"file://{data}", spark=spark)


def test_files_as_they_are_published(spark, odd_settings, tmp_path):
    (folder := tmp_path / "a [b]*%20 é").mkdir()
    flawed = f'<{EX}a b> <{EX}p> "x"^^<{XS}int> .\n# a comment\n\n_:n <{EX}p> "y"^^<{XS}int>.\n'
    (folder / "1.nt").write_bytes(b"\xef\xbb\xbf" + flawed.replace("\n", "\r\n").encode())
    (folder / "2.nt.gz").write_bytes(gzip.compress(f'_:n <{EX}p> "a\\tb"@en-GB .'.encode()))
    (folder / "3.nq").write_text(f"_:m <{EX}p> _:n <{EX}g> .\n")
    (folder / "4.ttl").write_text(f"[] <{EX}p> 01 .")
    (folder / "5.nt").write_text("")
    # Hadoop would skip the first, would not unpack the second, and would fail on the third's path.
    (folder / "_6.nt").write_text(f"<{EX}six> <{EX}p> <{EX}o> .")
    (folder / "7.nt").write_bytes(gzip.compress(f"<{EX}seven> <{EX}p> <{EX}o> .".encode()))
    (folder / "10:00").mkdir()
    (folder / "10:00" / "8.nt").write_text(f"<{EX}eight> <{EX}p> <{EX}o> .")
    text = "Forall ?x ?y (?x[ex:q -> ?y] :- ?x[ex:p -> ?y])"
    found = same(spark, rifxml.infer, rules(text), data=folder, only_triples=True)
    assert found.to_nt().count("#q>") == 8


@pytest.mark.parametrize(
    ("line", "cause"),
    [(b'<a:a> <a:b> "open .', "end of file"), (b"<a:a> <a:b> <a:c>, <a:d> .", "one triple")],
)
def test_a_fault_is_told_at_its_line_in_any_block(spark, tmp_path, monkeypatch, line, cause):
    monkeypatch.setitem(cluster._ALWAYS, "spark.sql.files.maxPartitionBytes", "2000")
    (data := tmp_path / "d.nt").write_bytes(b"<a:a> <a:b> <a:c> .\n" * 250 + line + b"\n")
    with pytest.raises(rifxml.RifError, match=cause) as caught:
        rifxml.infer(data=data, spark=spark)
    assert caught.value.diagnostics[0].line == 251


@pytest.mark.parametrize("seed", range(max(2, TRIALS // 10)))
def test_generated_rule_sets(spark, seed):
    generator = naive.Generator(random.Random(seed), negation=True, computed=bool(seed % 2))
    document = read("Group(\n" + "\n".join(map(naive.sentence, generator.rules())) + "\n)")
    same(spark, rifxml.infer, document)
