"""Have the executors write lines into a new folder, which gets its name once they are all there."""

import errno
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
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
    elif not os.path.isdir(os.path.dirname(path := os.path.abspath(folder))):
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), folder)
    else:
        is_taken = os.path.lexists(path) and (not os.path.isdir(path) or bool(os.listdir(path)))
    if is_taken:
        message = f"{folder} is there already, and is no empty folder"
        raise usage_error(message, "remove it, or name a new one")


def write_parts(cluster: Cluster, query: str, folder: str) -> None:
    files, whole = cluster.files, folder.rstrip("/") if is_url(folder) else os.path.realpath(folder)
    above, _, name = whole.rpartition("/")
    unfinished = f"{above}/.{name}.{cluster.tag}"
    require_room_for(folder, lambda: cluster.session)
    try:
        with cluster.explained():
            cluster.frame(query).write.option("compression", "none").text(files.url(unfinished))
            for each in files.names_in(unfinished):
                # With this ending, the parts can be data again.
                if (stem := each.removesuffix(".txt")) != each:
                    files.rename(f"{unfinished}/{each}", f"{unfinished}/{stem}.nt")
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
