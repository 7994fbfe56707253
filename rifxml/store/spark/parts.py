"""Have the executors write lines into a new folder, which gets its name once they are all there."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import copymode
from tempfile import TemporaryDirectory
from typing import Any

from ...diagnostics import usage_error
from ...syntax.rdf.line_files import is_url
from .cluster import Cluster, explained_failures
from .files import Files


def require_room_for(folder: str, session: Callable[[], Any]) -> None:
    """It may be there if it is empty. Only a URL needs the session."""
    if is_url(folder):
        found = session()
        with explained_failures():
            files = Files(found)
            is_taken = files.exists(folder) and (
                not files.is_folder(folder) or files.names_in(folder)
            )
    else:
        path = os.path.realpath(folder)
        with _blaming(folder), TemporaryDirectory(prefix=".", dir=os.path.dirname(path)):
            pass
        is_taken = os.path.lexists(path) and (not os.path.isdir(path) or bool(os.listdir(path)))
    if is_taken:
        message = f"{folder} is there already, and is no empty folder"
        raise usage_error(message, "remove it, or name a new one")


@contextmanager
def _blaming(folder: str) -> Iterator[None]:
    """The user knows nothing of the hidden folder beside it."""
    try:
        yield
    except OSError as error:
        error.filename = folder
        raise


def write_parts(cluster: Cluster, query: str, folder: str) -> None:
    files, whole = cluster.files, folder.rstrip("/") if is_url(folder) else os.path.realpath(folder)
    above, _, name = whole.rpartition("/")
    unfinished = f"{above}/.{name}.{cluster.tag}"
    require_room_for(folder, lambda: cluster.session)
    try:
        if not is_url(folder) and os.path.isdir(whole):
            # An empty folder may have been made private for the sake of what is to come.
            with _blaming(folder):
                os.mkdir(unfinished)
                copymode(whole, unfinished)
        with cluster.explained():
            lines, place = cluster.frame(query), files.url(unfinished)
            has_a_blank_node = lines["line"].rlike(r"^_:| _:[^ ]+ \.$")
            # A blank node's label holds only within one file, so they all have to stand in one.
            for writer in (
                lines.where(~has_a_blank_node).write,
                lines.where(has_a_blank_node).repartition(1).write.option("maxRecordsPerFile", 0),
            ):
                writer.mode("append").option("compression", "none").text(place)
            for each in files.names_in(unfinished):
                # With this ending, the parts can be data again.
                if (stem := each.removesuffix(".txt")) == each:
                    continue
                if files.is_empty(part := f"{unfinished}/{each}"):
                    files.remove(part)
                else:
                    files.rename(part, f"{unfinished}/{stem}.nt")
            # Hadoop's checksums would only make it refuse a part that was edited.
            for checksum in () if is_url(folder) else Path(unfinished).glob(".*.crc"):
                checksum.unlink()
            require_room_for(folder, lambda: cluster.session)
            if files.exists(whole):
                files.remove(whole, with_content=False)
            files.rename(unfinished, whole)
    finally:
        with suppress(Exception):
            files.remove(unfinished)
