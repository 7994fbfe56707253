"""A graph gives the same facts and messages, whether Python loads it or DuckDB does in bulk."""

import bz2
import gzip
import lzma
import random

import pytest
from both_engines import outcomes
from hypothesis import given, settings
from hypothesis import strategies as st
from support import XS, rules, turtle

import rifxml
from rifxml.reasoning.results import sorted_triples
from rifxml.reasoning.results import turtle as turtle_writer
from rifxml.rules.loading import bulk, data
from rifxml.store import terms
from rifxml.syntax.files import Held
from rifxml.syntax.rdf import line_files

EX, RDF = "http://example.org/e#", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
# Values meet in joins and in calls, and each is copied.
RULES = rules("""ex:a[ex:p -> 1 ex:p -> "a"@en-US]
    Forall ?x ?y ?v (?x[ex:like -> ?y] :- And(?x[ex:p -> ?v] ?y[ex:q -> ?v]))
    Forall ?x ?v (?x[ex:copy -> ?v] :- ?x[ex:p -> ?v])
    Forall ?x ?v (?v[ex:of -> ?x] :- ?x[ex:q -> ?v])
    Forall ?x ?v (?x[ex:next -> External(func:numeric-add(?v 1))] :- ?x[ex:q -> ?v])
    Forall ?x ?v (?x[ex:text -> External(xs:string(?v))] :- ?x[ex:q -> ?v])""")
NODES = [f"<{EX}{name}>" for name in ("a", "b", r"\u0061", "é", r"\u00E9", "a%41", "x/../a", "'")]
NODES += ["_:a", "_:b1", "_:0", "_:a.b", "_:é", "_:\u0394", "<urn:a>", f"<{RDF}nil>", "<a:>"]
FLAWED_NODES = [f"<{EX}a b>", "<relative>", f"<{EX}%zz>", f"<{EX}\u200e>", f"<{EX}{{}}>", "<>"]
KEYS = [f"<{EX}p>", f"<{EX}q>"] * 4 + [rf"<{EX}\u0070>", f"<{RDF}first>", f"<{RDF}rest>"]
TEXTS = ["a", r"\u0061", "", " a b . ", r"\"", r"\\", "\t", r"\t", r"\b", "\x01", "\x7f", "\u2028"]
TEXTS += ["'); DROP TABLE t0; --", r"\U0001F600", "\U0001f600", "# <a> _:a", r"\u0000", "a,b|c"]
TYPED = {
    "integer": "1 01 +1 -0 0 2 1.0 x 123456789012345678901234567890",
    "byte": "1 2 127 128 -129",
    "nonNegativeInteger": "1 -1",
    "decimal": "1 1.0 1.50 1.5 .5 0.5 -0.0 0.0 10 10.00 100.010 2.",
    "double": "1 1.0 1e0 10E-1 0.1 1e22 1e-7 -0 0 NaN INF 0.30000000000000004 1e15 123456.789e3",
    "float": "1 0.1",
    "boolean": "true 1 0 TRUE",
    "date": "2024-02-29 2023-02-29 2024-02-29Z 2024-02-29+00:00 2024-02-29-00:00 0001-01-01",
    "dateTime": "2024-01-01T10:00:00 2024-01-01T10:00:00.0 2024-01-01T10:00:00.50Z"
    " 2024-01-01T10:00:00.5+00:00 2024-01-01T11:00:00.5+01:00 2023-12-31T24:00:00"
    " 2024-01-01T00:00:00 2024-01-01T10:00:60",
    "string": "a 1",
    "token": "a",
    "anyURI": "a",
    "duration": "P1D PT24H",
    "nothing": "a",
}
LITERALS = [f'"{t}"^^<{XS}{name}>' for name, texts in TYPED.items() for t in texts.split()]
LITERALS += [f'"{each}"' for each in TEXTS] + [f'"a"^^<{EX}type>', f'"<a/>"^^<{RDF}XMLLiteral>']
LITERALS += [f'"a"@{tag}' for tag in ("en-US", "en-us", "EN", "x-own", "de-1996", "abcdefghijk")]
FLAWED = [f'"a"^^<{RDF}langString>', '"1"^^<http://www.w3.org/2001/XMLSchemainteger>', '"a"^^<t>']
FATAL = [r'"\q"', '"a', f'"a@"^^<{RDF}PlainLiteral>', '"a"@en--ltr', "<<( <a:a> <a:a> <a:a> )>>"]
FATAL += ["1", "<a:a> <a:g>", '"""a\nb"""', "<a:a> . <a:b> <a:b> <a:b>", "_:a:", r"<a:\u00>"]


