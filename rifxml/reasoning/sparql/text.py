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
    r"""\#[^\r\n]* | <[^<>"{}|^`\\\x00-\x20]*> | [?$@][\w-]+
    | (?P<quote>"{3}|'{3}|"|') (?:\\.|[^\\])*? (?P=quote)
    | (?P<prefix>[^\W\d][\w.-]*)? (?P<colon>:) (?:\.*(?:[\w:%-]|\\.))*
    | (?P<word>\w+)""",
    re.X | re.S,
)
_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00([4-7][0-9A-Fa-f])")
_REACHES_OUT = re.compile("(?<=servic)e|(?<=fro)m|(?<=grap)h", re.I)


class Query(NamedTuple):
    """A query's text, with what it borrows from the rules and the data."""

    source: Source
    prefixes: dict[str, str]
    base: str | None
    words: frozenset[str]  # its keywords, in capitals


def read_sparql(source: Source, of_data: DataPrefixes) -> Query:
    words: set[str] = set()
    rules = of_data.rules
    prefixes = KNOWN_PREFIXES | rules.known_prefixes()
    used, declared, before = {}, {"_"}, ""
    for token in _TOKEN.finditer(source.text):
        if (word := (token["word"] or "").upper()) in _REFUSED:
            raise source.error("sparql", f"{word} is not supported", token.start(), _REFUSED[word])
        prefix = token["prefix"] or ""
        if token["colon"] and before == "PREFIX":
            declared.add(prefix)
        elif token["colon"] and prefix not in declared:
            if (stem := prefixes.get(prefix) or of_data.agreed.get(prefix)) is None:
                raise _unknown_prefix(source, prefix, token.start(), of_data)
            used[prefix] = stem
        words.add(word)
        before = before if token[0].startswith("#") else word
    return Query(source, used, rules.written.base or rules.options.base, frozenset(words))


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
