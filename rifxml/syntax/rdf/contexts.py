"""Put the contexts that JSON-LD refers to into its text. They come from local files only."""

import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from ...diagnostics import RifError, clip
from ...diagnostics.limits import MAX_EXPANSION_BYTES
from ...diagnostics.source import Source
from ...standard import iri
from ..encoding import decode
from ..files import hold
from .json_ld import Edit, loaded

# From a location and the name of the file that has it, to the file that it stands for.
Finder: TypeAlias = Callable[[str, str], str | None]

_CONTEXT_KEY = re.compile(r'(?<!\\)"@context"\s*:\s*')


class _Referrer(NamedTuple):
    """A file that has contexts, and the locations by which it was reached."""

    name: str
    locations: tuple[str, ...]


def context_edits(source: Source, find: Finder | None) -> list[Edit]:
    """For each @context of a text that is known to be JSON, one that refers to nothing."""
    inliner, edits = _Inliner(source, find), list[Edit]()
    text, end = source.text, 0
    while key := _CONTEXT_KEY.search(text, end):
        inliner.offset = key.end()
        context, end = json.JSONDecoder().raw_decode(text, key.end())
        whole = inliner.inlined(context, _Referrer(source.name, ()))
        edits += [Edit(key.end(), end, json.dumps(whole))] * (whole != context)
    return edits


class _Inliner:
    def __init__(self, source: Source, find: Finder | None) -> None:
        self.source, self.find = source, find
        self.offset = 0  # of the context that is being worked on
        self.files: dict[str, tuple[Any, int]] = {}  # each one's context and size
        self.size = 0

    def inlined(self, context: Any, referrer: _Referrer) -> Any:
        if isinstance(context, str):
            parts = _as_list(self.referred(context, referrer))
            # Only a document's own context can set the base.
            return [_without("@base", each) for each in parts]
        if isinstance(context, list):
            return [part for each in context for part in _as_list(self.inlined(each, referrer))]
        if not isinstance(context, dict):
            return context
        own = {term: self.definition(meaning, referrer) for term, meaning in context.items()}
        if not isinstance(location := own.get("@import"), str):
            return own
        if not isinstance(imported := self.referred(location, referrer), dict):
            raise self.error(f"the context <{clip(location, 120)}> is no object, as @import needs")
        return imported | _without("@import", own)

    def definition(self, meaning: Any, referrer: _Referrer) -> Any:
        """A term may bring a context of its own."""
        if isinstance(meaning, dict) and "@context" in meaning:
            return meaning | {"@context": self.inlined(meaning["@context"], referrer)}
        return meaning

    def referred(self, location: str, referrer: _Referrer) -> Any:
        if referrer.locations and iri.is_absolute(referrer.locations[-1]):
            location = iri.resolve(location, referrer.locations[-1])
        if not self.find or (path := self.find(location, referrer.name)) is None:
            raise self.not_found(location)
        if path == referrer.name or location in referrer.locations:
            raise self.error(f"the context <{clip(location, 120)}> refers to itself")
        if path not in self.files:
            self.files[path] = _read_context(path)
        context, size = self.files[path]
        self.size += size
        if self.size > MAX_EXPANSION_BYTES:
            message = f"the contexts add more than the limit of {MAX_EXPANSION_BYTES // 10**6} MB"
            hint = "name a context once, at the top, and put the nodes in @graph"
            raise self.source.error("limit", message, self.offset, hint)
        return self.inlined(context, _Referrer(path, (*referrer.locations, location)))

    def not_found(self, location: str) -> RifError:
        shown, hint = clip(location, 120), "copy the context into the file"
        if self.find and iri.is_absolute(location):
            hint = f"save it as a file, and pass --imports {shown}=FILE"
        elif self.find:
            hint = "a relative location is looked for beside the file that has it"
        return self.error(f"the context <{shown}> has no file, and nothing is downloaded", hint)

    def error(self, message: str, hint: str = "") -> RifError:
        return self.source.error("rdf-syntax", message, self.offset, hint)


def _read_context(path: str) -> tuple[Any, int]:
    source, warnings = decode(*hold(path))
    for each in warnings:
        # JSON is UTF-8. A guess that is wrong here would change IRIs of another file.
        raise source.error("encoding", "this context is not UTF-8", 0, each.hint)
    document = loaded(source)
    if not isinstance(document, dict) or "@context" not in document:
        raise source.error("rdf-syntax", 'this is no context: it has no key "@context"', 0)
    return document["@context"], len(source.data)


def _as_list(context: Any) -> list[Any]:
    return context if isinstance(context, list) else [context]


def _without(key: str, context: Any) -> Any:
    return {k: v for k, v in context.items() if k != key} if isinstance(context, dict) else context
