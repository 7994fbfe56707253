"""HTML that is safe by construction: whatever is not Markup already is escaped."""

import re
from collections.abc import Iterable
from html import escape
from typing import TypeAlias

from ..standard import iri

# Controls, and characters that would reorder the text around them.
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class Markup(str):
    pass


Content: TypeAlias = "str | None | Iterable[Content]"


def markup(*content: Content) -> Markup:
    parts = []
    for each in content:
        if isinstance(each, str):
            parts.append(each if isinstance(each, Markup) else _escaped(each))
        elif each is not None:
            parts.append(markup(*each))
    return Markup("".join(parts))


def tag(name: str, *content: Content, **attributes: object) -> Markup:
    """`name` may end in classes, as `p.note` does. In an attribute's name, _ stands for -."""
    name, *classes = name.split(".")
    attributes = {"class": " ".join(classes) or None} | attributes
    written = "".join(
        f' {key.replace("_", "-")}="{_escaped(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(
        f"<{name}{written}>" + ("" if name == "input" else f"{markup(*content)}</{name}>")
    )


def separated(items: Iterable[Content], separator: str = ", ") -> Markup:
    return Markup(_escaped(separator).join(map(markup, items)))


def web_link(reference: str, shown: str) -> Markup:
    """A link only for http and https, since other schemes can run code or open local files."""
    if re.match(r"(?i)https?://", reference) and iri.fault(reference) is None:
        return tag("a", shown, href=reference, rel="noreferrer noopener")
    return markup(shown)


def _escaped(text: str) -> str:
    return escape(_UNSEEN.sub("\ufffd", text))
