"""Paths and small helpers that several test files use."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import rifxml
from conformance.java_engines import HAS_JAVA
from rifxml.standard.names import STANDARD_PREFIXES

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "rifxml"]
EXAMPLES = ROOT / "examples"
# W3C's files and the drafts are other people's, and are kept outside the project.
REFERENCE = Path(os.environ.get("RIFXML_REFERENCE", ROOT.parent / "shared"))
SUITE, W3C_SCHEMAS = REFERENCE / "w3c" / "suite", REFERENCE / "w3c" / "schemas"
DRAFTS = REFERENCE / "drafts"
# Each generated test tries about this many inputs, or a multiple.
TRIALS = int(os.environ.get("RIFXML_EXAMPLES", 40))

needs_reference = pytest.mark.skipif(
    not (SUITE.is_dir() and DRAFTS.is_dir()),
    reason="W3C's suite and the drafts are absent; set RIFXML_REFERENCE to their folder",
)
needs_java = pytest.mark.skipif(
    not HAS_JAVA, reason="Jena and Pellet need a JDK, and the extra oracles"
)

RIF = "http://www.w3.org/2007/rif#"
XS = "http://www.w3.org/2001/XMLSchema#"
EX = {"ex": "http://example.org/e#"}
# One join with nothing to show for it, during which clingo calls nothing of ours.
LONG_JOIN = (
    " ".join(f"ex:e({a} {b})" for a in range(60) for b in range(60) if (a + b) % 2)
    + "\nForall ?a ?b ?c ?d ?e ?f ?g (ex:odd() :- And("
    "ex:e(?a ?b) ex:e(?b ?c) ex:e(?c ?d) ex:e(?d ?e) ex:e(?e ?f) ex:e(?f ?g) ex:e(?g ?a)))"
)


def read(text, **options):
    return rifxml.loads(text, prefixes=EX, **options)


def rules(sentences):
    """A Group, in which the standard prefixes need no declaration."""
    return rifxml.loads(f"Group({sentences}\n)", prefixes=STANDARD_PREFIXES | EX)


def turtle(triples):
    """A graph's text, with the same prefixes on its first line."""
    known = (STANDARD_PREFIXES | EX).items()
    return "".join(f"@prefix {name}: <{stem}> . " for name, stem in known) + triples


def errors(text, dialect, **options):
    report = rifxml.validate(read(text, **options), dialect)
    return [each for each in report.diagnostics if each.severity == "error"]


def refusal(text, **options):
    with pytest.raises(rifxml.RifError) as caught:
        read(text, **options)
    return caught.value.diagnostics


def drained(terminal):
    """What is left to read of a terminal whose other end is closed."""
    shown = b""
    with suppress(OSError):
        while chunk := os.read(terminal, 10_000):
            shown += chunk
    os.close(terminal)
    return shown
