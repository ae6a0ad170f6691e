"""Run `hadoop fs`. Each call starts a JVM, which takes about a second."""

import io
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, BinaryIO, cast

from mrsocial.errors import MrsocialError
from mrsocial.formats.streams.text import stream_of
from mrsocial.storage.location import BLOCK_BYTES

_TIME = r"([\d/:,.TZ-]+ ){0,2}(\[[^]]*\] |main )?"
# What the JVM, the logging libraries and Hadoop's scripts may say whether or not a command succeeds.
STRAY_LINE = re.compile(
    rf"{_TIME}(\[?(WARN|WARNING|Warning|DEBUG|TRACE)\b|ERROR StatusLogger)|(NOTE: )?Picked up |SLF4J|log4j:"
    r"|DEPRECATED|ERROR: ld\.so|.*\b(VM warning:|warning: setlocale)|(\[[^]]*\])*\[warning *\]"
)
_DETAIL = re.compile(rf"\s|{_TIME}INFO\b")
_MISSING = "No such file or directory"
_CONSOLE = "INFO,console"
_COMMAND_BYTES = 100_000  # of paths, which keeps a command line far below the system's limit


def client_environment(inherited: Mapping[str, str] = os.environ) -> dict[str, str]:
    """An environment in which `hadoop` logs to standard error, where the launcher follows it.

    A step on EMR names a log file in the JVM's options, and Hadoop then ignores HADOOP_ROOT_LOGGER.
    """
    option = f"-Dhadoop.root.logger={_CONSOLE}"
    environment = {
        name: re.sub(r"-Dhadoop\.root\.logger=[^\s'\"]*", option, value)
        if name.endswith(("_OPTS", "_OPTIONS"))
        else value
        for name, value in inherited.items()
    }
    if inherited.get("LC_ALL") in ("C", "POSIX"):  # where Java lists every other character as a ?
        environment["LC_ALL"] = "C.UTF-8"
    # This also wins over a HADOOP_ROOT_LOGGER or HADOOP_OPTS that hadoop-env.sh sets later.
    options = f"{environment.get('HADOOP_CLIENT_OPTS', '')} {option}".lstrip()
    return environment | {"HADOOP_CLIENT_OPTS": options, "HADOOP_ROOT_LOGGER": _CONSOLE}


def literal(uri: str) -> str:
    """The glob with which Hadoop matches this one name."""
    return re.sub(r"([][*?{}\\])", r"\\\1", uri)


def per_command(arguments: Iterable[str]) -> list[list[str]]:
    commands: list[list[str]] = []
    room = 0
    for argument in arguments:
        if (room := room - (size := len(os.fsencode(argument)) + 1)) < 0:
            commands.append([])
            room = _COMMAND_BYTES - size
        commands[-1].append(argument)
    return commands


class HadoopShell:
    def __init__(self, hadoop: Sequence[str]) -> None:
        if not shutil.which(hadoop[0]):
            raise MrsocialError(
                f"the command {hadoop[0]!r} was not found; put it on PATH, or set HADOOP_HOME or --hadoop-bin"
            )
        self.hadoop = list(hadoop)

    def run(self, *arguments: str, may_be_missing: bool = False, feed: Iterable[bytes] = ()) -> None:
        with self.output_of(*arguments, may_be_missing=may_be_missing, feed=feed) as stream:
            stream.read()

    def kill_job(self, job: str, seconds: float) -> bool:
        """Whether the job is known to have ended within that time."""
        command = [*self.hadoop, "job", "-kill", job]
        # In a session of its own, a second Ctrl-C leaves it to finish.
        apart: dict[str, Any] = {
            "stdin": subprocess.DEVNULL,
            "capture_output": True,
            "start_new_session": True,
        }
        with suppress(subprocess.TimeoutExpired):
            done = subprocess.run(command, env=client_environment(), timeout=seconds, **apart)
            return done.returncode == 0 or b"Could not find job" in done.stdout + done.stderr
        return False

    @contextmanager
    def output_of(
        self, *arguments: str, may_be_missing: bool = False, feed: Iterable[bytes] = ()
    ) -> Iterator[BinaryIO]:
        command = [*self.hadoop, "fs", *arguments]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with (
            tempfile.TemporaryFile() as errors,
            subprocess.Popen(command, 0, stderr=errors, env=client_environment(), **pipes) as shell,
        ):

            def checked_blocks() -> Iterator[bytes]:
                """If the command failed, the end is an error: a cut-off file must not look complete."""
                yield from iter(partial(cast(Any, shell.stdout).read, BLOCK_BYTES), b"")
                if shell.wait():
                    errors.seek(0)
                    cause = _cause(arguments[0], shell.returncode, errors.read().decode(errors="replace"))
                    if not (may_be_missing and cause.endswith(_MISSING)):
                        raise MrsocialError(f"`hadoop fs {arguments[0]}` failed on {arguments[-1]}: {cause}")

            try:
                # A command that stops reading has failed, and its output will say why.
                with suppress(BrokenPipeError), io.BufferedWriter(cast(Any, shell.stdin)) as given:
                    given.writelines(feed)
                yield stream_of(checked_blocks())
            finally:
                shell.kill()


def _cause(command: str, status: int, errors: str) -> str:
    """Why a command failed. It is a missing path only if nothing else went wrong.

    The shell starts each complaint with the command's name, and ends with status 1 if it got through its
    arguments. Other lines count only when it did not.
    """
    lines, name = errors.splitlines(), re.escape(command.lstrip("-"))
    complaints = [found[1] for line in lines if (found := re.match(f"-?{name}: (.+)", line))]
    if faults := [complaint for complaint in complaints if not complaint.endswith(_MISSING)]:
        return faults[0]
    if crashes := [line for line in lines if line.startswith('Exception in thread "main"')]:
        return crashes[0]
    if complaints and status == 1:
        return complaints[0]
    others = [line for line in lines if line and not (STRAY_LINE.match(line) or _DETAIL.match(line))]
    reason = min(others, key=lambda line: not re.match("(?i)error", line), default="it gave no reason")
    return f"{reason} (status {status})"
