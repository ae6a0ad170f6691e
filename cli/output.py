"""Send results to standard output or to a file."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from mrsocial import notes
from mrsocial.atomic import replacing
from mrsocial.cli.display import stop_progress

if TYPE_CHECKING:
    from mrsocial.options.running import AnalysisOptions


def refuse_input(path: str | None, inputs: Sequence[str], options: "AnalysisOptions") -> None:
    """Raise if the file that `write` would write is among the inputs, or would be at the next run."""
    from mrsocial.formats.overlap import refuse_appending, refuse_overlap

    if path is None or path == "-":
        refuse_appending(inputs, options, sys.stdout)
    else:
        refuse_overlap(inputs, options, path, [path])


def write(blocks: Iterable[bytes], path: str | None) -> None:
    """`blocks` should be lazy, so that a path that cannot be written fails before the work."""
    if path not in (None, "-"):
        with replacing(str(path)) as out:
            out.writelines(_counted(blocks))
        return
    out = sys.stdout.buffer
    try:
        for block in _counted(blocks):
            if out.isatty():
                stop_progress()
            _write_all(block)
        out.flush()
    except BrokenPipeError:
        # The reader has all it wants, as with `| head`. Later flushes must find somewhere to go.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), out.fileno())
        raise QuietEnd from None


class QuietEnd(click.ClickException):
    exit_code = 0

    def __init__(self) -> None:
        super().__init__("")

    def show(self, file: object = None) -> None:
        pass


def _write_all(block: bytes) -> None:
    """With PYTHONUNBUFFERED the stream is raw, and may take only a part."""
    left = memoryview(block)
    while left:
        left = left[sys.stdout.buffer.write(left) or 0 :]


def _counted(blocks: Iterable[bytes]) -> Iterator[bytes]:
    from mrsocial.kernels import lines

    written = 0
    for block in blocks:
        written += lines.count(block)
        yield block
    notes.tally("lines written", written)
