"""The violations that `check` has found, each placed at a line of the user's."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...diagnostics import Diagnostic, clip
from ...rules.loading.profiles import is_ruleset
from .. import notebook
from ..proofs.steps import Step, as_text, given_facts, outline


@dataclass(frozen=True)
class Violation:
    """One instance of a broken constraint, or one clash.

    `facts` are the given ones behind it, and `proof` shows how they lead to it.
    """

    diagnostic: Diagnostic
    rule: str  # the constraint's id if it has one, or for a profile's, its name in the standard
    facts: list[Step] = field(repr=False)
    proof: list[Step] = field(repr=False)

    def explanation(self) -> str:
        return as_text(self.proof)

    def _repr_html_(self) -> str:
        return notebook.shown(notebook.tree(self._outline()))

    def _outline(self) -> Iterator[tuple[int, str, str]]:
        said = self.diagnostic
        yield 0, said.message, f"at {said.file}:{said.line}" * bool(said.file)
        yield from ((depth + 1, fact, reason) for depth, fact, reason in outline(self.proof))


@dataclass(frozen=True)
class Check:
    """The violations by their lines, and the warnings. It is true if there is no violation."""

    violations: list[Violation]
    diagnostics: list[Diagnostic]

    def __bool__(self) -> bool:
        return not self.violations

    def _repr_html_(self) -> str:
        count = f"{len(self.violations):,} violation{'s' * (len(self.violations) != 1)}"
        steps = (step for each in self.violations for step in each._outline())
        return notebook.shown(notebook.paragraph(count) + notebook.tree(steps), self.diagnostics)


def violations_of(steps: Iterable[Step]) -> list[Violation]:
    found = map(_violation, steps)
    return sorted(found, key=lambda v: (v.diagnostic.file, v.diagnostic.line, v.diagnostic.message))


def _violation(step: Step) -> Violation:
    facts = given_facts(step)
    message = f"{step.rule}: " * bool(step.rule) + what_is_wrong(step)
    hint = f"the rule is at {step.file}:{step.line}" * (bool(facts) and not is_ruleset(step.file))
    diagnostic = Diagnostic("violation", "error", message, *place_of(step), hint=hint)
    return Violation(diagnostic, step.rule, facts, step.premises)


def what_is_wrong(step: Step) -> str:
    if step.kind != "broken":
        return step.fact
    facts = " and ".join(each.fact for each in step.premises)
    return f"it cannot be that {clip(facts, 300) or 'Or() holds'}"


def place_of(step: Step) -> tuple[str, int]:
    """That of its last given fact: conditions tend to go from the schema to the individual."""
    last = (given_facts(step) or [step])[-1]
    return ("", 1) if is_ruleset(last.file) else (last.file, last.line)
