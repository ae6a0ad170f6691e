"""A folder that receives a result as part files and _SUCCESS. A failed run leaves earlier results whole.

One rule holds for every runner: a folder that holds a result is replaced only with --overwrite, and a folder
that holds anything else is never written.
"""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from mrsocial import notes, signals
from mrsocial.atomic import draft_inside, draft_name, move_up
from mrsocial.errors import MrsocialError, UsageError, describe
from mrsocial.formats.overlap import refuse_overlap
from mrsocial.formats.sources import expand, is_remote
from mrsocial.jobs.storage import storage_for
from mrsocial.options.running import AnalysisOptions

FIRST_PART = "part-00000"
_SUCCESS = "_SUCCESS"
_OURS = re.compile(r"\.?(part-([mr]-)?\d{5}[^/]*|_SUCCESS(\.crc)?)")


def destination_for(given: str, runner: Any, overwrite: bool) -> "Destination":
    """For a job's --output-dir. `runner` is any runner of the job's kind."""
    if runner.alias in ("inline", "local") and not is_remote(given):
        return LocalDestination(given, overwrite)
    return RemoteDestination(given, runner, overwrite)


class Destination:
    uri: str
    draft: str  # where the result is written, inside the block of `drafted`
    _overwrite: bool

    def check(self, inputs: Sequence[str], options: AnalysisOptions) -> None:
        """Raise if the folder may not receive the result of these inputs."""
        names = self._names()
        written = [f"{self.uri}/{name}" for name in (FIRST_PART, *filter(_OURS.fullmatch, names))]
        refuse_overlap(inputs, options, self.uri, written)
        self._require_replaceable(names)

    def drafted(self) -> Any:
        """A context manager. If its block ends without an error, the draft replaces any earlier result."""
        raise NotImplementedError

    def _names(self) -> list[str]:
        """The files below the folder, or just "" if it is a file itself."""
        raise NotImplementedError

    def _require_replaceable(self, names: list[str]) -> None:
        if strangers := [name for name in names if not _OURS.fullmatch(name)]:
            what = f"holds {strangers[0]}, which is no part of a result" if strangers[0] else "is a file"
            raise MrsocialError(f"{self.uri} {what}; choose another folder for the output")
        if names and not self._overwrite:
            raise MrsocialError(f"{self.uri} already holds files; --overwrite replaces them")

    @contextmanager
    def _keeping_draft(self) -> Iterator[None]:
        try:
            yield
        except (MrsocialError, OSError) as error:
            raise MrsocialError(f"{describe(error)}; the new results are in {self.draft}") from None


class LocalDestination(Destination):
    """The folder itself stays, since it may be a mount point or have permissions of its own.

    So do the user's hidden files in it, which no reader takes for results.
    """

    def __init__(self, given: str, overwrite: bool) -> None:
        self.uri, self._overwrite = os.path.realpath(given.removeprefix("file://")), overwrite
        self.draft = draft_name(self.uri)

    @contextmanager
    def drafted(self) -> Iterator[str]:
        with draft_inside(self.draft):
            yield self.draft
        with signals.held(), self._keeping_draft():
            earlier, new = self._names(), os.listdir(self.draft)
            self._require_replaceable(earlier)  # asked again, since the run may have taken hours
            with suppress(FileNotFoundError):
                os.unlink(os.path.join(self.uri, _SUCCESS))
            move_up(self.draft)
            for name in set(earlier) - {*new, _SUCCESS}:
                os.unlink(os.path.join(self.uri, name))
            open(os.path.join(self.uri, _SUCCESS), "wb").close()

    def _names(self) -> list[str]:
        if not os.path.isdir(self.uri):
            return [""] * os.path.exists(self.uri)
        visible = (os.path.relpath(path, self.uri) for path in expand([self.uri]))
        return sorted({*visible, *filter(_OURS.fullmatch, os.listdir(self.uri))})


class RemoteDestination(Destination):
    """The job writes beside the folder, and the two are then swapped."""

    def __init__(self, given: str, runner: Any, overwrite: bool) -> None:
        self.uri, self._overwrite = _absolute(given), overwrite
        if re.search(r"[][*?{}\\,#]", self.uri):
            raise UsageError(f"an output's name may hold none of []{{}}*?\\,# unlike {given}")
        if not re.fullmatch(r"[^/]*://[^/]*/(?!/).+", self.uri):
            raise UsageError(f"the output must be a folder inside {given}")
        self._storage = storage_for(self.uri, runner.fs)
        parent, _, name = self.uri.rpartition("/")
        # The underscore hides it from jobs that read the parent meanwhile.
        self.draft = f"{parent}/_{name[:200]}.{os.urandom(4).hex()}.new"

    @contextmanager
    def drafted(self) -> Iterator[str]:
        try:
            yield self.draft
        except BaseException:
            with suppress(MrsocialError, OSError):
                self._storage.remove(self.draft)
            raise
        with self._keeping_draft():
            self._swap(self.draft, self.draft.removesuffix(".new") + ".old")

    def _swap(self, draft: str, retired: str) -> None:
        storage, earlier = self._storage, self._names()
        self._require_replaceable(earlier)  # asked again, since the job may have taken hours
        if not earlier:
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
        # Printed at once, since a signal drops the notes.
        print(f"mrsocial: warning: what {self.uri} held before may now be in {retired}", file=sys.stderr)

    def _names(self) -> list[str]:
        depth = self.uri.count("/") + 1
        return ["/".join(file.uri.split("/")[depth:]) for file in self._storage.files(self.uri)]


def _absolute(given: str) -> str:
    """To Hadoop, a path without a scheme is on HDFS."""
    from mrjob.hadoop import fully_qualify_hdfs_path

    scheme, _, place = fully_qualify_hdfs_path(given).partition("://")
    host, _, path = place.partition("/")
    return f"{scheme}://{host}{os.path.normpath('/' + path.lstrip('/'))}"