def text_of(draw, has_graphs, may_fail):
    values = draw.sample(LITERALS, 3) + LITERALS[(n := draw.randrange(len(LITERALS))) : n + 8]
    nodes = draw.sample(NODES, 5) + draw.sample(FLAWED_NODES, draw.choice([0, 0, 2]))
    values += nodes + draw.sample(FLAWED, draw.choice([0, 0, 1]))
    lines = []
    for _ in range(draw.randint(0, 25)):
        parts = [draw.choice(nodes), draw.choice(KEYS), draw.choice(values)]
        parts += [draw.choice(nodes)] * (has_graphs and draw.random() < 0.7)
        space, end = draw.choice([(" ", " .")] * 4 + [("\t", "\t."), ("  ", " . # x"), (" ", ".")])
        lines += [space.join(parts) + end, *draw.choice([[]] * 6 + [[""], [" # a"]])]
    if may_fail and draw.random() < 0.2:
        lines.insert(draw.randint(0, len(lines)), f"<a:a> <a:a> {draw.choice(FATAL)} .")
    end = draw.choice(["\n", "\n", "\r\n", "\r"])
    return ("\ufeff" * (draw.random() < 0.1) + end.join(lines) + draw.choice([end, ""])).encode()


@pytest.fixture
def small_pieces(monkeypatch):
    """Each file counts as large, and each piece and page is a few lines or terms."""
    for module, name, size in (
        (line_files, "_LARGE", 0),
        (line_files, "_PIECE", 700),
        (sorted_triples, "_FEWEST_LINES", 30),
        (turtle_writer, "_PIECE", 500),
        (terms, "_PAGE", 4),
    ):
        monkeypatch.setattr(module, name, size)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(seed=st.integers(0, 2**32))
def test_generated_lines(small_pieces, tmp_path_factory, seed):
    draw, folder, paths = random.Random(seed), tmp_path_factory.mktemp("lines"), []
    for number in range(draw.choice([1, 1, 2])):
        ending = draw.choice([".nt", ".nt", ".nq", ".ttl"])
        more, pack = draw.choice([("", bytes)] * 3 + [(".gz", gzip.compress)])
        text = b"@base <a:/> . " * (ending == ".ttl") + text_of(draw, ending == ".nq", number == 0)
        paths.append(folder / f"{number}{ending}{more}")
        paths[-1].write_bytes(pack(text))
    options = {"new": draw.random() < 0.2, "data": paths}
    in_bulk, in_python = outcomes(rifxml.infer, RULES, **options)
    assert in_bulk == in_python


@pytest.mark.parametrize("ending", [".nt", ".ttl"])
def test_each_kind_of_term(ending):
    lines = [
        f"{NODES[n % len(NODES)]} <{EX}{key}> {value} .\n"
        for n, value in enumerate(LITERALS + NODES + FLAWED_NODES + FLAWED)
        for key in "pq"
    ]
    text = "@base <a:/> . " * (ending == ".ttl") + "".join(lines)
    in_bulk, in_python = outcomes(rifxml.infer, RULES, data=Held("d" + ending, text.encode()))
    assert in_bulk == in_python and in_bulk[0] > len(lines)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 8)
@given(st.integers(0, 2**32))
def test_a_stored_literal_is_found_by_its_value(seed):
    """SQL makes its key, and Python makes that of a result which is equal to it."""
    draw = random.Random(seed)

    def digits(most):
        return "".join(draw.choices("0012345678999", k=draw.randint(1, most)))

    def moment():
        zone = draw.choice(["", "Z", "+00:00", "-00:00", "-05:30", "+14:00"])
        time = draw.choice(["", f"T0{digits(1)}:10:0{digits(1)}", f"T23:59:50.{digits(9)}"])
        day = f"{draw.choice([1900, 2000, 2023])}-0{draw.randint(1, 9)}-{draw.randint(10, 28)}"
        return "dateTime" if time else "date", day + time + zone

    def number():
        text = f"{draw.choice(['', '-'])}{int(digits(16))}.{digits(17)}"
        return draw.choice([("decimal", text), ("double", f"{text}e{draw.randint(-20, 3)}")])

    typed = (draw.choice([moment, number])() for _ in range(500))
    text = "".join(f'<{EX}a> <{EX}{name}> "{each}"^^<{XS}{name}> .\n' for name, each in typed)
    again = "Forall ?v (ex:lost(?v) :- And(ex:a[ex:{0} -> ?v] Naf ?v = External(xs:{0}(?v))))"
    document = rules(" ".join(map(again.format, ("date", "dateTime", "decimal", "double"))))
    facts = rifxml.infer(document, data=Held("d.nt", text.encode()), engine="duckdb")
    assert "lost" not in facts.to_ps() and len(facts) > 400


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_a_large_file_is_never_held(small_pieces, monkeypatch, tmp_path, pack):
    lines = [f'<{EX}s{n}> <{EX}p> "{n}" <{EX}g> .\n' for n in range(40)]
    lines[30] = f'<{EX}s> <{EX}p> "x"^^<{XS}integer> .\n'
    (path := tmp_path / "d.nq").write_bytes(pack("".join(lines).encode()))
    for module in line_files, bulk:
        monkeypatch.setattr(module, "hold", None)
    facts = rifxml.infer(data=path, engine="duckdb")
    assert [(each.code, each.line) for each in facts.diagnostics] == [("ill-typed-literal", 31)]
    assert facts.to_nt() == "".join(sorted(each.replace(f" <{EX}g>", "") for each in lines))


