"""A program written against release bedfe14: all that it made public beyond acf2a6a."""

import json
import shlex
from decimal import Decimal
from pathlib import Path

import pytest
import rdflib

import rifxml

HERE = Path(__file__).parent
EX = {"ex": "http://example.org/e#"}
RULES, DATA = rifxml.load(HERE / "rules.rifps"), HERE / "data.ttl"
PRINT = "<http://www.w3.org/2007/rif-builtin-action#print>"
FILES = {
    "r.rifps": (HERE / "rules.rifps").read_text(),
    "d.ttl": DATA.read_text(),
    "q.rifps": "?x # ex:Adult",
    "c.rifps": "ex:ann # ex:Adult",
    "odd.rifps": "_p() :- Naf _p()",
    "choice.rifps": "Group(Or(_p() _q()))",
    "none.rifps": "Group(1 = 2)",
    "endless.rifps": "Group(_p(0) Forall ?x (_p(_f(?x)) :- _p(?x)))",
    "fire.rifps": "Group(_p() If _p() Then Do(Retract(_p())))",
    "s.toml": 'facts.t = ["_p(1)"]',
    "fact.rifps": "_p(1)",
    "lib/a.rifps": "Document()",
}
READING = "--edition rec --prefix e=urn:e: --base http://example.org/ --strict"
RUNNING = (
    "r.rifps --data d.ttl --profile simple --imports urn:lib:=lib --dialect fld"
    f" --semantics stable --timeout 30 --max-facts 1000 {READING}"
)


def read(text):
    return rifxml.loads(text, prefixes=EX)


def test_rif_in_rdf():
    for text in RULES.to_ttl(edition="rec", comments=False), RULES.to_nt(None, comments=True):
        assert rifxml.compare(rifxml.loads(text), RULES).same
    assert [rifxml.load(HERE / f"rules.{each}").syntax for each in ("ttl", "nt")] == ["ttl", "nt"]
    assert rifxml.compare(rifxml.from_graph(graph=RULES.to_graph()), RULES).same
    commented = rifxml.loads("# why\n_p(1)")
    assert "why" not in commented.to_ps(comments=False) + commented.to_xml(comments=False)


def test_inferences(tmp_path):
    facts = rifxml.infer(
        document=RULES,
        new=True,
        models=None,
        undefined=False,
        data=[str(DATA), read("ex:more()"), rdflib.Graph()],
        profile="simple",
        imports={"urn:": tmp_path},
        dialect="fld",
        semantics="well-founded",
        externals={},
        timeout=30,
        max_facts=1000,
        progress=lambda atoms: None,
        trace=None,
        printer=None,
    )
    assert isinstance(facts, rifxml.Inference)
    assert (len(facts), facts.models, facts.diagnostics) == (6, [], [])
    assert rifxml.compare(rifxml.loads(facts.to_ps()), rifxml.loads(facts.to_xml())).same
    for text in facts.to_nt(), facts.to_ttl():
        assert set(rdflib.Graph().parse(data=text)) == set(facts.to_graph())
    assert len(facts.to_graph()) == 4


def test_models():
    choice = read("Group(Or(ex:p() ex:q()))")
    models = rifxml.infer(choice, semantics="stable", models=0).models
    assert [len(each) for each in models] == [1, 1]
    assert "ex:q()" in rifxml.entails(choice, "ex:p()", semantics="stable").model.to_ps()


def test_answers():
    question = "ex:ann[ex:age -> ?age ex:scores -> ?scores ex:friend -> ?friend]"
    answers = rifxml.query(document=RULES, question=question, undefined=False, data=DATA)
    assert isinstance(answers, rifxml.Answers) and answers and answers.diagnostics == []
    assert (len(answers), answers.variables) == (1, ["age", "scores", "friend"])
    bob = EX["ex"] + "bob"
    assert answers.rows == [{"age": 31, "scores": [1, Decimal("2.5")], "friend": bob}]
    assert answers.to_table().split("\n")[1].split("  ") == ["31", "", "List(1 2.50)", "ex:bob"]
    assert answers.to_csv() == f"age,scores,friend\n31,List(1 2.50),<{bob}>\n"
    integer = "http://www.w3.org/2001/XMLSchema#integer"
    binding = {
        "age": {"type": "literal", "value": "31", "datatype": integer},
        "scores": {"type": "term", "value": "List(1 2.50)"},
        "friend": {"type": "uri", "value": bob},
    }
    expected = {"head": {"vars": answers.variables}, "results": {"bindings": [binding]}}
    assert json.loads(answers.to_json()) == expected


