"""A job's output folder. The job writes beside it, so that a failed run leaves earlier results whole."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mrsocial import notes
from mrsocial.errors import MrsocialError, UsageError, describe
from mrsocial.jobs.storage import storage_for

_OURS = re.compile(r"\.?(part-[^/]*|_SUCCESS(\.crc)?)")


class Destination:
    def __init__(self, given: str, runner: Any, overwrite: bool) -> None:
        """`runner` is any runner of the job's kind. Raises at once if the folder may not be written."""
        self.uri, self._overwrite = _absolute(given, runner.alias), overwrite
        if "://" in self.uri and re.search(r"[][*?{}\\,#]", self.uri):
            raise UsageError(f"an output's name may hold none of []{{}}*?\\,# unlike {given}")
        if not re.fullmatch(r"([^/]*://[^/]*)?/(?!/).+", self.uri):
            raise UsageError(f"the output must be a folder inside {given}")
        self._storage = storage_for(self.uri, runner.fs)
        self._holds_results()

    @contextmanager
    def drafted(self) -> Iterator[str]:
        """A folder for the job to make, which takes this one's place if the block ends without an error."""
        parent, _, name = self.uri.rpartition("/")
        # The underscore hides it from jobs that read the parent meanwhile.
        stem = f"{parent}/_{name[:200]}.{os.urandom(4).hex()}"
        try:
            yield f"{stem}.new"
        except BaseException:
            with suppress(MrsocialError, OSError):
                self._storage.remove(f"{stem}.new")
            raise
        try:
            self._swap(f"{stem}.new", f"{stem}.old")
        except (MrsocialError, OSError) as error:
            raise MrsocialError(f"{describe(error)}; the new results are in {stem}.new") from None

    def _swap(self, draft: str, retired: str) -> None:
        storage = self._storage
        if not self._holds_results():  # asked again, since the job may have taken hours
            storage.remove_if_empty(self.uri)
            storage.move(draft, self.uri)
            return
        try:
            storage.move(self.uri, retired)
            storage.move(draft, self.uri)
        except BaseException:
            self._restore(retired)
            raise
        try:
            storage.remove(retired)
        except (MrsocialError, OSError) as error:
            notes.warn(f"the earlier output is still in {retired}: {describe(error)}")

    def _restore(self, retired: str) -> None:
        """Undo a swap that was cut short. Where that is not safe, say where the earlier output is."""
        with suppress(MrsocialError, OSError):
            if not self._storage.files(retired):
                return
            if not self._storage.files(self.uri):
                self._storage.move(retired, self.uri)
                return
        # Printed at once, since Ctrl-C drops the notes.
        print(f"mrsocial: warning: what {self.uri} held before may now be in {retired}", file=sys.stderr)

    def _holds_results(self) -> bool:
        depth = self.uri.count("/") + 1
        names = ["/".join(file.uri.split("/")[depth:]) for file in self._storage.files(self.uri)]
        if strangers := [name for name in names if not _OURS.fullmatch(name)]:
            what = f"holds {strangers[0]}, which is no part of a result" if strangers[0] else "is a file"
            raise MrsocialError(f"{self.uri} {what}; choose another folder for the output")
        if names and not self._overwrite:
            raise MrsocialError(f"{self.uri} already holds files; --overwrite replaces them")
        return bool(names)


def _absolute(given: str, runner: str) -> str:
    if runner == "hadoop":
        from mrjob.hadoop import fully_qualify_hdfs_path

        given = fully_qualify_hdfs_path(given)
    elif "://" not in given or given.startswith("file://"):
        return os.path.realpath(given.removeprefix("file://"))
    scheme, _, place = given.partition("://")
    host, _, path = place.partition("/")
    return f"{scheme}://{host}{os.path.normpath('/' + path.lstrip('/'))}"
