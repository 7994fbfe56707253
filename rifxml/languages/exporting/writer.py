"""What the writers have in common: terms, names, calls and comments."""

import re
from hashlib import sha256
from textwrap import wrap
from typing import NamedTuple
from urllib.parse import quote

from ...diagnostics import clip, in_source_order
from ...exported import Export
from ...logic.operations.casts import concat
from ...logic.subject import Subject
from ...logic.values import Value, in_datatype, is_literal, of
from ...rules.form import CONS, FRAME, Call, Origin, Rule, Shape, Term, Var
from ...rules.numbering import NIL, Node, is_external
from ...standard import patterns
from ...standard.names import IRI, LOCAL, PLAIN_LITERAL, RDF, TEXT, XS, Element, abbreviate
from ...syntax.rdf.terms import Spelling, is_iri, is_language
from .built_ins import IDENTICAL, SAME, Form, Row, row_of
from .clauses import IRI_OF_STRING, OUR_STEM, STRING_OF_IRI
from .program import Program, Target
from .refusals import Refusal
from .sorts import Sort, Sorts, uses_unknown_values
from .steps import steps_of

LOCAL_STEM = "urn:rifxml:local:"
_USABLE_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")
_LONGEST_COMMENT = 400
# What means the same in XPath and in the expressions that stores really have.
_PORTABLE = re.compile(
    r"(?:\\[dnrt.*+?()\[\]{}|^$\\-]|\[\^?(?:\\[dnrt\[\]\\^.-]|(?!--|&&|~~)[^\[\]\\])+]|[^\[\]\\])*"
)


class Argument(NamedTuple):
    """`is_known` if it needs no test of its type."""

    term: Term
    type: str
    is_known: bool


