"""A proof as a tree of steps, each with its place, and as text."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...diagnostics import Finding
from ...logic.subject import Subject
from ...rules.form import Origin, Rule
from ...rules.knowledge import Knowledge
from ...rules.loading.profiles import is_ruleset
from ...standard.names import Element
from .. import notebook
from .prover import Draft

_WORDS = {
    "given": "given {}",
    "rule": "by the rule {}",
    "computed": "computed {}",
    "aggregated": "aggregated {}",
    "aggregated from more": "aggregated {}, from these and more",
    "universal": "since nothing makes it fail, {}",
    "absent": "since what it denies does not follow, {}",
    "asserted": "asserted by the rule {}",
    "chosen": "one branch of the Or {}",
    "undefined": "is undefined, {}",
    "everywhere": "holds in every stable model; this is how in one of them",
    "proved": "follows from these sentences, as Z3 has shown",
    "open": "fails in some model of the premises, as Z3 has shown",
    "gone": "is not in the final state",
    "unchosen": "holds by another branch in this model, {}",
    "missing": "is not given, and these rules do not give it",
    "false": "does not hold",
    "failed": "fails in the rule {}",
    "broken": "breaks the constraint {}",
    "clash": "by the rule {}",
    "unexplained": "holds",
    "unlike": "is not that fact, in the rule {}",
}
# The kinds of step whose place is that of a whole rule, which may have a name.
_OF_RULES = frozenset(("rule", "asserted", "failed", "unlike", "broken", "clash"))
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
    rule: str = ""  # the rule's id, or for a profile's, its name in the standard

    def _repr_html_(self) -> str:
        return notebook.shown(notebook.tree(outline([self])))


class FlatStep(NamedTuple):
    """It can pass between processes, however deep the tree is."""

    fact: str
    kind: str
    file: str
    line: int
    premises: tuple[int, ...]
    rule: str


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
    names: dict[int, str] = {}
    for subject, numbers in in_documents.items():
        elements = [e for number in numbers if (e := origins[number].element) is not None]
        places = subject.locate(Finding("", "", each) for each in elements)
        for number, place in zip(numbers, places, strict=True):
            origins[number], lines[number] = Origin(place.file), place.line
        rules = {
            n: e for n, e in zip(numbers, elements, strict=True) if drafts[n].kind in _OF_RULES
        }
        names.update(zip(rules, rule_names(subject, list(rules.values())), strict=True))
    for start, ordinals in in_graphs.items():
        lines.update(
            zip(ordinals, knowledge.line_finders[start](list(ordinals.values())), strict=True)
        )
    return [
        FlatStep(fact, kind, origins[n].file, lines.get(n, 1), premises, names.get(n, ""))
        for n, (fact, kind, _, premises) in enumerate(drafts)
    ]


def rule_names(subject: Subject, sentences: list[Element]) -> list[str]:
    """Each is empty for a rule with no id."""
    is_ours = is_ruleset(subject.parsed.source.name)
    return [
        "" if each is None else each.text or "" if is_ours else subject.show(each, 200)
        for each in subject.ids(sentences)
    ]


def name_of(rule: Rule) -> str:
    """A rule's id, or else its place."""
    file, subject, element = rule.origin
    assert subject is not None and element is not None
    (name,), (line,) = rule_names(subject, [element]), subject.lines([element])
    return name or f"the one at {file}:{line}"


def tree_of(flat: Sequence[FlatStep], roots: Sequence[int]) -> list[Step]:
    steps: list[Step] = []
    for fact, kind, file, line, premises, rule in flat:
        steps.append(Step(fact, kind, file, line, [steps[number] for number in premises], rule))
    return [steps[number] for number in dict.fromkeys(roots)]


def given_facts(root: Step) -> list[Step]:
    """The user's facts that a step rests on, in the order in which its proof shows them."""
    seen: dict[Step, None] = {}
    pending = [root]
    while pending:
        if (step := pending.pop()) not in seen:
            seen[step] = None
            pending += reversed(step.premises)
    return [each for each in seen if each.kind == "given" and not is_ruleset(each.file)]


def _place(step: Step) -> str:
    if is_ruleset(step.file):
        return step.rule or "in the profile"
    return f"{step.rule} at {step.file}:{step.line}".lstrip()


def outline(roots: Sequence[Step]) -> Iterator[tuple[int, str, str]]:
    """The depth, the fact and the reason of each step. A proof that comes again is not repeated."""
    shown = set()
    pending = [(step, 0) for step in reversed(roots)]
    while pending:
        step, depth = pending.pop()
        words = _WORDS[step.kind].format(_place(step))
        if step.kind == "missing" and not step.premises:
            words = "is not given, and no rule of the documents could give it"
        if step in shown and step.premises:
            words = "as above"
        else:
            shown.add(step)
            pending += [(premise, depth + 1) for premise in reversed(step.premises)]
        is_too_deep = depth > _DEEPEST_INDENT
        yield min(depth, _DEEPEST_INDENT), f"({depth}) " * is_too_deep + step.fact, words


def as_text(roots: Sequence[Step]) -> str:
    return "".join(f"{'  ' * depth}{fact}  [{words}]\n" for depth, fact, words in outline(roots))
