"""Stage a job's inputs. Each file's form is detected here, once, and the tasks are told it.

Tasks read remote files where they lie, unless Hadoop would misread them there. Every other file is linked
or rewritten into a local folder, from which the runner uploads it.
"""

import glob
import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from mrsocial.analyses.settings import MOST_PARTITIONS
from mrsocial.errors import InputError
from mrsocial.formats.form import Form
from mrsocial.formats.streams import text
from mrsocial.formats.streams.sources import Source, expand, is_hidden, is_remote, open_source, shown_name
from mrsocial.runners.task_config import InputFile, file_key
from mrsocial.runtime import progress
from mrsocial.storage.location import RemoteLocation, StoredFile

# About two million friendships, which leaves the clique job's largest task well under 1 GiB.
BYTES_PER_PARTITION = 32 << 20
_EXPANSION = 4  # of a compressed edge list
# Hadoop judges a file's compression by its name alone.
_CODEC_SUFFIX = re.compile(r"\.(gz|bz2|deflate|lz4|lzo|snappy|zst)$")


class Staging:
    """`format` is a `GraphFiles` or a `ContestTables`."""

    def __init__(
        self, folder: Path, format: Any, stdin: BinaryIO, locate: Callable[[str], RemoteLocation]
    ) -> None:
        self.folder, self.format, self.stdin, self.locate = folder, format, stdin, locate
        self.paths: list[str] = []  # what the job is given
        self.files: dict[str, InputFile] = {}  # see `TaskConfig.files`
        self.read_from: dict[str, InputFile] = {}  # the same, by path or URI
        self.size = 0  # in bytes, once decompressed; an estimate

    def add_local(self, name: str, path: str) -> None:
        staged = self._new_path(name)
        path = _rereadable(path, staged.with_suffix(".copy"), self.stdin)
        with open(path, "rb") as stream:
            form, task_form = self.format.detect(stream, name)
        if task_form is not None and not form.compression:
            staged.symlink_to(os.path.abspath(path))
        else:
            with open(path, "rb") as stream, staged.open("wb") as out:
                if task_form is None:
                    task_form = self.format.convert(stream, name, out)
                else:  # mrjob would drop all but the first member, and miss a truncation
                    out.writelines(text.decompressed(text.chunks_of(stream), name)[1])
        self._add(staged, InputFile(name, task_form))

    def add_written(self, name: str, write: Callable[[BinaryIO], str]) -> None:
        """`write` fills a new file, and returns the text for its mappers."""
        staged = self._new_path(name)
        with staged.open("wb") as out:
            task_form = write(out)
        self._add(staged, InputFile(name, task_form))

    def _new_path(self, name: str) -> Path:
        """A staged file has a plain name: runners take paths as globs, skip some, and judge by suffix."""
        plain = re.sub("[^A-Za-z0-9]", "-", os.path.basename(name))[:40]
        return self.folder / f"{len(self.files):05}-{plain}"

    def _add(self, staged: Path, file: InputFile) -> None:
        self.paths.append(str(staged))
        self.files[staged.name] = self.read_from[str(staged)] = file
        self.size += staged.stat().st_size

    def add_remote(self, place: RemoteLocation, files: list[StoredFile]) -> list[str]:
        """Returns the URIs that tasks will read in place, which the caller adds to `paths`."""
        with progress.activity(f"looking at {place}"):
            found = place.read_each(files, lambda file, stream: self.format.detect(stream, file.uri))
        in_place, others = [], []
        for file, (form, task_form) in zip(files, found, strict=True):
            if (
                task_form is not None
                and _hadoop_reads(file.uri, form)
                and file_key(file.uri) not in self.files
            ):
                in_place.append(file.uri)
                self.files[file_key(file.uri)] = self.read_from[file.uri] = InputFile(file.uri, task_form)
                self.size += text_size(*file)
            else:
                others.append(file)
        with progress.activity("fetching the files that Hadoop cannot split"):
            copies = self.fetch(place, others)
        for uri, copy, _ in copies:
            self.add_local(uri, copy)
        return in_place

    def fetch(self, place: RemoteLocation, files: list[StoredFile]) -> list[Source]:
        """Local copies, under the names of the remote files."""

        def copy(file: StoredFile, stream: BinaryIO) -> Source:
            with (self.folder / f"fetched-{os.urandom(8).hex()}").open("wb") as out:
                shutil.copyfileobj(stream, out)
                return Source(file.uri, out.name, out.tell())

        return place.read_each(files, copy)

    def add_as_given(self, given: Sequence[str], *, as_globs: bool) -> None:
        """For a subclass's first step, which gets the files from mrjob as they are, under their own names."""
        for uri in filter(is_remote, given):
            self.size += sum(text_size(*file) for file in list_files(self.locate(uri)))
            self.paths.append(uri)
        for _, path in local_files(given, self.folder, self.stdin):
            self.size += text_size(path, os.path.getsize(path))
            self.paths.append(glob.escape(path) if as_globs else path)


def local_files(given: Sequence[str], folder: Path, stdin: BinaryIO) -> Iterator[tuple[str, str]]:
    """The name of each local input, and a path that can be read twice. Without any input, an empty file."""
    paths = expand([path.removeprefix("file://") for path in given if not is_remote(path)])
    for number, path in enumerate(paths or ([] if any(map(is_remote, given)) else [os.devnull])):
        yield shown_name(path), os.path.abspath(_rereadable(path, folder / f"{number:05}.copy", stdin))


def list_files(place: RemoteLocation) -> list[StoredFile]:
    """The files that a URI or glob names, in folders too, without the hidden ones."""
    if not (files := place.files()):
        raise InputError("no such file, or nothing in the folder", place.text)
    # As on a local disk, what a folder holds or a wildcard finds may be hidden, but not what is named.
    named = place.text.rstrip("/").split("/")
    first = len(named) - bool(re.search(r"[*?[{]", named[-1]))
    return sorted({file for file in files if not any(map(is_hidden, file.uri.split("/")[first:]))})


def default_partitions(size: int) -> int:
    return min(max(2, -(-size // BYTES_PER_PARTITION)), MOST_PARTITIONS)


def text_size(path: str, size: int) -> int:
    return size * _EXPANSION if path.endswith((".gz", ".bz2")) else size


def _hadoop_reads(uri: str, form: Form) -> bool:
    suffix = _CODEC_SUFFIX.search(uri)
    return form.compression == (suffix and suffix[1]) and not is_hidden(uri) and "," not in uri


def _rereadable(path: str, copy: Path, stdin: BinaryIO) -> str:
    """The path itself, or that of a copy if it can be read only once."""
    if path != "-" and os.path.isfile(path):
        return path
    with copy.open("wb") as out, open_source(path) as stream:
        shutil.copyfileobj(stdin if path == "-" else stream, out)
    return str(copy)
