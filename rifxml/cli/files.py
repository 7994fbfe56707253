"""Find and read the files that a command is given."""

import gc
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from ..api import Document, import_rules
from ..diagnostics import Diagnostic, RifError, UsageError, usage_error
from ..dialects.model import Dialect
from ..schemata.verdict import Expectation
from ..syntax.compression import plain_name
from ..syntax.files import Held, ending_of, hold, read_bounded
from ..syntax.reading import checked_options, read
from ..vocabulary import tags_of

STANDARD_INPUT = "<stdin>"
_SYNTAX_BY_ENDING = {
    **dict.fromkeys((".rif", ".xml"), "xml"),
    **dict.fromkeys((".rifps", ".ps", ".txt"), "ps"),
    ".ttl": "ttl",
    ".nt": "nt",
}
EXPORT_BY_ENDING = {
    ".ru": "sparql",
    ".sparql": "sparql",
    ".n3": "n3",
    ".rules": "jena",
    ".html": "html",
    ".htm": "html",
}
# Writing another syntax into one of these would mislead whoever opens it.
_UNWRITTEN = (".rdf", ".owl", ".jsonld", ".json", ".n3", ".trig", ".nq", ".csv", ".zip", ".zst")
_OF_RIF_ALONE = ("convert", "validate", "compare", "fmt", "evaluate")
# Kept until the next one is read, so that the last is left for the system to free.
_latest: list[Document] = []
_ROOT = re.compile(rb"<(?:[\w.-]+:)?([A-Za-z]\w*)[\s/>]")


def output_syntax(options: Namespace, otherwise: str) -> str:
    """The one that --to names, or else the one that the output's ending does."""
    return str(options.to or _SYNTAX_BY_ENDING.get(ending_of(options.output), otherwise))


def names_another_syntax(options: Namespace) -> bool:
    return not options.to and ending_of(options.output) in _UNWRITTEN


def read_input(path: str) -> bytes:
    if path == "-":
        return read_bounded(STANDARD_INPUT, sys.stdin.buffer) if sys.stdin else b""
    return hold(path).content


def held_input(path: str) -> Held:
    return Held(STANDARD_INPUT if path == "-" else path, read_input(path))


def read_rules(
    path: str, options: Namespace, explained: Callable[[RifError, str], RifError] = lambda e, _: e
) -> Document:
    """RIF, or else another language's rules. `explained` words the error if it has neither."""
    held = held_input(path)
    try:
        return read_document(path, options, held.content)
    except UsageError:
        raise
    except RifError as error:
        as_rif = explained(error, path)
    if not _may_be_another_language(held):
        raise as_rif
    try:
        prefixes, folders = dict(options.prefix), dict(options.imports)
        return import_rules(held, prefixes=prefixes, base=options.base, imports=folders)
    except RifError as error:
        if error.diagnostics[0].code == "no-rules" and b"ns/shacl" not in held.content:
            raise as_rif from None
        raise type(error)(map(_with_the_way_on, error.diagnostics)) from None


def _may_be_another_language(held: Held) -> bool:
    from ..languages.detection import may_hold_rules

    return ending_of(held.path) not in (".rif", ".rifps", ".ps") and may_hold_rules(*held)


def _with_the_way_on(said: Diagnostic) -> Diagnostic:
    """Only import has --partial, so that no run leaves out a rule."""
    return replace(
        said, hint=said.hint.replace("--partial imports", "rifxml import --partial writes")
    )


def read_document(
    path: str, options: Namespace, content: bytes | None = None, expected: Dialect | None = None
) -> Document:
    given = checked_options(options.edition, dict(options.prefix), options.base)
    name = STANDARD_INPUT if path == "-" else path
    if _latest:
        _latest.clear()
        gc.collect(0)
    content = read_input(path) if content is None else content
    if expected:
        given = given._replace(expected=Expectation(expected.selection))
    try:
        _latest.append(Document(read(content, name, given)))
    except RifError as error:
        if options.command in _OF_RIF_ALONE and _may_be_another_language(Held(name, content)):
            hint = "this looks like another rule language; rifxml import writes it as RIF"
            raise RifError([replace(error.diagnostics[0], hint=hint)]) from None
        raise
    return _latest[0]


def rif_files(paths: list[str], graphs: bool = False) -> list[str]:
    """The paths, with each folder replaced by the RIF files below it. `graphs` adds RIF in RDF."""
    found: list[str] = []
    for path in paths:
        inside = list(_below(path, graphs)) if os.path.isdir(path) else [path]
        if not inside:
            raise usage_error(f"the folder {path} holds no .rif, .rifps or RIF .xml file")
        found += inside
    return list(dict.fromkeys(found))


def _below(folder: str, graphs: bool) -> Iterator[str]:
    def fail(error: OSError) -> None:
        raise error

    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            path, ending = os.path.join(parent, name), ending_of(name)
            is_rif = ending in (".rif", ".rifps") or (ending == ".xml" and _looks_like_rif(path))
            if is_rif or (graphs and ending in (".ttl", ".nt", ".rdf") and _describes_rules(path)):
                yield path


def _describes_rules(path: str) -> bool:
    """A folder holds data too. A graph that mentions RIF and cannot be read is taken."""
    from ..syntax.rdf.graphs import Graph

    with suppress(OSError, RifError):
        name, content = hold(path)
        return b"2007/rif" in content and Graph(name, content).describes_rules()
    return True


def _looks_like_rif(path: str) -> bool:
    """A folder holds other XML too. A file that cannot be judged by its start is taken."""
    with suppress(OSError, RifError), open(path, "rb") as file:
        content = file.read(1 << 16) if plain_name(path) == path else hold(path).content
        start = re.sub(rb"<!--.*?(-->|\Z)|\0", b"", content[: 1 << 16], flags=re.S)
        if root := _ROOT.search(start):
            return root[1].decode() in tags_of("rec") or b'2007/rif#"' in start[root.end() :][:200]
    return True