def test_entailments():
    result = rifxml.entails(document=RULES, conclusion="ex:ann # ex:Adult", why=True, data=DATA)
    assert isinstance(result, rifxml.Entailment) and result
    assert (result.answer, result.reason, result.model) == ("yes", None, None)
    (step,) = result.proof
    assert (step.fact, step.kind, step.line) == ("ex:ann # ex:Adult", "rule", 12)
    assert [each.kind for each in step.premises] == ["given", "computed"]
    assert (step.premises[0].file, result.diagnostics) == (str(DATA), [])
    assert result.explanation().startswith(step.fact)
    for conclusion in read("ex:open"), HERE / "facts.nt", rdflib.Graph().parse(DATA):
        assert rifxml.entails(RULES, conclusion, data=DATA)
    odd = read("ex:p() :- Naf ex:p()")
    assert rifxml.entails(odd, "ex:p()", semantics="well-founded").answer == "undefined"
    open_question = rifxml.entails(odd, "ex:p()")
    assert (open_question.answer, open_question.reason.code) == ("cannot decide", "cannot-decide")
    with pytest.raises(rifxml.CannotDecide) as caught:
        rifxml.infer(odd)
    assert isinstance(caught.value, rifxml.RifError)


def test_externals_and_listeners():
    twice = {"urn:twice": lambda number: 2 * number}
    assert rifxml.query(RULES, "?x = External(<urn:twice>(2))", externals=twice).rows == [{"x": 4}]
    traced, printed = [], []
    rules = read(f'Group(ex:p() If ex:p() Then Do(Execute({PRINT}("hi"))))')
    rifxml.infer(rules, trace=traced.append, printer=printed.append)
    assert (len(traced), printed) == (1, ["hi"])


def test_exports(tmp_path):
    for target, start in ("sparql", "#"), ("n3", "#"), ("html", "<!"):
        result = rifxml.export(document=RULES, to=target, imports={"urn:": tmp_path}, dialect="fld")
        assert isinstance(result, rifxml.Export) and result.text.startswith(start)
        assert {each.severity for each in result.diagnostics} <= {"warning"}


def test_new_keywords_of_older_functions(tmp_path):
    result = rifxml.restricts("core", "bld", imports={"urn:": tmp_path})
    assert (result.holds, result.diagnostics) == (True, [])
    (tmp_path / "s.toml").write_text(FILES["s.toml"])
    assert rifxml.evaluate(read("_p(1)"), tmp_path / "s.toml", dialect="bld").value == "t"


@pytest.mark.parametrize(
    ("status", "call"),
    [
        (0, f"infer {RUNNING} --new --to ttl -o out"),
        (0, "infer r.rifps --to nt --output out"),
        (0, "infer r.rifps --to xml --profile rdf"),
        (0, "infer r.rifps --to ps --profile rdfs"),
        (0, "infer choice.rifps --semantics minimal --models 0"),
        (0, "infer odd.rifps --semantics well-founded --undefined"),
        (0, "infer fire.rifps --trace"),
        (2, "infer r.rifps --data absent.ttl"),
        (3, "infer odd.rifps"),
        (3, "infer none.rifps"),
        (3, "infer endless.rifps --max-facts 50"),
        (0, f"query {RUNNING} q.rifps --format table"),
        (0, "query r.rifps --data d.ttl -e '?x # ex:Adult' --format csv --profile d"),
        (1, "query r.rifps -e '?x # ex:Adult' --format json --profile owl-rl"),
        (0, "query odd.rifps -e '_p()' --semantics well-founded --undefined"),
        (0, f"entails {RUNNING} c.rifps --why"),
        (0, "entails r.rifps -e ex:open --semantics well-founded"),
        (1, "entails fact.rifps -e '_q(1)' --semantics classical"),
        (1, "entails r.rifps c.rifps"),
        (3, "entails odd.rifps -e '_p()'"),
        (0, "export r.rifps --to sparql --imports urn:lib:=lib --dialect fld -o out"),
        (0, "export r.rifps --to n3 --output out"),
        (0, f"export r.rifps --to html {READING}"),
        (1, "export none.rifps --to sparql"),
        (0, "convert r.rifps --to ttl --no-comments"),
        (0, "convert r.rifps --to nt"),
        (0, "evaluate fact.rifps --structure s.toml --dialect bld"),
        (0, "restricts caspd fld --imports urn:lib:=lib"),
        (0, "schema clpwd"),
    ],
)
def test_options_and_exit_statuses(cli, status, call):
    assert cli(*shlex.split(call), files=FILES).status == status
    assert Path("out").exists() == (" out" in call)


def test_the_language_server_and_the_lexer(cli):
    from pygments.lexers import get_lexer_by_name

    options = "--dialect --imports --edition --prefix --base --stdio"
    assert all(each in cli("lsp", "--help").out for each in options.split())
    assert get_lexer_by_name("rifps").aliases[0] == "rifps"


def test_diagnostic_codes(cli):
    listed = {line.split()[0] for line in cli("explain").out.splitlines()}
    assert listed >= set((HERE / "codes.txt").read_text().split())
