"""Read the text of a SPARQL query, and refuse what would look beyond the facts that follow."""

import re
from typing import NamedTuple

from ...diagnostics import RifError, clip
from ...diagnostics.source import Source
from ...standard.names import KNOWN_PREFIXES
from ..inputs import DataPrefixes

_OTHER_FORM = "only SELECT and ASK are run; infer writes triples"
_REFUSED = {
    "SERVICE": "rifxml never uses the network; save those triples, and give them with --data",
    "FROM": "the query runs on all that follows; give further graphs with --data",
    "GRAPH": "named graphs are read as their union; leave GRAPH out",
    **dict.fromkeys(("CONSTRUCT", "DESCRIBE", "INSERT", "DELETE"), _OTHER_FORM),
}
_TOKEN = re.compile(
    r"""\#[^\r\n]* | <[^<>"{}|^`\\\x00-\x20]*> | [?$]\w+ | @[\w-]+
    | (?P<quote>"{3}|'{3}|"|') (?:\\.|[^\\])*? (?P=quote)
    | (?P<prefix>[^\W\d][\w.-]*)? (?P<colon>:) (?:\.*(?:[\w:%-]|\\.))*
    | (?P<number>\d*\.?\d+(?:[eE][+-]?\d+)?) | (?P<word>\w+) | \S""",
    re.X | re.S,
)
_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00([4-7][0-9A-Fa-f])")
_REACHES_OUT = re.compile("(?<=servic)e|(?<=fro)m|(?<=grap)h", re.I)


class Token(NamedTuple):
    """`kind` is word, iri, variable, number, string or sign."""

    kind: str
    text: str  # a word's in capitals, an IRI's whole, and a variable's with a ?
    offset: int


class Query(NamedTuple):
    """A query's text, with what it borrows from the rules and the data."""

    source: Source
    prefixes: dict[str, str]
    base: str | None
    tokens: list[Token]

    def count(self, *words: str) -> int:
        """How often these keywords occur."""
        return sum(each.kind == "word" and each.text in words for each in self.tokens)


def read_sparql(source: Source, of_data: DataPrefixes) -> Query:
    rules = of_data.rules
    known = KNOWN_PREFIXES | rules.known_prefixes()
    borrowed, declared, tokens = dict[str, str](), {"_": "_:"}, list[Token]()
    found = (each for each in _TOKEN.finditer(source.text) if not each[0].startswith("#"))
    for match in found:
        token, prefix = _token(match), match["prefix"] or ""
        if token.kind == "word" and token.text in _REFUSED:
            message = f"{token.text} is not supported"
            raise source.error("sparql", message, token.offset, _REFUSED[token.text])
        if match["colon"] and tokens[-1:] and tokens[-1][:2] == ("word", "PREFIX"):
            declared[prefix] = next(found, [""])[0][1:-1]
            token = token._replace(kind="sign")
        elif match["colon"]:
            if (stem := declared.get(prefix)) is None:
                if (stem := known.get(prefix) or of_data.agreed.get(prefix)) is None:
                    raise _unknown_prefix(source, prefix, token.offset, of_data)
                borrowed[prefix] = stem
            token = token._replace(text=stem + match[0].partition(":")[2].replace("\\", ""))
        tokens.append(token)
    return Query(source, borrowed, rules.written.base or rules.options.base, tokens)


def _token(match: re.Match[str]) -> Token:
    text, at = match[0], match.start()
    if match["word"]:
        return Token("word", text.upper(), at)
    if match["colon"] or (text[0] == "<" and text[1:]):
        return Token("iri", text[1:-1], at)
    if text[0] in "?$" and text[1:]:
        return Token("variable", "?" + text[1:], at)
    return Token("number" if match["number"] else "string" if match["quote"] else "sign", text, at)


def _unknown_prefix(source: Source, prefix: str, offset: int, of_data: DataPrefixes) -> RifError:
    hint = of_data.disagreement(prefix) or f"declare it with PREFIX {clip(prefix)}: <...>"
    message = f"the prefix {clip(prefix)}: is not declared"
    return source.error("unknown-prefix", message, offset, hint)


def disarmed(text: str) -> str:
    """The text with SERVICE, FROM and GRAPH misspelt wherever they stand, even in strings.

    It is a query only if none of them is a keyword. Oxigraph's own parser then has the last word
    on that, and a query that fools the tokens above still cannot reach the network.
    """
    plain = _ESCAPED_LETTER.sub(_letter, text)
    return _REACHES_OUT.sub(lambda last: "z" if last[0].islower() else "Z", plain)


def _letter(escape: re.Match[str]) -> str:
    return letter if (letter := chr(int(escape[1], 16))).isalpha() else escape[0]
