"""Judge a document: choose the dialects, run each, and pick the findings to show."""

from dataclasses import dataclass, field

from ..diagnostics import Diagnostic, Finding, clip, in_source_order
from ..dialects.loading import built_in_dialects, named_dialect, require_edition
from ..dialects.model import RIF, Dialect
from ..logic.imports import Folders
from ..logic.subject import Subject
from ..syntax.parsed import Parsed, has_productions
from .case import Case


@dataclass(frozen=True)
class Report:
    """`dialects` are those that the document is in. `misses` has a reason for each other one."""

    valid: bool
    diagnostics: list[Diagnostic]
    dialects: list[str] = field(default_factory=list)
    misses: dict[str, Diagnostic] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.valid


def judge(parsed: Parsed, dialect: Dialect | None, folders: Folders) -> Report:
    return _report(*_opened(parsed, dialect, folders))


def diagnostics_of(parsed: Parsed, dialect: Dialect | None, folders: Folders) -> list[Diagnostic]:
    """Those of `judge`, found sooner: the narrower dialects add none to a wider one that passes."""
    case, chosen, remarks = _opened(parsed, dialect, folders)
    # Only the narrower dialects warn of a query's free variables.
    is_open = chosen is None and not remarks and not case.root.is_query
    if is_open and (widest := _widest_fit(case, built_in_dialects(parsed.edition))):
        found = case.diagnostics(widest, thorough=True)
        if all(each.severity != "error" for each in found):
            return in_source_order(found + case.likely_mistakes([widest]), parsed.source.name)
    return _report(case, chosen, remarks).diagnostics


def _opened(
    parsed: Parsed, dialect: Dialect | None, folders: Folders
) -> tuple[Case, Dialect | None, list[Diagnostic]]:
    """The case, the dialect that is given or named, and the warnings about that choice."""
    chosen, remarks = (dialect, [*dialect.warnings]) if dialect else _named_dialect(parsed)
    case = Case(Subject(parsed, (chosen or RIF).spaces), folders, is_told=chosen is not None)
    if chosen is not None:
        require_edition(chosen, parsed.edition)
    return case, chosen, remarks


def _report(case: Case, chosen: Dialect | None, remarks: list[Diagnostic]) -> Report:
    parsed = case.root.parsed
    candidates = [chosen] if chosen else built_in_dialects(parsed.edition)
    # With several candidates, one reason is all that is shown for those that fail.
    results = {each: case.diagnostics(each, thorough=chosen is not None) for each in candidates}
    misses = _first_errors(results)
    passed = [each for each in candidates if each.name not in misses]
    if passed or chosen:
        shown = [diagnostic for each in passed or candidates for diagnostic in results[each]]
    else:
        shown = _nearest_miss(case, candidates)
    shown += case.likely_mistakes(passed)
    shown = in_source_order(remarks + shown, parsed.source.name)
    return Report(bool(passed), shown, [each.name for each in passed], misses)


def _named_dialect(parsed: Parsed) -> tuple[Dialect | None, list[Diagnostic]]:
    """The built-in dialect that the document names, or else a warning if it names another."""
    if (named := parsed.tree.get("dialect")) is None:
        return None, []
    if (dialect := named_dialect(named)) is not None:
        return dialect, []
    message = f"the document names the dialect {clip(named)}, which is not built in"
    hint = "pass its file with --dialect; the built-in dialects were tried instead"
    return None, parsed.locate([Finding("unknown-dialect", message, parsed.tree, hint, "warning")])


def _first_errors(results: dict[Dialect, list[Diagnostic]]) -> dict[str, Diagnostic]:
    return {
        dialect.name: error
        for dialect, found in results.items()
        if (error := next((each for each in found if each.severity == "error"), None))
    }


def _widest_fit(case: Case, narrowest_first: list[Dialect]) -> Dialect | None:
    return next((each for each in narrowest_first[::-1] if case.fits(case.root, each)), None)


def _nearest_miss(case: Case, narrowest_first: list[Dialect]) -> list[Diagnostic]:
    """The findings for a document that is in no dialect."""
    # The widest dialect that fits the document's shape has the errors that are really its own.
    if dialect := _widest_fit(case, narrowest_first):
        return case.diagnostics(dialect, thorough=True)
    widest_first = narrowest_first[::-1]
    # Neither of FLD and PRD holds the other, so the one with less to say is the nearer.
    widest, runner_up = (case.diagnostics(each, thorough=True) for each in widest_first[:2])
    if len(widest) == len(runner_up) and has_productions(case.root.tree):
        return runner_up
    return min(widest, runner_up, key=len)
