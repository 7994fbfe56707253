"""The XML of constants and variables, with the prefixes and base that they are read under."""

import re
from functools import cached_property, lru_cache

from ....diagnostics import clip
from ....diagnostics.limits import MAX_EXPANSION_BYTES
from ....diagnostics.suggestions import nearest
from ....standard import iri
from ....standard.names import (
    DECIMAL,
    DOUBLE,
    INTEGER,
    IRI,
    KNOWN_PREFIXES,
    LOCAL,
    PLAIN_LITERAL,
    SPACE,
    STANDARD_PREFIXES,
    STRING,
    expand,
    type_prefixes,
)
from ...parsed import Options
from ...xml.writer import escape_attribute, escape_text
from ..near_misses import has_crossed_quotes
from .notes import Notes
from .parser import Refusal

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|([\s\S]))")
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f", '"': '"', "'": "'", "\\": "\\"}
_QUOTED = re.compile(
    r'"{3}[^"\\]*(?:(?:\\[\s\S]|"(?!""))[^"\\]*)*"{3}'
    r'|"[^"\\]*(?:\\[\s\S][^"\\]*)*"|[“”„][^“”„]*[“”]'
)
_DIRECTIVE = re.compile(r"\w+\s*\(\s*(?:([^\s<:]+):?(?=[\s<]))?\s*(\S+)\s*\)")
# The first of several lines closes a bracket that it did not open, as the rest of a fact would.
_SWALLOWS_A_BRACKET = re.compile(r"[^\r\n()\[\]]*[)\]][^\r\n]*+[\r\n]")
# No file's prefixes are this long, and only long ones can make the XML far larger than the text.
_LONG_IRI = 200


@lru_cache(maxsize=256)
def _start_tag(space: str) -> str:
    return f'<Const type="{escape_attribute(space)}">'


