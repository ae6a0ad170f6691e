"""The one way in which a finished draft replaces a folder's content. A failure loses no earlier result."""

import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeVar

from mrsocial.errors import MrsocialError, describe
from mrsocial.runtime import diagnostics, signals
from mrsocial.storage.local import LocalLocation, PinnedFolder
from mrsocial.storage.location import SUCCESS, Location

Folder = TypeVar("Folder", bound=Location)
Check = Callable[[Collection[str]], object]  # raises if these files may not be replaced


def publish(draft: Folder, folder: Folder, backup: Folder, check: Check = len) -> None:
    """The earlier content waits in `backup` meanwhile. After a kill at any point, call this again."""
    earlier = folder.sizes()
    check(earlier)
    try:
        if not earlier:
            folder.remove_empty()
        elif SUCCESS not in earlier and SUCCESS in backup.sizes():  # left by an attempt that was killed
            folder.remove()
        else:
            backup.remove()
            folder.move_to(backup)
        draft.move_to(folder)
    except BaseException:
        _restore(folder, backup)
        raise
    try:
        if earlier:
            backup.remove()
    except (MrsocialError, OSError) as error:
        diagnostics.warn(f"the earlier output is still in {backup}: {describe(error)}")


def _restore(folder: Folder, backup: Folder) -> None:
    """Undo a swap that was cut short. Where that is not safe, say where the earlier output is."""
    with suppress(MrsocialError, OSError):
        if not (saved := backup.sizes()):
            return
        present = folder.sizes()
        if not present or (SUCCESS in saved and SUCCESS not in present):
            folder.remove()
            backup.move_to(folder)
            return
    diagnostics.warn_now(f"what {folder} held before may now be in {backup}")


@contextmanager
def publishing(draft: Folder, folder: Folder, check: Check = len) -> Iterator[None]:
    """Publish `folder.new_draft()` if the block, which fills it, ends without an error."""
    with folder.drafting(draft):
        yield
    try:
        # On a local disk the swap is quick, so a signal can wait for it.
        with signals.held() if isinstance(folder, LocalLocation) else nullcontext():
            publish(draft, folder, draft.at(draft.text.removesuffix(".new") + ".old"), check)
    except (MrsocialError, OSError) as error:
        raise MrsocialError(f"{describe(error)}; the new results are in {draft}") from None


@contextmanager
def new_folder(path: str) -> Iterator[str]:
    """Yields a draft for a local folder that is empty or not there yet."""

    def require_empty(names: Collection[str]) -> None:
        if names:
            raise MrsocialError(f"{path} already holds files; give a new or empty folder")

    require_empty(os.listdir(path) if os.path.exists(path) else ())
    folder = PinnedFolder(path)
    with publishing(draft := folder.new_draft(), folder, require_empty):
        yield draft.text
