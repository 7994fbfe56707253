"""The commands and their help, and the reading of a command line."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

from .. import __version__
from . import options

_STATUSES = """exit status:
  0  yes, or done
  1  no, or the input has errors
  2  a wrong call, or a file that cannot be read
  3  cannot decide"""
# What each does, and then some examples.
_COMMANDS = {
    "convert": (
        "convert between presentation syntax, XML and RDF, or between editions",
        "rules.rifps -o rules.rif",
        "rules.rif",
        "rules.rifps -o rules.ttl",
        "draft.xml --to xml --to-edition rec --prefix ex=http://example.org/e#",
    ),
    "validate": (
        "say whether files conform to a dialect",
        "rules.rif",
        "rules/ --dialect core --format sarif",
        "main.rif --imports http://example.org/rules/=rules",
    ),
    "compare": ("say whether two files are the same document", "rules.rifps rules.rif"),
    "fmt": ("rewrite files in the standard layout", "rules.rifps", "--check rules/"),
    "schema": (
        "write a dialect's XML Schema",
        "bld -o bld.xsd",
        "datalog.toml --edition 2008",
        "fld --edition conditions --dtd",
    ),
    "restricts": (
        "decide whether all of NARROW's XML is WIDE's",
        "core bld",
        "mine.xsd fld --witness counterexample.xml",
    ),
    "evaluate": (
        "give a formula's truth value in a finite structure",
        "rules.rifps --structure facts.toml",
    ),
    "infer": (
        "write the facts that follow from rules",
        "rules.rifps",
        "rules.rifps --data graph.ttl --profile rdfs --new -o inferred.ttl",
    ),
    "query": (
        "list the values of a query's variables",
        "rules.rifps -e '?who # ex:Member'",
        "rules.rifps totals.rq --data graph.ttl --plain -o totals.csv",
    ),
    "entails": (
        "say whether a conclusion follows from rules",
        "rules.rifps -e 'ex:ann # ex:Member' --why",
        "rules.rifps expected.ttl --data graph.ttl",
    ),
    "check": (
        "list each broken constraint and each clash, with the facts behind it",
        "constraints.rifps --data graph.ttl",
        "--data ontology.owl --profile owl-rl --format sarif",
    ),
    "import": (
        "write another language's rules as RIF",
        "ontology.owl -o rules.rifps",
        "shapes.ttl -o rules.rifps",
        "rules.txt --from jena --prefix ex=http://example.org/e# --partial",
    ),
    "export": (
        "write rules for another engine, or as a page",
        "rules.rifps --to sparql -o rules.ru",
        "rules.rifps --to n3",
        "ontology.owl --to jena",
        "rules.rif -o rules.html",
    ),
    "lsp": ("serve an editor, by the Language Server Protocol", "--dialect core"),
    "explain": (
        "explain a diagnostic or a built-in, with examples",
        "unsafe-rule",
        "func:substring",
    ),
}


def parse(given: Sequence[str] | None) -> argparse.Namespace:
    arguments = sys.argv[1:] if given is None else given
    # Declaring every command's options would add a tenth to the start-up time.
    first = arguments[0] if arguments else ""
    parser = _parser([first] if first in _COMMANDS else list(_COMMANDS))
    found, rest = parser.parse_known_args(arguments)
    # argparse gives up on an optional file as soon as it meets an option.
    for name in "rules", "question":
        if _starts_with_a_file(rest) and getattr(found, name, "") is None:
            setattr(found, name, rest.pop(0))
    if rest:
        hint = (
            "; put --data before each data file"
            if _starts_with_a_file(rest) and "data" in found
            else ""
        )
        parser.error(f"unrecognized arguments: {' '.join(rest)}{hint}")
    return found


def function_name(command: str) -> str:
    """That of the command's own function, and of the one that declares its options."""
    return "import_rules" if command == "import" else command


def _starts_with_a_file(arguments: list[str]) -> bool:
    return bool(arguments) and (arguments[0] == "-" or not arguments[0].startswith("-"))


def _parser(names: list[str]) -> argparse.ArgumentParser:
    # An abbreviated flag would stop working when a later release adds a similar one.
    style: dict[str, Any] = {
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,
    }
    top = argparse.ArgumentParser(
        prog="rifxml",
        description="Validate, convert and run W3C RIF rules, and check dialects against FLD.",
        epilog="examples:\n  rifxml convert rules.rifps -o rules.rif\n"
        f"  rifxml validate rules.rif --dialect core\n  rifxml restricts core bld\n\n{_STATUSES}",
        **style,
    )
    top.add_argument("--version", action="version", version=f"rifxml {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in names:
        summary, *examples = _COMMANDS[name]
        shown = "".join(f"  rifxml {name} {each}\n" for each in examples)
        description = f"{summary[0].upper()}{summary[1:]}."
        epilog = f"examples:\n{shown}\n{_STATUSES}"
        command = commands.add_parser(
            name, help=summary, description=description, epilog=epilog, **style
        )
        getattr(options, function_name(name))(command)
    return top
