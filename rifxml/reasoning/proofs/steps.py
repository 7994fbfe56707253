"""A proof as a tree of steps, each with its place, and as text."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...logic.subject import Subject
from ...rules.form import Origin
from ...rules.knowledge import Knowledge
from .prover import Draft

_WORDS = {
    "given": "given at {}",
    "rule": "by the rule at {}",
    "computed": "computed at {}",
    "aggregated": "aggregated at {}",
    "aggregated from more": "aggregated at {}, from these and more",
    "universal": "since nothing makes it fail, at {}",
    "absent": "since what it denies does not follow, at {}",
    "asserted": "asserted by the rule at {}",
    "chosen": "one branch of the Or at {}",
    "undefined": "is undefined, at {}",
    "everywhere": "holds in every stable model; this is how in one of them",
    "proved": "follows from these sentences, as Z3 has shown",
    "open": "fails in some model of the premises, as Z3 has shown",
    "gone": "is not in the final state",
    "unchosen": "holds by another branch in this model, at {}",
    "missing": "is not given, and these rules do not give it",
    "false": "does not hold",
    "against": "holds, and counts against it",
    "failed": "fails in the rule at {}",
    "unlike": "is not that fact, in the rule at {}",
}
# Past this, a long chain would be mostly indentation.
_DEEPEST_INDENT = 30


@dataclass(frozen=True, eq=False)
class Step:
    """A fact, or a condition that failed. `kind` says how it came about, or why it did not."""

    fact: str
    kind: str
    file: str
    line: int
    premises: "list[Step]" = field(repr=False)


class FlatStep(NamedTuple):
    """It can pass between processes, however deep the tree is."""

    fact: str
    kind: str
    file: str
    line: int
    premises: tuple[int, ...]


def located(drafts: Sequence[Draft], knowledge: Knowledge) -> list[FlatStep]:
    """Finding lines takes a pass over a file, so each file's are found together."""
    starts = sorted(knowledge.sources)
    origins: list[Origin] = []
    in_documents: dict[Subject, list[int]] = {}
    in_graphs: dict[int, dict[int, int]] = {}
    for number, (_, _, source, _) in enumerate(drafts):
        if isinstance(source, int):
            start = starts[bisect_right(starts, source) - 1]
            if start in knowledge.line_finders:
                in_graphs.setdefault(start, {})[number] = source - start
            source = knowledge.sources[start]
        origins.append(source)
        if source.subject is not None:
            in_documents.setdefault(source.subject, []).append(number)
    lines: dict[int, int] = {}
    for subject, numbers in in_documents.items():
        elements = [e for number in numbers if (e := origins[number].element) is not None]
        lines.update(zip(numbers, subject.lines(elements), strict=True))
    for start, ordinals in in_graphs.items():
        lines.update(
            zip(ordinals, knowledge.line_finders[start](list(ordinals.values())), strict=True)
        )
    return [
        FlatStep(draft.fact, draft.kind, origins[number].file, lines.get(number, 1), draft.premises)
        for number, draft in enumerate(drafts)
    ]


def tree_of(flat: Sequence[FlatStep], roots: Sequence[int]) -> list[Step]:
    steps: list[Step] = []
    for fact, kind, file, line, premises in flat:
        steps.append(Step(fact, kind, file, line, [steps[number] for number in premises]))
    return [steps[number] for number in dict.fromkeys(roots)]


def as_text(roots: Sequence[Step]) -> str:
    lines, shown = [], set()
    pending = [(step, 0) for step in reversed(roots)]
    while pending:
        step, depth = pending.pop()
        words = _WORDS[step.kind].format(f"{step.file}:{step.line}")
        if step.kind == "missing" and not step.premises:
            words = "is not given, and no rule of the documents could give it"
        if step in shown and step.premises:
            words = "as above"
        else:
            shown.add(step)
            pending += [(premise, depth + 1) for premise in reversed(step.premises)]
        margin = "  " * min(depth, _DEEPEST_INDENT) + f"({depth}) " * (depth > _DEEPEST_INDENT)
        lines.append(f"{margin}{step.fact}  [{words}]\n")
    return "".join(lines)
