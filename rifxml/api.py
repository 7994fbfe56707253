"""The public functions, and the Document that they pass around.

Each imports what it needs when it is called: start-up is most of the time that a small file takes.
"""

import os
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from lxml import etree

from .diagnostics import Diagnostic, RifError, listing, usage_error
from .diagnostics.depth import deep_if_needed
from .standard.names import LANGUAGES, TARGETS, Element
from .syntax.files import AnyPath, hold
from .syntax.parsed import Parsed
from .syntax.reading import checked_edition, checked_options, read
from .syntax.writing import write

if TYPE_CHECKING:
    from datetime import datetime

    from .comparison.documents import Comparison
    from .dialects.model import Dialect
    from .evaluation.documents import Evaluation
    from .exported import Export
    from .reasoning.questions import Entailment
    from .reasoning.results.answers import Answers
    from .reasoning.results.check import Check
    from .reasoning.results.inference import Inference
    from .reasoning.task import Task
    from .restriction.decision import Restriction
    from .validation.judgement import Report


class Document:
    """A Document, Group or formula with a sound structure. `load` and `loads` make one."""

    def __init__(self, parsed: Parsed) -> None:
        self._parsed = parsed
        self._lent: tuple[Element, int] | None = None

    def __repr__(self) -> str:
        return f"<rifxml.Document {self._parsed.source.name!r}, edition {self.edition}>"

    @property
    def tree(self) -> Element:
        """The root element, in the vocabulary of the document's edition. It may be edited."""
        if self._lent is None:
            self._lent = self._parsed.tree, hash(self._serialized(self._parsed.tree))
        return self._lent[0]

    @property
    def edition(self) -> str:
        """`rec`, `2008` or `conditions`."""
        return self._parsed.edition

    @property
    def syntax(self) -> str:
        """What it was read from: `xml`, `ps`, `ttl`, `nt`, `rdf-xml`, `json-ld` or a language."""
        return self._parsed.syntax

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings for what was mended, or for where an import differs from its source."""
        return list(self._parsed.warnings)

    @deep_if_needed
    def to_edition(self, edition: str) -> "Document":
        """The same document in another edition. What has no form there raises RifError."""
        from .syntax.editions import in_edition

        if checked_edition(edition) == self.edition:
            return self
        return Document(in_edition(self._current(), checked_edition(edition)))

    @deep_if_needed
    def to_xml(self, edition: str | None = None, *, comments: bool = True) -> str:
        """The document as indented XML."""
        return write((self.to_edition(edition) if edition else self)._current(), "xml", comments)

    @deep_if_needed
    def to_ps(self, edition: str | None = None, *, comments: bool = True) -> str:
        """The document in presentation syntax."""
        return write((self.to_edition(edition) if edition else self)._current(), "ps", comments)

    @deep_if_needed
    def to_ttl(self, edition: str | None = None, *, comments: bool = True) -> str:
        """The document as RIF in RDF, in Turtle. Only edition rec has that form."""
        return write((self.to_edition(edition) if edition else self)._current(), "ttl", comments)

    @deep_if_needed
    def to_nt(self, edition: str | None = None, *, comments: bool = True) -> str:
        """Likewise, in N-Triples."""
        return write((self.to_edition(edition) if edition else self)._current(), "nt", comments)

    @deep_if_needed
    def to_graph(self) -> Any:
        """Likewise, as an rdflib Graph, which holds no comments."""
        from .syntax.rdf.writer import write_graph

        return write_graph(self._current())

    @deep_if_needed
    def format(self) -> str:
        """The document in the standard layout of its own syntax, checked by reading it back."""
        from .formatting import standard_layout

        return standard_layout(self._current())

    def _current(self) -> Parsed:
        """The writers and checks rely on a sound tree, so one that was edited is read again."""
        parsed = self._parsed
        if self._lent is None or hash(xml := self._serialized(self._lent[0])) == self._lent[1]:
            return parsed
        edited = read(xml, parsed.source.name, parsed.options._replace(edition=self.edition))
        edited.written.prefixes = parsed.written.prefixes | edited.written.prefixes
        edited.written.spare_prefixes = parsed.written.spare_prefixes
        return edited

    @staticmethod
    def _serialized(tree: Element) -> bytes:
        return etree.tostring(tree.getroottree(), encoding="utf-8")


def load(
    path: AnyPath,
    *,
    edition: str | None = None,
    prefixes: Mapping[str, str] | None = None,
    base: str | None = None,
) -> Document:
    """Read a file in any syntax. Bad input raises RifError, and an unreadable file OSError."""
    options, (name, content) = checked_options(edition, prefixes, base), hold(path)
    return Document(deep_if_needed(read)(content, name, options))


@deep_if_needed
def loads(
    content: str | bytes,
    *,
    edition: str | None = None,
    prefixes: Mapping[str, str] | None = None,
    base: str | None = None,
    name: str = "<string>",
) -> Document:
    """Read text or bytes in any syntax. `name` is the file name that diagnostics give."""
    return Document(read(content, name, checked_options(edition, prefixes, base)))


@deep_if_needed
def from_graph(graph: Any) -> Document:
    """The document that an rdflib Graph describes as RIF in RDF."""
    from .syntax.rdf.graphs import from_rdflib, is_rdflib_graph
    from .syntax.rdf.reader import read_rules

    if not is_rdflib_graph(graph):
        raise TypeError(f"expected an rdflib Graph, not {type(graph).__name__}")
    parsed = read_rules(from_rdflib(graph), checked_options(None, None, None))
    # rdflib knows dozens of prefixes that the rules never use.
    parsed.written.spare_prefixes |= parsed.written.prefixes
    parsed.written.prefixes = {}
    return Document(parsed)


def import_rules(
    source: Any = None,
    *,
    text: str | None = None,
    language: str | None = None,
    partial: bool = False,
    prefixes: Mapping[str, str] | None = None,
    base: str | None = None,
    imports: Mapping[str, AnyPath] | None = None,
) -> Document:
    """Another language's rules as RIF, from a path, an rdflib Graph, or else a `text`.

    A rule that would not mean the same raises RifError, or with `partial` is left out.
    """
    from .languages.reading import Importer
    from .logic.imports import check_folders
    from .syntax.rdf.graphs import is_rdflib_graph

    if language not in (None, *LANGUAGES):
        raise usage_error(f"unknown language {language}", f"give {listing(LANGUAGES)}")
    if (source is None) == (text is None):
        raise usage_error("give either a path or a Graph, or else text=")
    check_folders(imports or {})
    importer = Importer(checked_options(None, prefixes, base), imports or {}, language, partial)
    if is_rdflib_graph(source):
        return Document(deep_if_needed(importer.read_rdflib)(source))
    name, content = ("<string>", text) if text is not None else hold(source)
    return Document(deep_if_needed(importer.read)(name, content))


def validate(
    document: Document,
    dialect: AnyPath | None = None,
    *,
    imports: Mapping[str, AnyPath] | None = None,
) -> "Report":
    """Judge a document by a dialect: the given one, the one that it names, or any built-in one.

    `imports` maps IRI prefixes to the folders in which imported files are found.
    """
    from .logic.imports import check_folders
    from .validation.judgement import judge

    check_folders(imports or {})
    chosen = _dialect(dialect)
    return deep_if_needed(judge)(_parsed(document), chosen, imports or {})


@deep_if_needed
def compare(first: Document, second: Document) -> "Comparison":
    """Whether two documents are the same but for layout, prefixes and comments, and if not, why."""
    from .comparison.documents import compare_parsed

    return compare_parsed(_parsed(first), _parsed(second))


def schema(dialect: AnyPath, *, edition: str = "rec", dtd: bool = False) -> str:
    """A dialect's XML Schema as one document, or its DTD where the edition has one."""
    from .dialects.loading import load_dialect, require_edition
    from .schemata.dtd import dtd_text
    from .schemata.grammar import grammar
    from .schemata.xsd import schema_text

    chosen, edition = load_dialect(dialect), checked_edition(edition)
    require_edition(chosen, edition)
    return (dtd_text if dtd else schema_text)(grammar(chosen.selection, edition))


