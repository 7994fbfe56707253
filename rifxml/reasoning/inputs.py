"""Read what the questions are given besides the rules: data, a question, and bounds."""

import os
import re
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from operator import itemgetter
from typing import Any

from ..diagnostics import Diagnostic, RifError, clip, listing, usage_error
from ..diagnostics.limits import MAX_XML_BYTES
from ..diagnostics.memory import checked_memory
from ..engines.supervision.watch import Bounds
from ..logic.imports import Folders, read_graph
from ..rules.loading.assembly import Input
from ..standard.names import ENGINES, KNOWN_PREFIXES, PROFILES, SEMANTICS
from ..syntax.encoding import decode
from ..syntax.files import Held, check_size, hold
from ..syntax.foreign import foreign_data, is_table
from ..syntax.imported import ParsedImport
from ..syntax.parsed import Options, Parsed
from ..syntax.rdf.detection import JSON, is_markup, looks_like_rdf, starts_as_rif
from ..syntax.rdf.graphs import Graph, from_rdflib, is_rdflib_graph
from ..syntax.rdf.line_files import LineFile
from ..syntax.reading import read

_LOCAL_MARK = re.compile(rb"(?<![^\s(\[])_\w+")
# A question needs no Document around it.
_OF_DOCUMENTS = ("undeclared-prefix", "missing-document")
_ENOUGH = 1 << 16
_BLANK = re.compile(rb"(?:\xef\xbb\xbf)?\s*+")


def checked_bounds(
    timeout: float | None, max_facts: int | None, memory: str | int | None
) -> Bounds:
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise usage_error(f"the timeout is a number of seconds above 0, and not {timeout!r}")
    if max_facts is not None and not (isinstance(max_facts, int) and max_facts > 0):
        raise usage_error(f"the most facts are a whole number above 0, and not {max_facts!r}")
    return Bounds(timeout, max_facts, None if memory is None else checked_memory(memory))


def check_choices(profile: str, semantics: str | None, engine: str) -> None:
    for what, chosen, known in (
        ("profile", profile, PROFILES),
        ("semantics", semantics, SEMANTICS),
        ("engine", engine, ENGINES),
    ):
        if chosen not in known and (what, chosen) != ("semantics", None):
            raise usage_error(f"unknown {what} {chosen}", f"give {listing(known)}")


def check_listing(models: int | None, undefined: bool) -> None:
    if models is not None and (type(models) is not int or models < 0):
        raise usage_error(f"the number of models is a whole number, and not {models!r}")
    if models is not None and undefined:
        raise usage_error("either models can be listed, or what is undefined")


def no_rules(options: Options) -> Parsed:
    """What stands in for rules that are left out. The data and the question take its options."""
    parsed = read(b"Document()", "<no rules>", options._replace(edition=None))
    parsed.options = options
    return parsed


def with_own_graph(
    rules: Parsed, unedited: Parsed, data: list[Any], profile: str
) -> tuple[Parsed, list[Any]]:
    """Another language's rules run on a graph: the one that they stand in, or an empty one."""
    if not isinstance(unedited, ParsedImport):
        return rules, data
    rules = rules.with_its_graph(profile) if isinstance(rules, ParsedImport) else rules
    if unedited.graph is None:
        return rules, [Graph("<data>", ""), *data]
    # Read twice, the file would bring each blank node twice.
    file = os.path.realpath(unedited.source.name)
    others = (
        e for e in data if not (isinstance(e, Held | LineFile) and os.path.realpath(e.path) == file)
    )
    return rules, [unedited.graph(profile), *others]


def read_data(given: Any, rules: Parsed, folders: Folders) -> Input:
    if isinstance(given, Parsed | Graph | LineFile):
        return given
    if is_rdflib_graph(given):
        return from_rdflib(given, lenient=True)
    name, content = held = hold(given)
    if looks_like_rdf(name, content) or _BLANK.fullmatch(content):
        if is_markup(start := content[:_ENOUGH]) or JSON.match(start):
            check_size(name, len(content), MAX_XML_BYTES, "such input")
        return read_graph(held, folders)
    check_size(name, len(content), MAX_XML_BYTES, "such input")
    try:
        parsed = read(content, name, rules.options._replace(base=None))
    except RifError as error:
        raise _foreign(held) or error from None
    if is_table(name) and parsed.syntax == "ps" and (foreign := _foreign(held)):
        raise foreign
    return parsed


def _foreign(held: Held) -> RifError | None:
    source, _ = decode(*held)
    return None if starts_as_rif(source.data) else foreign_data(source)


