"""What every kind of storage offers."""

import copy
import os
import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, ClassVar, NamedTuple, Self, TypeVar

from mrsocial.errors import InputError, MrsocialError
from mrsocial.formats.streams.globs import Glob, as_written, globs_of
from mrsocial.formats.streams.sources import Source
from mrsocial.runtime.disks import filling_temporary
from mrsocial.storage.copies import copy_name

SUCCESS = "_SUCCESS"  # marks a folder as complete
FIRST_PART = "part-00000"
RESULT_FILE = re.compile(r"\.?(part-([mr]-)?\d{5}[^/]*|_SUCCESS(\.crc)?)")
BLOCK_BYTES = 1 << 20
_UNUSUAL = re.compile(r"[{[\\]|(^|/)\.{0,2}/")  # what `as_written` reads differently

Found = TypeVar("Found")
Place = TypeVar("Place", bound="Location")


class StoredFile(NamedTuple):
    uri: str
    size: int
    etag: str = ""  # where S3 has listed it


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

    @property
    def root(self) -> str:
        """The scheme and the host or bucket, or nothing for this machine."""
        return "/".join(self.text.split("/")[:3]) if "://" in self.text else ""

    @abstractmethod
    def names(self) -> list[str]:
        """The files and folders directly in this folder."""

    @abstractmethod
    def sizes(self) -> dict[str, int]:
        """Every file below this folder, by its path from here. If this is a file, its path is empty."""

    @abstractmethod
    def matches(self, inputs: Sequence[str]) -> list[list[Fingerprinted]]:
        """The files that each of these files, folders and globs names as an input. They have this `root`."""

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

    AT_ONCE: ClassVar[int]  # how many calls may run side by side

    @abstractmethod
    def _candidates(self, globs: Sequence[Glob]) -> Iterable[StoredFile]:
        """At least the files that these take, in few calls. Each URI starts with `root`."""

    @abstractmethod
    def create(self, content: bytes) -> bool:
        """Make the file unless it exists. Of several who try at once, one gets True."""

    def listed(self, inputs: Sequence[str]) -> list[list[StoredFile]]:
        """The files that each of these files, folders and globs names as an input. They have this `root`.

        A glob that finds nothing may be a name that happens to hold brackets or braces.
        """
        found = self._listed([globs_of(self._path(text)) for text in inputs])
        again = [at for at, text in enumerate(inputs) if not found[at] and _UNUSUAL.search(self._path(text))]
        second = self._listed([as_written(self._path(inputs[at])) for at in again])
        for at, files in zip(again, second, strict=True):
            found[at] = files
        return found

    def _listed(self, globs: list[list[Glob]]) -> list[list[StoredFile]]:
        files = {self._path(file.uri): file for file in self._candidates([*chain(*globs)])}
        paths = sorted(files)
        taken = (sorted({path for glob in some for path in glob.taken(paths)}) for some in globs)
        return [[files[path] for path in some] for some in taken]

    def _path(self, uri: str) -> str:
        return uri[len(self.root) + 1 :]

    def in_parallel(self, work: Callable[[Any], Found], items: Iterable[Any]) -> list[Found]:
        """A failure or a signal drops the work that has not started."""
        from concurrent.futures import ThreadPoolExecutor

        pool = ThreadPoolExecutor(self.AT_ONCE)
        try:
            return list(pool.map(work, items))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def read_each(
        self, files: Sequence[StoredFile], read: Callable[[StoredFile, BinaryIO], Found]
    ) -> list[Found]:
        """What `read` returns for each file. It runs on several threads, and may stop after a file's head."""

        def read_one(file: StoredFile) -> Found:
            with self.at(file.uri).open() as stream:
                return read(file, stream)

        return self.in_parallel(read_one, files)

    def fetch(self, files: Sequence[StoredFile], folder: Path) -> list[Source]:
        """Copies in `folder`, under the names of the remote files."""

        def copy(file: StoredFile, stream: BinaryIO) -> Source:
            with (folder / copy_name(file.uri)).open("wb") as out:
                shutil.copyfileobj(stream, out)
                if out.tell() != file.size:
                    raise InputError("this file has changed since it was listed", file.uri)
            return Source(file.uri, out.name, file.size)

        return self.read_each(files, copy)


def by_root(places: Iterable[Place]) -> list[list[Place]]:
    """Those of one storage can be listed and read together."""
    groups: dict[str, list[Place]] = {}
    for place in places:
        groups.setdefault(place.root, []).append(place)
    return list(groups.values())
