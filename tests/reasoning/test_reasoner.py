"""A Reasoner as a program uses it. test_reasoner_stateful.py compares it with fresh runs."""

import gc
import linecache
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest
from rdflib import RDF, BNode, Graph, Literal, Namespace
from rdflib.collection import Collection
from support import EX, TRIALS, XS, rules, turtle

import rifxml
from rifxml import Reasoner

E = Namespace(EX["ex"])
PATHS = """Forall ?x ?y (?x[ex:to -> ?y] :- ?x[ex:p -> ?y])
    Forall ?x ?y ?z (?x[ex:to -> ?z] :- And(?x[ex:p -> ?y] ?y[ex:to -> ?z]))"""
COUNTING = "Forall ?n (ex:n(External(func:numeric-add(?n 1))) :- ex:n(?n))"
ENGINES = pytest.mark.parametrize("engine", ["clingo", "duckdb"])


def chain_of(length):
    return [(E[f"n{n}"], E.p, E[f"n{n + 1}"]) for n in range(length)]


def names(reasoner, question):
    return sorted(row["x"].removeprefix(E) for row in reasoner.query(question).rows)


@pytest.fixture
def processes(monkeypatch):
    """Counts the solvers that are started."""
    from rifxml.engines.supervision import supervisor

    started, start = [], supervisor.start
    monkeypatch.setattr(supervisor, "start", lambda *given: started.append(1) or start(*given))
    return started


@pytest.mark.parametrize("profile", ["simple", "rdfs"])
def test_it_derives_once(processes, profile):
    text = f"""{PATHS} Forall ?x (Or() :- ?x[ex:to -> ?x]) Forall ?x ?s (ex:is(?x) :-
        And(?x[ex:s -> ?s] External(pred:matches(?s "^[a-z]+@[a-z]+$"))))"""
    with Reasoner(rules(text), data=chain_of(3), profile=profile) as reasoner:
        assert reasoner.entails("ex:n0[ex:to -> ex:n3]", why=True).proof[0].kind == "rule"
        assert reasoner.entails("ex:stranger[ex:to -> 5]").answer == "no"
        assert reasoner.check() and len(reasoner.infer(new=True)) >= 6
        reasoner.add([(E.n3, E.p, E.n0), (E.n0, E.s, Literal("a@b"))])
        assert len(reasoner.check().violations) == 4
        assert len(reasoner.query("ex:is(?x)", ignore_constraints=True)) == 1
    assert len(processes) == 1


def test_removing_and_an_equality_need_no_engine(processes):
    reasoner = Reasoner(rules(PATHS), data=[*chain_of(3), (E.n0, E.p, E.n2)])
    assert reasoner.remove((E.n1, E.p, E.n2)) == 1
    assert names(reasoner, "?x[ex:to -> ex:n3]") == ["n0", "n2"]
    keys = "Forall ?k ?x ?y (?x = ?y :- And(?x[ex:key -> ?k] ?y[ex:key -> ?k]))"
    reasoner = Reasoner(rules(PATHS + keys), data=chain_of(2))
    before = reasoner.query("?x[ex:to -> ex:n2]")
    reasoner.add("ex:n2[ex:key -> 1] ex:m[ex:key -> 1 ex:p -> ex:end]")
    assert names(reasoner, "?x[ex:to -> ex:end]") == ["m", "n0", "n1", "n2"]
    assert len(before.bindings) == 2 and len(processes) == 2


@ENGINES
def test_only_the_strata_that_are_touched_run_again(engine, monkeypatch):
    from rifxml.reasoning.kept import change

    text = f"{PATHS} Forall ?x (ex:free(?x) :- And(ex:n0[ex:to -> ?x] Naf ex:busy(?x)))"
    reasoner, ran, derive = (
        Reasoner(rules(text), data=chain_of(3), engine=engine),
        [],
        change.derivation_of,
    )
    monkeypatch.setattr(change, "derivation_of", lambda *e: ran.append(e[1].running) or derive(*e))
    reasoner.add("ex:busy(ex:n2)")
    assert names(reasoner, "ex:free(?x)") == ["n1", "n3"] and ran == [{2}]


