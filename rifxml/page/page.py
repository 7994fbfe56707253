"""Put the page together: a header, the graph, the rules, and an index of the symbols."""

import re
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from os.path import basename, dirname, join

from ..diagnostics import DOUBTS, Diagnostic, listing
from ..dialects.model import Dialect
from ..exported import Export
from ..logic.imports import Folders
from ..logic.subject import Subject
from ..logic.symbols import Symbol
from ..standard.names import GROUP, IRI, Element, local_name, rif
from ..syntax.parsed import Parsed
from ..validation.judgement import Report, judge
from .contents import Contents, Section, Sentence
from .drawing import Label, layouts
from .graph import parts_of
from .markup import Content, Markup, markup, separated, tag, web_link
from .phrases import Phrases, is_the_rule

# A longer list of rules is folded away.
_MOST_LINKS = 24
# The stylesheet has a class for each level of indentation up to this one.
_DEEPEST = 8
# The browser then loads nothing, and runs no script but ours.
_POLICY = "default-src 'none'; img-src data:; style-src {}; script-src {}"
_ROWS = " In rows, a line runs from a symbol’s square to an arrow in each row that depends on it."
_VARIABLES = " “Any” is a variable, so it can stand for others here and hide a recursion."


def page_of(parsed: Parsed, folders: Folders, dialect: Dialect | None) -> Export:
    report = judge(parsed, dialect, folders)
    page = _Page(parsed, report)
    # The page is written for faulty rules too, since it shows their faults.
    return Export(page.html(), [replace(each, severity="warning") for each in report.diagnostics])


