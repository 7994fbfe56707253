"""Read what add and remove are given."""

import os
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

from ...diagnostics import Finding, RifError
from ...logic.imports import read_graph
from ...logic.subject import Subject
from ...rules.loading.questions import refuse_terms_in_a_row
from ...standard.names import IMPLIES
from ...syntax.files import ending_of
from ...syntax.parsed import Parsed
from ...syntax.rdf.line_files import LineFile
from ..data_folders import ENDINGS_OF_DATA
from ..inputs import read_data, read_question
from ..task import Task
from .history import Input


class Text(NamedTuple):
    """RIF or Turtle, as opposed to the name of a file."""

    text: str


def is_text(given: Any) -> bool:
    """A `str` is a path if it has none of the signs of a fact, and looks like one or is one."""
    if not isinstance(given, str) or hasattr(given, "n3"):
        return False
    if os.path.exists(given) and given.strip():
        return False
    is_a_name = ending_of(given) in ENDINGS_OF_DATA or re.match(r"[.~/\\]", given)
    return not is_a_name or bool(re.search(r"[(\[#=<\n]", given))


def is_meant_as_a_triple(given: Any) -> bool:
    """Three strings that are no files and no sentences are terms, and are refused as such."""
    if not isinstance(given, tuple | list) or len(given) != 3:
        return False
    return all(is_text(each) and not re.search(r"[(\[=]|\s#", each) for each in given[:2])


def inputs_of(sources: list[Any], task: Task, scope: Hashable) -> list[Input]:
    """The local constants of a text are in this `scope`."""
    return [_input(each, task, scope) for each in sources]


def _input(given: Any, task: Task, scope: Hashable) -> Input:
    if isinstance(given, Text):
        found = read_question(given.text, "text", task.prefixes)
        if isinstance(found, Parsed):
            _refuse_slips(Subject(found))
        # Each [] of Turtle is a new node, even in a text that has come before.
        found.scope = scope if isinstance(found, Parsed) else os.urandom(8)
        return found
    data = read_data(given, task.rules, task.folders)
    return read_graph(data.path, task.folders) if isinstance(data, LineFile) else data


def _refuse_slips(subject: Subject) -> None:
    """A fact with a variable would hold of everything, where a pattern was more likely meant."""
    refuse_terms_in_a_row(subject, list(subject.sentences()))
    for variable in subject.variables.free:
        if next(variable.iterancestors(IMPLIES), None) is None:
            name = subject.show(variable)
            message = f"the variable {name} of this fact is not declared"
            hint = f"give the facts themselves, or else write Forall {name} (...)"
            raise RifError(
                subject.locate([Finding("undeclared-variable", message, variable, hint)])
            )