def test_an_external_is_called_once_for_the_same_terms():
    calls = []
    text = "Forall ?x (ex:q(External(ex:f(?x))) :- And(ex:p(?x) Naf ex:no(?x)))  ex:p(1)"
    reasoner = Reasoner(rules(text), externals={E.f: lambda n: calls.append(n) or n + 10})
    reasoner.add("ex:p(2) ex:no(3)")
    reasoner.add("Forall ?x (ex:r(?x) :- ex:q(?x))")
    assert reasoner.query("ex:r(?x)").rows == [{"x": 11}, {"x": 12}]
    assert reasoner.entails("ex:q(12)", why=True) and calls == [1, 2]


def test_each_form_can_be_added_and_removed(save):
    graph = Graph()
    graph.add((E.c, E.p, BNode()))
    forms = [
        (E.a, E.p, E.b),
        iter([(E.b, E.p, E.c)]),
        graph,
        save(turtle("ex:d ex:p [] .")),
        Path(save("<http://example.org/e#e>[<http://example.org/e#p> -> _own]", "d.rifps")),
        rules("ex:f[ex:p -> _own]"),
        "ex:g[ex:p -> _own]",
        turtle("ex:h ex:p 1 ."),
        rifxml.infer(data=[(E.i, E.p, BNode())]),
    ]
    reasoner = Reasoner(rules(PATHS))
    for each in forms:
        reasoner.add(each)
    assert set(names(reasoner, "?x[ex:to -> ?y]")) == set("abcdefghi")
    assert names(reasoner, "?x[ex:to -> _own]") == ["g"]
    forms[1] = [(E.b, E.p, E.c)]
    assert list(map(reasoner.remove, forms)) == [1] * len(forms)
    assert len(reasoner.infer()) == reasoner.remove(forms) == 0


@pytest.mark.parametrize("profile", ["simple", "rdfs"])
def test_a_fact_is_removed_wherever_it_was_given(save, profile):
    save(turtle("ex:i ex:p 1 ."), "imported.ttl")
    text = f"""Document(Prefix(ex <{E}>)
        Import(<imported.ttl> <http://www.w3.org/ns/entailment/Simple>)
        Group(ex:a[ex:p -> 1.0 ex:q -> 2] ex:b # ex:C))"""
    data = save(turtle("ex:a ex:p 1 .\nex:c ex:p 1.0 .\nex:c a ex:C ."))
    reasoner = Reasoner(rifxml.load(save(text, "r.rifps")), data=data, profile=profile)
    assert reasoner.remove([(E.c, E.p, Literal(1)), (E.b, RDF.type, E.C)]) == 1
    assert reasoner.remove("ex:a[ex:p -> 1] ex:i[ex:p -> 1] ex:c # ex:C ex:no[ex:p -> 1]") == 3
    for _ in "in place", "after a load":
        assert names(reasoner, "Or(?x[ex:p -> 1] ?x[ex:q -> 2] ?x # ex:C)") == ["a", "c"]
        (step,) = reasoner.entails("ex:c[ex:p -> 1]", why=True).proof
        assert (step.file, step.line) == ("d.ttl", 2)
        reasoner.add("Forall ?x (ex:r(?x) :- ex:s(?x))")
    reasoner.add("ex:i[ex:p -> 1]")
    assert reasoner.entails("ex:i[ex:p -> 1]")


def test_a_file_is_removed_as_rdflib_reads_it(save):
    file = save(turtle('ex:a ex:p "2024-01-01T00:00:00Z"^^xs:dateTime, 1e1, 4.50, 05, 1.0 .'))
    own = [(E.b, E.p, Literal(e, datatype=XS + "integer", normalize=False)) for e in ("1", "01")]
    reasoner = Reasoner(data=[file, own[0]])
    assert reasoner.remove([own[1], (E.a, E.p, Literal(1))]) == 0
    assert reasoner.remove(Graph().parse(file)) == 5 and list(reasoner.infer()) == own[:1]


@pytest.mark.parametrize("datatype", [XS + "integer", "http://www.w3.org/2001/XMLSchema/int"])
def test_a_doubt_goes_with_its_triple(datatype):
    odd = E.a, E.q, Literal("many", datatype=datatype)
    reasoner = Reasoner(rules(PATHS), data=[odd, *chain_of(1)])
    assert reasoner.infer().diagnostics and reasoner.remove(odd) == 1
    result = reasoner.entails("ex:n1[ex:to -> ex:n0]")
    assert (result.answer, result.diagnostics, len(reasoner.infer())) == ("no", [], 2)


