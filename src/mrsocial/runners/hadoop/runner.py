"""mrjob's Hadoop runner, made to ship the package, explain failures and start few JVMs."""

import logging
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from mrjob.hadoop import HadoopJobRunner
from mrjob.logs.step import _interpret_hadoop_jar_command_stderr
from mrjob.parse import is_uri
from mrjob.step import StepFailedException

from mrsocial.errors import MrsocialError
from mrsocial.runners import boot, bundle
from mrsocial.runners.hadoop.client_log import ClientLog
from mrsocial.runners.hadoop.filesystem import ShellFilesystem
from mrsocial.runners.hadoop.rounds import RoundRunner
from mrsocial.runners.inputs.long_lists import LongLists
from mrsocial.runtime import diagnostics
from mrsocial.storage.hadoop_fs import HadoopShell, client_environment, literal
from mrsocial.storage.hdfs import HdfsLocation

log = logging.getLogger("mrjob.hadoop")

_TASK_SCRIPT = "mrsocial-task.sh"
_PYTHONS = ("python3", "python3.13", "python3.12", "python3.11")
_CHUNK_BYTES = 1 << 20
_KILL_SECONDS = 60  # after which the user is told how to kill the job


class HadoopRunner(RoundRunner, LongLists, HadoopJobRunner):
    """With mrjob's `bootstrap_mrjob` off it ships no package, and the nodes' Python must have it."""

    # The launcher has listed the inputs already.
    DEFAULTS: ClassVar = {"check_input_paths": False, "cleanup_on_failure": ["ALL"]}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._has_written, self._ships_package = False, self._bootstrap_mrjob()
        self._given_python = self._opts["task_python_bin"] or self._opts["python_bin"]
        # Our bundle holds mrjob too, and our script finds a Python or says why the node has none.
        self._opts.update(bootstrap_mrjob=False, task_python_bin=["/bin/sh", _TASK_SCRIPT])
        self.fs.hadoop = ShellFilesystem(self._opts["hadoop_bin"] or None)

    @cached_property
    def shell(self) -> HadoopShell:
        return HadoopShell(self.get_hadoop_bin())

    def locate(self, uri: str) -> HdfsLocation:
        return HdfsLocation(uri, self.shell)

    def run(self) -> None:
        _ = self.shell  # a missing `hadoop` command is the first thing to report
        if not self.get_hadoop_streaming_jar():
            raise MrsocialError("Hadoop's streaming jar was not found; name it with --hadoop-streaming-jar")
        super().run()

    # Shipping

    def _add_job_files_for_upload(self) -> None:
        """mrjob ships only the script, and has no hook for files that depend on the runner."""
        folder = Path(self._get_local_tmp_dir())
        (folder / _TASK_SCRIPT).write_text(self.task_script())
        self._working_dir_mgr.add("file", str(folder / _TASK_SCRIPT), _TASK_SCRIPT)
        self._working_dir_mgr.add("file", boot.__file__, "mrsocial-boot.py")
        if self._ships_package:
            (folder / "bundle.zip").write_bytes(bundle.archive())
            self._working_dir_mgr.add("archive", str(folder / "bundle.zip"), boot.BUNDLE)

    def task_script(self) -> str:
        """Without a `python_bin`, tasks take the first that works: the launcher's, then the usual names."""
        given = self._given_python
        pythons = [given] if given else [[python] for python in (sys.executable, *_PYTHONS)]
        attempts = "; ".join(f'attempt {shlex.join(python)} "$@"' for python in pythons)
        values = {"wanted": given[0] if given else "python3", "failures": self._failures}
        return "\n".join(
            [
                f"each_python() {{ {attempts}; }}",
                *(f"{name}={shlex.quote(value)}" for name, value in values.items()),
                Path(__file__).with_name("task.sh").read_text(),
            ]
        )

    def _dest_in_wd_mirror(self, path: str, name: str) -> str | None:
        """mrjob copies working files to HDFS one by one, though Hadoop's client can read this disk."""
        if is_uri(path):
            return None
        return f"{self._upload_mgr.prefix if self._needs_upload else self._outbox.as_uri() + '/'}wd/{name}"

    @property
    def _outbox(self) -> Path:
        """Links to the local files, laid out as under the upload folder on HDFS."""
        return Path(self._get_local_tmp_dir(), "outbox").absolute()

    @property
    def _needs_upload(self) -> bool:
        """Inputs do. Hadoop's client takes working files from this disk, if it can parse their paths."""
        return bool(self._upload_mgr.path_to_uri() or re.search(r"[^A-Za-z0-9/._+-]", str(self._outbox)))

    def _upload_local_files(self) -> None:
        """mrjob starts a JVM for each file. This uploads one folder of links."""
        inputs = {uri.rpartition("/")[2]: path for path, uri in self._upload_mgr.path_to_uri().items()}
        working = {
            f"wd/{name}": path
            for kind in ("file", "archive_file")
            for name, path in self._working_dir_mgr.name_to_path(kind).items()
            if not is_uri(path)
        }
        (self._outbox / "wd").mkdir(parents=True)
        for name, path in (inputs | working).items():
            (self._outbox / name).symlink_to(Path(path).resolve(strict=True))
        self._has_written = True
        if self._needs_upload:
            target = self._upload_mgr.prefix.rstrip("/")
            self.shell.run("-mkdir", "-p", target.rpartition("/")[0])
            self.shell.run("-put", self._outbox.as_uri(), target)

    # Running

    @property
    def _failures(self) -> str:
        """Tasks add their attempt's id to this name."""
        return f"{self._hadoop_tmp_dir}/failure"

    def _run_hadoop(
        self, hadoop_args: list[str], env: dict[str, str], record_callback: Callable[[Any], None]
    ) -> tuple[int, dict[str, Any]]:
        """mrjob leaves an interrupted job running, and waits out retries that cannot succeed."""
        client_log = ClientLog()
        env = client_environment(env)
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(hadoop_args, env=env, **pipes) as client:  # type: ignore[call-overload]
            try:
                step = _interpret_hadoop_jar_command_stderr(self._watched(client.stdout, client_log))
                client.wait()
            except BaseException:
                client.kill()
                self._kill_job(client_log.job)
                raise
        self._log_interpretations[-1]["step"] = step
        if client.returncode:
            if client_log.is_running:  # only the client has failed
                self._kill_job(client_log.job)
            raise self._failure(client_log)
        return 0, step

    def _watched(self, lines: Iterable[bytes], client_log: ClientLog) -> Iterator[str]:
        """Stop at a fault that a retry cannot mend."""
        for line in (raw.decode(errors="replace") for raw in lines):
            if news := client_log.read(line):
                log.info("  %s", news)
            if client_log.is_hopeless:
                raise self._failure(client_log)
            if client_log.job and self.on_submit:
                self.on_submit(client_log.job)
            yield line

    def _reported_cause(self, client_log: ClientLog) -> str | None:
        """What the failed task left on HDFS or, if its node has no `hadoop`, in a log on this machine."""
        pattern = f"{literal(self._failures)}-attempt{client_log.culprit}_*[0-9]"
        # If the reports cannot be read, the task's failure is still the one to tell of.
        with suppress(MrsocialError), self.shell.output_of("-cat", pattern) as reports:
            if lines := reports.read().decode(errors="replace").splitlines():
                return str(lines[-1])
        application = (client_log.job or "").replace("job", "application")
        for folder in filter(os.path.isdir, self._hadoop_log_dirs()):
            for path in sorted(Path(folder).glob(f"userlogs/{application}/*/stderr")):
                with suppress(OSError):
                    if found := re.search(
                        f"(?m)^{boot.FAILURE_PREFIX}(.*)", path.read_text(errors="replace")
                    ):
                        return found[1]
        return None

    def _failure(self, client_log: ClientLog) -> Exception:
        line = (client_log.culprit and self._reported_cause(client_log)) or client_log.cause()
        failure: Exception = StepFailedException(line, len(self._log_interpretations) - 1, self._num_steps())
        return failure

    def _kill_job(self, job: str | None) -> None:
        if job and not self.shell.kill_job(job, _KILL_SECONDS):
            diagnostics.warn_now(f"{job} may still be running; `mapred job -kill {job}` ends it")

    # Afterwards

    def cat_output(self) -> Iterator[bytes]:
        if not self._owns_output:  # the cluster may have compressed it
            yield from super().cat_output()
            return
        with self.shell.output_of("-cat", f"{self.get_output_dir()}/part-*") as parts:
            yield from iter(lambda: parts.read(_CHUNK_BYTES), b"")

    def _cleanup_hadoop_tmp(self) -> None:
        """mrjob starts a JVM even if nothing was written, and logs a failure as a traceback."""
        if self._has_written:
            self._has_written = False
            try:
                self.locate(self._hadoop_tmp_dir).remove()
            except MrsocialError as error:  # which must not hide the job's own
                diagnostics.warn(str(error))