class DataPrefixes:
    """The prefixes that the data declares. It has to be read for them, so that is done late."""

    def __init__(self, data: Sequence[Any], rules: Parsed, folders: Folders) -> None:
        self.data, self.rules, self.folders = data, rules, folders

    def extended(self, data: Sequence[Any]) -> "DataPrefixes":
        """These, and those of more data."""
        more = DataPrefixes(data, self.rules, self.folders)
        for name, stems in self.declared.items():
            more.declared[name] = more.declared.get(name, {}) | stems
        more.data = ()
        return more

    @cached_property
    def declared(self) -> dict[str, dict[str, str]]:
        """For each prefix, its namespaces, each with a file that has it."""
        found: dict[str, dict[str, str]] = {}
        for each in (read_data(each, self.rules, self.folders) for each in self.data):
            if isinstance(each, LineFile):
                continue
            if isinstance(each, Graph):
                if not (each.of_rdflib or each.was_read):
                    each.read(lambda triples: deque(triples, maxlen=0))
                prefixes = each.prefixes | {"": each.default_namespace}
            else:
                prefixes = each.known_prefixes()
            for name, stem in filter(itemgetter(1), prefixes.items()):
                found.setdefault(name, {}).setdefault(stem, each.source.name)
        return found

    @cached_property
    def agreed(self) -> dict[str, str]:
        return {name: min(stems) for name, stems in self.declared.items() if len(stems) == 1}

    def disagreement(self, prefix: str) -> str:
        """A hint, if the files give a prefix several meanings."""
        stems = self.declared.get(prefix, {}).items()
        meanings = listing((f"<{clip(stem, 100)}> in {file}" for stem, file in stems), "and")
        way = f"--prefix {prefix}=IRI" if prefix else "PREFIX : <...>"
        return f"it is {meanings}; choose with {way}" * (len(stems) > 1)


def read_question(given: Any, what: str, of_data: DataPrefixes) -> Parsed | Graph:
    """A `str` is the text itself. It borrows the prefixes of the rules, or else of the data."""
    rules, folders = of_data.rules, of_data.folders
    try:
        return _question(given, rules, rules.known_prefixes(), what, folders)
    except RifError as error:
        if all(each.code != "unknown-prefix" for each in error.diagnostics):
            raise
    named = {name: stem for name, stem in of_data.agreed.items() if name}
    try:
        return _question(
            given, rules, named | KNOWN_PREFIXES | rules.known_prefixes(), what, folders
        )
    except RifError as error:
        raise RifError(_with_disagreement(each, of_data) for each in error.diagnostics) from None


def _with_disagreement(said: Diagnostic, of_data: DataPrefixes) -> Diagnostic:
    unknown = re.fullmatch(r"the prefix (\S+) is not declared", said.message)
    return replace(said, hint=of_data.disagreement(unknown[1]) or said.hint) if unknown else said


def _question(
    given: Any, rules: Parsed, prefixes: dict[str, str], what: str, folders: Folders
) -> Parsed | Graph:
    """It borrows a draft's edition too."""
    if not isinstance(given, str | os.PathLike):
        if what == "query" and not isinstance(given, Parsed):
            raise TypeError(f"a query is a text, a Document or a path, not {type(given).__name__}")
        if not isinstance(given, Parsed) and not is_rdflib_graph(given):
            forms = "a text, a Document, a path or an rdflib Graph"
            raise TypeError(f"a conclusion is {forms}, not {type(given).__name__}")
        found = read_data(given, rules, folders)
        assert not isinstance(found, LineFile)  # which is a path
        return found
    name, content = (
        (f"<{what}>", given.encode(errors="surrogatepass"))
        if isinstance(given, str)
        else hold(given)
    )
    if what != "query" and looks_like_rdf(name, content):
        graph = read_graph(Held(name, content), folders)
        if not graph.describes_rules():
            return graph
    options = rules.options._replace(prefixes=prefixes, edition=None)
    options = options._replace(base=rules.written.base or options.base)
    if rules.edition != "rec":
        # Answers are written in rec, where `_ann` is what a draft calls `ann`.
        marked = set(_LOCAL_MARK.findall(content)) - set(_LOCAL_MARK.findall(rules.source.data))
        for edition in ("rec", rules.edition) if marked else (rules.edition,):
            with suppress(RifError):
                return _without_habits(read(content, name, options._replace(edition=edition)))
    return _without_habits(read(content, name, options))


def _without_habits(parsed: Parsed) -> Parsed:
    parsed.warnings = [each for each in parsed.warnings if each.code not in _OF_DOCUMENTS]
    return parsed
