"""What the reader of another rule language hands on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ..diagnostics import Diagnostic, Finding
from ..standard.names import Element
from .parsed import Built
from .rdf.graphs import Graph


@dataclass(eq=False, kw_only=True)
class ParsedImport(Built):
    """Rules of another language as RIF's tree. Its positions are those of the source."""

    syntax: str  # the language
    # Gives diagnostics the positions of elements, which may be in a file that the source includes.
    said_at: Callable[[Sequence[Element], Sequence[Diagnostic]], list[Diagnostic]]
    # If the rules stand in a graph, these read it: as data under a profile, or for a target.
    graph: Callable[[str], Graph] | None = None
    facts: Callable[[str], Graph] | None = None

    def with_its_graph(self, profile: str) -> "ParsedImport":
        """The rules without the warnings that their graph and this profile make needless."""
        needless = ["axioms-left-out"] * bool(self.graph)
        # The profile follows owl:imports, and itself warns of the rules that it meets.
        needless += ["needs-profile", "rules-elsewhere"] * (profile == "owl-rl")
        return replace(self, warnings=[each for each in self.warnings if each.code not in needless])

    def locate(self, findings: Iterable[Finding]) -> list[Diagnostic]:
        found = list(findings)
        unplaced = [Diagnostic(e.code, e.severity, e.message, hint=e.hint) for e in found]
        return self.said_at([each.element for each in found], unplaced)
