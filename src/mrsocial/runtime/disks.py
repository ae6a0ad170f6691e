"""Say which folder is full. A failed write does not know its file, so each writer names its own folder."""

import io
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO, Any

from mrsocial.errors import NO_ROOM, DiskFull

MOVE_TMPDIR = "set TMPDIR to a folder with more room"


@contextmanager
def filling(folder: str, remedy: str = "") -> Iterator[None]:
    """Blame `folder` if the block runs out of room, unless a block inside it has blamed another."""
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM or isinstance(error, DiskFull):
            raise
        path = error.filename2 or error.filename  # known where a file or folder could not be made
        if isinstance(path, str) and not os.path.abspath(path).startswith(os.path.abspath(folder) + os.sep):
            folder, remedy = os.path.dirname(os.path.abspath(path)), ""
        raise DiskFull(error.errno, folder, remedy) from None


def filling_temporary() -> AbstractContextManager[None]:
    import tempfile  # slow to import, and most runs never spill

    return filling(tempfile.gettempdir(), MOVE_TMPDIR)


def filling_stream(stream: IO[bytes]) -> AbstractContextManager[None]:
    """For standard output, which the shell may have sent to a file."""
    path = "standard output"
    with suppress(OSError, ValueError):
        path = os.readlink(f"/proc/self/fd/{stream.fileno()}")
    return filling(os.path.dirname(path) if os.path.isfile(path) else path)


def temporary_file() -> IO[bytes]:
    """A file in $TMPDIR that is gone when closed, however the process ends."""
    import tempfile

    with filling_temporary(), tempfile.TemporaryFile(prefix="mrsocial-") as file:
        return io.BufferedRandom(_TemporaryFile(os.dup(file.fileno()), "r+"))


class _TemporaryFile(io.FileIO):
    def write(self, content: Any) -> int:
        with filling_temporary():
            return super().write(content)
