"""What every kind of storage offers."""

import copy
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple, Self, TypeVar

from mrsocial.errors import MrsocialError
from mrsocial.runtime.disks import filling_temporary

SUCCESS = "_SUCCESS"  # marks a folder as complete
FIRST_PART = "part-00000"
RESULT_FILE = re.compile(r"\.?(part-([mr]-)?\d{5}[^/]*|_SUCCESS(\.crc)?)")
BLOCK_BYTES = 1 << 20
_READERS = 4  # at once; each may be a JVM

Found = TypeVar("Found")


class StoredFile(NamedTuple):
    uri: str
    size: int


class Fingerprinted(NamedTuple):
    path: str
    size: int
    fingerprint: str  # a kind, a colon, and a value that changes with the content


class Location(ABC):
    """A file, a folder or a glob, which need not exist."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text

    def __truediv__(self, name: str) -> Self:
        return self.at(f"{self.text.removesuffix('/')}/{name}")

    def at(self, text: str) -> Self:
        """Another place on the same storage, reached in the same way."""
        other = copy.copy(self)
        other.text = text
        return other

    @abstractmethod
    def names(self) -> list[str]:
        """The files and folders directly in this folder."""

    @abstractmethod
    def sizes(self) -> dict[str, int]:
        """Every file below this folder, by its path from here. If this is a file, its path is empty."""

    @abstractmethod
    def matches(self) -> list[Fingerprinted]:
        """The files that this names as an input: a file, a folder or a glob, without hidden files."""

    @abstractmethod
    def open(self) -> AbstractContextManager[BinaryIO]:
        """The file's bytes as stored, which need not be read to the end. May raise FileNotFoundError."""

    @abstractmethod
    def write(self, blocks: Iterable[bytes]) -> None:
        """Make or replace the file. A part of it is never seen under its name."""

    @abstractmethod
    def remove(self) -> None:
        """Remove the file or the whole folder, if it exists."""

    @abstractmethod
    def move_to(self, target: Self) -> None:
        """Rename this folder to one that does not exist. Neither ever has SUCCESS unless it is complete."""

    def remove_empty(self) -> None:
        """Remove a folder that holds no files, if it exists."""
        self.remove()

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(lambda: stream.read(BLOCK_BYTES), b"")

    def read(self) -> bytes | None:
        try:
            return b"".join(self.blocks())
        except FileNotFoundError:
            return None

    def on_this_machine(self, scratch: Path) -> str:
        """A path from which the file can be read. It may be a copy in a new folder under `scratch`."""
        from tempfile import mkdtemp

        path = Path(mkdtemp(dir=scratch), self.text.rpartition("/")[2])
        with filling_temporary(), path.open("wb") as out:
            out.writelines(self.blocks())
        return str(path)

    def new_draft(self) -> Self:
        """A free name in which to prepare this folder's content. The underscore hides it from readers."""
        parent, _, name = self.text.rpartition("/")
        return self.at(f"{parent}/_{name[:200]}.{os.urandom(4).hex()}.new")

    @contextmanager
    def drafting(self, draft: Self) -> Iterator[None]:
        """Remove the draft if the block fails."""
        try:
            yield
        except BaseException:
            with suppress(MrsocialError, OSError):
                draft.remove()
            raise


class RemoteLocation(Location):
    """Storage that several machines use at once."""

    @abstractmethod
    def files(self) -> list[StoredFile]:
        """The files that match, and all those in folders that match, hidden ones included."""

    @abstractmethod
    def create(self, content: bytes) -> bool:
        """Make the file unless it exists. Of several who try at once, one gets True."""

    def sizes(self) -> dict[str, int]:
        folder = path_in(self.text)
        return {path_in(uri).removeprefix(folder).lstrip("/"): size for uri, size in self.files()}

    def read_each(
        self, files: Sequence[StoredFile], read: Callable[[StoredFile, BinaryIO], Found]
    ) -> list[Found]:
        """What `read` returns for each file. It runs on several threads, and may stop after a file's head."""
        from concurrent.futures import ThreadPoolExecutor

        def read_batch(batch: Sequence[StoredFile]) -> dict[StoredFile, Found]:
            if len(batch) > 1:
                return {file: read(file, stream) for file, stream in self._open_together(batch)}
            with self.at(batch[0].uri).open() as stream:
                return {batch[0]: read(batch[0], stream)}

        pool = ThreadPoolExecutor(_READERS)
        try:
            found = dict(
                each for batch in pool.map(read_batch, self._batches(files)) for each in batch.items()
            )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return [found[file] for file in files]

    def _batches(self, files: Sequence[StoredFile]) -> list[Sequence[StoredFile]]:
        return [[file] for file in files]

    def _open_together(self, batch: Sequence[StoredFile]) -> Iterator[tuple[StoredFile, BinaryIO]]:
        raise NotImplementedError


def path_in(uri: str) -> str:
    """A URI without its scheme and host, which Hadoop may spell otherwise than the user did."""
    return os.path.normpath("/" + uri.partition("://")[2].partition("/")[2])
