"""Refuse an output that would replace an input, or that the next run would read as one."""

import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import IO, Any

from mrsocial.analyses.settings import AnalysisOptions
from mrsocial.errors import InputError, UsageError
from mrsocial.formats.streams.globs import globs_of
from mrsocial.formats.streams.sources import expand, folders_read, is_input, is_remote


def refuse_overlap(
    inputs: Sequence[str], options: AnalysisOptions, output: str, written: Sequence[str]
) -> None:
    """`written` are the paths or URIs of the files that writing to `output` makes, replaces or removes."""
    if replaced := {_identity(path) for path in _local(written)} - {None}:
        for name, identity in _input_files(inputs, options):
            if identity in replaced:
                raise UsageError(f"the output {output} would replace {name}; choose another output")
    if given := input_taking_in([*filter(options.reads, written)], inputs):
        raise UsageError(
            f"the output {output} would be read as part of the input {given}; choose another output"
        )


def input_taking_in(files: Sequence[str], inputs: Sequence[str]) -> str | None:
    """The first input that would take in any of these paths or URIs, if they existed."""
    uris, real = [_parts(uri) for uri in files if is_remote(uri)], {*map(os.path.realpath, _local(files))}
    for given in inputs:
        if _takes_uri(given, uris) if is_remote(given) else _takes_in(given, real):
            return given
    return None


def _takes_in(given: str, real: set[str]) -> bool:
    for folder, pattern in folders_read(given.removeprefix("file://")) if real else ():
        inside = os.path.join(os.path.realpath(folder), "")
        if any(path.startswith(inside) and is_input(path.removeprefix(inside), pattern) for path in real):
            return True
    return False


def refuse_appending(inputs: Sequence[str], options: AnalysisOptions, stream: IO[Any]) -> None:
    """For standard output. After `>` the shell has emptied the file already, so only `>>` can do harm."""
    identity = _identity(stream)
    if identity and os.fstat(stream.fileno()).st_size:
        for name, other in _input_files(inputs, options):
            if other == identity:
                raise UsageError(f"standard output would be added to {name}; choose another output")


def _local(paths: Sequence[str]) -> list[str]:
    return [path.removeprefix("file://") for path in paths if not is_remote(path)]


def _identity(file: str | IO[Any]) -> tuple[int, int] | None:
    """What all the names of one regular file have in common."""
    with suppress(OSError, ValueError):
        status = os.stat(file if isinstance(file, str) else file.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _input_files(
    inputs: Sequence[str], options: AnalysisOptions
) -> Iterator[tuple[str, tuple[int, int] | None]]:
    for given in _local([*inputs, *options.files().values()]):
        if given == "-":
            yield "the file on standard input", _identity(sys.stdin)
            continue
        with suppress(InputError):  # the reader reports what is missing
            for path in expand([given]):
                if path == given or options.reads(path):
                    yield f"the input {path}", _identity(path)


def _takes_uri(given: str, uris: list[tuple[str, str, str]]) -> bool:
    """HDFS without a host may be any."""
    scheme, host, pattern = _parts(given)
    paths = [path for kind, at, path in uris if kind == scheme and (at == host or not (at and host))]
    return bool(paths) and any(any(map(glob.takes, paths)) for glob in globs_of(pattern))


def _parts(uri: str) -> tuple[str, str, str]:
    """s3a:// is s3://."""
    scheme, _, place = uri.partition("://")
    host, _, path = place.partition("/")
    return re.sub("^s3[an]$", "s3", scheme), host.partition(":")[0], os.path.normpath(f"/{path}").lstrip("/")
