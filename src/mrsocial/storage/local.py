"""This machine's files."""

import hashlib
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Self

from mrsocial.errors import InputError
from mrsocial.formats.streams.sources import NO_MATCH, expand
from mrsocial.runtime import signals
from mrsocial.runtime.disks import filling
from mrsocial.storage.atomic import replacing
from mrsocial.storage.location import RESULT_FILE, SUCCESS, Fingerprinted, Location

_DRAFT = "_draft."


class LocalLocation(Location):
    @property
    def path(self) -> Path:
        return Path(self.text)

    def names(self) -> list[str]:
        return os.listdir(self.path) if self.path.exists() else []

    def sizes(self) -> dict[str, int]:
        if self.path.exists() and not self.path.is_dir():
            return {"": self.path.stat().st_size}
        files = (path for path in self.path.rglob("*") if path.is_file())
        return {str(path.relative_to(self.path)): path.stat().st_size for path in files}

    def matches(self, inputs: Sequence[str]) -> list[list[Fingerprinted]]:
        return [[*map(fingerprinted, _files_if_any(given))] for given in inputs]

    def open(self) -> BinaryIO:
        return self.path.open("rb")

    def write(self, blocks: Iterable[bytes]) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self.path) as out:
            out.writelines(blocks)

    def remove(self) -> None:
        if self.path.is_dir() and not self.path.is_symlink():
            shutil.rmtree(self.path)
        else:
            self.path.unlink(missing_ok=True)

    def move_to(self, target: Self) -> None:
        self.path.rename(target.path)

    def on_this_machine(self, scratch: Path) -> str:
        return self.text


class PinnedFolder(LocalLocation):
    """A folder of the user's, whose content moves while it stays: it may be a mount point, or have
    permissions of its own. Its hidden files stay too, since no reader takes them for results.
    """

    def sizes(self) -> dict[str, int]:
        if not self.path.is_dir():
            return super().sizes()
        visible = (os.path.relpath(path, self.path) for path in expand([self.text]))
        names = sorted({*visible, *filter(RESULT_FILE.fullmatch, self.names())})
        return {name: (self.path / name).lstat().st_size for name in names}

    def remove_empty(self) -> None:
        pass

    def remove(self) -> None:
        for name in self.sizes():
            (self.path / name).unlink()
        if self.path.name.startswith(_DRAFT):
            shutil.rmtree(self.path, ignore_errors=True)

    def move_to(self, target: Self) -> None:
        target.path.mkdir(exist_ok=True)
        if is_complete := (self.path / SUCCESS).exists():
            (self.path / SUCCESS).unlink()
        for name in self.sizes():
            os.replace(self.path / name, target.path / name)
        if is_complete:
            (target.path / SUCCESS).touch()
        if self.path.name.startswith(_DRAFT):
            self.remove()

    def new_draft(self) -> Self:
        return self / f"{_DRAFT}{os.urandom(4).hex()}.new"

    @contextmanager
    def drafting(self, draft: Self) -> Iterator[None]:
        """Make the draft, and this folder if need be. After an error, neither is left behind."""
        is_new = not self.path.exists()
        try:
            with filling(self.text):
                os.makedirs(draft.text)
                yield
        except BaseException as error:
            with signals.held(), suppress(OSError):
                shutil.rmtree(draft.path)
                if is_new:
                    self.path.rmdir()
            if isinstance(error, OSError) and error.filename == draft.text:
                error.filename = self.text
            raise


def _files_if_any(given: str) -> list[str]:
    try:
        return expand([given])
    except InputError as error:
        if error.cause != NO_MATCH:
            raise
        return []


def fingerprinted(path: str) -> Fingerprinted:
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("not a regular file, so it could not be read a second time", path)
    with open(path, "rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
        return Fingerprinted(path, stream.tell(), f"sha256:{digest}")
