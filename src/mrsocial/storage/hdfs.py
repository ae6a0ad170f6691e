"""Files on HDFS, or on whatever else `hadoop fs` reaches. Calls are slow, so they are few."""

import errno
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import BinaryIO, Self

from mrjob.fs.hadoop import HadoopFilesystem

from mrsocial.errors import InputError, MrsocialError
from mrsocial.formats.streams.sources import is_input
from mrsocial.storage.hadoop_fs import HadoopShell, literal
from mrsocial.storage.location import Fingerprinted, RemoteLocation, StoredFile, path_in

_SMALL_BYTES = 32 << 20  # reading so much takes about as long as starting a JVM
_FILES_PER_COMMAND = 200  # which keeps a command line far below the system's limit
_LISTED_FILE = re.compile(r"-\S+ +\S+ .*? (\d+) \d{4}-\d\d-\d\d \d\d:\d\d (.+)")


@cache
def default_shell() -> HadoopShell:
    return HadoopShell(HadoopFilesystem().get_hadoop_bin())


class HdfsLocation(RemoteLocation):
    def __init__(self, text: str, shell: HadoopShell) -> None:
        self.text, self._shell = text, shell

    def names(self) -> list[str]:
        return [line.rpartition("/")[2] for line in self._listing("-C") if line]

    def files(self) -> list[StoredFile]:
        scheme = self.text.partition("://")[0]
        listed = (found.groups() for line in self._listing("-R") if (found := _LISTED_FILE.fullmatch(line)))
        return [StoredFile(_qualified(path, scheme), int(size)) for size, path in listed]

    def matches(self) -> list[Fingerprinted]:
        """HDFS makes a file's checksum from those of its blocks, without reading it."""
        files = [file for file in self.files() if is_input(path_in(file.uri), path_in(self.text))]
        sums: list[str] = []
        for batch in _per_command(files):
            with self._shell.output_of("-checksum", *(literal(file.uri) for file in batch)) as stream:
                sums += (line.split()[-1].decode() for line in stream)
        return [Fingerprinted(*file, f"hdfs:{value}") for file, value in zip(files, sums, strict=True)]

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        try:
            with self._shell.output_of("-cat", literal(self.text)) as stream:
                yield stream
        except MrsocialError as error:
            if _is(error, errno.ENOENT):
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), self.text) from None
            raise

    def write(self, blocks: Iterable[bytes]) -> None:
        draft = self._draft(blocks)
        if not self._take(draft):
            self.remove()
            draft.move_to(self)

    def create(self, content: bytes) -> bool:
        draft = self._draft([content])
        if not (created := self._take(draft)):
            draft.remove()
        return created

    def remove(self) -> None:
        self._shell.run("-rm", "-R", "-f", "-skipTrash", literal(self.text))

    def remove_empty(self) -> None:
        self._shell.run("-rmdir", literal(self.text), may_be_missing=True)

    def move_to(self, target: Self) -> None:
        self._shell.run("-mv", literal(self.text), target.text)

    def _listing(self, flag: str) -> list[str]:
        with self._shell.output_of("-ls", flag, self.text, may_be_missing=True) as stream:
            return os.fsdecode(stream.read()).split("\n")

    def _batches(self, files: Sequence[StoredFile]) -> list[Sequence[StoredFile]]:
        shared = _per_command([file for file in files if file.size <= _SMALL_BYTES])
        return [*shared, *([file] for file in files if file.size > _SMALL_BYTES)]

    def _open_together(self, batch: Sequence[StoredFile]) -> Iterator[tuple[StoredFile, BinaryIO]]:
        """Small files share one `hadoop fs -cat`, and their sizes tell where each ends."""
        with self._shell.output_of("-cat", *(literal(file.uri) for file in batch)) as stream:
            for file in batch:
                content = stream.read(file.size)
                if len(content) < file.size or (file is batch[-1] and stream.read(1)):
                    raise InputError("this file, or one listed before it, is still being written", file.uri)
                yield file, io.BytesIO(content)

    def _draft(self, blocks: Iterable[bytes]) -> Self:
        """Hadoop cannot tell a stream that ended from one whose writer was killed."""
        folder, _, name = self.text.rpartition("/")
        draft = self.at(f"{folder}/.{name}.{os.urandom(4).hex()}.part")
        self._shell.run("-put", "-", draft.text, feed=blocks)
        return draft

    def _take(self, draft: Self) -> bool:
        """A rename is atomic, and never replaces a file."""
        try:
            draft.move_to(self)
        except MrsocialError as error:
            if _is(error, errno.EEXIST):
                return False
            raise
        return True


def _is(error: MrsocialError, number: int) -> bool:
    """Hadoop's shell words its complaints as the C library does."""
    return str(error).endswith(os.strerror(number))


def _per_command(files: list[StoredFile]) -> list[Sequence[StoredFile]]:
    return [files[at : at + _FILES_PER_COMMAND] for at in range(0, len(files), _FILES_PER_COMMAND)]


def _qualified(path: str, scheme: str) -> str:
    return path if "://" in path else f"{scheme}://{path.removeprefix(scheme + ':')}"
