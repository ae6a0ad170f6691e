"""mrjob's Spark runner, made to keep one application for all steps, and to move blocks instead of records."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property
from itertools import chain, groupby
from operator import itemgetter
from tempfile import gettempdir
from typing import TYPE_CHECKING, Any, ClassVar

from mrjob.cat import decompress
from mrjob.spark.runner import SparkMRJobRunner
from mrjob.step import StepFailedException

from mrsocial.errors import MrsocialError, UsageError
from mrsocial.formats.streams.sources import is_remote
from mrsocial.runners.base import BaseRunner
from mrsocial.runners.local.start_task import loaded_modules
from mrsocial.runners.spark import is_local, sharing
from mrsocial.runners.spark.installation import make_pyspark_importable
from mrsocial.runners.spark.worker import Script
from mrsocial.runtime import progress
from mrsocial.storage import locate
from mrsocial.storage.hadoop_fs import HadoopShell
from mrsocial.storage.hdfs import HdfsLocation
from mrsocial.storage.location import SUCCESS, Location, RemoteLocation
from mrsocial.storage.s3 import S3Location

if TYPE_CHECKING:  # these need pyspark, which the options say where to find
    from mrsocial.runners.spark.output import Output
    from mrsocial.runners.spark.session import Session

log = logging.getLogger("mrjob.spark.runner")

_SIDES = ("mapper", "combiner", "reducer")


class SparkRunner(BaseRunner, SparkMRJobRunner):
    """The launcher is Spark's driver. A job that feeds another leaves its output in the executors' cache."""

    DEFAULTS: ClassVar = {"check_input_paths": False, "cleanup_on_failure": ["TMP"]}
    _STEP_TYPES: ClassVar = {"streaming"}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._in_use = ExitStack()
        if self._opts["setup"]:
            raise UsageError("-r spark runs no --setup commands; give --cmdenv, --py-files or --python-bin")
        if self._spark_deploy_mode() != "client":
            raise UsageError("the launcher is Spark's driver, so --spark-deploy-mode must be client")
        if self._step_output_dir:
            raise UsageError(
                "-r spark keeps each step's output in memory, so --step-output-dir does not apply"
            )
        if "spark.master" in self._opts["jobconf"] or any(
            word.startswith(("--master", "spark.master=")) for word in self._opts["spark_args"]
        ):
            raise UsageError("name Spark's master with --spark-master")
        for path in self._opts["py_files"]:
            self._working_dir_mgr.add("file", path)

    def _pick_spark_tmp_dir(self) -> str:
        """mrjob wants a folder that the executors share. Here it is only the launcher's own."""
        return os.path.join(self._opts["local_tmp_dir"] or gettempdir(), self._job_key)

    def locate(self, uri: str) -> RemoteLocation:
        if uri.startswith(("s3://", "s3a://")):
            return S3Location(uri, self.s3)
        return HdfsLocation(uri, HadoopShell(self.fs.hadoop.get_hadoop_bin()))

    def reads_uris_in_place(self) -> bool:
        """A local Spark would gain nothing by it, and may have no connector for them."""
        return not is_local(self._spark_master())

    def _anywhere(self, path: str) -> Location:
        return self.locate(path) if is_remote(path) else locate(path)

    @cached_property
    def session(self) -> "Session":
        variables = make_pyspark_importable(self._opts["spark_submit_bin"])
        from mrsocial.runners.spark.session import Request, Session

        python = self._opts["task_python_bin"] or self._opts["python_bin"]
        if python and len(python) > 1:
            raise UsageError("Spark takes a Python's path alone, without arguments")
        request = Request(
            self._spark_master(),
            self._opts["jobconf"],
            self._opts["spark_args"],
            variables,
            python[0] if python else None,
            self._bootstrap_mrjob(),
            self._opts["local_tmp_dir"],
            self.job.options.verbose,
        )
        self._in_use.enter_context(sharing.kept_running())
        with progress.activity("starting Spark"):
            session: Session = sharing.session(lambda: Session(request))
        self._in_use.callback(self._forget_output, session)
        return session

    # Running

    def _run(self) -> None:
        """mrjob would submit an application for each step, and pass it one record at a time."""
        session = self.session
        from mrsocial.runners.spark.failures import explained

        for number in range(self._num_steps()):
            log.info("Running step %d of %d...", number + 1, self._num_steps())
            try:
                with explained():
                    self._run_step(number)
            except MrsocialError as error:
                raise StepFailedException(str(error), number, self._num_steps()) from None
            session.free_unused()
        if self.job.task_config.finish:
            with explained():
                self._save(session.outputs.pop(self._output_name))

    def _run_step(self, number: int) -> None:
        from mrsocial.runners.spark import output, splits
        from mrsocial.runners.spark.stages import Step

        session, sides = self.session, getattr(self.job.steps()[number], "sides", None)
        source = session.outputs.get(self._output_name if number else self._input_paths[0])
        step = Step(
            self._script(number),
            session.reports,
            self.job.task_config.settings.partitions,
            source=source.stage if source else -1,
            mapping=next(session.stages),
            reducing=next(session.stages),
            read_input=None if source else splits.read,
            shuffles_records=bool(sides),
            writes_records=bool(sides and not sides.writes_results),
            sorts_values=bool(self._sort_values),
            may_refer=bool(sides and source and not sides.reads_input),
            is_self_contained=bool(source and source.is_due_for_checkpoint),
        )
        made, counters = output.run_step(
            session, step, source or splits.of_inputs(session, self._input_paths)
        )
        session.outputs[self._output_name] = made
        self._counters.append(counters)

    @property
    def _output_name(self) -> str:
        """By which the next job asks for this one's output."""
        return str(self._output_dir)

    def _script(self, number: int) -> Script:
        folder, step = self._working_dir_mgr, self._get_step(number)
        start = [folder.name("file", self._script_path)]
        jobconf = {name.replace(".", "_"): value for name, value in self._jobconf_for_step(number).items()}
        return Script(
            number,
            {side: [*start, *self._args_for_task(number, side)] for side in _SIDES if side in step},
            {name: str(value) for name, value in (jobconf | self._opts["cmdenv"]).items()},
            self._working_files,
            {
                name: folder.name("archive_file", path)
                for name, path in folder.name_to_path("archive").items()
            },
            [folder.name("file", path) for path in self._opts["py_files"]],
            [name for name in loaded_modules() if name != __name__],
        )

    @cached_property
    def _working_files(self) -> dict[str, bytes]:
        """Spark's own files last as long as the application, and the jobs of a loop reuse their names."""
        return {
            name: b"".join(self._anywhere(path).blocks())
            for kind in ("file", "archive_file")
            for name, path in self._working_dir_mgr.name_to_path(kind).items()
        }

    # Afterwards

    def _save(self, output: "Output") -> None:
        """A cluster writes to a URI itself. A local Spark may have no connector for it."""
        if is_remote(self._output_dir) and not self.session.is_local:
            output.save(self.session, self._output_dir)
            return
        self._get_local_tmp_dir()  # which holds the default output, and is cleaned up only if made so
        folder = self._anywhere(self._output_dir)
        parts = groupby(chain([(0, b"")], output.fetched(self.session)), itemgetter(0))
        for number, runs in parts:
            (folder / f"part-{number:05}").write(lines for _, lines in runs)
        if is_remote(self._output_dir):
            (folder / SUCCESS).write([])

    def cat_output(self) -> Iterator[bytes]:
        from mrsocial.runners.spark.failures import explained

        if held := self.session.outputs.get(self._output_name):
            with explained():
                yield from (lines for _, lines in held.fetched(self.session))
            return
        folder = self._anywhere(self._output_dir)
        for name in sorted(name for name in folder.names() if name.startswith("part-")):
            with (folder / name).open() as part:
                yield from decompress(part, name)

    def _forget_output(self, session: "Session") -> None:
        session.outputs.pop(self._output_name, None)
        session.free_unused()

    def cleanup(self, mode: Any = None) -> None:
        with self._in_use:
            super().cleanup(mode)
