"""A folder that receives a result as part files and _SUCCESS. A failed run leaves earlier results whole.

One rule holds for every runner: a folder that holds a result is replaced only with --overwrite, and a folder
that holds anything else is never written.
"""

import os
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from mrsocial.analyses.settings import AnalysisOptions
from mrsocial.errors import MrsocialError, UsageError
from mrsocial.storage.local import PinnedFolder
from mrsocial.storage.location import FIRST_PART, RESULT_FILE, SUCCESS, Location
from mrsocial.storage.overlap import refuse_overlap
from mrsocial.storage.publish import publishing


class Destination:
    def __init__(self, folder: Location, overwrite: bool) -> None:
        self.folder, self.draft, self._overwrite = folder, folder.new_draft(), overwrite

    @classmethod
    def local(cls, given: str, overwrite: bool) -> Self:
        return cls(PinnedFolder(os.path.realpath(given.removeprefix("file://"))), overwrite)

    @classmethod
    def remote(cls, given: str, locate: Callable[[str], Location], overwrite: bool) -> Self:
        """To Hadoop, a path without a scheme is on HDFS."""
        from mrjob.hadoop import fully_qualify_hdfs_path

        scheme, _, place = fully_qualify_hdfs_path(given).partition("://")
        host, _, path = place.partition("/")
        uri = f"{scheme}://{host}{os.path.normpath('/' + path.lstrip('/'))}"
        if re.search(r"[][*?{}\\,#]", uri):
            raise UsageError(f"an output's name may hold none of []{{}}*?\\,# unlike {given}")
        if not re.fullmatch(r"[^/]*://[^/]*/(?!/).+", uri):
            raise UsageError(f"the output must be a folder inside {given}")
        return cls(locate(uri), overwrite)

    def check(self, inputs: Sequence[str], options: AnalysisOptions) -> None:
        """Raise if the folder may not receive the result of these inputs."""
        names = self.folder.sizes()
        written = [f"{self.folder}/{name}" for name in (FIRST_PART, *filter(RESULT_FILE.fullmatch, names))]
        refuse_overlap(inputs, options, self.folder.text, written)
        self._require_replaceable(names)

    @contextmanager
    def drafted(self) -> Iterator[None]:
        """The block writes parts into `draft`. The folder is checked again, since that may take hours."""
        with publishing(self.draft, self.folder, self._require_replaceable):
            yield
            if isinstance(self.draft, PinnedFolder):  # Hadoop writes its own
                (self.draft.path / SUCCESS).touch()

    def _require_replaceable(self, names: Collection[str]) -> None:
        if others := [name for name in names if not RESULT_FILE.fullmatch(name)]:
            what = f"holds {others[0]}, which is no part of a result" if others[0] else "is a file"
            raise MrsocialError(f"{self.folder} {what}; choose another folder for the output")
        if names and not self._overwrite:
            raise MrsocialError(f"{self.folder} already holds files; --overwrite replaces them")
