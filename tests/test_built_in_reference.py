"""The reference of the built-ins is whole and true, and `explain` prints the same entries."""

import pytest
from support import ROOT, rules

import rifxml
from rifxml.built_in_reference import NOW, all_entries
from rifxml.standard.built_ins import built_ins


def test_each_built_in_has_an_example_that_holds():
    entries = all_entries()
    assert len({each.name for each in entries}) == len(built_ins())
    conditions = [each for each in entries if each.example.startswith("External")]
    text = "\n".join(f'ex:holds("{each.name}") :- {each.example}' for each in conditions)
    answers = rifxml.query(rules(text), "ex:holds(?name)", now=NOW)
    assert {row["name"] for row in answers.rows} == {each.name for each in conditions}
    (action,) = set(entries) - set(conditions)
    said = []
    rifxml.infer(rules(f"Do({action.example})"), printer=said.append)
    assert said == ["restocked"]


@pytest.mark.parametrize(
    "name",
    ["func:substring", "math:pow", "xsd:date", "<http://www.w3.org/ns/sparql#isIRI>", "act:print"],
)
def test_explain_prints_the_entry_of_the_manual(cli, name):
    status, out, _ = cli("explain", name)
    title, arguments, gives, *_, example = (" ".join(e.split()) for e in out.split("\n\n"))
    page = (ROOT / "docs" / "built-ins.md").read_text(encoding="utf-8")
    (row,) = (each for each in page.splitlines() if each.startswith(f"| `{title.split()[0]}` "))
    assert status == 0
    assert row.endswith(f"| {arguments.removeprefix('Arguments: ')} | {gives} | `{example}` |")


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("substring", "func:substring"),
        ("func:contains", "pred:contains"),
        ("func:numeric-abs", "fn:abs"),
        ("func:substrng", "func:substring"),
    ],
)
def test_explain_suggests_a_built_in(cli, name, meant):
    status, _, err = cli("explain", name)
    assert status == 2 and f"did you mean {meant}?" in err