def test_a_negation_under_a_profile_lets_other_facts_be_added_in_place(processes):
    text = "Forall ?x (?x[ex:is -> ex:free] :- And(?x # ex:C Naf ?x[ex:busy -> 1]))"
    reasoner = Reasoner(rules(text), data=(E.a, RDF.type, E.C), profile="rdfs")
    reasoner.add([(E.b, RDF.type, E.C), (E.b, E.name, Literal("b"))])
    assert names(reasoner, "?x[ex:is -> ex:free]") == ["a", "b"] and len(processes) == 1


def test_a_fact_that_is_given_twice_outlasts_its_other_source():
    node, rule = BNode(), "ex:r(2) :- And()"
    triples = [(E.a, E.p, node), (node, RDF.first, E.b), (node, RDF.rest, RDF.nil)]
    reasoner = Reasoner(rules(rule), data=triples)
    for fact, source in ("ex:a[ex:p -> List(ex:b)]", triples[1]), ("ex:r(2)", rule):
        reasoner.add(fact)
        assert reasoner.remove(source) == 1 and reasoner.entails(fact)


def test_a_removal_leaves_what_is_imported_later(save):
    save(turtle("ex:a ex:p ex:b ."), "imported.ttl")
    importer = save(
        "Document(Import(<imported.ttl> <http://www.w3.org/ns/entailment/Simple>))", "i.rifps"
    )
    reasoner = Reasoner(rules(PATHS), data=save(turtle("ex:a ex:p ex:b, ex:c .")))
    reasoner.remove((E.a, E.p, E.b))
    reasoner.add(importer)
    assert reasoner.entails("ex:a[ex:to -> ex:b]")


def test_with_no_graph_a_membership_is_no_frame():
    reasoner = Reasoner(rules("ex:z # ex:D"))
    assert [reasoner.remove(each) for each in ("ex:z[rdf:type -> ex:D]", "ex:z # ex:D")] == [0, 1]


def test_its_own_result_has_its_own_local_constants():
    reasoner = Reasoner(rules("ex:r(_k) _k[ex:p -> 1]"), data=Graph())
    reasoner.add(facts := reasoner.infer())
    assert len(reasoner.infer()) == reasoner.remove(facts) == 2
    reasoner.add([rules("ex:r(_k)"), rules("ex:r(_k)")])
    assert len(reasoner.infer()) == 2


def test_the_objects_of_two_runs_are_not_taken_for_each_other():
    text = "Forall ?x such that ?x[ex:p -> 1] (Do((?n New()) Assert(?n[ex:of -> ?x])))"
    reasoner = Reasoner(rules(text), data=(E.b, E.p, Literal(1)), new=True)
    graph = reasoner.infer().to_graph()
    reasoner.add((E.a, E.p, Literal(1)))
    graph += reasoner.infer()
    assert len(set(graph.subjects())) == len(graph)


@pytest.mark.parametrize("profile", ["simple", "owl-rl"])
def test_a_whole_list_is_added_in_place(processes, profile):
    counting = rules("Forall ?x ?l (?x[ex:size -> External(func:count(?l))] :- ?x[ex:l -> ?l])")
    reasoner, everything = Reasoner(counting, data=Graph(), profile=profile), Graph()
    for owner, items in (E.a, [E.x, E.y]), (E.b, [E.x, E.y]), (E.c, [E.y]):
        Collection(graph := Graph(), head := BNode(), items)
        reasoner.add(graph.add((owner, E.l, head)))
        everything += graph
    assert names(reasoner, "?x[ex:size -> 2]") == ["a", "b"] and len(processes) == 1
    assert set(reasoner.infer()) >= set(everything)
    assert len(reasoner.infer()) == len(rifxml.infer(counting, data=everything, profile=profile))


