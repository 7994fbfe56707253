"""The labels and comments of a rule."""

from collections.abc import Iterable

from ...standard.datatypes import lexical_fault
from ...standard.names import IRI, PLAIN_LITERAL, RDFS, RIF
from ...syntax.presentation.reading.constant_builder import NOT_XML
from .formulas import Const, string

LABEL = Const(RDFS + "label")


def text_of(label: Const) -> str:
    return label.text.rpartition("@")[0] if label.space == PLAIN_LITERAL else label.text


def sound_annotations(pairs: Iterable[tuple[Const, Const]]) -> list[tuple[Const, Const]]:
    """They mean nothing, so a flawed one becomes a string, and does not cost its rule."""
    found = []
    for key, value in pairs:
        if value.text and key.value() is not None:
            value = value._replace(text=NOT_XML.sub("\ufffd", value.text))
            is_odd = value.space != IRI and (
                value.space.startswith(RIF) or lexical_fault(IRI, value.space)
            )
            found.append((key, string(value.text) if is_odd or value.value() is None else value))
    return found
