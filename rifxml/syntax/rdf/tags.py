"""Language tags as they are written. Oxigraph reads and writes them in lower case."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count

from lxml import etree
from pyoxigraph import Literal, Quad, RdfFormat

from .json_ld import Edit, JsonLd, edited
from .terms import STRING_TOKEN

# The syntaxes that share Turtle's tokens. N-Triples is read as Turtle.
TURTLE_FAMILY = RdfFormat.TURTLE, RdfFormat.TRIG, RdfFormat.N_QUADS
_COMMENT = r"#[^\r\n]*+"
_TURTLE_TAG = re.compile(
    rf"(?<![\w:.-])(?i:version)\s*(?:{STRING_TOKEN})|"
    rf"(?:{STRING_TOKEN})(?:(?:\s|{_COMMENT})*+@([A-Za-z0-9-]+))?|"
    rf"<[^<>\r\n]*+>|\\.|{_COMMENT}",
    re.S,
)
_NT_TAG = re.compile(r'(?m)"@([a-z0-9-]*[A-Z][A-Za-z0-9-]*) \.$')
# A quick way to see that no tag has a capital.
_CAPITAL = {
    **dict.fromkeys(TURTLE_FAMILY, re.compile(rb"@[a-z0-9-]*+[A-Z]")),
    RdfFormat.RDF_XML: re.compile(rb'xml:lang="[^"A-Z]*+[A-Z]'),
    RdfFormat.JSON_LD: re.compile(rb'"@language"'),
}
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def written_tags(
    data: bytes, syntax: RdfFormat, read: Callable[[bytes], Iterable[Quad]]
) -> list[str]:
    """The tag of each tagged literal, in the order of the triples. Empty if none has a capital."""
    if not _CAPITAL[syntax].search(data):
        return []
    if syntax in TURTLE_FAMILY:
        return list(filter(None, _TURTLE_TAG.findall(data.decode())))
    # Here a tag can serve many literals. So a copy is read, which has a number in place of each.
    marks = _Marks()
    marked = _marked_xml(data, marks) if syntax == RdfFormat.RDF_XML else _marked_json(data, marks)
    values = (triple.object for triple in read(marked)) if marks else ()
    tags = (value.language for value in values if isinstance(value, Literal) and value.language)
    written = {mark: tag for tag, mark in marks.items()}
    return [written.get(tag, tag) for tag in tags]


def keeping_tags(ntriples: str, write: Callable[[str], str]) -> str:
    """What `write` makes of N-Triples by way of Oxigraph, with tags and escapes as they were."""
    if "\\u" in ntriples:
        write = partial(_keeping_escapes, write=write)
    marks = _Marks(next(f"x-{n}-" for n in count() if f"@x-{n}-" not in ntriples))
    text = write(_NT_TAG.sub(lambda found: f'"@{marks[found[1]]} .', ntriples))
    written = {mark: tag for tag, mark in marks.items()}
    return (
        re.sub(rf'(?<="@){marks.stem}\d+', lambda found: written[found[0]], text) if marks else text
    )


def _keeping_escapes(ntriples: str, write: Callable[[str], str]) -> str:
    """Oxigraph writes an IRI without escapes, even a flawed one that is unreadable so."""
    marks = _Marks(next(f"x-{n}:" for n in count() if f"x-{n}:" not in ntriples))

    def marked(token: re.Match[str]) -> str:
        return f"<{marks[token[0]]}>" if token[0][0] == "<" and "\\" in token[0] else token[0]

    text = write(re.sub(r'"(?:\\.|[^"\\]++)*+"|<[^>]*+>', marked, ntriples))
    written = {mark: token for token, mark in marks.items()}
    return re.sub(rf"<({marks.stem}\d+)>", lambda found: written[found[1]], text)


class _Marks(dict[str, str]):
    """For each tag or IRI that is asked for, one for private use that stands in for it."""

    def __init__(self, stem: str = "x-") -> None:
        self.stem = stem

    def __missing__(self, tag: str) -> str:
        return self.setdefault(tag, f"{self.stem}{len(self)}")


def _marked_xml(data: bytes, marks: _Marks) -> bytes:
    tree = etree.fromstring(data, etree.XMLParser(huge_tree=True))
    for element in tree.iter(etree.Element):
        if (tag := element.get(_XML_LANG, "")) != tag.lower():
            element.set(_XML_LANG, marks[tag])
    return etree.tostring(tree, encoding="utf-8")


def _marked_json(data: bytes, marks: _Marks) -> bytes:
    text = data.decode()
    edits = [
        Edit(tag.offset, tag.offset + len(tag.token), f'"{marks[tag.string]}"')
        for tag in sorted(JsonLd(text).tags(), key=lambda each: each.offset)
        if tag.string != tag.string.lower()
    ]
    return edited(text, edits).encode()