def restricts(
    narrow: AnyPath,
    wide: AnyPath,
    *,
    root: str | None = None,
    edition: str = "rec",
    imports: Mapping[str, AnyPath] | None = None,
) -> "Restriction":
    """Decide whether all of `narrow`'s XML is `wide`'s. Each is a dialect or an .xsd file."""
    from .dialects.loading import hold_dialect
    from .logic.imports import check_folders
    from .restriction.decision import decide

    check_folders(imports or {})
    sides = hold_dialect(narrow), hold_dialect(wide)
    return deep_if_needed(decide)(*sides, root, checked_edition(edition), imports or {})


def evaluate(
    document: Document,
    structure: AnyPath,
    *,
    imports: Mapping[str, AnyPath] | None = None,
    externals: Mapping[Any, Callable[..., Any]] | None = None,
    dialect: AnyPath | None = None,
    now: "str | datetime | None" = None,
) -> "Evaluation":
    """A document's truth value in the finite structure that a TOML file describes.

    `externals` maps the IRIs of further external functions and predicates to Python functions.
    `now` is what fn:current-dateTime gives, in place of the start of this call.
    """
    from .evaluation.documents import evaluate_parsed
    from .logic.imports import check_folders
    from .logic.operations.present import instant_of_run
    from .logic.supplied import by_text

    instant = instant_of_run(now)
    check_folders(imports or {})
    parsed, held = _parsed(document), hold(structure)
    chosen, warnings = _require(document, dialect, imports)
    result = deep_if_needed(evaluate_parsed)(
        parsed, held, imports or {}, by_text(externals), chosen, instant
    )
    result.diagnostics.extend(each for each in warnings if each not in result.diagnostics)
    return result


