"""Write a file so that it is either whole or as it was before."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from mrsocial import signals
from mrsocial.disks import filling
from mrsocial.errors import MrsocialError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream that takes the place of `path` if the block ends without an error."""
    path = os.fspath(path)
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must stay what it is
        with filling(path), open(path, "wb") as stream:
            yield stream
        return
    folder, name = os.path.split(os.path.realpath(path))
    # The leading dot hides it from runs that read this folder meanwhile.
    draft = os.path.join(folder, f".{name[:200]}.{os.urandom(4).hex()}.part")
    try:
        with filling(folder), open(draft, "xb") as stream:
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


def draft_name(folder: str) -> str:
    """A free name in `folder`. The underscore hides it from runs that read the folder meanwhile."""
    return os.path.join(folder, f"_draft.{os.urandom(4).hex()}")


@contextmanager
def draft_inside(draft: str) -> Iterator[str]:
    """Make the folder `draft`, and its parent if need be. After an error, neither is left behind."""
    folder = os.path.dirname(draft)
    is_new = not os.path.exists(folder)
    try:
        with filling(folder):
            os.makedirs(draft)
            yield draft
    except BaseException as error:
        import shutil

        with signals.held(), suppress(OSError):
            shutil.rmtree(draft)
            if is_new:
                os.rmdir(folder)
        if isinstance(error, OSError) and error.filename == draft:
            error.filename = folder
        raise


def move_up(draft: str) -> None:
    """Put a draft's files into the folder that holds it."""
    with signals.held():
        for name in os.listdir(draft):
            os.replace(os.path.join(draft, name), os.path.join(os.path.dirname(draft), name))
        os.rmdir(draft)


@contextmanager
def new_folder(path: str) -> Iterator[str]:
    """A folder that is empty or not there yet, and whose files appear if the block ends without an error."""
    if os.path.exists(path) and os.listdir(path):
        raise MrsocialError(f"{path} already holds files; give a new or empty folder")
    with draft_inside(draft_name(path)) as draft:
        yield draft
    move_up(draft)
