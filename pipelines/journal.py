"""Let a loop go on after its launcher was killed.

A loop is a function of its jobs' counters. So a launcher that is started again runs the loop from the start,
and the journal answers for each job that had finished. Only the last of those still has its output, which
is all that the next job reads. That job in turn skips the steps that had finished. See docs/loops.md.
"""

import hashlib
import json
import os
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mrsocial.analyses.settings import Settings
from mrsocial.errors import MrsocialError, describe
from mrsocial.formats.streams.sources import is_remote
from mrsocial.runners import bundle
from mrsocial.runners.tally import WRITTEN
from mrsocial.runtime import diagnostics, progress, signals
from mrsocial.storage.local import LocalLocation, fingerprinted
from mrsocial.storage.location import SUCCESS
from mrsocial.storage.locks import Busy, locked

VERSION = 1
_KEPT_SECONDS = 7 * 24 * 3600  # long enough to come back to after a holiday weekend


class Finished(NamedTuple):
    """A job, or its first steps."""

    key: str  # a digest of all that decides the job's output
    steps: int
    output: str
    counters: dict[str, int]


class Saved(NamedTuple):
    jobs: Sequence[Finished] = ()
    begun: Finished | None = None  # of the job after those
    running: str | None = None  # Hadoop's id for the step after that
    folders: Sequence[str] = ()  # that may exist, and are to be removed in the end


class Journal:
    """`name` is the same whenever a command is. Each `runner` is a `RoundRunner`."""

    def __init__(self, name: str, *, is_nested: bool) -> None:
        self.name, self._is_nested = name, is_nested
        self._lock = ExitStack()
        self._path: Path | None = None
        self._saved = Saved()
        self._inherited: Sequence[str] = ()  # earlier launchers' folders
        self._asked = 0  # how many jobs the loop has asked for
        self._runner: Any = None  # the latest
        self._holders: list[Any] = []  # the last two that ran in this process, whose files may be needed

    def run(self, runner: Any) -> None:
        """Run a job, or as much of it as an earlier launcher has left."""
        key = _key(runner)
        self._runner, self._asked = runner, self._asked + 1
        if self._asked == 1:
            self._open(key)
        jobs, begun = self._saved.jobs, self._saved.begun
        if self._asked <= len(jobs):
            if (finished := jobs[self._asked - 1]).key != key:
                self._saved = Saved()
                raise MrsocialError("the saved rounds do not fit this run; run it again to start afresh")
            runner.take_over(finished.output, finished.counters)
            return
        if begun := begun if begun and begun.key == key else None:
            runner.skip_steps(begun.steps, begun.output)
        self._holders = [*self._holders[-1:], runner]
        folders = [*self._inherited, *(folder for each in self._holders for folder in each.folders())]
        self._save(begun=begun, running=None, folders=folders)
        runner.on_submit = cache(lambda job: self._save(running=job))
        runner.on_step = lambda steps, output: self._save(
            begun=Finished(key, steps, output, {}), running=None
        )
        runner.run_to_end()
        if not runner.destination:  # a stored result ends the loop
            finished = Finished(key, len(runner.job.steps()), runner.get_output_dir(), runner.tally.counters)
            self._save(jobs=[*jobs, finished], begun=None, running=None)

    def close(self, *, failed: bool) -> None:
        """Call this before the runners clean up. Ctrl-C cancels a run; other signals only interrupt it."""
        is_interrupted = signals.received() not in (None, signal.SIGINT) or (
            failed and self._runner and self._runner.keeps_files_on_failure()
        )
        with signals.held(), self._lock:
            if is_interrupted and self._path and (self._saved.jobs or self._saved.begun):
                for runner in self._holders:
                    runner.keep_output()
            else:
                self._remove(self._path, self._inherited)

    def _open(self, first_key: str) -> None:
        try:
            folder = _folder()
            if not self._is_nested:  # or it might take the outer journal, whose lock is this process's
                self._remove_expired(folder)
            self._path = self._take(folder)
        except (OSError, RuntimeError) as error:  # the second, for a user without a home
            self._give_up(error)
            return
        if (earlier := _load(self._path)) is None:
            _say(f"{self._path} is damaged or of another version, so this run starts afresh")
            return
        self._saved, self._inherited = earlier, earlier.folders  # which a signal meanwhile must not lose
        if earlier.running:
            self._runner.abandon(earlier.running)
        self._saved = self._usable(earlier, first_key)

    def _usable(self, earlier: Saved, first_key: str) -> Saved:
        jobs, begun = earlier.jobs, earlier.begun
        if not (first := jobs[0] if jobs else begun):
            return Saved()
        if first.key != first_key:
            _say("the input or mrsocial has changed since an unfinished run, so this one starts afresh")
            return Saved()
        begun = begun if begun and self._is_whole(begun) else None
        if not (self._is_whole(jobs[-1]) if jobs else begun):
            _say("the state of an unfinished run is missing or damaged, so this one starts afresh")
            return Saved()
        steps = sum(each.steps for each in (*jobs, begun) if each)
        _say(f"resuming from the last finished round of an earlier run; steps done: {steps}")
        return Saved(jobs, begun)

    def _take(self, folder: Path) -> Path:
        """Lock a journal of this command that no launcher is using, or else a new one."""
        for path in sorted(folder.glob(f"{self.name}-*.json")):
            with suppress(Busy):
                self._lock.enter_context(locked(_lock_of(path)))
                return path
        path = folder / f"{self.name}-{os.urandom(4).hex()}.json"
        self._lock.enter_context(locked(_lock_of(path)))
        return path

    def _is_whole(self, job: Finished) -> bool:
        """Damage that keeps the size is for the next step's accounts to find."""
        sizes = self._runner.locate(job.output).sizes()
        written = sum(size for name, size in sizes.items() if name.startswith("part-"))
        return SUCCESS in sizes and written == job.counters.get(WRITTEN, written)

    def _save(self, **changes: Any) -> None:
        self._saved = saved = self._saved._replace(**changes)
        if not self._path:
            return
        jobs, begun = [job._asdict() for job in saved.jobs], saved.begun and saved.begun._asdict()
        content = saved._asdict() | {"jobs": jobs, "begun": begun}
        text = json.dumps({"version": VERSION, "checksum": digest(content), **content}, indent=1)
        try:
            LocalLocation(str(self._path)).write([text.encode()])
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: Exception) -> None:
        diagnostics.warn_now(
            f"this run keeps no journal, so a kill would lose it: {describe(error) or error}"
        )
        self._remove(self._path, ())
        self._path = None

    def _remove_expired(self, folder: Path) -> None:
        for path in folder.glob("*.json"):
            with suppress(Busy, FileNotFoundError):
                if time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                    with locked(_lock_of(path)):
                        self._remove(path, (_load(path) or Saved()).folders)

    def _remove(self, path: Path | None, folders: Sequence[str]) -> None:
        try:
            for folder in folders:
                (self._runner.locate(folder) if is_remote(folder) else LocalLocation(folder)).remove()
        except (MrsocialError, OSError) as error:  # which must not hide the run's own outcome
            diagnostics.warn_now(f"the files of an unfinished run could not be removed: {describe(error)}")
            return  # the journal stays, for a run that can reach the cluster
        if path:
            with suppress(OSError):
                path.unlink()


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def without_paths(settings: Settings) -> dict[str, Any]:
    """A file that an option names may be a temporary copy, so only its content counts."""
    options = replace(settings.options, **dict.fromkeys(settings.options.files(), "a file"))
    return replace(settings, options=options).to_json()


