"""Find the files that a command's inputs name, and open them."""

import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from operator import attrgetter
from typing import BinaryIO, NamedTuple

from mrsocial.errors import InputError
from mrsocial.formats.streams.globs import alternatives, is_hidden

NO_MATCH = "no such file or folder"

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://")


class Source(NamedTuple):
    name: str  # in messages
    path: str
    size: int | None  # None unless it is a regular file


def source_at(path: str) -> Source:
    """A path that cannot be read is reported when it is opened."""
    try:
        status = None if path == "-" else os.stat(path)
    except OSError:
        status = None
    return Source(shown_name(path), path, status.st_size if status and stat.S_ISREG(status.st_mode) else None)


def expand(inputs: Sequence[str]) -> list[str]:
    """The files among these files, folders and globs. `-` stands for standard input, and stays."""
    return [path for given in inputs for path in _files(given)]


def _files(given: str) -> list[str]:
    if given == "-" or os.path.lexists(given):  # a link to nothing is reported when it is opened
        return _walk(given) if given != "-" and os.path.isdir(given) else [given]
    if _URI.match(given):
        raise InputError("only the cluster runners read a URI; use -r hadoop, emr or spark", given)
    if not (matches := _matches(given)):
        raise InputError(NO_MATCH, given)
    # Braces may name a folder and also something in it.
    return list(dict.fromkeys(path for match in matches if not is_hidden(match) for path in _files(match)))


def _matches(given: str) -> list[str]:
    from glob import glob

    return sorted({match for pattern in _patterns(given) for match in glob(pattern)})


def _patterns(given: str) -> list[str]:
    """A glob in Python's syntax. Braces offer a choice, unless the names on the disk hold them."""
    from glob import glob

    pattern = given.replace("[^", "[!")
    return [pattern] if "{" not in pattern or glob(pattern) else alternatives(pattern)


def _walk(folder: str) -> list[str]:
    return [path for path, is_folder in _below(folder) if not is_folder]


def _below(folder: str, above: tuple[str, ...] = ()) -> Iterator[tuple[str, bool]]:
    """Each path that is not hidden, in order and through links, and whether it is a folder."""
    if (real := os.path.realpath(folder)) in above:
        raise InputError("this link leads back to a folder that holds it", folder)
    yield folder, True
    for entry in sorted(os.scandir(folder), key=attrgetter("name")):
        if not is_hidden(entry.name):
            is_folder = os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()
            yield from _below(entry.path, (*above, real)) if is_folder else [(entry.path, False)]


def folders_read(given: str) -> Iterator[tuple[str, str]]:
    """Each folder where a new file could become part of an input, and the glob that it must match."""
    if given == "-":
        return
    matches = [given]
    if not os.path.exists(given):
        from glob import glob

        for pattern in _patterns(given):
            parts = os.path.join(os.curdir, pattern).rstrip("/").split("/")
            for depth in range(1, len(parts)):
                above, below = "/".join(parts[:depth]), "/".join(parts[depth:])
                yield from ((folder, below) for folder in glob(f"{above}/"))
        matches = [match for match in _matches(given) if not is_hidden(match)]
    for match in filter(os.path.isdir, matches):
        yield from ((path, "*") for path, is_folder in _below(match) if is_folder)


def is_input(path: str, glob: str) -> bool:
    """Whether a local file is matched by `glob` or lies in a folder that is, and is not hidden.

    >>> [is_input(path, "logs/0*") for path in ("logs/01", "logs/01/a", "logs/01/_SUCCESS", "logs/1/0")]
    [True, True, False, False]
    """
    from fnmatch import fnmatchcase

    return all(
        name == pattern or (name is not None and not is_hidden(name) and fnmatchcase(name, pattern or "*"))
        for name, pattern in zip_longest(path.split("/"), glob.rstrip("/").split("/"))
    )


def is_remote(path: str) -> bool:
    return "://" in path and not path.startswith("file://")


@contextmanager
def open_source(path: str) -> Iterator[BinaryIO]:
    """The raw bytes of a file, a named pipe or, for `-`, standard input."""
    if path == "-":
        yield sys.stdin.buffer
    else:
        with open(path, "rb") as stream:
            yield stream


def shown_name(path: str) -> str:
    """What messages call a source."""
    return "standard input" if path == "-" else path
