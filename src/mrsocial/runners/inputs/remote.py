"""Inputs on HDFS or S3. Tasks read them where they lie, unless Hadoop would misread them there."""

import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from mrsocial import progress
from mrsocial.errors import InputError
from mrsocial.formats.form import Form
from mrsocial.formats.reading import detect
from mrsocial.jobs.briefing import file_key
from mrsocial.jobs.storage import Storage, StoredFile, literal, storage_for
from mrsocial.options.reading import ReadOptions

# Hadoop judges a file's compression by its name alone.
_CODEC_SUFFIX = re.compile(r"\.(gz|bz2|deflate|lz4|lzo|snappy|zst)$")

# Named one by one, inputs cannot change under a job. But an EMR step has only 10,240 characters in all.
_LONGEST_LIST = 4000


class Survey(NamedTuple):
    globs: list[str]  # what the job reads in place
    in_place: list[tuple[StoredFile, Form]]
    fetched: list[tuple[str, str]]  # the URI and the local copy of each file that must be staged


def list_files(glob: str, storage: Storage) -> list[StoredFile]:
    """The files that a URI or glob names, in folders too, without the hidden ones."""
    if not (files := storage.files(glob)):
        raise InputError("no such file, or nothing in the folder", glob)
    return sorted({file for file in files if not _is_hidden(file.uri, glob)})


def survey(globs: Sequence[str], reading: ReadOptions, folder: Path, filesystem: Any) -> Survey:
    """Detect each file's form, and copy into `folder` those that cannot be split as they are."""
    found, keys = Survey([], [], []), set()
    for glob in globs:
        storage = storage_for(glob, filesystem)
        with progress.activity(f"looking at {glob}"):
            files = list_files(glob, storage)
            forms = storage.read_each(files, lambda file, stream: detect(stream, file.uri, reading))
        usable, others = [], []
        for file, form in zip(files, forms, strict=True):
            if is_usable(file, form) and file_key(file.uri) not in keys:
                keys.add(file_key(file.uri))
                usable.append(file)
                found.in_place.append((file, form))
            else:
                others.append(file)
        names = [literal(file.uri) for file in usable]
        is_long = sum(map(len, names)) > _LONGEST_LIST // len(globs)
        found.globs.extend([glob] if is_long and not others and not _is_hidden_name(glob) else names)
        found.fetched.extend(fetch(others, storage, folder, len(found.fetched)))
    return found


def is_usable(file: StoredFile, form: Form) -> bool:
    suffix = _CODEC_SUFFIX.search(file.uri)
    return (
        form.splittable
        and form.compression == (suffix and suffix[1])
        and not _is_hidden_name(file.uri)
        and "," not in file.uri
    )


def fetch(files: list[StoredFile], storage: Storage, folder: Path, first: int) -> list[tuple[str, str]]:
    copies = {file.uri: str(folder / f"fetched-{number}") for number, file in enumerate(files, first)}

    def copy(file: StoredFile, stream: BinaryIO) -> None:
        with open(copies[file.uri], "wb") as out:
            shutil.copyfileobj(stream, out)

    with progress.activity("fetching the files that Hadoop cannot split"):
        storage.read_each(files, copy)
    return list(copies.items())


def _is_hidden(uri: str, glob: str) -> bool:
    """As on a local disk: what a folder holds or a wildcard finds may be hidden, but not what is named."""
    named = glob.rstrip("/").split("/")
    is_wild = re.search(r"[*?[{]", named[-1]) is not None
    return any(map(_is_hidden_name, uri.split("/")[len(named) - is_wild :]))


def _is_hidden_name(uri: str) -> bool:
    return os.path.basename(uri.rstrip("/")).startswith(("_", "."))
