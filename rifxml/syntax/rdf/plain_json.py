"""Rewrite JSON-LD so that Oxigraph needs nothing else to read it, and see what it would drop."""

import json
import re
from contextlib import suppress
from typing import NamedTuple

from pyoxigraph import BlankNode, RdfFormat, parse

from ...diagnostics import Diagnostic, clip
from ...diagnostics.source import Source
from .contexts import Finder, context_edits
from .flaws import Flaws
from .json_ld import Edit, edited, is_mapped, loaded
from .json_ld_losses import has_context_in_a_literal, losses


class PlainJson(NamedTuple):
    data: bytes
    edits: list[Edit]  # that make `data` of the source's text
    has_flaws: bool  # if so, a strict parser would leave out the triples that have them
    warnings: list[Diagnostic]


class _Survey(NamedTuple):
    unmapped: list[str]
    has_flaws: bool


def plain_json(source: Source, base: str, find: Finder | None) -> PlainJson:
    document, edits, survey = loaded(source), list[Edit](), _Survey([], True)
    try:
        survey = _survey(source.data, base)
    except SyntaxError as error:
        # Whatever else is wrong, reading it will say so.
        if "remote context" in error.msg:
            if has_context_in_a_literal(document):
                message = "a JSON literal has a @context, which cannot be told from this file's own"
                raise source.error("rdf-syntax", message, 0, "copy the contexts in") from None
            edits = context_edits(source, find)
            document = json.loads(text := edited(source.text, edits), parse_int=str)
            with suppress(SyntaxError):
                survey = _survey(text.encode(), base)
    warnings = losses(source, document) + _unmapped(source, survey.unmapped)
    if survey.has_flaws and survey.unmapped:
        edits = _ignoring(survey.unmapped, edits, len(source.text))
    data = edited(source.text, edits).encode() if edits else source.data
    return PlainJson(data, edits, survey.has_flaws, warnings)


def _survey(data: bytes, base: str) -> _Survey:
    """A lenient parser gives what a strict one drops: flawed terms, and keys that are no IRIs."""
    unmapped, flaws, is_mended = set[str](), Flaws(base), False
    for quad in parse(data, RdfFormat.JSON_LD, base_iri=base, lenient=True):
        if not is_mapped(quad):
            unmapped.add(quad.predicate.value)
        elif not is_mended:
            is_mended = flaws.mended(quad) is not quad or bool(flaws.counts)
            is_mended |= any(map(_has_an_odd_label, (quad.subject, quad.object, quad.graph_name)))
    return _Survey(sorted(unmapped), is_mended)


def _has_an_odd_label(term: object) -> bool:
    """JSON-LD allows a blank node any label, and the strict parser only those that Turtle does."""
    return isinstance(term, BlankNode) and not re.fullmatch("[A-Za-z0-9]+", term.value)


def _unmapped(source: Source, keys: list[str]) -> list[Diagnostic]:
    if not keys:
        return []
    message = f"the context does not map {clip(', '.join(keys))}, so JSON-LD leaves that out"
    message += f" ({len(keys):,} keys)" * (len(keys) > 1)
    offset, hint = max(source.text.find(f'"{keys[0]}"'), 0), "map it, or give an @vocab"
    return [source.diagnostic("unmapped-key", message, offset, hint, "warning")]


def _ignoring(keys: list[str], edits: list[Edit], end: int) -> list[Edit]:
    """A lenient parser would go on into the values of unmapped keys, unless they map to null."""
    context = json.dumps({key: None for key in keys if re.fullmatch("[^@:/]+", key)})
    return [Edit(0, 0, f'{{"@context": {context}, "@graph": '), *edits, Edit(end, end, "}")]
