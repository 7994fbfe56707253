"""Load a schema into xmlschema, to be read, and into libxml2, to confirm witnesses."""

import io
import re
from email.message import Message
from functools import cached_property
from typing import Any
from urllib.request import BaseHandler, OpenerDirector, Request
from urllib.response import addinfourl

import xmlschema
from lxml import etree

from ..diagnostics import Diagnostic, UsageError, clip
from ..diagnostics.depth import unless_retried
from ..logic.imports import Folders
from .parts import PartFault, Parts, path_of, url_of

_AMBIGUOUS = re.compile("Unique Particle Attribution|overlap and are in the same")


class Schema:
    def __init__(
        self, name: str, *, text: str | None = None, folders: Folders | None = None
    ) -> None:
        """Without a text, the name is the path of a file."""
        self.name = name
        try:
            self.parts = Parts(name, text, folders or {})
        except PartFault as fault:
            raise _unusable(str(fault), fault.path, fault.line, fault.column) from None
        self.components = self.build()
        for error in self.components.maps.all_errors:
            # xmlschema finds more content models ambiguous than libxml2, and the automata cope.
            if not _AMBIGUOUS.search(error.message) or self.validator is None:
                raise _unusable(error.message, name)

    def build(self) -> Any:
        opener = OpenerDirector()
        opener.add_handler(_PartsForXmlschema(self.parts))
        try:
            components = xmlschema.XMLSchema10(
                self.parts.main,
                allow="local",
                validation="lax",
                opener=opener,
                use_fallback=False,
                build=False,
            )
            # Building in the constructor would also set the level of xmlschema's logger.
            components.build()
        except RecursionError as error:
            unless_retried(error)
            raise _unusable("it is nested too deeply", self.name) from None
        except Exception as error:  # xmlschema lets several libraries' errors through
            raise _unusable(getattr(error, "message", None) or str(error), self.name) from None
        return components

    def files(self) -> list[str]:
        """The paths of the schema and of its parts."""
        return [path_of(url) for url in self.parts.roots]

    def skipped_part(self) -> str | None:
        """A second file for a namespace that was imported before. Validators differ on it."""
        sources = self.parts.sources
        urls = (each.url or "" for each in self.components.maps.iter_schemas())
        loaded = {sources.get(url_of(path_of(url))) for url in urls}
        return next((path_of(url) for url in sources if sources[url] not in loaded), None)

    @cached_property
    def validator(self) -> etree.XMLSchema | None:
        """None if libxml2 does not take the schema."""
        parser = etree.XMLParser(no_network=True, resolve_entities=False)
        parser.resolvers.add(_PartsForLibxml2(self.parts))
        main = self.parts.main
        try:
            return etree.XMLSchema(etree.XML(self.parts.content(main), parser, base_url=main))
        except etree.LxmlError:
            return None

    def accepts(self, document: bytes) -> bool | None:
        if self.validator is None:
            return None
        try:
            return self.validator.validate(
                etree.fromstring(document, etree.XMLParser(huge_tree=True))
            )
        except etree.LxmlError:
            return None

    def blames(self, constraint: str) -> bool:
        """Whether libxml2 names this identity constraint in refusing the last document."""
        errors = self.validator.error_log if self.validator is not None else ()
        messages = (each.message for each in errors if each.type_name == "SCHEMAV_CVC_IDC")
        # libxml2 gives a constraint the namespace of its element, which may have none.
        name = constraint.rpartition("}")[2]
        return any(f"'{name}'" in each or f"}}{name}'" in each for each in messages)


def _unusable(said: str, path: str, line: int = 1, column: int = 1) -> UsageError:
    message = f"this is no usable XML Schema 1.0: {clip(' '.join(said.split()), 300)}"
    return UsageError([Diagnostic("schema-file", "error", message, path, line, max(column, 1))])


class _PartsForXmlschema(BaseHandler):
    def __init__(self, parts: Parts) -> None:
        self.parts = parts

    def file_open(self, request: Request) -> addinfourl:
        content = io.BytesIO(self.parts.content(request.full_url))
        return addinfourl(content, Message(), request.full_url)


class _PartsForLibxml2(etree.Resolver):
    def __init__(self, parts: Parts) -> None:
        self.parts = parts

    def resolve(self, url: str | None, public_id: str | None, context: Any) -> Any:
        return self.resolve_string(self.parts.content(url or ""), context, base_url=url)