@pytest.mark.parametrize(
    ("line", "code"), [(b"<a:a> <a:a> .", "rdf-syntax"), (b"<a:a> <a:a> 1 .", "limit")]
)
def test_a_file_too_large_to_hold_is_refused_at_its_line(
    small_pieces, monkeypatch, save, line, code
):
    monkeypatch.setattr(bulk, "MAX_XML_BYTES", 100)
    path = save("<a:a> <a:a> <a:a> .\n" * 50 + line.decode() + "\n", "d.nt")
    with pytest.raises(rifxml.RifError) as refusal:
        rifxml.infer(data=path, engine="duckdb")
    assert [(each.code, each.line) for each in refusal.value.diagnostics] == [(code, 51)]


def test_a_damaged_file_gives_no_facts(small_pieces, tmp_path):
    text = "".join(f"<a:a> <a:a> <a:{random.Random(n).random()}> .\n" for n in range(2000))
    (path := tmp_path / "d.nt.gz").write_bytes(gzip.compress(text.encode())[:-20])
    with pytest.raises(rifxml.RifError, match="cut short"):
        rifxml.infer(data=path, engine="duckdb")


def test_what_keeps_large_data_in_python_is_named(monkeypatch):
    monkeypatch.setattr(data, "MAX_XML_BYTES", 100)
    graph = Held("d.ttl", turtle("ex:a ex:p 1 .").encode())
    with pytest.raises(rifxml.RifError) as refusal:
        rifxml.infer(rules("ex:a = ex:b"), data=graph, engine="duckdb")
    assert "rules that may conclude an equality" in refusal.value.diagnostics[0].hint


def test_an_equality_by_way_of_a_variable_restates_the_data():
    document = rules("ex:says(ex:a = ex:b) Forall ?f (?f :- ex:says(?f))")
    graph = Held("d.ttl", turtle("ex:a ex:p ex:c .").encode())
    assert "ex:b[ex:p -> ex:c]" in rifxml.infer(document, data=graph, engine="duckdb").to_ps()


def test_the_warnings_of_an_ontology_are_the_same(save):
    rule = "ex:a <http://www.w3.org/ns/shacl#rule> ex:r, ex:s ."
    files = [save(turtle(f"{rule}\nex:o owl:imports ex:gone .\n{rule}"), "a.ttl"), save("", "b.nt")]
    in_bulk, in_python = outcomes(rifxml.infer, data=files, profile="owl-rl")
    assert in_bulk == in_python
    assert [(each.code, each.line) for each in in_bulk[2][:3]] == [
        ("rules-in-data", 1),
        ("empty-data", 1),
        ("owl-import-missing", 2),
    ]
    assert "(4)" in in_bulk[2][0].message


def test_proofs_and_violations_stand_at_the_same_lines(small_pieces, save):
    lines = [f"<{EX}n{n}> <{EX}p> <{EX}n{n + 1}> .\n" + "# a\n" * (n % 3) for n in range(30)]
    path = save("".join(lines + lines[:5]), "d.nt")
    document = rules("""Forall ?x ?y ?z (?x[ex:q -> ?z] :- And(?x[ex:p -> ?y] ?y[ex:p -> ?z]))
        Forall ?x (Or() :- And(?x[ex:q -> ex:n4] Naf ?x[ex:p -> ex:n0]))""")
    in_bulk, in_python = outcomes(rifxml.check, document, data=path)
    assert in_bulk == in_python and "given at d.nt:7" in in_bulk[1][0][1]
