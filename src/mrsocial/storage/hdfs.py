"""Files on HDFS, through `hadoop fs`. Each call starts a JVM, so calls are few."""

import errno
import os
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Self

from mrjob.fs.hadoop import HadoopFilesystem

from mrsocial.errors import MrsocialError
from mrsocial.formats.sources import is_input
from mrsocial.jobs.storage import HadoopStorage, literal
from mrsocial.pipelines.storage.location import BLOCK_BYTES, Fingerprinted, SharedLocation


@cache
def _hadoop() -> HadoopStorage:
    return HadoopStorage(HadoopFilesystem().get_hadoop_bin())


class HdfsLocation(SharedLocation):
    def names(self) -> list[str]:
        return _hadoop().names(self.text)

    def sizes(self) -> dict[str, int]:
        folder = _path_in(self.text) + "/"
        return {_path_in(uri).removeprefix(folder): size for uri, size in _hadoop().files(self.text)}

    def matches(self) -> list[Fingerprinted]:
        files = [
            file for file in _hadoop().files(self.text) if is_input(_path_in(file.uri), _path_in(self.text))
        ]
        sums = _hadoop().checksums([file.uri for file in files])
        return [Fingerprinted(*file, f"hdfs:{value}") for file, value in zip(files, sums, strict=True)]

    def blocks(self) -> Iterator[bytes]:
        try:
            with _hadoop().open(self.text) as stream:
                yield from iter(lambda: stream.read(BLOCK_BYTES), b"")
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
        _hadoop().remove(literal(self.text))

    def move_to(self, target: Self) -> None:
        _hadoop().move(literal(self.text), target.text)

    def _draft(self, blocks: Iterable[bytes]) -> Self:
        """Hadoop cannot tell a stream that ended from one whose writer was killed."""
        folder, _, name = self.text.rpartition("/")
        draft = type(self)(f"{folder}/.{name}.{os.urandom(4).hex()}.part")
        _hadoop().put(blocks, draft.text)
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


def _path_in(uri: str) -> str:
    return os.path.normpath("/" + uri.partition("://")[2].partition("/")[2])
