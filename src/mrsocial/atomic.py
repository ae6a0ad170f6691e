"""Write a file so that it is either whole or as it was before."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from mrsocial.errors import MrsocialError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream that takes the place of `path` if the block ends without an error."""
    path = os.fspath(path)
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must stay what it is
        with open(path, "wb") as stream:
            yield stream
        return
    folder, name = os.path.split(os.path.realpath(path))
    # The leading dot hides it from runs that read this folder meanwhile.
    draft = os.path.join(folder, f".{name[:200]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, os.path.join(folder, name))
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.filename == draft:
            error.filename = path
        raise


@contextmanager
def new_folder(path: str) -> Iterator[str]:
    """A folder that is empty or not there yet, and whose files appear if the block ends without an error."""
    import tempfile

    os.makedirs(path, exist_ok=True)
    if os.listdir(path):
        raise MrsocialError(f"{path} already holds files; give a new or empty folder")
    with tempfile.TemporaryDirectory(".part", ".", path) as draft:
        yield draft
        for name in os.listdir(draft):
            os.replace(os.path.join(draft, name), os.path.join(path, name))
