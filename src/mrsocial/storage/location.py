"""What every kind of storage offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Self

from mrsocial.disks import filling_temporary

SUCCESS = "_SUCCESS"  # in a folder that is whole
BLOCK_BYTES = 1 << 20


class Fingerprinted(NamedTuple):
    path: str
    size: int
    fingerprint: str  # a kind, a colon, and a value that changes with the content


class Location(ABC):
    """A file or a folder, which need not exist."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text

    def __truediv__(self, name: str) -> Self:
        return type(self)(f"{self.text.removesuffix('/')}/{name}")

    @abstractmethod
    def names(self) -> list[str]:
        """The files and folders directly in this folder."""

    @abstractmethod
    def sizes(self) -> dict[str, int]:
        """Every file below this folder, by its path from here."""

    @abstractmethod
    def matches(self) -> list[Fingerprinted]:
        """The files that this names as an input: a file, a folder or a glob, without hidden files."""

    @abstractmethod
    def blocks(self) -> Iterator[bytes]:
        """The file's content. Raises FileNotFoundError if there is none."""

    @abstractmethod
    def write(self, blocks: Iterable[bytes]) -> None:
        """Make or replace the file. A part of it is never seen under its name."""

    @abstractmethod
    def remove(self) -> None:
        """Remove the file or the whole folder, if it exists."""

    @abstractmethod
    def move_to(self, target: Self) -> None:
        """Rename this folder to one that does not exist. Neither ever has SUCCESS unless it is whole."""

    def read(self) -> bytes | None:
        try:
            return b"".join(self.blocks())
        except FileNotFoundError:
            return None

    def on_this_machine(self, scratch: Path) -> str:
        """A path from which the file can be read. It may be a copy in a new folder under `scratch`."""
        from tempfile import mkdtemp

        copy = Path(mkdtemp(dir=scratch), self.text.rpartition("/")[2])
        with filling_temporary(), copy.open("wb") as out:
            out.writelines(self.blocks())
        return str(copy)


class SharedLocation(Location):
    """Storage that several machines use at once."""

    @abstractmethod
    def create(self, content: bytes) -> bool:
        """Make the file unless it exists. Of several who try at once, one gets True."""
