"""Choosing an engine, and what DuckDB may and may not do to the machine."""

import gc
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from both_engines import outcomes
from support import COMMAND, EXAMPLES, rules, turtle

import rifxml
from rifxml.diagnostics.stages import listening
from rifxml.reasoning import engine_choice, runs
from rifxml.store import janitor
from rifxml.store.database import Database
from rifxml.syntax.files import Held

EX = "http://example.org/e#"
PATHS = """Forall ?x ?y (?x[ex:path -> ?y] :- ?x[ex:edge -> ?y])
    Forall ?x ?y ?z (?x[ex:path -> ?z] :- And(?x[ex:path -> ?y] ?y[ex:edge -> ?z]))"""
REACH = "ex:n0 # ex:On Forall ?x ?y (?y # ex:On :- And(?x # ex:On ?x[ex:edge -> ?y]))"


def edges(pairs):
    return "".join(f"<{EX}n{a}> <{EX}edge> <{EX}n{b}> .\n" for a, b in pairs)


def ring(size, steps=(1,)):
    return edges((n, (n + step) % size) for n in range(size) for step in steps)


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The folder for temporary files, with a name that SQL and a glob would trip over."""
    (folder := tmp_path / "t'[m]*p=1").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return folder


def stages_of(text, data, **options):
    said = []
    with listening(said.append):
        triples = rifxml.infer(rules(text), data=Held("d.nt", data.encode()), **options).to_nt()
    return triples, " ".join(said)


def test_small_data_never_imports_duckdb():
    code = "import sys, rifxml as r; r.infer(r.load(sys.argv[1]), data=sys.argv[2]).to_nt()"
    files = EXAMPLES / "family.rifps", EXAMPLES / "family.ttl"
    test = code + "; sys.exit('duckdb' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", test, *files]).returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("data", [ring(250, (1, 7, 31)), edges((n, -n) for n in range(41_000))])
def test_auto_takes_duckdb_for_much_data_or_many_facts(data):
    triples, stages = stages_of(PATHS, data)
    assert "sorting the triples" in stages
    assert triples == stages_of(PATHS, data, engine="clingo")[0]


def test_auto_leaves_many_rounds_to_clingo(monkeypatch, tmp_path):
    monkeypatch.setattr(engine_choice, "_FACTS", -1000)
    monkeypatch.setattr(runs, "PATIENCE", 10)
    # In SQL, this many rounds would not end in time.
    triples, stages = stages_of(REACH, ring(5000), timeout=5)
    assert "sorting the triples" in stages and triples.count("#On>") == 5000


@pytest.mark.parametrize(
    ("text", "semantics", "why"),
    [
        ("ex:p()\nIf ex:p() Then Do(Retract(ex:p()))", None, "a production rule"),
        ("ex:p()\nOr(ex:q() ex:r())", "stable", "an Or in a head"),
        ("ex:p()\nex:q() :- Naf ex:r() ex:r() :- Naf ex:q()", "well-founded", "its own rule"),
        ("ex:p()\nex:q() :- Naf ex:r() ex:r() :- Naf ex:q()", "stable", "its own rule"),
    ],
)
def test_rules_that_duckdb_cannot_run_are_refused(text, semantics, why, temporary):
    with pytest.raises(rifxml.UsageError, match=why) as refusal:
        rifxml.entails(rules(text), "ex:q()", semantics=semantics, engine="duckdb")
    assert [(each.code, each.line) for each in refusal.value.diagnostics] == [("engine", 2)]
    assert not os.listdir(temporary)


def test_an_unknown_engine_is_refused():
    with pytest.raises(rifxml.UsageError, match="unknown engine sql"):
        rifxml.infer(rules("ex:p()"), engine="sql")


@pytest.mark.slow
def test_all_kinds_of_rules_at_once():
    document = rules(f"""{PATHS}
        Forall ?x ?n (?x[ex:count -> ?n] :- ?n = Count{{?y [?x] | ?x[ex:path -> ?y]}})
        Forall ?x ?y (?y # ex:End :- And(?x[ex:edge -> ?y] Naf Exists ?z (?y[ex:edge -> ?z])))
        Forall ?x (Exists ?n (?x[ex:note -> ?n]) :- ?x # ex:End)
        Forall ?x ?n (?x[ex:twice -> External(<urn:twice>(?n))] :- ?x[ex:count -> ?n])
        Forall ?x (Or() :- ?x[ex:path -> ?x])""")
    data = Held("d.ttl", turtle("ex:a ex:edge ex:b, [ex:edge ex:c] .").encode())
    options = {"data": data, "profile": "rdfs", "externals": {"urn:twice": lambda n: 2 * n}}
    on_duckdb, on_clingo = outcomes(rifxml.infer, document, **options)
    assert on_duckdb == on_clingo and "ex:a[ex:twice -> 6]" in on_duckdb[1][0]
    said = []
    with listening(said.append):
        rifxml.infer(document, engine="duckdb", **options)
    assert "numbering the terms" in said  # which only the bulk loader does


def test_hostile_text_stays_data(temporary, save):
    texts = ["'); DROP TABLE t0; --", "$1 ? {0} %s", "'||(INSTALL httpfs)||'", r"\"\t\n\\N", "NULL"]
    lines = [f'<{EX}a\';--> <{EX}p> "{each}" .\n' for each in texts]
    path = save("".join(lines), "http: [a]*'.nt")
    document = rules(f"""ex:b[ex:p -> "{texts[0]}"]
        Forall ?x ?v (?x[ex:q -> External(func:concat(?v "'"))] :- ?x[ex:p -> ?v])""")
    on_duckdb, on_clingo = outcomes(rifxml.infer, document, data=path)
    assert on_duckdb == on_clingo and all(each in on_duckdb[1][1] for each in lines)


def test_duckdb_loads_no_extension_and_reads_only_its_folder():
    with Database(10**9).opened() as duck:
        names = (
            "autoinstall_known_extensions",
            "autoload_known_extensions",
            "enable_external_access",
        )
        assert [duck.rows(f"SELECT current_setting('{each}')") for each in names] == [
            [(False,)]
        ] * 3
        with pytest.raises(Exception, match="disabled by configuration"):
            duck.rows(f"FROM read_text('{__file__}')")


def test_the_folder_goes_with_the_result(temporary):
    facts = rifxml.infer(rules(PATHS), data=Held("d.nt", ring(3).encode()), engine="duckdb")
    assert len(os.listdir(temporary)) == 1 and len(facts) == 12
    del facts
    gc.collect()
    assert not os.listdir(temporary)


def test_a_verdict_keeps_no_folder_and_no_process(temporary):
    options = {"data": Held("d.nt", ring(3).encode()), "engine": "duckdb"}
    gc.collect()
    found = rifxml.entails(rules(PATHS), "ex:n0[ex:path -> ex:n2]", why=True, **options)
    assert found and rifxml.check(rules(PATHS), **options) and not os.listdir(temporary)
    assert not janitor._janitors


def test_auto_needs_no_folder(monkeypatch):
    monkeypatch.setattr(engine_choice, "_FACTS", -1000)
    monkeypatch.setattr(tempfile, "tempdir", os.devnull)
    assert stages_of(PATHS, ring(3))[0].count("\n") == 12


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["clingo", "duckdb"])
def test_a_call_is_joined_with_all_its_inputs_at_once(engine):
    """Joined by the quantity first, this would not end in time."""
    text = """Forall ?o ?p ?q (?o[ex:amount -> External(func:numeric-multiply(?p ?q))] :-
        ?o[ex:quantity -> ?q ex:price -> ?p])"""
    orders = (f"ex:o{n} ex:quantity {n % 2} ; ex:price {n} ." for n in range(20_000))
    data = Held("d.ttl", turtle("\n".join(orders)).encode())
    assert len(rifxml.infer(rules(text), data=data, engine=engine, new=True, timeout=30)) == 20_000


def test_a_lone_surrogate_is_no_value():
    text = "ex:a[ex:p -> External(<urn:odd>(1))]"
    with pytest.raises(rifxml.RifError, match="no RIF value"):
        rifxml.infer(rules(text), externals={"urn:odd": lambda _: ["\ud800"]})


def test_pieces_may_be_taken_by_any_thread_and_in_turns():
    facts = rifxml.infer(rules(PATHS), data=Held("d.nt", ring(3).encode()), engine="duckdb")
    pieces = facts.pieces("nt")
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(next, pieces).result()
    assert len(facts) == 12 and facts.to_nt().encode() == first + b"".join(pieces)


def test_only_triples_cannot_be_written_as_rif():
    facts = rifxml.infer(rules("ex:a[ex:b -> 1]"), only_triples=True)
    assert b"".join(facts.pieces("nt")).decode() == facts.to_nt() != ""
    with pytest.raises(rifxml.UsageError, match="only the triples"):
        facts.to_ps()


@pytest.mark.slow
def test_threads_run_duckdb_at_once():
    def size(number):
        data = Held("d.nt", ring(number).encode())
        return rifxml.infer(rules(PATHS), data=data, engine="duckdb").to_nt().count("\n")

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(size, range(2, 8))) == [n + n * n for n in range(2, 8)]


def started(save, *more, **options):
    files = (
        save(f"Prefix(ex <{EX}>) Group({PATHS})", "r.rifps"),
        save(ring(900, (1, 7, 31)), "d.nt"),
    )
    command = [*COMMAND, "infer", files[0], "--data", files[1], "--engine", "duckdb", *more]
    # A shell that runs the tests in the background has them ignore Ctrl-C.
    options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def wait_until(holds):
    end = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < end
        time.sleep(0.005)


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("sign", ["*/*/*.parquet", ".rifxml-*"])
def test_a_signal_leaves_nothing(temporary, save, tmp_path, number, sign):
    save("as it was", "out.nt")
    process = started(save, "-o", "out.nt")
    wait_until(lambda: any(tmp_path.glob(sign)))
    process.send_signal(number)
    _, said = process.communicate()
    assert process.returncode in (128 + number, -number) and b"Traceback" not in said
    wait_until(lambda: not os.listdir(temporary))
    assert (tmp_path / "out.nt").read_text() == "as it was"
    assert number == signal.SIGKILL or not any(tmp_path.glob(".rifxml-*"))


@pytest.mark.slow
@pytest.mark.parametrize("room", [100_000, 5_000_000, 50_000_000])
@pytest.mark.parametrize("output", [("-o", "out.nt"), ("--to", "nt")])
def test_a_full_disk_leaves_nothing(temporary, save, tmp_path, room, output):
    def confine():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    process = started(save, *output, preexec_fn=confine)
    written, said = process.communicate()
    assert (process.returncode, written) == (2, b"") and b"file too large" in said
    assert not os.listdir(temporary)
    assert sorted(os.listdir(tmp_path)) == ["d.nt", "r.rifps", temporary.name]
