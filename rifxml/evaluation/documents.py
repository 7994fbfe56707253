"""The value of a document and its imports in a structure, and what brings it about."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..diagnostics import Diagnostic, Finding, RifError, clip, in_source_order
from ..diagnostics.depth import unless_retried
from ..dialects.model import Dialect
from ..dialects.naming import dialect_of
from ..logic.aggregate_slips import aggregate_slips
from ..logic.aggregates import Reading, read_aggregate
from ..logic.imports import Folders, follow_imports
from ..logic.subject import Subject
from ..logic.supplied import Externals
from ..logic.values import Value, show, symbol
from ..logic.variables import AGGREGATE_TAGS
from ..settings.truth import T
from ..standard.names import CONST, LOCAL, STANDARD_PREFIXES, Element, local_name
from ..syntax.editions import unexpanded
from ..syntax.files import AnyPath
from ..syntax.parsed import Parsed
from ..syntax.presentation.printing.printer import Printer
from ..syntax.presentation.printing.spelling import Speller
from .sorts import Sorts
from .structure import Structure
from .terms import Assignment, OutOfSteps, Terms, Unevaluable, Universe
from .valuation import Valuation, allowed_steps

_MOST_CAUSES = 10
# A domain is never empty. No file can name this element.
_SOMETHING = symbol(LOCAL, "something", -1)


@dataclass(frozen=True)
class Cause:
    """A sentence that is not true, with its value under some bindings of its variables."""

    file: str
    line: int
    sentence: str
    value: str
    bindings: dict[str, str]


@dataclass(frozen=True)
class Evaluation:
    """`causes` is empty when the value is t. `diagnostics` are warnings."""

    value: str
    causes: list[Cause]
    diagnostics: list[Diagnostic]

    def __bool__(self) -> bool:
        return self.value == "t"


class _Sentence(NamedTuple):
    subject: Subject
    valuation: Valuation
    element: Element
    assignment: Assignment


def evaluate_parsed(
    parsed: Parsed,
    path: AnyPath,
    folders: Folders,
    externals: Externals,
    chosen: Dialect | None,
    now: Value,
) -> Evaluation:
    dialect = dialect_of(parsed, chosen)
    universe = Universe(externals, dialect.spaces, parsed.edition, now)
    structure = Structure(path, universe, parsed.options, dialect, is_binding=chosen is not None)
    subjects, warnings = _documents(Subject(parsed, dialect.spaces), folders)
    warnings += structure.warnings
    listed = [(sort, each) for sort, values in structure.sorts.items() for each in values]
    sorts = Sorts(dialect.signatures, lambda: (*universe.written_sorts, *listed))
    sentences = _compile(subjects, structure, universe, sorts)
    universe.domain = universe.domain or {_SOMETHING: None}
    universe.is_whole = True
    universe.steps, universe.most_steps = 0, allowed_steps(structure)
    total, values = T, []
    for each in sentences:
        with _refusals(each.subject, each.element, universe):
            values.append(each.valuation.compiled[each.element].bounds(each.assignment)[0])
        total = structure.lattice.meet[total][values[-1]]
    # Where no one sentence has the value, it is the bound of several.
    blamed = [s for s, value in zip(sentences, values, strict=True) if value == total != T]
    blamed = blamed or [s for s, value in zip(sentences, values, strict=True) if value != T]
    causes = [cause for each in blamed[:_MOST_CAUSES] for cause in _causes(each, structure)]
    for subject in subjects:
        warnings += subject.locate(_remarks(subject, structure, universe))
    value = structure.lattice.names[total]
    return Evaluation(value, causes, in_source_order(warnings, parsed.source.name))


def _documents(root: Subject, folders: Folders) -> tuple[list[Subject], list[Diagnostic]]:
    closure = follow_imports(root, folders, graphs=False)
    if closure.diagnostics:
        # The value of a part is not the value of the whole.
        raise RifError(replace(each, severity="error") for each in closure.diagnostics)
    warnings = [each for subject in closure.documents for each in subject.parsed.warnings]
    for graph in closure.graphs:
        message = "an import with a profile does not count: FLD gives it no meaning"
        hint = "list the graph's triples as frames in the structure"
        warnings += graph.importer.locate(
            [Finding("graph-ignored", message, graph.element, hint, "warning")]
        )
    return closure.documents, warnings


def _compile(
    subjects: list[Subject], structure: Structure, universe: Universe, sorts: Sorts
) -> list[_Sentence]:
    """All that cannot be evaluated is refused at once, even where no value would depend on it."""
    sentences, errors = [], []
    for number, subject in enumerate(subjects):
        findings, assignment = [], {}
        unlisted = {each for reading in _readings(subject) for each in reading.unlisted}
        for variable in (each for each in subject.variables.free if each not in unlisted):
            if (name := variable.text or "") in structure.variables:
                assignment[variable] = structure.variables[name]
            else:
                shown = subject.show(variable)
                message = f"the free variable {shown} cannot be evaluated"
                hint = "declare it with Forall or Exists, or give it a value under [variables]"
                findings.append(Finding("cannot-evaluate", message, variable, hint))
        terms = Terms(universe, number, subject.variables.declaration)
        valuation = Valuation(structure, terms, sorts, subject.variables)
        for element in subject.sentences():
            try:
                valuation.formula(element)
            except Unevaluable as error:
                findings.append(error.finding)
            sentences.append(_Sentence(subject, valuation, element, assignment))
        errors += subject.locate(findings)
    if errors:
        raise RifError(in_source_order(errors, subjects[0].parsed.source.name))
    return sentences


def _readings(subject: Subject) -> list[Reading]:
    return [read_aggregate(each, subject.variables) for each in subject.logic.iter(*AGGREGATE_TAGS)]


@contextmanager
def _refusals(subject: Subject, sentence: Element, universe: Universe) -> Iterator[None]:
    try:
        yield
    except Unevaluable as error:
        raise RifError(subject.locate([error.finding])) from error.__cause__
    except (OutOfSteps, RecursionError) as error:
        unless_retried(error)
        message = f"evaluating this takes more than the limit of {universe.most_steps:,} steps"
        hint = "use a smaller domain, or fewer variables at a time"
        raise RifError(subject.locate([Finding("limit", message, sentence, hint)])) from None


def _speller(subject: Subject, structure: Structure) -> Speller:
    written = subject.parsed.written
    prefixes = STANDARD_PREFIXES | structure.prefixes | written.spare_prefixes
    return Speller(written.prefixes, prefixes, invents=False)


def _causes(sentence: _Sentence, structure: Structure) -> Iterator[Cause]:
    subject, valuation, element, assignment = sentence
    parsed, speller = subject.parsed, _speller(subject, structure)
    text = Printer(speller, element).show(element, 0, 0)
    (line,) = subject.lines([element])
    # Finding the bindings repeats work that was within the limit.
    valuation.terms.universe.steps = -2 * allowed_steps(structure)
    with _refusals(subject, element, valuation.universe):
        witnesses = valuation.witnesses(element, dict(assignment))
    order = {variable: i for i, variable in enumerate(element.iter())}
    for bindings, value in witnesses:
        own = sorted(bindings.keys() & order.keys(), key=order.__getitem__)
        shown = {subject.show(variable): show(bindings[variable], speller) for variable in own}
        yield Cause(parsed.source.name, line, text, structure.lattice.names[value], shown)


def _remarks(subject: Subject, structure: Structure, universe: Universe) -> Iterator[Finding]:
    for element in universe.undefined:
        ground = next(element.iter("{*}Var"), None) is None
        if ground and element.getroottree().getroot() is subject.logic:
            message = f"{subject.show(element)} has no value: its arguments are outside its domain"
            hint = "it counts as a term that is equal to nothing else"
            yield Finding("undefined-value", message, element, hint, "warning")
    yield from aggregate_slips(subject)
    for element, value in universe.misfits.items():
        if element.getroottree().getroot() is subject.logic:
            shown = clip(show(value, _speller(subject, structure)))
            message = f"this {local_name(element)} has no value for a bag that holds {shown}"
            hint = "Sum, Prod and Avg take numbers; Min and Max take values of one ordered type"
            yield Finding("undefined-value", message, element, hint, "warning")
    if subject.parsed.edition == "2008":
        yield from unexpanded(subject.logic)
    if subject.parsed.edition == "conditions" and structure.edition is None:
        for element in subject.logic.iter(CONST):
            if element.get("type") == LOCAL and re.fullmatch(r"[-+.\d]+", element.text or ""):
                message = f"{element.text} is a plain name here, but a number in the structure"
                hint = 'add edition = "conditions" to the structure, or give it a sort'
                yield Finding("edition-mismatch", message, element, hint, "warning")
                break
