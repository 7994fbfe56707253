"""Run W3C's RIF test suite, from a folder that has a folder for each case."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from lxml import etree

import rifxml

from .trees import Check, require, shape

REPOSITORY = "http://www.w3.org/2005/rules/test/repository/tc/"

# The suite's own errors. The two files of these pairs differ, or the text does not parse.
DIFFERING = {
    "AssertRetract-premise",
    "AssertRetract-conclusion",
    "Builtins_String-premise",
    "Builtins_Time-premise",
}
UNPARSABLE = {"AssertRetract2-premise": 10}
# Why each input that has to be rejected is rejected.
REASONS = {
    "Builtins_Time": "invalid-literal",
    "Core_NonSafeness": "unsafe-rule",
    "Core_NonSafeness_2": "unsafe-rule",
    "No_free_variables": "undeclared-variable",
    "Multiple_Context_Error": "role-conflict",
    "OWL_Combination_Invalid_DL_Formula": "not-dl-formula",
    "OWL_Combination_Invalid_DL_Import": "not-an-ontology",
    "RDF_Combination_Invalid_Constant_1": "graph-literal",
    "RDF_Combination_Invalid_Constant_2": "graph-literal",
    "RDF_Combination_Invalid_Profiles_1": "profile-conflict",
}
_ANSWERS = {"PositiveEntailmentTest": "yes", "NegativeEntailmentTest": "no"}
# With their misspelt datatypes and their substring from 0, these cannot hold.
FAULTY = {
    "Builtins_Time": "invalid-literal",
    "Builtins_PlainLiteral": "no",
    "Builtins_String": "no",
}
UNDECIDED = {
    "EBusiness_Contract": "it takes an xs:date for an xs:dateTime",
    "RDF_Combination_Constant_Equivalence_4": "its graph has a faulty namespace for xs:string",
    "Individual-Data_Separation_Inconsistency": "it needs OWL's direct semantics",
}


def manifests(suite: Path) -> list[Path]:
    return [path for path in sorted(suite.glob("*/*.xml")) if path.stem == path.parent.name]


def checks(suite: Path) -> Iterator[Check]:
    for path in sorted(suite.glob("*/*.rif")):
        yield Check("W3C: XML to text and back", path.stem, partial(_round_trip, path))
        yield Check("W3C: XML to RDF and back", path.stem, partial(_through_rdf, path))
        if path.with_suffix(".rifps").exists():
            faulty = path.stem in DIFFERING or path.stem in UNPARSABLE
            group = "W3C: the suite's errors are found" if faulty else "W3C: text gives the XML"
            yield Check(group, path.stem, partial(_twin, path))
    for path in manifests(suite):
        manifest = etree.parse(path).getroot()
        kind = etree.QName(manifest).localname
        rejected = kind in ("NegativeSyntaxTest", "ImportRejectionTest") or path.stem in REASONS
        for file in *path.parent.glob("*-premise.rif"), *path.parent.glob("*-input.rif"):
            for dialect in manifest.iter("{*}dialect"):
                run = partial(_verdict, file, dialect.text or "", rejected)
                yield Check("W3C: verdicts, for each dialect", f"{path.stem} {dialect.text}", run)


def entailments(suite: Path) -> Iterator[Check]:
    """No answer may be wrong, and only the cases that are known to be open may be undecided."""
    for path in manifests(suite):
        manifest = etree.parse(path).getroot()
        expected = _ANSWERS.get(etree.QName(manifest).localname)
        if expected is None:
            continue
        group = "W3C: entailment is decided"
        if path.stem in FAULTY:
            group, expected = "W3C: a faulty entailment fails", FAULTY[path.stem]
        elif path.stem in UNDECIDED:
            group, expected = "W3C: entailment is left undecided", "cannot decide"
        yield Check(group, path.stem, partial(_entailment, path, expected))


def _entailment(manifest: Path, expected: str) -> None:
    (conclusion,) = manifest.parent.glob("*conclusion.rif")
    premise = rifxml.load(manifest.with_name(f"{manifest.stem}-premise.rif"))
    try:
        result = rifxml.entails(
            premise, conclusion, why=True, imports={REPOSITORY: manifest.parent.parent}
        )
    except rifxml.RifError as error:
        require(error.diagnostics[0].code == expected, error)
    else:
        require(
            result.answer == expected, f"{result.answer}: {result.reason}\n{result.explanation()}"
        )


def _round_trip(path: Path) -> None:
    again = rifxml.loads(rifxml.load(path).to_ps()).to_xml()
    require(shape(again) == shape(path.read_bytes()), again)


def _through_rdf(path: Path) -> None:
    document = rifxml.load(path)
    graph = rifxml.from_graph(document.to_graph())
    for again in rifxml.loads(document.to_ttl()), rifxml.loads(document.to_nt()), graph:
        require(shape(again.to_xml()) == shape(path.read_bytes()), again.to_xml())


def _twin(path: Path) -> None:
    # A conclusion uses the prefixes of its premise, and two cases leave ex: to their graph.
    prefixes = {"ex": "http://example.org/example#"}
    for premise in path.parent.glob("*-premise.rifps"):
        declared = r"Prefix\s*\(\s*(\w+)\s*<(.*?)>"
        prefixes |= dict(re.findall(declared, premise.read_text(encoding="utf-8")))
    try:
        text = rifxml.load(path.with_suffix(".rifps"), prefixes=prefixes)
    except rifxml.RifError as error:
        require([each.line for each in error.diagnostics] == [UNPARSABLE.get(path.stem)], error)
        return
    same = shape(text.to_xml()) == shape(path.read_bytes())
    require(same == (path.stem not in DIFFERING) and path.stem not in UNPARSABLE, text.to_xml())
    require(rifxml.compare(text, rifxml.load(path)).same == same, "compare disagrees")


def _verdict(path: Path, dialect: str, rejected: bool) -> None:
    report = rifxml.validate(rifxml.load(path), dialect, imports={REPOSITORY: path.parent.parent})
    require(report.valid != rejected, list(map(str, report.diagnostics)))
    errors = {each.code for each in report.diagnostics if each.severity == "error"}
    require(REASONS.get(path.parent.name) in (None, *errors), errors)