def export(
    document: Document,
    to: str,
    *,
    imports: Mapping[str, AnyPath] | None = None,
    dialect: AnyPath | None = None,
    rdf_xml: bool = False,
) -> "Export":
    """The rules in another language, or as `html`. What would not mean the same raises RifError.

    SWRL is written as Turtle, unless `rdf_xml` is set.
    """
    from .logic.imports import check_folders

    if to not in TARGETS:
        raise usage_error(f"unknown target {to}", f"the targets are {listing(TARGETS, 'and')}")
    if rdf_xml and to != "swrl":
        raise usage_error(f"only swrl can be written as RDF/XML, and not {to}")
    check_folders(imports or {})
    if to == "html":
        from .page.page import page_of

        judged_by = _dialect(dialect)
        return deep_if_needed(page_of)(_parsed(document), imports or {}, judged_by)
    from .languages.export import for_an_engine

    chosen, warnings = _require(document, dialect, imports)
    given = _parsed(document), document._parsed
    result = deep_if_needed(for_an_engine)(*given, to, imports or {}, chosen, rdf_xml)
    result.diagnostics.extend(each for each in warnings if each not in result.diagnostics)
    return result


def _dialect(name: AnyPath | None) -> "Dialect | None":
    from .dialects.loading import hold_dialect, load_dialect

    return None if name is None else deep_if_needed(load_dialect)(hold_dialect(name))


def _require(
    document: Document, name: AnyPath | None, imports: Mapping[str, AnyPath] | None
) -> "tuple[Dialect | None, list[Diagnostic]]":
    """The dialect, and the warnings about choosing it. A document that is not in it raises."""
    from .dialects.loading import hold_dialect, load_dialect

    if name is None:
        return None, []
    if not (report := validate(document, name := hold_dialect(name), imports=imports)):
        raise RifError(report.diagnostics)
    dialect = deep_if_needed(load_dialect)(name)
    named = (each for each in report.diagnostics if each.code == "other-dialect")
    return dialect, [*dialect.warnings, *named]


class _Reasoning(TypedDict, total=False):
    """The options that `infer`, `query`, `entails` and `check` share."""

    data: Any
    profile: str
    imports: Mapping[str, AnyPath] | None
    dialect: AnyPath | None
    semantics: str | None
    externals: Mapping[Any, Callable[..., Any]] | None
    now: "str | datetime | None"
    timeout: float | None
    max_facts: int | None
    memory: str | int | None
    engine: str
    spark: Any
    progress: Callable[[int], None] | None
    trace: Callable[[str], None] | None
    printer: Callable[[str], None] | None


def infer(
    document: Document | None = None,
    *,
    new: bool = False,
    no_trivial: bool = False,
    only_triples: bool = False,
    models: int | None = None,
    undefined: bool = False,
    ignore_constraints: bool = False,
    **options: Unpack[_Reasoning],
) -> "Inference":
    """The facts that follow; with `new`, only those not given. It may raise CannotDecide.

    `models` lists that many intended models, or all for 0. `undefined` lists what is undefined.
    With `only_triples`, the result can be written only as RDF, which spares work under a profile.
    """
    from .reasoning.inputs import check_listing

    check_listing(models, undefined)
    task = _task(document, ignore_constraints, **options)
    found: Inference = _questions(task).infer(
        task,
        only_new=new,
        count=models,
        undefined=undefined,
        trivial=not no_trivial,
        only_triples=only_triples,
    )
    return found


def query(
    document: Document | None,
    question: Any,
    *,
    undefined: bool = False,
    ignore_constraints: bool = False,
    **options: Unpack[_Reasoning],
) -> "Answers":
    """The answers to a query in RIF or SPARQL: a text, Document or path. May raise CannotDecide."""
    task = _task(document, ignore_constraints, **options)
    found: Answers = _questions(task).query(task, _unwrapped(question), undefined)
    return found


