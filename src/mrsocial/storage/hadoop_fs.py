"""Run `hadoop fs`. Each call starts a JVM, which takes about a second."""

import io
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, BinaryIO, cast

from mrsocial.errors import MrsocialError
from mrsocial.formats.streams.text import stream_of
from mrsocial.storage.location import BLOCK_BYTES

_LOG_LINE = re.compile(r"\s|[\d/-]+ [\d:,]+ (INFO|WARN)|WARNING|SLF4J|log4j|Picked up ")


def literal(uri: str) -> str:
    """The glob with which Hadoop matches this one name. In a list of inputs no escape saves a comma."""
    return re.sub(r"([][*?{}\\])", r"\\\1", uri).replace(",", "?")


class HadoopShell:
    def __init__(self, hadoop: Sequence[str]) -> None:
        if not shutil.which(hadoop[0]):
            raise MrsocialError(
                f"the command {hadoop[0]!r} was not found; put it on PATH, or set HADOOP_HOME or --hadoop-bin"
            )
        self._hadoop = list(hadoop)

    def run(self, *arguments: str, may_be_missing: bool = False, feed: Iterable[bytes] = ()) -> None:
        with self.output_of(*arguments, may_be_missing=may_be_missing, feed=feed) as stream:
            stream.read()

    @contextmanager
    def output_of(
        self, *arguments: str, may_be_missing: bool = False, feed: Iterable[bytes] = ()
    ) -> Iterator[BinaryIO]:
        command = [*self._hadoop, "fs", *arguments]
        with (
            tempfile.TemporaryFile() as errors,
            subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
            ) as shell,
        ):

            def checked_blocks() -> Iterator[bytes]:
                """If the command failed, the end is an error: a cut-off file must not look complete."""
                yield from iter(partial(cast(Any, shell.stdout).read, BLOCK_BYTES), b"")
                if shell.wait():
                    errors.seek(0)
                    cause = _complaint(errors.read().decode(errors="replace"))
                    if not (may_be_missing and cause.endswith("No such file or directory")):
                        raise MrsocialError(f"`hadoop fs {arguments[0]}` failed on {arguments[-1]}: {cause}")

            try:
                # A command that stops reading has failed, and its output will say why.
                with suppress(BrokenPipeError), io.BufferedWriter(cast(Any, shell.stdin)) as given:
                    given.writelines(feed)
                yield stream_of(checked_blocks())
            finally:
                shell.kill()


def _complaint(errors: str) -> str:
    lines = [line for line in errors.splitlines() if line and not _LOG_LINE.match(line)]
    return re.sub(r"^-?[a-z]+: ", "", lines[0]) if lines else "it gave no reason"
