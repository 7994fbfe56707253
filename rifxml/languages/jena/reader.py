"""Read a file of Jena rules, with the files that it includes."""

import os
from collections import deque
from typing import NamedTuple

from ...diagnostics import clip, counted
from ...diagnostics.source import Source
from ...logic.imports import Folders, file_at, locate
from ...standard.names import LOCAL
from ...syntax.encoding import decode
from ...syntax.files import hold
from ..importing.builder import Builder
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import Const
from ..importing.reach import Reach
from .syntax import Comment, Directive, File, Functor, Rule, Triple, parse_rules
from .translation import Translation
from .words import PREFIXES, Words

# What @include takes for Jena's own rule sets, each with the nearest profile.
_RULE_SETS = {"rdfs": "rdfs", "owl": "owl-rl", "owlmicro": "owl-rl", "owlmini": "owl-rl"}
_ENDINGS = (".rules", ".txt")


class _Part(NamedTuple):
    file: File
    words: Words


def read_jena(builder: Builder, folders: Folders) -> None:
    reader = _Reader(builder, folders)
    reader.load(builder.places.source, 0)
    builder.prefixes |= {n: s for n, s in PREFIXES.items() if n not in builder.prefixes}
    reader.translate()
    reader.warn_of_the_order_of_work()


class _Reader:
    def __init__(self, builder: Builder, folders: Folders) -> None:
        self.builder, self.folders = builder, folders
        self.parts: list[_Part] = []
        self.seen = {os.path.realpath(builder.places.source.name)}
        self.functors: list[tuple[Const, int]] = []
        self.backward: list[Draft] = []
        self.matching: list[Draft] = []  # the rules that have a triple among their conditions
        self.forward_places: set[int] = set()  # of the conditions that Jena runs forwards
        self.has_negation = False

    def load(self, source: Source, first_place: int) -> None:
        """As in Jena, the rules of an included file come first, and it has prefixes of its own."""
        file, declared = parse_rules(source, first_place), dict[str, str]()
        for directive in file.directives:
            if directive.prefix is None:
                self._include(directive, source)
            elif declared.get(name := directive.prefix, directive.iri) != directive.iri:
                message = f"{clip(name)}: is declared again, and Jena takes the last for all rules"
                self.builder.warn("doubtful-source", message, directive.at, "use two names")
            if directive.prefix is not None:
                declared[directive.prefix] = directive.iri
        self.builder.prefixes |= declared
        if odd := [each for each in file.comments if not each.is_jenas]:
            message = counted("this is read as a comment, which Jena would not do", len(odd))
            hint = "a comment of Jena's is a whole line, and its # stands in the first column"
            self.builder.warn("doubtful-source", message, odd[0].at, hint)
        self.parts.append(_Part(file, Words(self.builder, declared)))

    def _include(self, directive: Directive, source: Source) -> None:
        try:
            path = self._included_file(directive.iri, source)
            if os.path.realpath(path) in self.seen:
                return
            self.seen.add(os.path.realpath(path))
            included, warnings = decode(*hold(path))
        except (NotImported, OSError) as error:
            with self.builder.rule(directive.at):
                if isinstance(error, NotImported):
                    raise
                message = f"cannot read {error.filename}: {error.strerror}"
                raise NotImported(message, code="import-unreadable") from None
        else:
            self.builder.warnings += warnings
            self.load(included, self.builder.places.include(included, directive.at))

    def _included_file(self, location: str, source: Source) -> str:
        if profile := _RULE_SETS.get(location.lower()):
            hint = f"leave it out, and run the rules with --profile {profile}, which is similar"
            raise no_form(f"@include of Jena's own rule set {location}", hint)
        if (stem := locate(location, source.name, self.folders)) is None:
            message = f"@include <{clip(location, 120)}> is not followed: no folder is mapped to it"
            hint = (
                f"pass --imports {clip(location[: location.rfind('/') + 1] or location, 120)}=DIR"
            )
            raise NotImported(message, hint, code="import-not-mapped")
        if (path := file_at(stem, _ENDINGS)) is None:
            raise NotImported(f"@include has no file at {stem}", code="import-unreadable")
        return path

    def translate(self) -> None:
        self.functors += dict.fromkeys(
            (Const(n, LOCAL), size) for e in self.parts for n, size in e.file.functors
        )
        for file, words in self.parts:
            comments = deque(file.comments)
            for rule in file.rules:
                self._comments(comments, rule.end)
                if self._add(rule, words).refusal is None:
                    for inner in (each for each in rule.head if isinstance(each, Rule)):
                        self._add(inner, words, rule)
            self._comments(comments, None)

    def _comments(self, comments: deque[Comment], end: int | None) -> None:
        while comments and (end is None or comments[0].at < end):
            self.builder.comment(comments.popleft().text)

    def _add(self, rule: Rule, words: Words, outer: Rule | None = None) -> Draft:
        with self.builder.rule(rule.at, rule.name or (outer.name if outer else "")) as draft:
            translation = Translation(draft, words, self.functors)
            translation.add(rule, outer)
        if draft.refusal is not None:
            draft.could_conclude = translation.could_conclude(rule)
        elif rule.name and not (draft.clauses or any(isinstance(e, Rule) for e in rule.head)):
            self.builder.comment(f"The rule {rule.name} concludes nothing.")
        clauses = [*(outer.body if outer else ()), *rule.body]
        self.backward += [draft] * (rule.is_backward and bool(clauses))
        self.matching += [draft] * any(isinstance(each, Triple) for each in clauses)
        self.forward_places.update(each.at for each in rule.body if not rule.is_backward)
        self.has_negation |= any(_looks_at_triples(each) for each in clauses)
        if not rule.is_backward and draft not in self.matching[-1:]:
            draft.differences += (("early", e.at) for e in rule.body if _looks_at_triples(e))
        return draft

    def warn_of_the_order_of_work(self) -> None:
        """Jena runs the forward rules to their end, and only then the backward ones, on demand."""
        if not (self.has_negation or (self.backward and self.forward_places)):
            return
        reach, forward = Reach(self.builder.drafts), self.forward_places
        circular = set(reach.circular_negations())
        found = [(draft, "circular", at) for draft, at in circular]
        for draft, at, negated in reach.uses(self.backward):
            if negated or at in forward:
                found.append((draft, "negation" if negated else "backward", at))
        for draft, at, negated in reach.uses(self.matching) if self.has_negation else ():
            if negated and at in forward:
                found.append((draft, "negation", at))
        for draft, how, at in sorted(found, key=lambda each: each[2]):
            if how == "circular" or (draft, at) not in circular:
                draft.differences.append((how, at))


def _looks_at_triples(clause: object) -> bool:
    return isinstance(clause, Functor) and clause.name in ("noValue", "countLiteralValues")
