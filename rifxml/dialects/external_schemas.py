"""External schemas, as the 2008 draft defines them: their instances, and coherence of a set."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..diagnostics import clip
from ..settings.snippets import read_term
from ..settings.tables import Settings
from ..standard.built_ins import standard_built_ins
from ..standard.names import (
    ATOM,
    CONST,
    EXPR,
    IRI,
    NAME,
    SLOT,
    VAR,
    Element,
    abbreviate,
    local_name,
)
from ..standard.spaces import Spaces
from ..syntax.parsed import Options, text_of


class Term(NamedTuple):
    """A term to match. The parts of an unordered one, named arguments or slots, form a bag."""

    label: tuple[str, ...]
    parts: "tuple[Term, ...]" = ()
    unordered: bool = False


Substitution: TypeAlias = dict[tuple[str, ...], Term]


class ExternalSchema(NamedTuple):
    text: str
    variables: tuple[Term, ...]
    term: Term
    patterns: tuple[str, ...]  # binding patterns, with a letter for each variable

    def instance(self, element: Element) -> bool:
        return next(_unify([(self.term, term_of(element))], {}), None) is not None

    def arguments(self, element: Element) -> list[Term] | None:
        """What an instance puts for each variable, in the schema's order."""
        found = next(_unify([(self.term, term_of(element))], {}), None)
        return None if found is None else [found[each.label] for each in self.variables]


def term_of(element: Element, scope: str | None = None) -> Term:
    """With a scope, the variables can be substituted. Without one they stand for themselves."""
    if element.tag == VAR:
        return Term(("Var", text_of(element)) if scope is None else ("?", scope, text_of(element)))
    if element.tag in (CONST, NAME) or (not len(element) and element.text):
        return Term((local_name(element), element.get("type", ""), text_of(element)))
    parts = [term_of(child, scope) for child in element if child.tag != SLOT]
    if slots := [term_of(child, scope) for child in element if child.tag == SLOT]:
        parts.append(Term(("slots",), tuple(slots), unordered=True))
    return Term(("call" if element.tag in (ATOM, EXPR) else local_name(element),), tuple(parts))


def subterms(term: Term) -> Iterator[Term]:
    yield term
    for part in term.parts:
        yield from subterms(part)


def operator_of(term: Term) -> Term | None:
    return term.parts[0].parts[0] if term.label == ("call",) else None


def _unify(pairs: list[tuple[Term, Term]], known: Substitution) -> Iterator[Substitution]:
    if not pairs:
        yield known
        return
    (a, b), rest = (_resolved(each, known) for each in pairs[0]), pairs[1:]
    if b.label[0] == "?":
        a, b = b, a
    if a.label[0] == "?":
        if a == b or not _occurs(a, b, known):
            yield from _unify(rest, known if a == b else known | {a.label: b})
    elif a.label == b.label and len(a.parts) == len(b.parts):
        if not a.unordered or not a.parts:
            yield from _unify([*zip(a.parts, b.parts, strict=True), *rest], known)
            return
        for i, part in enumerate(b.parts):
            others = a._replace(parts=a.parts[1:]), b._replace(parts=b.parts[:i] + b.parts[i + 1 :])
            yield from _unify([(a.parts[0], part), others, *rest], known)


def _resolved(term: Term, known: Substitution) -> Term:
    while term.label in known:
        term = known[term.label]
    return term


def _occurs(variable: Term, term: Term, known: Substitution) -> bool:
    term = _resolved(term, known)
    return term == variable or any(_occurs(variable, part, known) for part in term.parts)


def read_externals(
    table: Settings,
    prefixes: dict[str, str],
    spaces: Spaces,
    inherited: tuple[ExternalSchema, ...],
    closed_by: str | None,
) -> tuple[ExternalSchema, ...]:
    """`closed_by` names the parent, if that has closed the set."""
    table.allow_keys("closed", "schemas")
    schemas = list(inherited)
    for entry in table.get("schemas", list, []):
        if closed_by is not None:
            raise table.error("schemas", f"the parent {closed_by} has closed its set of schemas")
        details = table.child("schemas", {"schema": entry} if isinstance(entry, str) else entry)
        new = _schema(details, str(len(schemas)), Options(None, prefixes, None), spaces)
        clashes = (old.text for old in schemas if list(_unify([(old.term, new.term)], {})))
        if clash := next(clashes, None) or _built_in_like(new.term):
            message = (
                f"the set is incoherent: one term is an instance of both {clash} and {new.text}"
            )
            raise table.error("schemas", message, "keep one of the two", new.text)
        schemas.append(new)
    return tuple(schemas)


def _schema(details: Settings, scope: str, options: Options, spaces: Spaces) -> ExternalSchema:
    details.allow_keys("schema", "bindings")
    text = details.get("schema", str)
    parts = re.fullmatch(r"\s*\(((?:\s*\?[\w.-]+)*)\s*;(.*)\)\s*", text, re.S)
    if parts is None:
        raise details.error("", f'"{clip(text)}" is no schema', "write (?X ?Y; ex:p(?X ?Y))", text)
    term = term_of(spaces.resolve_aliases(read_term(details, "", parts[2].strip(), options)), scope)
    variables = [Term(("?", scope, name)) for name in re.findall(r"\?([\w.-]+)", parts[1])]
    if term.label[0] == "?":
        raise details.error("", f"the term of {text} is a variable, which it cannot be", value=text)
    if sorted(variables) != sorted({each for each in subterms(term) if each.label[0] == "?"}):
        message = f"{text} must list each variable of its term once, and no other"
        raise details.error("", message, value=text)
    patterns = details.strings("bindings")
    for pattern in patterns:
        if len(pattern) != len(variables) or pattern.strip("bu"):
            message = f'"{pattern}" needs a b or a u for each of {len(variables)} variables'
            raise details.error("bindings", message, value=pattern)
    return ExternalSchema(text, tuple(variables), term, tuple(patterns))


def _built_in_like(term: Term) -> str | None:
    """A built-in whose schema shares an instance with this term."""
    operator, arguments = operator_of(term), term.parts[1:]
    if operator is None or (arguments and arguments[0].label != ("args",)):
        return None
    count = len(arguments[0].parts) if arguments else 0
    for iri, built_in in standard_built_ins().items():
        named = operator.label[0] == "?" or operator.label == ("Const", IRI, iri)
        if named and built_in.takes(count):
            return f"the built-in {abbreviate(iri)}"
    return None
