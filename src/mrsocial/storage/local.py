"""This machine's files."""

import hashlib
import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

from mrsocial.atomic import replacing
from mrsocial.errors import InputError
from mrsocial.formats.sources import expand
from mrsocial.pipelines.storage.location import BLOCK_BYTES, Fingerprinted, Location


class LocalLocation(Location):
    @property
    def path(self) -> Path:
        return Path(self.text)

    def names(self) -> list[str]:
        return os.listdir(self.path) if self.path.exists() else []

    def sizes(self) -> dict[str, int]:
        files = (path for path in self.path.rglob("*") if path.is_file())
        return {str(path.relative_to(self.path)): path.stat().st_size for path in files}

    def matches(self) -> list[Fingerprinted]:
        try:
            paths = expand([self.text])
        except InputError:  # nothing matched
            return []
        return [fingerprinted(path) for path in paths]

    def blocks(self) -> Iterator[bytes]:
        with self.path.open("rb") as stream:
            yield from iter(lambda: stream.read(BLOCK_BYTES), b"")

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


def fingerprinted(path: str) -> Fingerprinted:
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("not a regular file, so it could not be read a second time", path)
    with open(path, "rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
        return Fingerprinted(path, stream.tell(), f"sha256:{digest}")
