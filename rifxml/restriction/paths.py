"""The XPath subset of identity constraints, matched one step at a time."""

import re
from typing import Any, TypeAlias

from lxml import etree

from ..standard.names import XML
from .facets import expanded

# The steps of a path. A name is expanded, an attribute starts with @, and // is a step of its own.
Path: TypeAlias = tuple[str, ...]
# Alternatives. Below the element where they start, they are what is left of each.
Paths: TypeAlias = frozenset[Path]

_NAME = r"[^\W\d][\w.\-]*"
_TEST = rf"(\*|{_NAME}(:(\*|{_NAME}))?)"
_STEP = rf"(\.|(child\s*::\s*)?{_TEST})"
_START = rf"(\.\s*//\s*)?({_STEP}\s*/\s*)*"
_GRAMMAR = {
    "selector": f"{_START}{_STEP}",
    "field": rf"{_START}({_STEP}|(@|attribute\s*::)\s*{_TEST})",
}


def paths_of(source: Any) -> Paths:
    """The paths of an xs:selector or an xs:field."""
    # A name without a prefix is in no namespace, whatever the default one is.
    scope = {**(source.schema.source.get_nsmap(source.elem) or {}), "": "", "xml": XML}
    text = re.sub(r"\s+", "", source.elem.get("xpath"))
    text = text.replace("child::", "").replace("attribute::", "@")
    paths = (re.findall("//|[^/]+", each) for each in text.split("|"))
    return frozenset(tuple(_step(s, scope) for s in path if s != ".") for path in paths)


def _step(step: str, scope: dict[str, str]) -> str:
    return "@" * step.startswith("@") + expanded(step.removeprefix("@"), scope)


def is_well_formed(source: Any) -> bool:
    """xmlschema takes much that XSD's grammar does not, and that has no agreed meaning."""
    grammar = _GRAMMAR[etree.QName(source.elem.tag).localname]
    try:
        for step in {step for path in paths_of(source) for step in path} - {"//"}:
            etree.QName(step.removeprefix("@").replace("*", "a"))
    except ValueError:
        return False
    return all(re.fullmatch(grammar, each.strip()) for each in source.elem.get("xpath").split("|"))


def matches(step: str, name: str) -> bool:
    if step.startswith("@") != name.startswith("@"):
        return False
    return name.startswith(step[:-1]) if step.endswith("*") else name == step


def below(paths: Paths, name: str) -> Paths:
    """What is left of the paths at a child."""
    deeper = {path for path in paths if path[:1] == ("//",)}
    return frozenset(deeper | {p[1:] for p in _here(paths) if p and matches(p[0], name)})


def selects(paths: Paths, attribute: str = "") -> bool:
    """Whether they select the element where they stand, or else this attribute of it."""
    if not attribute:
        return () in _here(paths)
    return any(len(path) == 1 and matches(path[0], f"@{attribute}") for path in _here(paths))


def _here(paths: Paths) -> list[Path]:
    return [path[1:] if path[:1] == ("//",) else path for path in paths]
