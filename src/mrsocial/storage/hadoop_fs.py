"""Run `hadoop fs`. Each call starts a JVM, which takes about a second."""

import io
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, cast

from mrsocial.errors import MrsocialError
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

            def check() -> None:
                if shell.wait():
                    errors.seek(0)
                    cause = _complaint(errors.read().decode(errors="replace"))
                    if not (may_be_missing and cause.endswith("No such file or directory")):
                        raise MrsocialError(f"`hadoop fs {arguments[0]}` failed on {arguments[-1]}: {cause}")

            try:
                # A command that stops reading has failed, and `check` will say why.
                with suppress(BrokenPipeError), io.BufferedWriter(cast(Any, shell.stdin)) as given:
                    given.writelines(feed)
                yield cast(BinaryIO, io.BufferedReader(_Checked(shell.stdout, check), BLOCK_BYTES))
            finally:
                shell.kill()


class _Checked(io.RawIOBase):
    """A command's output, whose end is an error if the command failed: a cut-off file must not look whole."""

    def __init__(self, pipe: Any, check: Callable[[], None]) -> None:
        self._pipe, self._check = pipe, check

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count: int = self._pipe.readinto(buffer)
        if not count:
            self._check()
        return count


def _complaint(errors: str) -> str:
    lines = [line for line in errors.splitlines() if line and not _LOG_LINE.match(line)]
    return re.sub(r"^-?[a-z]+: ", "", lines[0]) if lines else "it gave no reason"
