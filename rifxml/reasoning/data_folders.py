"""A folder that is given as data stands for the data files below it."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..diagnostics import Diagnostic, clip, usage_error
from ..syntax.encoding import decode
from ..syntax.files import Held, ending_of
from ..syntax.rdf.detection import GRAPH_ENDINGS
from ..syntax.rdf.line_files import LineFile, hold_data
from ..syntax.xml.catalog import CATALOG_NAME

_DATA_ENDINGS = (*GRAPH_ENDINGS, ".rif", ".rifps")
# Files with these endings are of many kinds, so each has to show that it is data.
_SIGNS = {
    ".xml": rb"22-rdf-syntax-ns#|2007/rif#",
    ".json": rb'"@(?:context|id|graph)"',
}
ENDINGS_OF_DATA = (*_DATA_ENDINGS, *_SIGNS)  # all that a data file may have
_PROSE = (
    r"(?i)(?:readme|licen[cs]e|copying|notice|changelog|changes|authors|makefile)(?:\.txt)?"
    r"|_SUCCESS|.*\.(?:md|rst|png|jpe?g|gif|svg|pdf)"
)
_MOST_NAMED = 5


def without_folders(
    given: Iterable[Any], rules: str, for_a_cluster: bool
) -> tuple[list[Any], list[Diagnostic]]:
    """The data with each folder's files in its place, and warnings of the files that are skipped.

    No file comes twice by way of a folder, and neither does that of the `rules`.
    """
    given, found, warnings = list(given), list[Any](), list[Diagnostic]()
    seen = set(map(os.path.realpath, [rules, *filter(_is_path, given)]))
    for each in given:
        if isinstance(each, Held) or not (_is_path(each) and os.path.isdir(each)):
            found.append(each)
            continue
        files, skipped = _sorted_out(os.fspath(each), for_a_cluster)
        if not files:
            hint = f"it has only {_some(skipped)}" if skipped else ""
            raise usage_error(f"the folder {os.fspath(each)} holds no RDF or RIF file", hint)
        for file in files:
            found += [file] * (os.path.realpath(file) not in seen)
            seen.add(os.path.realpath(file))
        if unseen := [path for path in skipped if os.path.realpath(path) not in seen]:
            warnings.append(skipped_files(os.fspath(each), unseen))
    return found, warnings


def _is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def _sorted_out(folder: str, for_a_cluster: bool) -> tuple[list[Held | LineFile], list[str]]:
    """The data files, and the other files that might be data."""
    files, skipped = list[Held | LineFile](), list[str]()
    for path in _below(folder, set()):
        name, ending = os.path.basename(path), ending_of(path)
        if name.startswith("."):
            # macOS leaves a ._ beside each file that it copies.
            skipped += [path] * (ending in _DATA_ENDINGS and not name.startswith("._"))
        elif name == CATALOG_NAME or re.fullmatch(_PROSE, name):
            continue
        elif os.path.exists(path) and not os.path.isfile(path):
            skipped.append(path)  # reading a pipe might never end
        elif ending in ENDINGS_OF_DATA and _is_data(held := hold_data(path, for_a_cluster)):
            files += [held] * (isinstance(held, LineFile) or not _is_context(held))
        else:
            skipped.append(path)
    return files, skipped


def _below(folder: str, visited: set[str]) -> Iterator[str]:
    """Links to folders are followed, each folder once. Hidden folders belong to other tools."""
    visited.add(os.path.realpath(folder))
    for name in sorted(os.listdir(folder)):
        if not os.path.isdir(path := os.path.join(folder, name)):
            yield path
        elif not name.startswith(".") and os.path.realpath(path) not in visited:
            yield from _below(path, visited)


def _is_data(file: Held | LineFile) -> bool:
    if isinstance(file, LineFile):
        return True
    sign = _SIGNS.get(ending_of(file.path))
    # Without its zero bytes, ASCII is the same in all of Unicode's encodings.
    return sign is None or re.search(sign, file.content.replace(b"\0", b"")) is not None


def _is_context(file: Held) -> bool:
    """JSON-LD that has only a context serves the other files, and has no triple of its own."""
    if ending_of(file.path) not in (".json", ".jsonld"):
        return False
    text = decode(*file)[0].text
    if not (key := re.match(r'\s*\{\s*"@context"\s*:\s*', text)):
        return False
    try:
        _, end = json.JSONDecoder().raw_decode(text, key.end())
    except (ValueError, RecursionError):
        return False
    return text[end:].strip() == "}"


def skipped_files(folder: str, paths: list[str]) -> Diagnostic:
    what = "a file is" if len(paths) == 1 else f"{len(paths):,} files are"
    message = f"{what} not read from the folder {folder}: {_some(paths)}"
    hint = "a file that is named after --data is read whatever its name is"
    return Diagnostic("skipped-files", "warning", message, hint=hint)


def _some(paths: list[str]) -> str:
    shown = ", ".join(clip(each, 120) for each in paths[:_MOST_NAMED])
    return shown + ", ..." * (len(paths) > _MOST_NAMED)