def test_blank_nodes_of_a_file_can_be_spoken_of(save):
    making = "Forall ?x (Exists ?n (?x[ex:made -> ?n]) :- ?x[ex:p -> ex:a])"
    reasoner = Reasoner(rules(PATHS + making), data=save(turtle("[] ex:p ex:a .")))
    (row,) = reasoner.query("?x[ex:made -> ?n]").bindings
    reasoner.add((E.b, E.p, row["x"]))
    reasoner.add(rules("Forall ?x (ex:r(?x) :- ex:s(?x))"))
    assert reasoner.entails("ex:b[ex:to -> ex:a]")
    assert reasoner.query("?x[ex:made -> ?n]").bindings == [row]
    with pytest.raises(rifxml.UsageError, match="what a rule has made"):
        reasoner.add((row["n"], E.p, E.a))
    assert reasoner.remove((row["x"], E.p, E.a)) == 1 and not reasoner.query("?x[ex:to -> ex:a]")


def test_a_string_comes_back_as_it_was_last_given():
    plain, typed = ((E.a, E.p, Literal("s", datatype=each)) for each in (None, XS + "string"))
    reasoner = Reasoner(rules(""), data=[typed])
    with pytest.raises(rifxml.RifError):
        reasoner.add([plain, "broken("])
    before = reasoner.infer()
    reasoner.add(plain)
    assert set(reasoner.infer()) == {plain, typed} and reasoner.remove('ex:a[ex:p -> "s"]') == 1
    reasoner.add(plain)
    assert (list(before), list(reasoner.infer())) == ([typed], [plain])


