"""Find the files that a command's inputs name, and open them."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

from mrsocial.errors import InputError

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://")


def expand(inputs: Sequence[str]) -> list[str]:
    """The files among these files, folders and globs. `-` stands for standard input, and stays."""
    return [path for given in inputs for path in _files(given)]


def _files(given: str) -> list[str]:
    if given == "-" or os.path.exists(given):
        return _walk(given) if given != "-" and os.path.isdir(given) else [given]
    if _URI.match(given):
        raise InputError("only the cluster runners read a URI; use -r hadoop or -r emr", given)
    from glob import glob

    matches = sorted(glob(given))
    if not matches:
        raise InputError("no such file or folder", given)
    return [path for match in matches if not _is_hidden(match) for path in _files(match)]


def _walk(folder: str) -> list[str]:
    paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder)) if not _is_hidden(name)]
    return [found for path in paths for found in (_walk(path) if os.path.isdir(path) else [path])]


def _is_hidden(path: str) -> bool:
    """Hadoop skips these, which is what lets `_SUCCESS` lie beside the part files."""
    return os.path.basename(path).startswith(("_", "."))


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
