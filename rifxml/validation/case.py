"""Run one dialect over a document and its imports: schema, XPath rules, then the checks."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property

from lxml import etree

from ..diagnostics import Diagnostic, Finding, in_source_order
from ..dialects.loading import built_in_dialects, named_dialect
from ..dialects.model import Dialect
from ..dialects.naming import other_name
from ..logic.imports import Closure, Folders, follow_imports
from ..logic.subject import Subject
from ..schemata.grammar import grammar
from ..schemata.verdict import conforms
from ..standard.names import local_name
from ..syntax.parsed import Parsed, ParsedXml
from .checks.externals import externals
from .checks.likely_mistakes import likely_mistakes
from .checks.namespaces import mistyped_namespaces
from .checks.roles import one_role
from .checks.safeness import safeness
from .checks.scope import free_variables, undeclared_variables, unused_variables
from .checks.symbol_spaces import symbol_spaces

_CHECKS: dict[str, Callable[[Subject, Dialect], Iterable[Finding]]] = {
    "symbol-spaces": symbol_spaces,
    "namespaces": lambda subject, _: mistyped_namespaces(subject),
    "free-variables": lambda subject, _: free_variables(subject),
    "scope": lambda subject, _: undeclared_variables(subject),
    "unused-variables": lambda subject, _: unused_variables(subject),
    "externals": externals,
    "safeness": safeness,
}
# The reader mends these in any dialect, but they are faults only in one that lacks the part.
# Those that can name a dialect go by the schema of FLD's editors.
_PART_MENDED = {
    "empty-items": "empty-items",
    "empty-behavior": "behavior",
    "editors-form": "dialect-name",
}


class Case:
    """One document and its imports. What dialects have in common is worked out once."""

    def __init__(self, root: Subject, folders: Folders, is_told: bool) -> None:
        """`is_told` says that the dialect was chosen, and is not one of several that are tried."""
        self.root, self.folders, self.is_told = root, folders, is_told
        self.done: dict[Hashable, list[Diagnostic]] = {}
        self.verdicts: dict[tuple[Subject, Dialect], bool] = {}

    @cached_property
    def closure(self) -> Closure:
        return follow_imports(self.root, self.folders)

    def once(self, key: Hashable, work: Iterable[Diagnostic]) -> list[Diagnostic]:
        if key not in self.done:
            self.done[key] = list(work)
        return self.done[key]

    def diagnostics(self, dialect: Dialect, thorough: bool) -> list[Diagnostic]:
        found: list[Diagnostic] = []
        subjects = [self.root]
        if "imports" in dialect.checks:
            subjects = self.closure.documents
            found += self.closure.diagnostics
            if self.closure.graphs:
                from .checks.imports import combination

                found += self.once("graphs", combination(self.closure))
        for subject in subjects:
            found += _habits(subject.parsed, dialect)
            found += self.schema(subject, dialect, thorough)
            if thorough or self.fits(subject, dialect):
                found += self.analyses(subject, dialect)
        if "roles" in dialect.checks:
            found += self.once(("roles", len(subjects)), one_role(subjects))
        elif "external-symbols" in dialect.checks:
            found += one_role(subjects, loosely=True)
        return in_source_order(found, self.root.parsed.source.name)

    def likely_mistakes(self, passed: list[Dialect]) -> list[Diagnostic]:
        """They are no faults in any dialect, and are sought once the document is in some."""
        if not passed or self.root.is_query:
            return []
        has_imports = any("imports" in each.checks for each in passed)
        return likely_mistakes(self.closure.documents if has_imports else [self.root])

    def fits(self, subject: Subject, dialect: Dialect) -> bool:
        if (subject, dialect) not in self.verdicts:
            self.verdicts[subject, dialect] = self.conforms(subject.parsed, dialect)
            # A dialect only removes, so what fits one fits its ancestors, unless it names one.
            if self.verdicts[subject, dialect] and "dialect" not in subject.parsed.tree.attrib:
                self.verdicts |= {(subject, each): True for each in dialect.lineage()}
        return self.verdicts[subject, dialect]

    def conforms(self, parsed: Parsed, dialect: Dialect) -> bool:
        expected = parsed.options.expected
        if expected and expected.was_met(parsed.xml, dialect.selection):
            return True
        rules, xml = grammar(dialect.selection, parsed.edition), parsed.xml
        if _names_itself(parsed, dialect):
            xml = etree.tostring(parsed.tree, encoding="utf-8")
            xml = re.sub(rb' dialect="[^"]*"', b"", xml, count=1)
        return local_name(parsed.tree) in rules.roots.forms and conforms(xml, rules)

    def schema(self, subject: Subject, dialect: Dialect, thorough: bool) -> list[Diagnostic]:
        parsed, findings = subject.parsed, []
        if _names_itself(parsed, dialect):
            message = f"the schema of {dialect.name} has no place for the name of a dialect"
            hint = "only FLD's has; tools that check the schema alone will refuse it"
            findings.append(Finding("dialect-name", message, parsed.tree, hint, "warning"))
        excused = "dialect" if findings else ""
        if self.is_told and (excused or not dialect.selection.removes("dialect-name")):
            findings += other_name(parsed, dialect)
        if not self.fits(subject, dialect):
            from ..schemata.mismatch import mismatches

            others = [each for each in built_in_dialects(parsed.edition) if each is not dialect]
            findings += mismatches(
                parsed.tree,
                grammar(dialect.selection, parsed.edition),
                [grammar(each.selection, parsed.edition) for each in others],
                excused=excused,
                first_only=not thorough,
            )
        return parsed.locate(findings)

    def analyses(self, subject: Subject, dialect: Dialect) -> Iterator[Diagnostic]:
        for rule in dialect.rules:
            yield from subject.locate(rule.findings(subject.tree))
        settings = dialect.selection.symbol_spaces, dialect.externals, dialect.externals_closed
        checks = _checks_of(dialect)
        fresh = {
            name: list(check(subject, dialect))
            for name, check in _CHECKS.items()
            if name in checks and (name, subject, settings) not in self.done
        }
        # Finding positions takes a pass over the file, so all the checks share one.
        located = iter(subject.locate(each for findings in fresh.values() for each in findings))
        for name, findings in fresh.items():
            self.done[name, subject, settings] = [next(located) for _ in findings]
        for name in _CHECKS:
            yield from self.done[name, subject, settings] if name in checks else ()
        for signatures in dialect.signatures:
            from .checks.signatures import well_formed_terms

            yield from subject.locate(well_formed_terms(subject, signatures))


def _checks_of(dialect: Dialect) -> set[str]:
    """Those that its file names, and the warnings that come with them."""
    checks = set(dialect.checks)
    if "symbol-spaces" in checks:
        checks.add("namespaces")
    if "unused-variables" in checks and "scope" not in checks:
        checks.add("free-variables")
    return checks


def _habits(parsed: Parsed, dialect: Dialect) -> list[Diagnostic]:
    faults = [
        each
        for each in (parsed.faults if isinstance(parsed, ParsedXml) else ())
        if each.code not in _PART_MENDED or dialect.selection.removes(_PART_MENDED[each.code])
    ]
    judged = {each.code for each in faults}
    return faults + [each for each in parsed.warnings if each.code not in judged]


def _names_itself(parsed: Parsed, dialect: Dialect) -> bool:
    """Whether the document names a dialect whose schema has no way to name one."""
    name = parsed.tree.get("dialect", "")
    if not name or not dialect.selection.removes("dialect-name"):
        return False
    named = dialect if dialect.is_named(name) else named_dialect(name)
    return named is not None and named.selection.removes("dialect-name")
