"""All that the server knows of one version of a text. Each part is worked out on demand."""

from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from ..diagnostics import Diagnostic, RifError
from ..diagnostics.source import Source
from ..dialects.loading import built_in_dialects
from ..dialects.model import Dialect
from ..logic.imports import Folders
from ..logic.symbols import Symbol
from ..schemata.verdict import Expectation
from ..standard.names import IRI, KNOWN_PREFIXES, LOCAL
from ..syntax.encoding import decode
from ..syntax.parsed import Options, Parsed, ParsedText
from ..syntax.presentation.reading.constant_builder import Constants
from ..syntax.presentation.reading.notes import Notes
from ..syntax.presentation.reading.tokens import Token, edition_of_text, pieces, tokens
from ..syntax.rdf.detection import may_hold_rules
from ..syntax.reading import read
from ..syntax.xml.detection import is_xml
from ..validation.judgement import diagnostics_of
from .structure import Edited, Read, Structure


class Settings(NamedTuple):
    reading: Options
    dialect: Dialect | None
    folders: Folders


class Analysis:
    def __init__(
        self, path: str, text: str, settings: Settings, earlier: "Analysis | None" = None
    ) -> None:
        self.path, self.settings = path, settings
        self.source: Source = decode(path, text)[0]
        self.text = self.source.text
        self.mark = text[: len(text) - len(self.text)]  # a byte-order mark, or nothing
        # The latest version that could be read. It stands in while the text is half typed.
        self.sound: Analysis | None = None
        if earlier is not None:
            was_read = "_reading" in vars(earlier) and earlier.parsed is not None
            self.sound = earlier if was_read else earlier.sound
            earlier.sound = None if was_read else earlier.sound

    @cached_property
    def _reading(self) -> Parsed | RifError:
        # One pass of the schema can then serve both reading and judging.
        likeliest = self.settings.dialect or built_in_dialects("rec")[-1]
        options = self.settings.reading._replace(
            expected=Expectation(likeliest.selection), wants_positions=True
        )
        try:
            return read(self.text, self.path, options)
        except RifError as error:
            return error.with_traceback(None)

    @property
    def parsed(self) -> Parsed | None:
        return self._reading if isinstance(self._reading, Parsed) else None

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """Those of `rifxml validate`."""
        if isinstance(self._reading, RifError):
            return self._reading.diagnostics
        try:
            return diagnostics_of(self._reading, self.settings.dialect, self.settings.folders)
        except RifError as error:
            return error.diagnostics

    def forget_diagnostics(self) -> None:
        """They depend on imported files too, which can change while the text does not."""
        vars(self).pop("diagnostics", None)

    @cached_property
    def is_text(self) -> bool:
        """Whether it is presentation syntax. XML and RDF get only diagnostics and formatting."""
        if self.parsed is not None:
            return self.parsed.syntax == "ps"
        return not (is_xml(self.source.data) or may_hold_rules(self.source.data))

    @cached_property
    def edition(self) -> str:
        if self.parsed is not None:
            return self.parsed.edition
        return edition_of_text(self.source, self.settings.reading)

    @property
    def options(self) -> Options:
        return self.settings.reading._replace(edition=self.edition)

    @cached_property
    def tokens(self) -> list[Token]:
        comments = self.parsed.comments if isinstance(self.parsed, ParsedText) else None
        return list(tokens(self.source, self.options, comments)) if self.is_text else []

    def token_at(self, offset: int) -> Token | None:
        """The one under the cursor, or else a name that ends there."""
        index = bisect_right(self.tokens, offset, key=lambda token: token.start)
        near = [each for each in self.tokens[max(index - 2, 0) : index] if offset <= each.end]
        return next(
            (each for each in near[::-1] if each.kind != "PUNCTUATION"), near[-1] if near else None
        )

    @cached_property
    def constants(self) -> Constants:
        """The reader's own table of the prefixes and the base."""
        found = Constants(Notes(self.source), self.options, self.edition)
        for token in self.tokens:
            if token.kind in ("PREFIX", "BASE"):
                found.declare(token.text, token.start)
        return found

    @cached_property
    def prefix_declarations(self) -> dict[str, tuple[int, int]]:
        declarations = (each for each in self.tokens if each.kind == "PREFIX")
        names = (piece for each in declarations for piece in pieces(each) if piece[0] == "prefix")
        return {self.text[start:end].rstrip(":"): (start, end) for _, start, end in names}

    def iri(self, written: str) -> str | None:
        """What `<...>` or `prefix:name` stands for. None if the prefix is unknown."""
        prefix = written.partition(":")[0]
        is_known = (
            written.startswith("<") or self.constants.knows(prefix) or prefix in KNOWN_PREFIXES
        )
        return self.constants.reference(written, 0) if is_known else None

    def symbol(self, token: Token) -> Symbol | None:
        if token.kind == "IRI":
            return None if (name := self.iri(token.text)) is None else (IRI, name)
        if token.kind == "WORD":
            return LOCAL, token.text.removeprefix("_")
        if token.kind == "LITERAL" and token.text.endswith(("^^rif:iri", "^^rif:local")):
            text, _, space = token.text.rpartition("^^")
            return IRI if space == "rif:iri" else LOCAL, self.constants.quoted(
                text.rstrip(), token.start
            )
        return None

    @cached_property
    def symbols(self) -> dict[Symbol, list[Token]]:
        by_text: dict[str, list[Token]] = {}
        for token in self.tokens:
            if token.kind in ("IRI", "WORD", "LITERAL"):
                by_text.setdefault(token.text, []).append(token)
        found: dict[Symbol, list[Token]] = {}
        for same in by_text.values():
            if symbol := self.symbol(same[0]):
                found.setdefault(symbol, []).extend(same)
        return found

    @cached_property
    def structure(self) -> Structure:
        if isinstance(self.parsed, ParsedText):
            return Read(self.parsed)
        if self.parsed is None and self.sound is not None:
            return Edited(self.sound.structure, self.sound.text, self.text)
        return Structure()
