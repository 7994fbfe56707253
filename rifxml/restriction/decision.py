"""Whether a dialect or schema restricts another: yes, no with a witness, or cannot decide."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from ..diagnostics import Diagnostic, RifError, listing, usage_error
from ..diagnostics.limits import MAX_AUTOMATON_STATES, MAX_WITNESS_ELEMENTS
from ..diagnostics.suggestions import did_you_mean
from ..dialects.loading import load_dialect, require_edition
from ..dialects.model import RIF, Dialect
from ..logic.imports import Folders
from ..schemata.grammar import grammar
from ..schemata.xsd import schema_text
from ..standard.names import DOCUMENT
from ..syntax.files import AnyPath
from ..syntax.parsed import Options
from ..syntax.reading import read
from ..syntax.writing import write
from ..vocabulary import VOCABULARIES
from ..vocabulary.model import Tag
from .children import TooLarge
from .inclusion import Inclusion
from .loading import Schema
from .types import Type, Types, local, names_in
from .walk import Failure
from .witnesses import confirmed


@dataclass(frozen=True)
class Restriction:
    """`holds` is None where the question could not be decided. A "no" has a witness, as XML."""

    holds: bool | None
    message: str
    witness: str | None = None
    witness_ps: str | None = None
    notes: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)  # warnings about dialect files

    def __bool__(self) -> bool:
        return self.holds is True


class _Side(NamedTuple):
    schema: Schema
    dialect: Dialect | None


def decide(
    narrow_name: AnyPath,
    wide_name: AnyPath,
    root: str | None,
    edition: str,
    folders: Folders,
) -> Restriction:
    narrow, wide = _side(narrow_name, edition, folders), _side(wide_name, edition, folders)
    result = _compare(narrow, wide, root)
    warnings = (each for side in (narrow, wide) for each in (side.dialect or RIF).warnings)
    result.notes.extend(dict.fromkeys([*narrow.schema.parts.notes, *wide.schema.parts.notes]))
    result.diagnostics.extend(dict.fromkeys(warnings))
    return result


def _compare(narrow: _Side, wide: _Side, root: str | None) -> Restriction:
    names = names_in(narrow.schema.components, wide.schema.components)
    roots = _roots(Types(narrow.schema.components, names).roots(), root, narrow.schema.name)
    inclusion = Inclusion(roots, Types(wide.schema.components, names).roots())
    open_question = ""
    try:
        inclusion.search()
    except TooLarge:
        open_question = (
            f"the content models have more than {MAX_AUTOMATON_STATES:,} states between them;"
            " counting settled nothing, or found only a witness that is too large"
        )
    a, b = narrow.schema.name, wide.schema.name
    for failure in sorted(inclusion.walk.failures, key=lambda each: each.size):
        if (witness := _confirmed(failure, narrow.schema, wide.schema)) is not None:
            message = f"no: {a} is not a restriction of {b}\n{_where(failure.path)}{a} allows"
            message += f" {failure.reason}, and {b} does not"
            return Restriction(False, message, witness, _as_text(witness))
        open_question = open_question or _where(failure.path) + _doubt(failure, narrow, wide)
    for side in narrow, wide:
        if part := side.schema.skipped_part():
            open_question = (
                f"a namespace is imported twice: validators differ on whether {part} counts"
            )
    if not roots:
        open_question = f"{a} declares no global element that can be a root: nothing was compared"
        if list(narrow.schema.parts.sources.values()) == list(wide.schema.parts.sources.values()):
            message = "yes, but only because the two schemas are the same"
            return Restriction(True, message, notes=[open_question])
    if open_question:
        return Restriction(
            None, f"cannot decide whether {a} is a restriction of {b}\n{open_question}"
        )
    rooted = listing([local(name) for name in roots]) if len(roots) < 6 else "any global element"
    message = (
        f"yes: {a} is a restriction of {b}\ncompared the children, attributes and text of"
        f" {len(inclusion.pairs):,} pairs of types, in all documents rooted at {rooted}"
        " that do not use xsi:type"
    )
    notes = []
    if not inclusion.pairs:
        message = f"yes, but only because no document rooted at {rooted} is valid in {a}"
        notes = [f"{a} has no finite document with that root that does without xsi:type"]
    return Restriction(True, message, notes=notes + _further_checks(narrow, wide))


def _side(name: AnyPath, edition: str, folders: Folders) -> _Side:
    path = os.fspath(name)
    if path.lower().endswith((".xsd", ".xml")):
        return _Side(Schema(path, folders=folders), None)
    dialect = load_dialect(name)
    require_edition(dialect, edition)
    text = schema_text(grammar(dialect.selection, edition))
    return _Side(Schema(dialect.name, text=text), dialect)


def files_of(name: AnyPath, edition: str, folders: Folders) -> list[str]:
    """The files that a dialect or schema is read from."""
    schema, dialect = _side(name, edition, folders)
    return schema.files() if dialect is None else dialect.files()


def _roots(declared: dict[str, Type], root: str | None, owner: str) -> dict[str, Type]:
    wanted = root or DOCUMENT
    if chosen := {name: of for name, of in declared.items() if wanted in (name, local(name))}:
        return chosen
    if root is not None:
        known = [local(name) for name in declared]
        hint = did_you_mean(root, known, f"it declares {listing(known[:30], 'and')}")
        raise usage_error(f"{owner} declares no global element {root}", hint)
    return declared


def _confirmed(failure: Failure, narrow: Schema, wide: Schema) -> str | None:
    if failure.documents is None or failure.size > MAX_WITNESS_ELEMENTS:
        return None
    quotes_a_value = '"' in failure.reason
    return confirmed(
        failure.documents(), narrow, wide, dress=not quotes_a_value, constraint=failure.constraint
    )


def _as_text(witness: str) -> str | None:
    """The witness in presentation syntax, if that reads back as the very same XML."""
    with suppress(RifError):
        parsed = read(witness, "witness", Options(None, {}, None))
        if not parsed.warnings and "xml:" not in witness:
            return write(parsed, "ps")
    return None


def _doubt(failure: Failure, narrow: _Side, wide: _Side) -> str:
    unloaded = next((e.schema.name for e in (narrow, wide) if e.schema.validator is None), None)
    if failure.doubt:
        stuck = f"; libxml2 cannot load {unloaded} to confirm a witness" if unloaded else ""
        return f"the open question is {failure.doubt}{stuck if failure.documents else ''}"
    seems = f"{narrow.schema.name} seems to allow {failure.reason}, but"
    if failure.size > MAX_WITNESS_ELEMENTS:
        return f"{seems} the smallest witness has more than {MAX_WITNESS_ELEMENTS:,} elements"
    if unloaded:
        return f"{seems} libxml2 cannot load {unloaded} to confirm it"
    return (
        f"{seems} libxml2 confirms no witness; a pattern, an identity constraint or an IDREF"
        " may rule out the ones that were tried"
    )


def _where(path: tuple[str, ...]) -> str:
    if not path:
        return ""
    names = [local(each) for each in path]
    meaning = _meaning(names)
    return f"at {'/'.join(names)}{f' ({meaning})' if meaning else ''}: "


def _meaning(names: list[str]) -> str:
    """What RIF calls the last step of a path, if the path is RIF's."""
    for vocabulary in VOCABULARIES.values():
        tag = vocabulary.constructs.get(names[-1]) if names[0] in vocabulary.constructs else None
        if tag is not None:
            return tag.meaning
        if holder := vocabulary.constructs.get(names[-2] if len(names) > 1 else ""):
            for role in holder.content.leaves():
                if isinstance(role, Tag) and role.name == names[-1]:
                    return role.meaning
    return ""


def _further_checks(narrow: _Side, wide: _Side) -> list[str]:
    if wide.dialect is None:
        return []
    outer, inner = wide.dialect, narrow.dialect or RIF
    missing = sorted(outer.checks - inner.checks)
    missing += [f"the XPath rule {each.code}" for each in outer.rules if each not in inner.rules]
    if not set(outer.signatures) <= set(inner.signatures):
        missing.append("signatures")
    if any(inner.spaces.get(name) != space for name, space in outer.spaces.items()):
        missing.append("its own symbol spaces")
    own, theirs = inner.semantics.datatypes, outer.semantics.datatypes
    if theirs is not None and (own is None or not own <= theirs):
        missing.append("its list of datatypes")
    same_schemas = {each.text for each in outer.externals} == {e.text for e in inner.externals}
    if (outer.externals or outer.externals_closed) and outer not in inner.lineage():
        missing += [] if same_schemas and inner.externals_closed else ["its external schemas"]
    if not missing:
        return []
    return [
        f"this answer is about schemas. {outer.name} has further checks that"
        f" {narrow.schema.name} does not inherit: {listing(missing, 'and')}"
    ]