def entails(
    document: Document | None,
    conclusion: Any,
    *,
    why: bool = False,
    ignore_constraints: bool = False,
    **options: Unpack[_Reasoning],
) -> "Entailment":
    """Whether a text, Document, path or rdflib Graph follows: yes, no or cannot decide."""
    from .reasoning import questions

    task = _task(document, ignore_constraints, **options)
    task.engine.require_one_machine("entails --why" if why else "entails", "ask with query")
    return questions.entails(task, _unwrapped(conclusion), why)


def check(document: Document | None = None, **options: Unpack[_Reasoning]) -> "Check":
    """Each broken constraint and each clash, with the facts behind it. May raise CannotDecide."""
    task = _task(document, False, **options)
    found: Check = _questions(task).check(task)
    return found


def _questions(task: "Task") -> ModuleType:
    """What puts a question to this machine, or to a cluster."""
    place = ".reasoning.spark" if task.engine.name == "spark" else ".reasoning"
    return import_module(f"{place}.questions", __package__)


def _task(
    document: Document | None,
    ignores_constraints: bool,
    *,
    data: Any = (),
    profile: str = "simple",
    imports: Mapping[str, AnyPath] | None = None,
    dialect: AnyPath | None = None,
    semantics: str | None = None,
    externals: Mapping[Any, Callable[..., Any]] | None = None,
    now: "str | datetime | None" = None,
    timeout: float | None = None,
    max_facts: int | None = None,
    memory: str | int | None = None,
    engine: str = "auto",
    spark: Any = None,
    progress: Callable[[int], None] | None = None,
    trace: Callable[[str], None] | None = None,
    printer: Callable[[str], None] | None = None,
) -> "Task":
    from .logic.imports import check_folders
    from .logic.operations.present import instant_of_run
    from .logic.supplied import by_text
    from .reasoning.engine_choice import Engine, checked_engine
    from .reasoning.given_data import in_our_terms
    from .reasoning.inputs import (
        DataPrefixes,
        check_choices,
        checked_bounds,
        no_rules,
        with_own_graph,
    )
    from .reasoning.task import Task
    from .rules.rdflib_terms import RdflibTerms

    bounds, instant = checked_bounds(timeout, max_facts, memory), instant_of_run(now)
    check_choices(profile, semantics, engine)
    engine = checked_engine(engine, spark, bounds.memory)
    check_folders(imports or {})
    if document is None:
        document = Document(no_rules(checked_options(None, None, None)))
    chosen, warnings = _require(document, dialect, imports)
    files, skipped = _sources(data, _parsed(document).source.name, engine == "spark")
    rules, given = with_own_graph(_parsed(document), document._parsed, files, profile)
    inputs = in_our_terms(given, rdflib := RdflibTerms())
    rdflib.note_terms(inputs)
    return Task(
        rules=rules,
        data=inputs,
        prefixes=DataPrefixes(inputs, rules, imports or {}),
        rdflib=rdflib,
        folders=imports or {},
        profile=profile,
        semantics=semantics,
        ignores_constraints=ignores_constraints,
        externals=by_text(externals),
        now=instant,
        bounds=bounds,
        engine=Engine(engine, bounds.memory, profile, spark=spark),
        progress=progress,
        trace=trace,
        printer=printer or (lambda line: print(line, file=sys.stderr)),
        dialect=chosen,
        warnings=warnings + skipped,
    )


def _sources(
    data: Any, rules: str, for_a_cluster: bool = False
) -> tuple[list[Any], list[Diagnostic]]:
    """The data as a list, with its files read, and the warnings about its folders."""
    from .reasoning.data_folders import without_folders
    from .reasoning.given_data import is_one_source
    from .syntax.rdf.line_files import hold_data

    is_one = isinstance(data, str | os.PathLike | Document) or is_one_source(data)
    several, skipped = without_folders([data] if is_one else data or (), rules, for_a_cluster)
    held = (
        hold_data(e, for_a_cluster) if isinstance(e, str | os.PathLike) else _unwrapped(e)
        for e in several
    )
    return list(held), skipped


def _unwrapped(given: Any) -> Any:
    """What can be read twice, as a pipe cannot."""
    if isinstance(given, os.PathLike):
        return hold(given)
    return _parsed(given) if isinstance(given, Document) else given


@deep_if_needed
def _parsed(document: Document) -> Parsed:
    if not isinstance(document, Document):
        makers = "load(), loads() or import_rules()"
        raise TypeError(f"expected a Document from {makers}, not {type(document).__name__}")
    return document._current()
