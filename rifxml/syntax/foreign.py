"""Name a file that is neither RDF nor RIF. A syntax error in its first line would not help."""

import re
from typing import NamedTuple

from ..diagnostics import RifError
from ..diagnostics.source import Source
from .files import ending_of


class _Kind(NamedTuple):
    name: str
    hint: str
    sign: bytes  # a pattern that the start of such a file holds
    endings: tuple[str, ...] = ()


_UNPACK = "unpack it first; gzip, bzip2 and xz are read as they are"
_TO_RDF = "convert it to RDF, such as Turtle"
_RESAVE = "save it as Turtle or RDF/XML, with Protégé or robot convert"
_NO_DATA = "data is RDF, or facts in RIF"
_RULES = "to run them, give the file as RULES and not after --data, or rifxml import it"

_BINARY = (
    _Kind("a ZIP archive or a spreadsheet", _UNPACK, rb"PK\x03\x04"),
    _Kind("compressed with zstd", _UNPACK, rb"\x28\xb5\x2f\xfd"),
    _Kind("compressed several times over", _UNPACK, rb"\x1f\x8b|\xfd7zXZ"),
    _Kind("a 7z archive", _UNPACK, rb"7z\xbc\xaf"),
    _Kind("a tar archive", "unpack it, and give the folder", rb"(?s).{257}ustar(?:\0|  \0)"),
    _Kind("a PDF document", "", rb"%PDF-\d\.\d"),
    _Kind("RDF in the binary form HDT", "convert it with hdt2rdf", rb"\$HDT"),
    _Kind("a Parquet table", _TO_RDF, rb"PAR1\x15"),
    _Kind("an SQLite database", _TO_RDF, rb"SQLite format 3\0"),
)
_HTML = _Kind(
    "an HTML page",
    "it may be the error page of a download that failed",
    rb"(?is)\A\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!doctype\s+html|html|head|body)[\s>]",
    (".html", ".htm"),
)
_TABLE = _Kind(
    "a table in CSV or TSV",
    _TO_RDF,
    rb'\A(?:[\w "./?-]++[,;\t])++[\w "./?-]*+[\r\n]++[^\r\n]*[,;\t]',
    (".csv", ".tsv"),
)
# The first that fits is named, so the surer signs come first.
_TEXT = (
    _HTML,
    _Kind("a pointer of Git LFS", "run git lfs pull", rb"\Aversion https://git-lfs"),
    # RDF/XML has an element Ontology too.
    _Kind(
        "an ontology in OWL/XML",
        _RESAVE,
        rb"(?s)\A(?!.*\w:(?:RDF|about)\b).*<(?:\w+:)?Ontology\s[^>]*2002/07/owl#",
        (".owx",),
    ),
    _Kind("an ontology in OWL's functional syntax", _RESAVE, rb"(?m)^Ontology\s*\(", (".ofn",)),
    _Kind("an ontology in Manchester syntax", _RESAVE, rb"(?m)^(?:Ontology|Class):\s", (".omn",)),
    _Kind("an ontology in OBO's format", _RESAVE, rb"(?m)^(?:format-version:|\[Term\])", (".obo",)),
    _Kind("a result of SPARQL", "ask with CONSTRUCT", rb"<sparql\s[^>]*sparql-results#"),
    _Kind("a dataset in TriX", "convert it to TriG", rb"(?i)<trix\s", (".trix",)),
    _Kind("a file of RuleML", _NO_DATA, rb"<RuleML[\s>]", (".ruleml",)),
    _Kind(
        "a SPARQL query or update",
        f"{_NO_DATA}; a CONSTRUCT or an INSERT can be given as RULES",
        rb"(?im)^[ \t]*(?:(?:PREFIX|@prefix)\s+\S*\s*<[^<>]*>[ .]*)*+(?:SELECT\s+(?:[?*(]|DISTINCT)"
        rb"|(?:CONSTRUCT|ASK|INSERT|DELETE)\s*(?:WHERE|DATA)?\s*\{)",
        (".rq", ".ru", ".sparql"),
    ),
    _Kind("a file of N3 rules", _RULES, rb"\}\s*(?:=>|<=|log:implies)\s*\{"),
    _Kind(
        "a file of Jena rules",
        _RULES,
        rb"\[\s*(?:[\w-]+:\s*)?\(\?[^][]*\)\s*(?:->|<-)",
        (".rules",),
    ),
    _Kind("a file of SWRL rules", _RULES, rb"\(\?\w+[^()]*\)\s*->\s*[\w:]+\(", (".swrl",)),
    _Kind(
        "a program in Prolog or Datalog",
        _NO_DATA,
        rb"(?m)^[a-z]\w*\([^()?]*\)\s*(?::-[^.?]*\))?\.\s*$",
        (".pl", ".lp", ".dl"),
    ),
    _TABLE,
)
_ENOUGH = 1 << 13


def refuse_binary(name: str, content: bytes) -> None:
    """Decoding these would only blame the encoding."""
    for kind in _BINARY:
        if re.match(kind.sign, content):
            message = f"this file is {kind.name}, and no text"
            raise Source(name, b"").error("encoding", message, 0, kind.hint)


def is_table(name: str) -> bool:
    """Words between tabs are presentation syntax too, so here the ending has to tell."""
    return ending_of(name) in _TABLE.endings


def foreign_data(source: Source) -> RifError | None:
    """For data that could not be read: the error that says what else it is, if that shows."""
    # A graph may well quote a query or a rule.
    start = re.sub(rb'(?s)"{3}.*?(?:"{3}|\Z)|\'{3}.*?(?:\'{3}|\Z)', b"", source.data[:_ENOUGH])
    start, ending = re.sub(rb'(?m)(?<= )"[^"\n]*"|^#.*', b"", start), ending_of(source.name)
    by_content = (kind for kind in _TEXT if re.search(kind.sign, start))
    if kind := next(by_content, None) or next((k for k in _TEXT if ending in k.endings), None):
        return source.error("rdf-syntax", f"this is {kind.name}, and no graph", 0, kind.hint)
    return None
