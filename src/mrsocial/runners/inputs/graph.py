"""Ready the user's files for a job. Each file's form is detected here, once, and told to the tasks."""

import glob
import os
import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from mrsocial.formats import text
from mrsocial.formats.reading import convert, detect
from mrsocial.formats.sources import expand, is_remote, open_source, shown_name
from mrsocial.jobs import remote
from mrsocial.jobs.briefing import InputFile, file_key
from mrsocial.jobs.storage import StoredFile, storage_for
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import MOST_PARTITIONS

# About two million friendships, which leaves the clique job's largest task well under 1 GiB.
_BYTES_PER_PARTITION = 32 << 20
_EXPANSION = 4  # of a compressed edge list


class Inputs(NamedTuple):
    paths: list[str]  # what the job reads
    files: dict[str, InputFile]  # see `Briefing.files`
    size: int  # in bytes, once decompressed; an estimate


def default_partitions(size: int) -> int:
    return min(max(2, -(-size // _BYTES_PER_PARTITION)), MOST_PARTITIONS)


def text_size(path: str, size: int) -> int:
    return size * _EXPANSION if path.endswith((".gz", ".bz2")) else size


def prepare_graph(
    given: Sequence[str], reading: ReadOptions, folder: Path, stdin: BinaryIO, filesystem: Callable[[], Any]
) -> Inputs:
    """Local files are staged in `folder`; remote ones stay where they are."""
    uris = [path for path in given if is_remote(path)]
    paths, in_place, fetched = remote.survey(uris, reading, folder, filesystem()) if uris else ([], [], [])
    files = {file_key(file.uri): InputFile(file.uri, form.to_json()) for file, form in in_place}
    size = sum(text_size(*file) for file, _ in in_place)
    local = expand([path.removeprefix("file://") for path in given if not is_remote(path)])
    named = [*fetched, *((shown_name(path), path) for path in local)]
    for number, (name, path) in enumerate(named or ([] if paths else [(os.devnull, os.devnull)])):
        staged, file = _stage(path, name, number, reading, folder, stdin)
        paths.append(str(staged))
        files[staged.name] = file
        size += staged.stat().st_size
    return Inputs(paths, files, size)


def as_given(given: Sequence[str], folder: Path, stdin: BinaryIO, runner: Any) -> Inputs:
    """For a subclass's first step, which gets the files from mrjob as they are, under their own names."""
    uris = [path for path in given if is_remote(path)]
    local = expand([path.removeprefix("file://") for path in given if not is_remote(path)])
    local = [
        os.path.abspath(_rereadable(path, folder / f"{number:05}.copy", stdin))
        for number, path in enumerate(local or ([] if uris else [os.devnull]))
    ]
    sized = [file for uri in uris for file in remote.list_files(uri, storage_for(uri, runner.fs))]
    sized += [StoredFile(path, os.path.getsize(path)) for path in local]
    if runner.alias in ("inline", "local"):  # which take a path as a glob
        local = list(map(glob.escape, local))
    return Inputs([*uris, *local], {}, sum(text_size(*file) for file in sized))


def _rereadable(path: str, copy: Path, stdin: BinaryIO) -> str:
    """The path itself, or that of a copy if it can be read only once."""
    if path != "-" and os.path.isfile(path):
        return path
    with copy.open("wb") as out, open_source(path) as stream:
        shutil.copyfileobj(stdin if path == "-" else stream, out)
    return str(copy)


def _stage(
    path: str, name: str, number: int, reading: ReadOptions, folder: Path, stdin: BinaryIO
) -> tuple[Path, InputFile]:
    """Give a file a plain name: runners take paths as globs, skip some, and judge compression by suffix."""
    staged = folder / f"{number:05}-{re.sub('[^A-Za-z0-9]', '-', os.path.basename(name))[:40]}"
    path = _rereadable(path, staged.with_suffix(".copy"), stdin)
    with open_source(path) as stream:
        form = detect(stream, name, reading)
    if form.splittable and not form.compression:
        staged.symlink_to(os.path.abspath(path))
    else:
        with open_source(path) as stream, staged.open("wb") as out:
            if form.splittable:  # mrjob would drop all but the first member, and miss a truncation.
                out.writelines(text.decompressed(text.chunks_of(stream), name)[1])
                form = replace(form, compression=None)
            else:
                form = convert(stream, name, reading, out)
    return staged, InputFile(name, form.to_json())
