"""A Pygments lexer for presentation syntax. The package registers it as `rifps`."""

from collections.abc import Iterator
from typing import Any

from pygments import token as styles
from pygments.lexer import Lexer

from ..diagnostics.depth import deep_if_needed
from ..syntax.encoding import decode
from ..syntax.parsed import Options

_STYLES = {
    "keyword": styles.Keyword,
    "variable": styles.Name.Variable,
    "prefix": styles.Name.Namespace,
    "name": styles.Name,
    "iri": styles.Name.Label,
    "datatype": styles.Keyword.Type,
    "argument": styles.Name.Attribute,
    "string": styles.String,
    "language": styles.String.Affix,
    "number": styles.Number,
    "comment": styles.Comment,
    "operator": styles.Operator,
    "punctuation": styles.Punctuation,
    # Sphinx gives up on a block that has an Error token, and manuals write such things as `...`.
    "error": styles.Text,
}


class RifLexer(Lexer):
    name = "RIF presentation syntax"
    aliases = ["rifps", "rif-ps"]
    filenames = ["*.rifps"]
    url = "https://www.w3.org/TR/rif-overview/"

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        # Pygments loads each registered lexer whenever it looks for one.
        from ..syntax.presentation.reading.tokens import pieces, tokens

        source = decode("", text)[0]
        # A byte-order mark is no part of the source.
        shift, offset = len(text) - len(source.text), 0
        for token in deep_if_needed(lambda: list(tokens(source, Options(None, {}, None))))():
            for style, start, end in pieces(token):
                if offset < start + shift:
                    yield offset, styles.Whitespace, text[offset : start + shift]
                offset = end + shift
                yield start + shift, _STYLES[style], text[start + shift : offset]
        if offset < len(text):
            yield offset, styles.Whitespace, text[offset:]
