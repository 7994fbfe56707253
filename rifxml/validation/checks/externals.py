"""An external term is an instance of an external schema: a built-in's, or one of the dialect's."""

from collections.abc import Iterator

from ...diagnostics import Finding, counted
from ...diagnostics.suggestions import did_you_mean
from ...dialects.model import Dialect
from ...logic.calls import operator_iri
from ...logic.subject import Subject
from ...standard.built_ins import NAMESPACES, BuiltIn, built_ins, hint_of_xpath, standard_built_ins
from ...standard.names import ARGS, ATOM, IRI, OP, SPARQL, Element, abbreviate

# Each takes milliseconds to find.
_MOST_SUGGESTIONS = 200
_USAGE = {
    "predicate": "use it as a formula: External(pred:...(...))",
    "function": "use it as a term: ?x = External(func:...(...))",
    "action": "use it in an action block: Execute(act:...(...))",
}


def externals(subject: Subject, dialect: Dialect, are_run: bool = False) -> Iterator[Finding]:
    """Built-ins that RIF lacks count only if the calls `are_run`. Otherwise they are warned of."""
    known = built_ins() if are_run else standard_built_ins()
    borrowed: dict[str, list[Element]] = {}
    suggestions: dict[str, str] = {}
    for call, executed in subject.external_calls.items():
        name = operator_iri(call)
        role = "action" if executed else "predicate" if call.tag == ATOM else "function"
        if name in known:
            if fault := _misuse(call, name, known[name], role):
                yield fault
        elif dialect.externals or dialect.externals_closed or name.startswith(NAMESPACES):
            yield from _other(subject, dialect, call, name, suggestions)
        if name not in known and name in built_ins() and _is_left_open(dialect, call):
            borrowed.setdefault(name, []).append(call)
            if fault := _misuse(call, name, built_ins()[name], role):
                yield fault._replace(severity="warning")
    for name, calls in borrowed.items():
        whose = "SPARQL's" if name.startswith(SPARQL) else "XPath's"
        message = counted(f"{abbreviate(name)} is {whose}, and is not standard RIF", len(calls))
        hint = "rifxml runs it, but other RIF tools may not"
        yield Finding("non-standard-built-in", message, calls[0], hint, "warning")
    for name in built_ins():
        for use in subject.constants.get((IRI, name), ()):
            holder = use.getparent()
            if holder is None or holder.tag != OP or holder.getparent() in subject.external_calls:
                continue
            message = f"{subject.show(use)} is a built-in, but here it is not called as one"
            hint = "without External(...) or Execute(...) it is an ordinary, undefined symbol"
            yield Finding("built-in-not-external", message, use, hint, "warning")


def _is_left_open(dialect: Dialect, call: Element) -> bool:
    """Whether a dialect neither forbids an external call nor declares it."""
    return not dialect.externals_closed and not any(s.instance(call) for s in dialect.externals)


def _misuse(call: Element, iri: str, built_in: BuiltIn, role: str) -> Finding | None:
    if role != built_in.role:
        message = f"{abbreviate(iri)} is a built-in {built_in.role}, and is no {role}"
        return Finding("external-mismatch", message, call, _USAGE[built_in.role])
    if len(call) > 1 and call[1].tag != ARGS:
        message = f"{abbreviate(iri)} takes positional arguments, not named ones"
        return Finding("external-mismatch", message, call)
    if not built_in.takes(count := len(call[1]) if len(call) > 1 else 0):
        return Finding(
            "argument-count", f"{abbreviate(iri)} takes {built_in.arity()}, not {count}", call
        )
    return None


def _other(
    subject: Subject, dialect: Dialect, call: Element, name: str, suggestions: dict[str, str]
) -> Iterator[Finding]:
    if any(schema.instance(call) for schema in dialect.externals):
        return
    alike = []
    if dialect.externals:
        from ...dialects.external_schemas import operator_of, term_of

        operator = operator_of(term_of(call))
        alike = [s.text for s in dialect.externals if operator and operator_of(s.term) == operator]
    standard = name.startswith(NAMESPACES)
    if standard and name not in suggestions and len(suggestions) < _MOST_SUGGESTIONS:
        suggestions[name] = did_you_mean(abbreviate(name), map(abbreviate, built_ins()))
    hint = hint_of_xpath(name) or suggestions.get(name, "")
    if alike:
        message = f"{subject.show(call)} is no instance of {' or '.join(alike)}"
        yield Finding("external-mismatch", message, call)
    elif dialect.externals_closed:
        message = f"{subject.show(call)} is no instance of any external schema of {dialect.name}"
        yield Finding("unknown-external", message, call, hint)
    elif standard:
        message = f"{subject.show(call[0][0])} is no standard built-in"
        yield Finding("unknown-built-in", message, call, hint, "warning")