def test_results_outlast_changes_and_the_reasoner():
    with Reasoner(rules(PATHS), data=chain_of(1), new=True) as reasoner:
        facts = reasoner.infer()
        answers = reasoner.query('And(?x = External(func:concat("a" "b")) ex:n0[ex:to -> ?y])')
        reasoner.remove(chain_of(1))
        reasoner.add([(E.c, E.p, Literal("other"))])
    assert list(facts) == [(E.n0, E.to, E.n1)]
    assert answers.bindings == [{"x": Literal("ab"), "y": E.n1}]
    with pytest.raises(rifxml.UsageError, match="closed"):
        reasoner.check()


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        ("ex:x[ex:p -> ex:y] ex:broken(", rifxml.RifError),
        ("ex:x ex:p ex:y", rifxml.RifError),
        ('ex:x[ex:p -> ex:y] ex:q("many"^^xs:integer ?x)', rifxml.RifError),
        ([(E.x, E.p, E.y), (E.x, E.p, None)], rifxml.UsageError),
        ([(E.x, E.p, E.y), (E.x, E.p)], rifxml.UsageError),
        ([(E.x, E.p, E.y), "missing.ttl"], OSError),
        (5, TypeError),
        (("ex:x", "ex:p", "ex:y"), rifxml.UsageError),
        ([["http://example.org/e#x", "http://example.org/e#p", 5]], rifxml.UsageError),
        ("?x[ex:p -> ex:y]", rifxml.RifError),
        ("ex:x[ex:p -> ex:y] ex:odd(0)", rifxml.RifError),
        ("ex:x[ex:p -> ex:y] ex:n(0)", rifxml.CannotDecide),
        ("ex:x[ex:p -> ex:y] ex:a() :- Naf ex:a()", rifxml.CannotDecide),
    ],
)
def test_an_add_that_fails_changes_nothing(bad, error):
    text = f"{PATHS} {COUNTING} Forall ?x (ex:r(External(ex:f(?x))) :- ex:odd(?x))"
    externals = {E.f: lambda n: 1 // n}
    reasoner = Reasoner(rules(text), data=chain_of(2), externals=externals, max_facts=1000)
    before = reasoner.infer().to_ps()
    with pytest.raises(error):
        reasoner.add(bad)
    assert reasoner.infer().to_ps() == before
    reasoner.add("ex:odd(1)")
    assert reasoner.entails("And(ex:r(1) Naf Exists ?y (ex:x[ex:to -> ?y]))")


def test_a_pattern_is_not_removed_without_a_word():
    with pytest.raises(rifxml.RifError, match="variable"):
        Reasoner(rules(PATHS), data=chain_of(1)).remove("ex:n0[ex:p -> ?y]")


# An interrupt is sent at one line in so many.
STEP = max(1, 400 // TRIALS)


def interrupted(call, line):
    """Whether the call came to so many lines of the package, at which it got a Ctrl-C."""
    # These hold a Reasoner's state. The others' is the process's, which later tests need whole.
    package = os.path.dirname(rifxml.__file__)
    folders = tuple(os.path.join(package, each) for each in ("reason", "rules", "engines"))
    lines = count()

    def trace(frame, event, _):
        # Python takes no signal between the end of a with block and its exit.
        text = linecache.getline(frame.f_code.co_filename, frame.f_lineno).lstrip()
        if event == "line" and not text.startswith("with ") and next(lines) == line:
            raise KeyboardInterrupt
        return trace if frame.f_code.co_filename.startswith(folders) else None

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(earlier)
    return False


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", ["add", "remove", "entails"])
def test_an_interrupt_at_any_line_leaves_it_whole(name):
    text = f"{PATHS} Forall ?x (Exists ?n (?x[ex:made -> ?n]) :- ?x[ex:to -> ex:n2])"
    reasoner = Reasoner(rules(text), data=chain_of(2))
    change = {"add": [(E.new, E.p, E.n0)], "remove": chain_of(1), "entails": "ex:new[ex:to -> 01]"}
    call = lambda: getattr(reasoner, name)(change[name])  # noqa: E731
    undo = {"add": reasoner.remove, "remove": reasoner.add}.get(name, str)
    before = reasoner.infer().to_ps()
    call()
    after, late = reasoner.infer().to_ps(), 0
    undo(change[name])
    for line in count(0, STEP):
        was_interrupted = interrupted(call, line)
        assert not reasoner._session.lock.locked()  # or the next call would wait for ever
        if (now := reasoner.infer().to_ps()) != before:
            # Only the last lines come after the change has been made for good.
            assert now == after
            late += was_interrupted
            undo(change[name])
        if not was_interrupted:
            break
    assert line > 500 and (late - 1) * STEP < 30


def test_threads_share_it():
    reasoner = Reasoner(rules(PATHS), data=chain_of(2))

    def work(number):
        own = [(E[f"t{number}"], E.p, E.n0), (E[f"u{number}"], E.p, E[f"t{number}"])]
        reasoner.add(own)
        found = (
            reasoner.entails(f"ex:u{number}[ex:to -> ex:n2]"),
            reasoner.query("?x[ex:to -> ex:n0]"),
        )
        return bool(found[0]), len(found[1].bindings) % 2, reasoner.remove(own)

    with ThreadPoolExecutor(6) as pool:
        assert set(pool.map(work, range(60))) == {(True, 0, 2)}
    assert len(reasoner.infer()) == 5


def test_an_external_cannot_use_its_own_reasoner():
    reasoner = Reasoner(rules(""), externals={E.f: lambda: bool(reasoner.check())})
    with pytest.raises(rifxml.RifError, match="is busy calling this function"):
        reasoner.entails("External(ex:f())")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_it_leaves_no_process_or_file(tmp_path, monkeypatch):
    def children():
        return {
            e
            for task in Path("/proc/self/task").iterdir()
            for e in (task / "children").read_text().split()
        }

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    gc.collect()
    before = children()
    reasoner = Reasoner(rules(PATHS), data=chain_of(2), engine="duckdb")
    answers = reasoner.infer()
    assert reasoner.entails("Exists ?x (Naf ?x[ex:to -> ex:n2])") and len(answers) == 5
    assert list(tmp_path.iterdir()) == [] and children() <= before


@pytest.mark.slow
def test_rules_with_no_end_are_run_for_each_question():
    reasoner = Reasoner(rules(COUNTING))
    reasoner.add("ex:n(0)")
    assert reasoner.entails("ex:n(7000)")
    reasoner.remove("ex:n(0)")
    assert reasoner.entails("ex:n(700)").answer == "no"


def test_the_rules_themselves_can_be_removed_and_added():
    reasoner = Reasoner(document := rules(PATHS), data=chain_of(1))
    for _ in range(3):
        assert reasoner.remove(document) == 2 and len(reasoner.infer()) == 1
        reasoner.add(document)
        assert len(reasoner.infer()) == 2


def test_a_slow_pattern_meets_the_timeout():
    reasoner = Reasoner(rules(f'ex:s("{"a" * 50}!")'), timeout=0.3)
    result = reasoner.entails('Exists ?s (And(ex:s(?s) External(pred:matches(?s "^(a+)+$"))))')
    assert result.reason.code == "limit"


def test_a_question_does_not_fire_production_rules_again():
    printed, done = [], []
    text = """Forall ?x such that ex:p(?x) (Do(Retract(ex:p(?x)) Assert(ex:q(?x))
        Execute(<http://www.w3.org/2007/rif-builtin-action#print>("hello")) Execute(ex:do(?x))))
        ex:p(1)"""
    reasoner = Reasoner(rules(text), printer=printed.append, externals={E.do: done.append})
    assert reasoner.entails("ex:q(1)") and reasoner.entails("Exists ?x (Naf ex:q(?x))")
    assert len(reasoner.infer()) == 1 and (printed, done) == (["hello"], [1])


def test_a_prover_sees_what_is_removed():
    text = "Or(ex:a() ex:b())  ex:c() :- ex:a()  ex:x[ex:p -> 1 ex:q -> 2]"
    reasoner = Reasoner(rules(text), semantics="classical")
    for sentence in "ex:c() :- ex:b()", "Neg ex:b()":
        reasoner.add(sentence)
        assert reasoner.entails("ex:c()") and reasoner.remove(sentence) == 1
        assert reasoner.entails("ex:c()").answer == "no"
    with pytest.raises(rifxml.CannotDecide, match="only a part of this one"):
        reasoner.remove("ex:x[ex:p -> 1]")


def test_a_tree_that_is_edited_later_is_refused():
    reasoner = Reasoner(document := rules(PATHS))
    document.tree.find(".//{*}Const").text += "x"
    with pytest.raises(rifxml.UsageError, match="was edited after"):
        reasoner.add("Forall ?x (ex:r(?x) :- ex:s(?x))")


def test_warnings_follow_the_data():
    reasoner = Reasoner(rules("Forall ?x (ex:q(?x) :- ?x[ex:parent -> 1])"), data=Graph())
    reasoner.add((E.a, E.parnet, Literal(1)))
    assert [each.code for each in reasoner.infer().diagnostics] == ["not-given"]
    reasoner.add((E.a, E.parent, Literal(1)))
    assert reasoner.infer().diagnostics == []


def test_a_slip_among_the_rules_own_facts_is_told():
    document = rules("ex:role(1 ex:admin) Forall ?x (ex:q(?x) :- ex:role(?x ex:admn))")
    assert Reasoner(document).infer().diagnostics == rifxml.infer(document).diagnostics != []


def blocks_after(job, times):
    for number in times:
        with suppress(rifxml.RifError):
            job(number)
    gc.collect()
    return sys.getallocatedblocks()


@pytest.mark.slow
def test_memory_stays_level_over_ten_thousand_questions():
    reasoner = Reasoner(rules(PATHS), data=chain_of(20))
    forms = [
        lambda n: reasoner.entails(f"ex:other{n}[ex:to -> {n}.50]"),
        lambda n: reasoner.query(
            f"And(ex:n18[ex:to -> ?x] ?y = External(func:numeric-add({n} 1)))"
        ),
        lambda n: reasoner.entails(f"ex:n{n % 20}[ex:key{n} -> List({n})]"),
        lambda n: reasoner.entails(
            f"ex:bad{n}(" if n % 40 > 3 else "ex:n1[ex:to -> ex:n3]", why=True
        ),
    ]
    first, last = (
        blocks_after(lambda n: forms[n % 4](n), e) for e in (range(2000), range(2000, 10_000))
    )
    assert last - first < 500


@pytest.mark.slow
def test_memory_stays_bounded_while_data_comes_and_goes():
    reasoner = Reasoner(rules(PATHS), data=chain_of(3))

    def come_and_go(number):
        reasoner.add(triples := [(BNode(), E.p, E.n2), (E[f"s{number}"], E.p, Literal(number))])
        reasoner.remove(triples)

    # The traces of about 250 rounds are cleared away together.
    sizes = [blocks_after(come_and_go, range(n, n + 50)) for n in range(0, 800, 50)]
    assert max(sizes[10:]) - max(sizes[5:10]) < (max(sizes[5:10]) - min(sizes[5:10])) / 4
