"""Files as the whole cluster sees them: by way of Hadoop, whatever their file system is."""

import os
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import unquote, urlsplit

from ...syntax.rdf.line_files import OF_A_GLOB, is_url

_FEW_FILES = 8


class Files:
    """A name is a URL, or else a path on this machine, which each executor has to have too."""

    def __init__(self, session: Any) -> None:
        self.apache = session._jvm.org.apache
        self.path = self.apache.hadoop.fs.Path
        self.configuration = session._jsc.hadoopConfiguration()

    def _found(self, name: str) -> tuple[Any, Any]:
        path = self.path(name if is_url(name) else "file:" + os.path.abspath(name))
        system = path.getFileSystem(self.configuration)
        return system, system.makeQualified(path)

    def url(self, name: str) -> str:
        """With no escapes, as Spark takes it."""
        return str(self._found(name)[1].toString())

    def identity(self, name: str) -> tuple[str, str]:
        return identity_of(self._found(name)[1].toUri().toString())

    def pattern(self, name: str) -> str:
        """Spark takes the name of a file to read for a glob."""
        return OF_A_GLOB.sub(r"\\\g<0>", self.url(name))

    def exists(self, name: str) -> bool:
        system, path = self._found(name)
        return bool(system.exists(path))

    def is_folder(self, name: str) -> bool:
        system, path = self._found(name)
        return bool(system.isDirectory(path))

    def names_in(self, folder: str) -> list[str]:
        system, path = self._found(folder)
        return sorted(each.getPath().getName() for each in system.listStatus(path))

    def below(self, name: str) -> Iterator[str]:
        """A file itself, or the files in a folder and its folders. Hadoop's own start with _."""
        if not self.is_folder(name):
            yield name
            return
        for each in self.names_in(name):
            if not each.startswith((".", "_")):
                yield from self.below(f"{name.rstrip('/')}/{each}")

    def is_empty(self, name: str) -> bool:
        system, path = self._found(name)
        return not system.getFileStatus(path).getLen()

    def sizes_in_parquet(self, folder: str) -> list[int] | None:
        """The rows of each file, or None if a job has to count them, as it does many sooner."""
        system, path = self._found(folder)
        if len(every := system.listStatus(path)) > _FEW_FILES:
            return None
        if not (files := [e for e in every if e.getPath().getName().endswith(".parquet")]):
            return None
        parquet, sizes = self.apache.parquet.hadoop, []
        for each in files:
            file = parquet.util.HadoopInputFile.fromStatus(each, self.configuration)
            with closing(parquet.ParquetFileReader.open(file)) as reader:
                sizes.append(int(reader.getRecordCount()))
        return sizes

    def rename(self, old: str, new: str) -> None:
        system, path = self._found(old)
        if not system.rename(path, self._found(new)[1]):
            raise OSError(None, "the file system has refused to make it", new)

    def remove(self, name: str, with_content: bool = True) -> None:
        system, path = self._found(name)
        system.delete(path, with_content)


def identity_of(uri: str) -> tuple[str, str]:
    """It is the same for all the ways in which Spark and Hadoop write one file's URI."""
    parts = urlsplit(uri)
    return parts.netloc, unquote(parts.path)
