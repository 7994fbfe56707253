"""The diagnostic codes, as codes.toml explains them."""

import tomllib
from functools import cache
from os.path import dirname, join
from textwrap import fill, indent
from typing import NamedTuple

from .findings import usage_error
from .suggestions import did_you_mean


class Code(NamedTuple):
    summary: str
    details: str
    wrong: str
    right: str
    run: str = "validate rules.rif"
    # The file that the examples stand for. Where it is empty, they end the command line.
    example: str = "rules.rif"
    files: dict[str, str] | None = None


@cache
def codes() -> dict[str, Code]:
    with open(join(dirname(__file__), "codes.toml"), "rb") as file:
        return {name: Code(**entry) for name, entry in sorted(tomllib.load(file).items())}


def explanation(name: str) -> str:
    if (code := codes().get(name.lower())) is None:
        otherwise = "rifxml explain lists the codes, and a built-in needs its prefix"
        raise usage_error(f"unknown code {name}", did_you_mean(name, codes(), otherwise))
    return f"{name.lower()}: {code.summary}\n\n{description(code)}"


def description(code: Code) -> str:
    """Plain text that is also Markdown."""
    parts = [fill(" ".join(code.details.split()), 80, break_on_hyphens=False)]
    subject = f", as {code.example} in `rifxml {code.run}`" if code.example else ""
    for title, text in (f"Wrong{subject}:", code.wrong), ("Right:", code.right):
        parts += [title, _shown(text if code.example else f"rifxml {code.run} {text}")]
    for name, text in (code.files or {}).items():
        parts += [f"With {name}:", _shown(text)]
    return "\n\n".join(parts) + "\n"


def _shown(text: str) -> str:
    seen = "".join(c if c.isprintable() or c == "\n" else f"<U+{ord(c):04X}>" for c in text)
    return indent(seen.rstrip(), "    ")