class _Page:
    def __init__(self, parsed: Parsed, report: Report) -> None:
        self.parsed, self.report, self.edition = parsed, report, parsed.edition
        self.contents = contents = Contents(Subject(parsed))
        # For each symbol: its roles, and the sentences under each heading of its entry.
        self.roles: dict[Symbol, dict[str, None]] = {}
        self.places: dict[Symbol, dict[str, dict[Sentence, None]]] = {}
        for sentence in contents.sentences:
            for use in (each for each in sentence.uses if each.symbol[0]):
                how = (
                    "Retracted by"
                    if use.in_head and use.is_negative
                    else "Concluded by"
                    if use.in_head
                    else "Used by"
                )
                how = how if use.is_relation else "Used by"
                self.roles.setdefault(use.symbol, {})[use.role] = None
                self.places.setdefault(use.symbol, {}).setdefault(how, {})[sentence] = None
        self.anchors = {symbol: f"symbol-{number}" for number, symbol in enumerate(self.roles, 1)}
        self.phrases = Phrases(contents.subject, self.anchors)
        self.links = {
            each: tag("a", self.name(each), href=f"#rule-{each.number}")
            for each in contents.sentences
        }
        # A habit is told once for a whole file.
        habits = [each for each in parsed.warnings if each.code not in DOUBTS]
        placed = [each for each in report.diagnostics if each not in habits] + _misses(report)
        self.general = [each for each in report.diagnostics if each in habits] + contents.place(
            placed
        )

    def html(self) -> str:
        root, file = self.contents.root, basename(self.parsed.source.name)
        title = self.phrases.title(root.element) or file
        rules = tag("section", tag("h2", "Rules"), self.parts(root, 3), id="rules")
        graph, symbols = self.graph(), self.symbols()
        # The prefixes are known only once all that uses them is printed.
        main = tag("main", self.about(root), graph, rules, symbols, self.prefixes())
        links = [
            ("graph", "Dependencies" * bool(graph)),
            ("rules", "Rules"),
            ("symbols", "Symbols"),
        ]
        bar = tag(
            "nav",
            [tag("a", name, href=f"#{anchor}") for anchor, name in links if name],
            tag(
                "input",
                type="search",
                id="filter",
                placeholder="Filter",
                aria_label="Filter the rules and symbols",
                hidden="",
            ),
            tag("output", id="count", aria_live="polite"),
            aria_label="Sections",
        )
        header = tag(
            "header", tag("h1", title, dir="auto"), tag("p.summary", self.summary(file, title))
        )
        style, script = _asset("page.css"), _asset("page.js")
        policy = _POLICY.format(_digest(style), _digest(script))
        return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
{tag("title", title)}
<style>{style}</style>
</head>
<body>
{header}
{bar}
{main}
<script>{script}</script>
</body>
</html>
"""

    def summary(self, file: str, title: str) -> Markup:
        report, sentences = self.report, self.contents.sentences
        rules = sum(each.is_rule for each in sentences)
        counts = [_count(rules, "rule"), _count(len(sentences) - rules, "fact")]
        verdict = tag("span.good", "valid " + ", ".join(report.dialects))
        if not report.valid:
            errors = sum(each.severity == "error" for each in report.diagnostics)
            verdict = tag("span.error", "not valid: " + _count(errors, "error"))
        if warnings := sum(each.severity == "warning" for each in report.diagnostics):
            verdict = separated([verdict, tag("span.warning", _count(warnings, "warning"))], " · ")
        edition = [f"edition {self.edition}, shown as rec"] * (self.edition != "rec")
        return separated([*[file] * (file != title), *counts, *edition, verdict], " · ")

    def about(self, root: Section) -> Content:
        element, rows = root.element, list[tuple[str, Content]]()
        if dialect := element.get("dialect"):
            rows.append(("Dialect", dialect))
        for directive in element.findall(f"{rif('directive')}/*"):
            parts = [self.phrases.term(e) for e in directive.findall(f"{rif('internal')}/*")]
            texts = (e.text or "" for e in directive.iterchildren(rif("location"), rif("profile")))
            shown = separated([*parts, *(web_link(each, each) for each in texts)], " ")
            rows.append((local_name(directive), [shown, self.phrases.annotation(directive)]))
        table = (
            tag("dl", [(tag("dt", name), tag("dd", value)) for name, value in rows])
            if rows
            else None
        )
        return [self.description(root), table, self.findings(self.general)]

    def description(self, section: Section) -> Content:
        behavior = section.element.findall(f"{rif('behavior')}/*")
        names = {"Priority": "Priority", "ConflictResolution": "Strategy"}
        settings = [tag("p.setting", f"{names[local_name(e)]} {e.text}") for e in behavior]
        return [
            _comment(section.comments),
            self.phrases.annotation(section.element, self.phrases.title(section.element)),
            settings,
        ]

    def parts(self, section: Section, level: int) -> Iterator[Markup | None]:
        for part in section.parts:
            if isinstance(part, Sentence):
                yield Markup(self.sentence(part) + "\n")
            elif isinstance(part, list):
                yield _comment(part)
            elif (
                not markup(self.description(part), self.phrases.title(part.element))
                and section.element.tag != GROUP
            ):
                # A document's own group needs no frame, unless it has something to say.
                yield from self.parts(part, level)
            else:
                heading = tag(
                    f"h{min(level, 6)}", self.phrases.title(part.element) or "Group", dir="auto"
                )
                yield tag(
                    "section.group", heading, self.description(part), self.parts(part, level + 1)
                )

    def name(self, sentence: Sentence) -> str:
        own = (part for part in sentence.annotated() if is_the_rule(part, sentence.written))
        titles = filter(None, map(self.phrases.title, own))
        return next(titles, f"{'Rule' if sentence.is_rule else 'Fact'} {sentence.number}")

    def sentence(self, sentence: Sentence) -> Markup:
        anchor, phrases = f"rule-{sentence.number}", self.phrases
        name = tag("a.name", self.name(sentence), href=f"#{anchor}", dir="auto")
        notes = [
            _comment(sentence.comments),
            *(self.note(each, sentence) for each in sentence.annotated()),
        ]
        code = tag("pre", tag("code", _lines(phrases.highlighted(phrases.text(sentence.logic)))))
        kind = (
            "article"
            + ".fact" * (not sentence.is_rule and not any(notes))
            + ".flagged" * bool(sentence.findings)
            + ".doubted" * any(not _is_a_note(each) for each in sentence.findings)
        )
        top = tag("p.top", name, " ", tag("span.line", f"line {sentence.line}"))
        return tag(kind, tag("div", top, notes, code), self.findings(sentence.findings), id=anchor)

    def note(self, part: Element, sentence: Sentence) -> Markup:
        if is_the_rule(part, sentence.written):
            return markup(self.phrases.annotation(part, self.name(sentence)))
        shown = tag("code", " ".join(self.phrases.text(part).split()))
        return markup(tag("p.about", "About ", shown, ":"), self.phrases.annotation(part))

    def findings(self, found: list[Diagnostic]) -> Markup | None:
        items = []
        for each in sorted(found, key=_is_a_note):
            is_own = each.file == self.parsed.source.name
            place = (
                f"line {each.line}" + ("" if is_own else f" of {basename(each.file)}")
                if each.file
                else ""
            )
            kind = "note" if _is_a_note(each) else each.severity
            label = f"note: {each.code}" if kind == "note" else f"{kind}: {each.code}"
            hint = tag("span.hint", each.hint) if each.hint else None
            items.append(
                tag(
                    f"li.{kind}",
                    tag("strong", label),
                    " ",
                    tag("span.line", place),
                    tag("span.message", each.message),
                    hint,
                )
            )
        return tag("ul.findings", items, aria_label="Findings") if items else None

    def graph(self) -> Markup | None:
        if not (parts := parts_of(self.contents.sentences)):
            return None
        legend = [
            "An arrow leads from a condition to what it helps to conclude. ",
            tag("span.key.negative", "Negation or retraction"),
            " ends in a ring, and ",
            tag("span.key.recursive", "recursion"),
            " has a heavy outline.",
        ]
        if any(s[1].startswith("any ") and not s[0] for part in parts for s in part.symbols):
            legend.append(_VARIABLES)
        drawn, shown = layouts(parts, self.label), []
        for each, kind in zip(drawn, (".wide", ".narrow") if drawn[1:] else ("",), strict=True):
            drawing = tag("div.drawing", each.svg, tabindex=0, role="region", aria_label="Graph")
            shown.append(tag(f"div{kind}", drawing, tag("p.legend", legend, _ROWS * each.has_rows)))
        return tag("section", tag("h2", "Dependencies"), shown, id="graph")

    def label(self, symbol: Symbol) -> Label:
        if symbol not in self.anchors:
            return Label(symbol[1], symbol[1], None)
        name = self.phrases.names[symbol]
        # The end of a long IRI tells more than its start.
        short = (
            "…" + name.replace("#", "/").rpartition("/")[2][:-1]
            if name[0] == "<" and len(name) > 30
            else name
        )
        return Label(short, symbol[1] if symbol[0] == IRI else name, f"#{self.anchors[symbol]}")

    def symbols(self) -> Markup:
        entries = []
        for symbol in sorted(
            self.roles, key=lambda s: ("individual" in self.roles[s], self.phrases.names[s].lower())
        ):
            roles = tag("span.line", ", ".join(self.roles[symbol]))
            whole = tag("p.iri", web_link(symbol[1], symbol[1])) if symbol[0] == IRI else None
            lists = [
                self.references(how, list(own)) for how, own in sorted(self.places[symbol].items())
            ]
            name = tag("p.top", tag("code.name", self.phrases.names[symbol]), " ", roles)
            entries.append(Markup(tag("li", name, whole, lists, id=self.anchors[symbol]) + "\n"))
        return tag("section", tag("h2", "Symbols"), tag("ul.symbols", entries), id="symbols")

    def references(self, how: str, sentences: list[Sentence]) -> Markup:
        links = separated(self.links[each] for each in sentences)
        if len(sentences) <= _MOST_LINKS:
            return tag("p", tag("span.how", how), " ", links)
        return tag(
            "details",
            tag("summary", tag("span.how", how), f" {len(sentences):,} rules and facts"),
            links,
        )

    def prefixes(self) -> Markup | None:
        used = sorted(self.phrases.speller.used.items())
        rows = [
            (tag("dt", tag("code", f"{name}:")), tag("dd", web_link(stem, stem)))
            for name, stem in used
        ]
        return (
            tag("section", tag("h2", "Prefixes"), tag("dl", rows), id="prefixes") if rows else None
        )


def _misses(report: Report) -> list[Diagnostic]:
    """For valid rules, why they are not in the narrower dialects."""
    names: dict[tuple[str, int, int], list[str]] = {}
    for name, each in report.misses.items() if report.valid else ():
        names.setdefault((each.file, each.line, each.column), []).append(name)
    return [
        replace(report.misses[own[0]], code="not " + listing(own), hint="")
        for own in names.values()
    ]


def _is_a_note(finding: Diagnostic) -> bool:
    """Whether it only says why valid rules are outside some other dialect."""
    return finding.code.startswith("not ")


def _lines(code: Markup) -> Iterator[Markup]:
    """Each has a class for its depth, by which it keeps its indentation where it wraps."""
    for line in re.findall(r".*\n|.+", code):
        depth = (len(line) - len(line.lstrip(" "))) // 2
        yield tag(f"span.code-line.depth-{min(depth, _DEEPEST)}", Markup(line))


def _comment(lines: list[str]) -> Markup | None:
    text = "\n".join(lines).strip()
    return tag("p.comment", text, dir="auto") if text else None


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _asset(name: str) -> str:
    with open(join(dirname(__file__), name), encoding="utf-8") as file:
        return "\n" + file.read()


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
