"""Parse another language's text, with the driver and the stored tables of RIF's own."""

from collections.abc import Callable, Mapping
from typing import Any

from ...diagnostics import clip, listing
from ...diagnostics.limits import MAX_TEXT_BYTES
from ...diagnostics.source import Source
from ...syntax.files import check_size
from ...syntax.presentation.reading.parser import (
    Engine,
    Match,
    Refusal,
    Token,
    Unexpected,
    start_of,
    text_of,
)
from ...syntax.presentation.tables import END, Table


def parse(
    table: Table,
    source: Source,
    read: Callable[[Match], Token],
    builder: object,
    names: Mapping[str, str],
) -> Any:
    """What the builder makes of the text. `names` says what a message calls each terminal.

    `read` and the builder raise Refusal for a fault that the grammar does not show.
    """
    check_size(source.name, len(source.data), MAX_TEXT_BYTES, "rules in a text")
    try:
        return parse_text(table, source.text, read, builder, names)
    except Refusal as refusal:
        offset = refusal.offset or 0
        raise source.error(refusal.code, refusal.message, offset, refusal.hint) from None


def parse_text(
    table: Table,
    text: str,
    read: Callable[[Match], Token],
    builder: object,
    names: Mapping[str, str],
) -> Any:
    """Likewise for a text that is no file. Each fault raises Refusal."""
    engine = Engine(table, text)
    try:
        return engine.run(0, read, builder, None)
    except Unexpected:
        terminals = (each for each in table.rows[engine.states[-1]] if engine.accepts(each))
        known = {END: "the end of the file", **names}
        # A terminal's name is in capitals, and that of a rule is not.
        expected = (known.get(e, e) for e in terminals if e in known or not e[0].isalpha())
        found = text_of(engine.current)
        is_unseen = len(found) == 1 and not found.isprintable()
        found = (
            f"the character U+{ord(found):04X}" if is_unseen else clip(found.strip()) or known[END]
        )
        message = f"found {found}, where {listing(dict.fromkeys(expected))} belongs"
        raise Refusal("syntax", message, offset=start_of(engine.current)) from None