class Writer:
    TARGET: Target
    PREFIXES: dict[str, str] = {}
    MATCHES_BY_VALUE = False

    def __init__(self, program: Program) -> None:
        self.program, self.remarks = program, program.remarks
        self.entries = program.numbering.entries
        self.steps, self.sorts = steps_of(program.dependencies), Sorts(program)
        self.local_stem = f"{LOCAL_STEM}{sha256(program.parsed.source.data).hexdigest()[:12]}:"
        own = {"rx": OUR_STEM, "xs": XS, "rdf": RDF, "local": self.local_stem} | self.PREFIXES
        theirs = {
            n: s for n, s in program.knowledge.prefixes.items() if _USABLE_PREFIX.fullmatch(n)
        }
        self.spelling = Spelling(own | {n: s for n, s in theirs.items() if n not in own})
        self.spelling.used |= own.keys() - {"local"}
        edges = program.dependencies.edges
        self.asked_for = {
            rule for node in edges if not isinstance(node, Rule) for rule in edges[node]
        }
        self.recursive = {r for step in self.steps if step.is_recursive for r in step.rules}
        self.lines = _lines([rule.origin for rule in program.rules])
        # Of the rule or fact at hand.
        self.origin = Origin("")
        self.names: dict[Var, str] = {}
        self.constants: dict[int, str] = {}

    def write(self) -> Export:
        raise NotImplementedError

    def result(self, text: str) -> Export:
        self.remarks.raise_refusals()
        warnings = self.program.knowledge.warnings + self.remarks.warnings()
        return Export(text, in_source_order(warnings, self.remarks.file))

    def start(self, rule: Rule) -> None:
        self.origin, self.names = rule.origin, {}
        is_safe = rule.is_ours or self.MATCHES_BY_VALUE
        for element in () if is_safe else self.sorts.matches_by_spelling(rule.body, {}):
            self.differs("spelling", element)
        for element in uses_unknown_values(rule, rule in self.asked_for):
            self.differs("unknown", element)
        for call in rule.body if rule in self.recursive else ():
            if (
                isinstance(call, Call)
                and call.kind == "function"
                and call.terms[-1] in rule.head.terms
            ):
                self.differs("endless", call.element)

    def differs(self, how: str, element: Element | None = None) -> None:
        if how:
            self.remarks.differs(how, self.origin.at(element))

    def comment(self, rule: Rule) -> str:
        origin = rule.origin
        if rule.is_ours or origin.subject is None or origin.element is None:
            return "# An axiom of # and ##\n"
        shown = origin.subject.show(origin.element, _LONGEST_COMMENT)
        text = f"{origin.file}:{self.lines[origin.element]}: {shown}"
        # SPARQL reads \u000A as a line break, even in a comment.
        text = re.sub(r"\\(?=[uU])", r"\\ ", "".join(c if c.isprintable() else " " for c in text))
        return "".join(f"# {line}\n" for line in wrap(text, 98, break_on_hyphens=False))

    def term(self, term: Term, element: Element | None = None) -> str:
        if isinstance(term, Var):
            return self.variable(term)
        if (text := self.constants.get(term)) is None:
            text = self.constants[term] = self.constant(self.value(term, element), element)
        return text

    def variable(self, variable: Var) -> str:
        if variable not in self.names:
            name = wanted = "?" + (re.sub(r"\A(?=\d)|[^A-Za-z0-9_]", "_", variable.name) or "v")
            taken, number = set(self.names.values()), 1
            while name in taken:
                name = f"{wanted}{(number := number + 1)}"
            self.names[variable] = name
        return self.names[variable]

    def value(self, number: int, element: Element | None) -> Value:
        if isinstance(entry := self.entries[number], Node):
            what = (
                "a call outside its built-in's domain"
                if is_external(entry)
                else compound(entry.shape)
            )
            raise Refusal(what, element)
        return entry

    def constant(self, value: Value, element: Element | None) -> str:
        space, text = (IRI, RDF + "nil") if value == NIL else (value.space, value.text)
        if space == LOCAL:
            document = f"{value[3]}:" * (value[3] != 0)
            return self.spelling.iri(self.local_stem + document + quote(text, safe=""))
        if space in (PLAIN_LITERAL, TEXT):
            words, _, tag = text.rpartition("@")
            if not is_language(tag):
                raise Refusal(f"the language tag {clip(tag)}", element)
            return self.literal(words, space, tag.lower())
        if not is_iri(name := text if space == IRI else space):
            raise Refusal(f"<{clip(name)}>, which is no absolute IRI,", element, "pass --base")
        if name.startswith((OUR_STEM, LOCAL_STEM)):
            raise Refusal(f"<{clip(name)}>, which the export needs for itself,", element)
        return self.spelling.iri(text) if space == IRI else self.typed(value, element)

    def typed(self, value: Value, element: Element | None) -> str:
        return self.literal(value.text, value.space)

    def literal(self, text: str, datatype: str, language: str = "") -> str:
        return self.spelling.literal(text, datatype, language)

    def note_locals(self, shape: Shape, terms: tuple[Term, ...], element: Element | None) -> None:
        """The constants of a fact or conclusion may end up in the user's triples."""
        for term in terms if shape == FRAME else terms[shape.is_keyed :]:
            if isinstance(term, int) and self.value(term, element).space == LOCAL:
                self.differs("local", element)

    def relation(self, shape: Shape) -> str:
        """The property that marks the facts of this shape."""
        count = str(shape.size - 1) if shape.kind == "atom" else ""
        names = "".join("-" + quote(name, safe="").replace("-", "%2D") for name in shape.names)
        return self.spelling.iri(OUR_STEM + shape.kind + count + names)

    def form_of(self, row: Row) -> Form:
        raise NotImplementedError

    def call(self, call: Call, types: dict[Var, set[str]]) -> tuple[Row, list[Argument]]:
        """`types` has what is known of each variable, and learns what this call adds."""
        if call.kind == "build":
            raise Refusal(compound(call.shape), call.element)
        if call.kind == "same":
            may_be_numbers = all(
                isinstance(t, Var) or self.value(t, call.element).kind == "decimal"
                for t in call.terms
            )
            return SAME if may_be_numbers else IDENTICAL, [
                Argument(t, "any", True) for t in call.terms
            ]
        terms, name = call.terms[: call.shape.size], call.shape.kind
        found = None if call.shape.names else row_of(name, len(terms))
        shown = abbreviate(STRING_OF_IRI if name == IRI_OF_STRING else name)
        if found is None or not self.form_of(found[0]).text:
            count = f" with {len(terms)} arguments" * (
                found is None and any(row_of(name, n) for n in range(4))
            )
            raise Refusal(
                shown + count, call.element, "it is exported only with constant arguments"
            )
        row, arguments = found[0], []
        for term, kind in zip(terms, found[1], strict=True):
            if isinstance(term, Var) and kind in ("position", "pattern"):
                raise Refusal(f"{shown} with a variable as its {kind}", call.element)
            if isinstance(term, int) and not fits(self.value(term, call.element), kind):
                raise Refusal(f"{shown} with this constant as a {kind}", call.element)
            known = types.setdefault(term, set()) if isinstance(term, Var) else {kind}
            arguments.append(Argument(term, kind, kind == "any" or kind in known))
            known.add(kind)
        if call.kind == "function" and isinstance(result := call.terms[-1], Var):
            types[result] = {row.gives, "literal", "text"} if row.gives != "any" else set()
        if not self.is_exact(call, self.form_of(row).differs, types):
            self.differs(self.form_of(row).differs, call.element)
        return row, arguments

    def is_exact(self, call: Call, difference: str, types: dict[Var, set[str]]) -> bool:
        """Whether the arguments rule out a difference that the built-in has in general."""
        given = [
            t if isinstance(t, Var) else self.value(t, None) for t in call.terms[: call.shape.size]
        ]
        if difference == "text":
            return all("string" in types[each] if isinstance(each, Var) else True for each in given)
        if difference == "escapes" and isinstance(part := given[-1], Value):
            # Only these can be found in the middle of an escape.
            return re.match(r"""[tnrbf"\\\x00-\x1f]""", part.text) is None
        return False

    def canonical(self, argument: Argument, element: Element | None) -> Value:
        """A constant argument, spelt in the way that an engine is surest to know."""
        assert isinstance(argument.term, int)
        value = self.value(argument.term, element)
        if argument.type == "text":
            return of(concat(value))
        return of(value.native) if value.kind in ("decimal", "string", "boolean") else value

    def may_be(self, term: Term, sort: Sort, variables: dict[Var, Sort]) -> bool:
        return bool(self.sorts.of(term, variables) & sort)


def fits(value: Value, kind: str) -> bool:
    if kind == "position":
        return type(value.native) is int and 1 <= value.native < 2**31
    if kind == "pattern":
        try:
            return (
                value.kind == "string"
                and patterns.matches("", value.native) is not None
                and _PORTABLE.fullmatch(value.native) is not None
            )
        except ValueError:
            return False
    if kind in ("any", "literal", "text"):
        return kind == "any" or (
            is_literal(value) if kind == "literal" else value.native is not None
        )
    if kind == "numeric":
        return value.kind in ("decimal", "double", "float")
    return in_datatype(value, PLAIN_LITERAL if kind == "PlainLiteral" else XS + kind)


def compound(shape: Shape) -> str:
    return "a list" if shape == CONS else "a function term"


def _lines(origins: list[Origin]) -> dict[Element, int]:
    by_subject: dict[Subject, dict[Element, None]] = {}
    for origin in origins:
        if origin.subject is not None and origin.element is not None:
            by_subject.setdefault(origin.subject, {})[origin.element] = None
    return {
        element: line
        for subject, elements in by_subject.items()
        for element, line in zip(elements, subject.lines(list(elements)), strict=True)
    }
