"""The options of each command. A public function here is named after its command."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from ..diagnostics.limits import MAX_FACTS, MAX_SECONDS
from ..standard.names import EDITIONS, ENGINES, LANGUAGES, PROFILES, SEMANTICS, TARGETS

_DIALECT = "fld, bld, core, prd, caspd, clpwd, or the path of a dialect file"


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals and value):
        raise ArgumentTypeError(f"expected NAME=IRI, found {text!r}")
    return name.removesuffix(":"), value.removeprefix("<").removesuffix(">")


def _mapping(text: str) -> tuple[str, str]:
    prefix, equals, folder = text.rpartition("=")
    if not (prefix and equals and folder):
        raise ArgumentTypeError(f"expected IRI=DIR, found {text!r}")
    return prefix, folder


def _count(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected a whole number, found {text!r}")
    return int(text)


def _edition(command: ArgumentParser, flag: str, help: str, **more: Any) -> None:
    command.add_argument(flag, choices=EDITIONS, type=str.lower, help=help, **more)


def _reads_rif(command: ArgumentParser, can_fail: bool = True) -> None:
    _edition(command, "--edition", "the input's edition (default: detected, or else rec)")
    _reads_names(command, can_fail)


def _reads_names(command: ArgumentParser, can_fail: bool = True) -> None:
    command.add_argument(
        "--prefix",
        action="append",
        default=[],
        type=_pair,
        metavar="NAME=IRI",
        help="a prefix that the input does not declare; repeatable",
    )
    command.add_argument("--base", metavar="IRI", help="the base for relative IRIs")
    if can_fail:
        command.add_argument("--strict", action="store_true", help="fail on warnings too")


def _follows_imports(command: ArgumentParser) -> None:
    command.add_argument(
        "--imports",
        action="append",
        default=[],
        type=_mapping,
        metavar="IRI=DIR",
        help="find the imports that start with IRI in DIR; repeatable",
    )


def _has_a_present(command: ArgumentParser) -> None:
    command.add_argument(
        "--now",
        metavar="DATETIME",
        help="what fn:current-dateTime gives (default: the start of the run, in UTC)",
    )


def _runs_rules(command: ArgumentParser, question: str = "") -> None:
    add = command.add_argument
    add(
        "rules",
        nargs="?",
        metavar="RULES",
        help="RIF, a file that import takes, or -; not needed with --data",
    )
    if question:
        add("question", nargs="?", metavar=question, help="a file, or - for standard input")
        add("-e", dest="text", metavar="TEXT", help=f"the {question.lower()} itself")
    add(
        "--data",
        action="append",
        default=[],
        metavar="FILE",
        help="facts in RIF or RDF, or a folder of them; repeatable",
    )
    add(
        "--profile",
        choices=PROFILES,
        default="simple",
        type=str.lower,
        help="for RDF data (default: simple)",
    )
    add("--dialect", metavar="D", help=f"judge RULES by it, and take its semantics: {_DIALECT}")
    add("--trace", action="store_true", help="show each firing of a production rule")
    add("--semantics", choices=SEMANTICS, type=str.lower, help="which models are intended")
    add(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help=f"not for reading and writing (default: {MAX_SECONDS} if rules may not end)",
    )
    add(
        "--max-facts",
        type=_count,
        metavar="N",
        help=f"the most new facts (default: {MAX_FACTS:,}, likewise)",
    )
    add("--engine", choices=ENGINES, default="auto", type=str.lower, help="(default: auto)")
    add("--spark", metavar="MASTER", help="Spark's cluster (default: by its configuration)")
    add(
        "--memory",
        metavar="SIZE",
        help="such as 2GB, for the engine and not for Python (default: half of the machine's)",
    )
    _has_a_present(command)
    _follows_imports(command)
    _reads_rif(command)


def _can_ignore_constraints(command: ArgumentParser) -> None:
    command.add_argument(
        "--ignore-constraints", action="store_true", help="only warn if a constraint is broken"
    )


def _reports_findings(command: ArgumentParser) -> None:
    command.add_argument(
        "--format", choices=("text", "json", "sarif"), default="text", help="(default: text)"
    )


def convert(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the input, or - for standard input")
    command.add_argument(
        "--to",
        choices=("xml", "ps", "ttl", "nt"),
        type=str.lower,
        help="the output's syntax (default: by OUT's ending, or else ps, and xml for text)",
    )
    _edition(command, "--to-edition", "the output's edition (default: the input's)")
    command.add_argument("-o", "--output", metavar="OUT", help="write here, and only on success")
    command.add_argument("--no-comments", action="store_true", help="leave the comments out")
    _reads_rif(command)


def validate(command: ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help="a file, a folder, or -")
    command.add_argument(
        "--dialect", metavar="D", help=f"{_DIALECT} (default: the one named, or else any)"
    )
    _reports_findings(command)
    command.add_argument(
        "--max-findings",
        type=_count,
        default=100,
        metavar="N",
        help="show at most N findings for a file, or all for 0 (default: 100)",
    )
    _follows_imports(command)
    _reads_rif(command)


def compare(command: ArgumentParser) -> None:
    command.add_argument("first", metavar="A", help="a file in any syntax, or -")
    command.add_argument("second", metavar="B", help="another")
    _reads_rif(command)


def fmt(command: ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help="a file, a folder, or -")
    command.add_argument(
        "--check", action="store_true", help="change nothing; fail if a file would"
    )
    _reads_rif(command)


def schema(command: ArgumentParser) -> None:
    command.add_argument("dialect", metavar="D", help=_DIALECT)
    _edition(command, "--edition", "(default: rec)", default="rec")
    command.add_argument("--dtd", action="store_true", help="write a DTD, as an OUT.dtd also does")
    command.add_argument("-o", "--output", metavar="OUT", help="write here")


def restricts(command: ArgumentParser) -> None:
    command.add_argument("narrow", metavar="NARROW", help=f"{_DIALECT}, or an .xsd file")
    command.add_argument("wide", metavar="WIDE", help="likewise")
    command.add_argument(
        "--root", metavar="NAME", help="the documents' root (default: RIF's Document, or else any)"
    )
    command.add_argument("--witness", metavar="OUT", help="write the witness of a no here")
    _follows_imports(command)
    _edition(command, "--edition", "the dialects' edition (default: rec)", default="rec")


def evaluate(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the input, or - for standard input")
    command.add_argument("--structure", required=True, metavar="S", help="a structure file")
    command.add_argument(
        "--dialect", metavar="D", help=f"judge FILE by it, and take its semantics: {_DIALECT}"
    )
    _has_a_present(command)
    _follows_imports(command)
    _reads_rif(command)


def infer(command: ArgumentParser) -> None:
    _runs_rules(command)
    _can_ignore_constraints(command)
    command.add_argument("--new", action="store_true", help="only the facts that are not given")
    command.add_argument(
        "--no-trivial", action="store_true", help="leave out what says nothing of the data"
    )
    command.add_argument("--models", type=_count, metavar="N", help="list N models, or all for 0")
    command.add_argument("--undefined", action="store_true", help="list what is undefined instead")
    command.add_argument(
        "--to",
        choices=("ps", "xml", "ttl", "nt"),
        type=str.lower,
        help="the output's syntax (default: by OUT's ending, or else ps)",
    )
    help = "write here, and only on success; on Spark, DIR/ gets N-Triples in parts"
    command.add_argument("-o", "--output", metavar="OUT", help=help)


def query(command: ArgumentParser) -> None:
    _runs_rules(command, "QUERY")
    _can_ignore_constraints(command)
    command.add_argument("--undefined", action="store_true", help="list what is undefined instead")
    command.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        help="(default: by OUT's ending, or else table)",
    )
    command.add_argument(
        "--plain", action="store_true", help="cells with no quotes, brackets or types"
    )
    command.add_argument("-o", "--output", metavar="OUT", help="write here, and only on success")


def entails(command: ArgumentParser) -> None:
    _runs_rules(command, "CONCLUSION")
    _can_ignore_constraints(command)
    command.add_argument("--why", action="store_true", help="show a proof, or what is missing")


def check(command: ArgumentParser) -> None:
    _runs_rules(command)
    _reports_findings(command)


def import_rules(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the input, or - for standard input")
    command.add_argument(
        "--from",
        dest="language",
        choices=LANGUAGES,
        type=str.lower,
        help="the input's language (default: by its content and its ending)",
    )
    command.add_argument(
        "--to",
        choices=("ps", "xml", "ttl", "nt"),
        type=str.lower,
        help="the output's syntax (default: by OUT's ending, or else ps)",
    )
    command.add_argument("-o", "--output", metavar="OUT", help="write here, and only on success")
    command.add_argument("--no-comments", action="store_true", help="leave the comments out")
    command.add_argument(
        "--partial", action="store_true", help="leave out the rules that cannot be imported"
    )
    _follows_imports(command)
    _reads_names(command)


def export(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="RIF, a file that import takes, or -")
    command.add_argument(
        "--to", choices=TARGETS, type=str.lower, help="the target (default: by OUT's ending)"
    )
    command.add_argument("-o", "--output", metavar="OUT", help="write here, and only on success")
    command.add_argument("--dialect", metavar="D", help=f"judge FILE by it: {_DIALECT}")
    _follows_imports(command)
    _reads_rif(command)


def lsp(command: ArgumentParser) -> None:
    command.add_argument("--dialect", metavar="D", help=f"judge each file by it: {_DIALECT}")
    command.add_argument(
        "--stdio", action="store_true", help="changes nothing; some editors pass it"
    )
    _follows_imports(command)
    _reads_rif(command, can_fail=False)


def explain(command: ArgumentParser) -> None:
    help = "a diagnostic's code, or a built-in; leave out to list all codes"
    command.add_argument("code", nargs="?", metavar="NAME", help=help)
