"""What the writers for Jena and SWRL have in common: untyped built-ins, and Java's patterns."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from ...logic.subject import Subject
from ...logic.values import INTEGERS, Value, constant
from ...rules.form import Body, Call, Rule, Term, Var
from ...standard.built_ins import built_ins
from ...standard.datatypes import lexical_fault
from ...standard.names import ID, IRI, META, PLAIN_LITERAL, PRED, SLOT, Element, abbreviate
from ..importing.annotations import LABEL
from ..importing.builder import RULE_STEM
from ..importing.comparisons import NUMBERS, TIMES
from .clauses import IRI_OF_STRING, STRING_OF_IRI
from .program import Program
from .refusals import Refusal
from .writer import Writer, fits

_GUARD = re.compile(re.escape(PRED) + "is-literal-(not-)?(.*)")
# Jena and Pellet test these by value, as RIF does.
_BY_VALUE = (*NUMBERS, *TIMES, "string", "boolean")
_ANY_TEXT = r"[\s\S]*"
_IN_JAVA = {".": r"[^\n\r]", r"\d": r"\p{Nd}"}


def guard_of(call: Call) -> tuple[str, bool] | None:
    """For a test of a datatype: that datatype, and whether the test is for the others."""
    found = _GUARD.fullmatch(call.shape.kind)
    return (built_ins()[call.shape.kind].datatype, bool(found[1])) if found else None


class JavaWriter(Writer):
    """`kinds` has the variables of the rule at hand that are sure to be of one kind."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.kinds: dict[Term, str] = {}
        self.annotated: dict[Subject, dict[Element, Element]] = {}

    def start(self, rule: Rule) -> None:
        super().start(rule)
        self.kinds = {}
        self.note_guards(rule.body)

    def note_guards(self, body: Body) -> None:
        for call in (each for each in body if isinstance(each, Call)):
            if (guard := guard_of(call)) and not guard[1]:
                name = guard[0].rpartition("#")[2]
                self.kinds[call.terms[0]] = "numeric" if name in (*NUMBERS, "integer") else name

    def kind(self, term: Term, element: Element | None = None) -> str:
        if isinstance(term, Var):
            return self.kinds.get(term, "")
        value = self.value(term, element)
        return "numeric" if value.kind in NUMBERS else value.kind

    def is_sure(self, call: Call) -> bool:
        """Whether a test that a result has a value is needless, since the target's call fails."""
        guard = guard_of(call)
        return (
            guard is not None
            and guard[1]
            and guard[0].endswith("#string")
            and self.kind(call.terms[0])
            in ("numeric", "boolean", "date", "dateTime", "time", "duration")
        )

    def check_datatype(self, call: Call, datatype: str, is_negated: bool) -> None:
        name = datatype.rpartition("#")[2]
        if name not in (*_BY_VALUE, *INTEGERS, "anyURI", "PlainLiteral"):
            raise self.refusal(call)
        self.differs("datatypes" * (is_negated or name not in _BY_VALUE), call.element)

    def refusal(self, call: Call, how: str = "") -> Refusal:
        name = STRING_OF_IRI if call.shape.kind == IRI_OF_STRING else call.shape.kind
        hint = "it is exported only with constant arguments" * (not how)
        return Refusal(abbreviate(name) + how, call.element, hint)

    def pattern(self, call: Call) -> str:
        """A pattern for the whole text, by which a call of pred:matches or the like holds."""
        name, (_, given, *flags) = call.shape.kind.removeprefix(PRED), call.terms
        value = self.value(given, call.element) if isinstance(given, int) else None
        if flags or value is None or not fits(value, "pattern" if name == "matches" else "string"):
            raise self.refusal(call, " with these arguments")
        text = value.native
        if name != "matches":
            text = re.sub(r"[\\|.?*+(){}\[\]^$]", r"\\\g<0>", text)
            text = "^" * (name == "starts-with") + text + "$" * (name == "ends-with")
        pieces = re.findall(r"\\.|\[(?:\\.|[^\]])*]|.", text, re.S)
        has_choice = "|" in _outermost(pieces)
        start = "" if not has_choice and pieces[:1] == ["^"] and pieces.pop(0) else _ANY_TEXT
        end = "" if not has_choice and pieces[-1:] == ["$"] and pieces.pop() else _ANY_TEXT
        if "$" in pieces:
            # Java's $ also matches before a last line break.
            raise self.refusal(call, " with a $ inside its pattern")
        inside = "".join(_IN_JAVA.get(each) or _in_a_class(each) for each in pieces)
        inside = inside.replace("\n", r"\n").replace("\r", r"\r")
        return f"^{start}{f'({inside})' if has_choice else inside}{end}$"

    def annotations(self, rule: Rule) -> tuple[str, list[tuple[str, Value]]]:
        """The rule's IRI, and what its annotation says of it. A mere name becomes a label."""
        subject, element = rule.origin.subject, rule.origin.element
        if rule.is_ours or subject is None or element is None or subject.logic is subject.tree:
            return "", []
        if subject not in self.annotated:
            sentences = list(subject.sentences())
            self.annotated[subject] = dict(
                zip(sentences, subject.annotated(sentences), strict=True)
            )
        return _annotations(self.annotated[subject][element])


def _in_a_class(piece: str) -> str:
    return (
        re.sub(r"\\.", lambda each: _IN_JAVA.get(each[0], each[0]), piece)
        if piece[0] == "["
        else piece
    )


def _outermost(pieces: list[str]) -> Iterable[str]:
    depth = 0
    for each in pieces:
        depth += (each == "(") - (each == ")")
        yield from [each] * (not depth)


def _annotations(sentence: Element) -> tuple[str, list[tuple[str, Value]]]:
    groups = list(sentence.iterancestors("{*}Group"))[:1]
    holders = (sentence, *sentence.iterfind("{*}formula/{*}Implies"), *groups)
    holder = next((e for e in holders if e.find(ID) is not None or e.find(META) is not None), None)
    if holder is None:
        return "", []
    name = holder.find(f"{ID}/{{*}}Const")
    iri = name.text or "" if name is not None and name.get("type") == IRI else ""
    pairs = (slot[:] for slot in holder.iterfind(f"{META}//{SLOT}"))
    found = [
        (key.text or "", constant(space, text))
        for key, value in pairs
        for space, text in [(value.get("type", ""), value.text or "")]
        if key.get("type") == IRI and space and lexical_fault(space, text) is None
    ]
    if name is not None and (not iri or iri.startswith(RULE_STEM)):
        label = constant(PLAIN_LITERAL, unquote((name.text or "").removeprefix(RULE_STEM)) + "@")
        return "", found if any(key == LABEL.text for key, _ in found) else [
            (LABEL.text, label),
            *found,
        ]
    return iri, found