def _key(runner: Any) -> str:
    """The input is staged by now, so this covers standard input, and just the files that tasks read."""
    config, read = runner.job.task_config, list(runner.staging.read_from)
    local = [*(path for path in read if not is_remote(path)), *config.settings.options.files().values()]
    with progress.activity("fingerprinting the input"):
        contents = [fingerprinted(path).fingerprint for path in local]
        contents += runner.fingerprints([*filter(is_remote, read)])
    source = list(runner.staging.read_from.values()) or runner.job.options.args
    task_config = config._replace(settings=without_paths(config.settings), files=None)
    return digest([_code(), type(runner.job).__name__, task_config, source, contents])


@cache
def _code() -> str:
    files = sorted(bundle.files_of(bundle.OUR_PACKAGES).items())
    return digest([fingerprinted(str(path))[1:] for _, path in files if path.suffix in (".py", ".so")])


def _load(path: Path) -> Saved | None:
    """None if it cannot be trusted."""
    try:
        content = json.loads(path.read_bytes())
        if content.pop("version") != VERSION or content.pop("checksum") != digest(content):
            return None
        jobs, begun = [Finished(**job) for job in content["jobs"]], content["begun"]
        return Saved(**content | {"jobs": jobs, "begun": begun and Finished(**begun)})
    except FileNotFoundError:
        return Saved()
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def _folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state", "mrsocial", "loops")


def _lock_of(journal: Path) -> LocalLocation:
    return LocalLocation(str(journal.with_suffix(".lock")))


def _say(news: str) -> None:
    """At once, and apart from the summary, which stays that of an unbroken run."""
    print(f"mrsocial: {news}", file=sys.stderr)
