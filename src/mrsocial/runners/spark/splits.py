"""What a job's first mappers read: runs of a local file, or the lines that Spark reads from a URI."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import unquote

from mrjob.cat import decompress, is_compressed
from pyspark import SparkFiles

from mrsocial.formats.streams.sources import is_remote
from mrsocial.runners.local.splitting import runs
from mrsocial.runners.spark.stages import Splits

if TYPE_CHECKING:  # a worker imports this module too
    from mrsocial.runners.spark.session import Session

_LONGEST_RUN_BYTES = 64 << 20
_CHUNK_BYTES = 1 << 20
_LINES_PER_CHUNK = 1 << 14


class FileRun(NamedTuple):
    name: str  # the launcher's path, by which the mapper knows the file
    path: str  # that, or its name among the `SparkFiles`
    start: int
    end: int

    def chunks(self) -> Iterator[bytes]:
        with open(SparkFiles.get(self.path), "rb") as file:  # which leaves an absolute path as it is
            if is_compressed(self.name):
                yield from decompress(file, self.name)
                return
            file.seek(self.start)
            while chunk := file.read(min(_CHUNK_BYTES, self.end - file.tell())):
                yield chunk


def of_inputs(session: "Session", paths: Sequence[str]) -> Any:
    """An RDD of splits, each as the variables that tell its mapper where it is and the chunks of its text."""
    local, uris = [path for path in paths if not is_remote(path)], [*filter(is_remote, paths)]
    size = sum(map(os.path.getsize, local)) // session.context.defaultParallelism + 1
    file_runs = [run for path in local for run in _runs(session, path, min(size, _LONGEST_RUN_BYTES))]
    rdd = session.context.parallelize(file_runs, len(file_runs) or 1)
    return session.context.union([rdd, _rows(session, uris)]) if uris else rdd


def _runs(session: "Session", path: str, size: int) -> Iterator[FileRun]:
    seen_as = os.path.abspath(path) if session.is_local else session.ship(path)
    for _, start, end in runs(path, os.path.getsize(path) if is_compressed(path) else size):
        yield FileRun(path, seen_as, start, end)


def _rows(session: "Session", uris: Sequence[str]) -> Any:
    """An RDD's own readers would replace whatever is not UTF-8, and do not say where a line is from."""
    from pyspark.sql import SparkSession

    lines = SparkSession(session.context).read.text(uris, recursiveFileLookup=True)
    return lines.selectExpr("_metadata.file_path", "_metadata.file_block_start", "binary(value)").rdd


def read(items: Iterable[Any]) -> Splits:
    """A task's items are `FileRun`s, or rows."""
    for place, rows in groupby(items, lambda item: item if isinstance(item, FileRun) else item[:2]):
        if isinstance(place, FileRun):
            yield _variables(place.name, place.start, place.end - place.start), place.chunks()
        else:
            yield _variables(unquote(place[0]), place[1], 0), _joined(map(itemgetter(2), rows))


def _joined(lines: Iterator[bytes]) -> Iterator[bytes]:
    while some := [*islice(lines, _LINES_PER_CHUNK)]:
        yield b"\n".join([*some, b""])


def _variables(file: str, start: int, length: int) -> dict[str, str]:
    named = {"file": file, "start": start, "length": length}
    return {f"mapreduce_map_input_{name}": str(value) for name, value in named.items()}