class Constants:
    """Each method takes a token's text and offset. An error is noted, and reading goes on."""

    def __init__(self, notes: Notes, options: Options, edition: str) -> None:
        self.notes, self.given, self.edition = notes, options.prefixes, edition
        self.declared: dict[str, str] = {}
        self.borrowed: dict[str, str] = {}  # used, but given by the caller or by the standard
        self.base = options.base
        self.declared_base: str | None = None
        self.directives: set[int] = set()
        self.first_open_string: int | None = None
        self.expansion = 0

    def knows(self, prefix: str) -> bool:
        return prefix in self.declared or prefix in self.given or prefix in STANDARD_PREFIXES

    def declare(self, text: str, at: int) -> None:
        """Take in a Prefix or Base. A document's annotation makes the scanner read them early."""
        parts = _DIRECTIVE.fullmatch(text)
        if at in self.directives or parts is None:
            return
        self.directives.add(at)
        name, written = parts.groups()
        if name is not None and text.startswith(":", parts.end(1)):
            message = "a prefix is declared without its colon"
            self.notes.habit(
                "prefix-colon", message, at + parts.end(1), f"write Prefix({name} <...>)"
            )
        if not written.startswith("<"):
            written = self.bracketed(written, at)
        value = self.reference(written, at)
        if name is not None:
            if self.declared.setdefault(name, value) != value:
                message = f"the prefix {name} already stands for <{self.declared[name]}>"
                self.notes.error("prefix-conflict", message, at, "give this one another name")
            elif self.borrowed.get(name, value) != value:
                message = f"the prefix {name} is declared after it was used as another IRI"
                self.notes.error("prefix-conflict", message, at, "move the Prefix to the top")
        elif self.declared_base is not None:
            self.notes.error("syntax", "a document has one Base, and this is a second", at)
        elif not iri.is_absolute(value):
            message = f"the base <{clip(value)}> is relative, and nothing gives it a base"
            self.notes.error("relative-base", message, at, "make it absolute, or pass --base")
        else:
            self.base = self.declared_base = value
            for prefix, stem in self.declared.items():
                self.declared[prefix] = iri.resolve(stem, value)

    def bracketed(self, bare: str, at: int) -> str:
        hint = f"write <{clip(bare)}>"
        self.notes.habit("bare-iri", "this IRI lacks its angle brackets", at, hint)
        return f"<{bare}>"

    def reference(self, text: str, at: int) -> str:
        """The IRI that `<...>` or `prefix:name` stands for."""
        if text.startswith("<"):
            return self.resolved(self.unescaped(text[1:-1], at + 1), at)
        prefix, _, local = text.partition(":")
        if prefix in self.declared:
            return self.resolved(self.declared[prefix] + local, at)
        if prefix in self.given:
            self.borrowed[prefix] = self.given[prefix]
        elif prefix in KNOWN_PREFIXES:
            self.borrowed[prefix] = stem = KNOWN_PREFIXES[prefix]
            message = f"the standard prefix {prefix} is not declared"
            self.notes.habit("undeclared-prefix", message, at, f"add Prefix({prefix} <{stem}>)")
        else:
            self.unknown_prefix(prefix, at)
        return self.resolved(self.borrowed.get(prefix, "") + local, at)

    def unknown_prefix(self, prefix: str, at: int) -> None:
        hint = f"declare it with Prefix({prefix} <...>), or pass --prefix {prefix}=IRI"
        if self.notes.source.text.startswith("//", at + len(prefix) + 1):
            hint = "put a whole IRI in angle brackets: <...>"
        elif prefix == "_":
            hint = (
                "RIF has no blank nodes: write a local constant, _name, or use Exists ?name (...)"
            )
        elif len(self.notes.errors) < 100 and (
            close := nearest(prefix, [*self.declared, *self.given, *STANDARD_PREFIXES])
        ):
            hint = f"did you mean {close}? If not, {hint}"
        self.notes.error("unknown-prefix", f"the prefix {clip(prefix)} is not declared", at, hint)

    def resolved(self, reference: str, at: int) -> str:
        if reference != reference.strip(SPACE):
            self.notes.habit("padded-iri", "white space around an IRI is left out", at)
            reference = reference.strip(SPACE)
        return iri.resolve(reference, self.base) if self.base else reference

    def constant(self, text: str, space: str) -> str:
        return f"{_start_tag(space)}{escape_text(text)}</Const>"

    def is_heavy(self, xml: str, written: str, at: int) -> bool:
        """Count what a long prefix or base adds. Such a token must be counted at each use."""
        if len(xml) < 6 * len(written) + _LONG_IRI:
            return False
        self.expansion += len(xml)
        if self.expansion > MAX_EXPANSION_BYTES:
            message = f"the prefixes expand to more than the limit of {MAX_EXPANSION_BYTES:,} bytes"
            raise Refusal("limit", message, offset=at)
        return True

    def iri(self, text: str, at: int) -> str:
        if text[0] == "<":
            self.abbreviation(text[1:-1], at, "leave out the angle brackets")
        return self.constant(self.reference(text, at), IRI)

    def abbreviation(self, text: str, at: int, hint: str) -> None:
        """Warn of `prefix:name` in a place where it is a whole IRI."""
        if (prefix := iri.apparent_prefix(text)) and self.knows(prefix):
            message = f"the IRI {clip(text)} looks abbreviated, but is kept as written"
            self.notes.habit("abbreviated-iri", message, at, hint)

    def string(self, text: str, at: int) -> str:
        return self.short(self.quoted(text, at), STRING, "xsd:string", at)

    def number(self, text: str, at: int) -> str:
        if "_" in text:
            message = f"a number has no underscores; read as {(text := text.replace('_', ''))}"
            self.notes.habit("digit-groups", message, at, "leave them out")
        if "e" in text.lower():
            return self.short(text, DOUBLE, "xsd:double", at)
        if "." in text:
            return self.short(text, DECIMAL, "xsd:decimal", at)
        return self.short(text, INTEGER, "xsd:integer", at)

    def local(self, name: str) -> str:
        return self.constant(name, LOCAL if self.edition == "rec" else "rif:local")

    def short(self, text: str, space: str, abbreviated: str, at: int) -> str:
        if self.edition == "rec":
            return self.constant(text, space)
        message = "the 2008 draft has no short constants"
        self.notes.habit("short-constant", message, at, f'write "{clip(text)}"^^{abbreviated}')
        return self.constant(text, abbreviated)

    def literal(self, token: str, at: int) -> str:
        quoted = _QUOTED.match(token)
        assert quoted is not None
        text, suffix = self.quoted(quoted[0], at), token[quoted.end() :]
        if suffix.startswith("@"):
            return self.short(text + suffix, PLAIN_LITERAL, "rif:text", at)
        written = suffix.lstrip()[2:].lstrip()
        space = self.symbol_space(written, at + len(token) - len(written))
        if space == IRI or (space == "rif:iri" and self.edition == "2008"):
            text = self.resolved(text, at)
        if space == IRI and self.edition == "rec" and "\\" not in quoted[0]:
            hint = "leave out the quotes and the type; or, for the 2008 draft, pass --edition 2008"
            self.abbreviation(text, at, hint)
        return self.constant(text, space)

    def symbol_space(self, written: str, at: int) -> str:
        if self.edition != "rec":
            return self.reference(written, at) if written[0] == "<" else self.resolved(written, at)
        if "://" in written and not written.startswith("<"):
            written = self.bracketed(written, at)
        space = self.reference(written, at)
        # The XML reader would expand it, so it has to mean the same here.
        if (full := expand(space, type_prefixes(self.declared, self.given))) != space:
            message = f"<{clip(space)}> is an abbreviation; read as <{full}>"
            self.notes.habit("unexpanded-type", message, at, "leave out the angle brackets")
        return full

    def variable(self, token: str, at: int) -> str:
        name = token[1:]
        if name.startswith(('"', "“", "”", "„")):
            name = self.quoted(name, at + 1)
            if name != name.strip(SPACE):
                message = "a variable's name cannot start or end with white space"
                self.notes.error("syntax", message, at, "XML would not keep it")
        return f"<Var>{escape_text(name)}</Var>"

    def quoted(self, token: str, at: int) -> str:
        width = 3 if token.startswith('"""') else 1
        text = token[width:-width]
        if width == 3:
            message = "a string in triple quotes is read as one string"
            self.notes.habit("triple-quotes", message, at, r'write "...", with \" for a quote')
        elif token[0] != '"':
            self.curly_quotes(text, at)
        elif has_crossed_quotes(text) or _SWALLOWS_A_BRACKET.match(text):
            line = self.notes.source.position(at + len(token) - 1)[0]
            message = f"this is read as one string up to line {line}, but looks like two"
            hint = (
                'for two, give each its straight quotes, "..."; for one, write'
                r" a line end as \n and a curly quote as \u201D"
            )
            self.notes.doubt("runaway-string", message, at, hint)
        if "\n" in text or "\r" in text:
            if self.first_open_string is None:
                self.first_open_string = at
            text = text.replace("\r\n", "\n")
            if self.line_end == "\r":
                text = text.replace("\r", "\n")
        return self.unescaped(text, at + width)

    def curly_quotes(self, text: str, at: int) -> None:
        hint = 'write straight quotes: "..."'
        if '"' in text:
            message = "curly and straight quotes are mixed: this could be one string or several"
            self.notes.error("syntax", message, at, hint + r", with \" for a quote inside")
        else:
            self.notes.habit("curly-quotes", "curly quotes are read as straight ones", at, hint)

    @cached_property
    def line_end(self) -> str:
        """How this file ends its lines. In a string, any other carriage return is content."""
        found = re.search(r"\r\n?|\n", _QUOTED.sub("", self.notes.source.text))
        return found[0] if found else "\n"

    def unescaped(self, text: str, at: int) -> str:
        def character(escape: re.Match[str]) -> str:
            number = int(escape[1] or escape[2] or "0", 16)
            found = _ESCAPED.get(escape[3]) if escape[3] else chr(min(number, 0x10FFFF))
            if found is None:
                message = f"{clip(escape[0])} is no escape"
                self.notes.error(
                    "syntax", message, at + escape.start(), r"write \\ for a backslash"
                )
            elif number > 0x10FFFF or NOT_XML.match(found):
                message = f"XML cannot hold the character {escape[0]}"
                self.notes.error("character", message, at + escape.start())
            return found or ""

        return _ESCAPE.sub(character, text) if "\\" in text else text
