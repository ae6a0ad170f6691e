"""Keep a job within what EMR accepts, however many inputs it has."""

import os
import shlex
from typing import Any

from mrjob.emr import EMRJobRunner

from mrsocial.errors import UsageError
from mrsocial.runners.emr.cluster import COMMAND_RUNNER
from mrsocial.runners.inputs.long_lists import LongLists
from mrsocial.storage.local import LocalLocation

_MOST_STEPS, _MOST_CHARACTERS = 256, 10_240

_IN_NEW_FOLDER = """cd "$(mktemp -d)" && trap 'rm -r "$PWD"' EXIT"""


class StepLimits(LongLists, EMRJobRunner):
    def _prepare_for_launch(self) -> None:
        """mrjob would start the cluster before EMR refuses the steps."""
        if (count := self._num_steps()) > _MOST_STEPS:
            raise UsageError(
                f"this job has {count} steps, and EMR takes at most {_MOST_STEPS}; "
                "run it with -r hadoop on the cluster's primary node"
            )
        super()._prepare_for_launch()

    def _build_step(self, step_num: int) -> dict[str, Any]:
        """mrjob does not know the limit, and EMR's refusal does not say what to change."""
        step: dict[str, Any] = super()._build_step(step_num)
        size = sum(map(len, [step["HadoopJarStep"]["Jar"], *step["HadoopJarStep"].get("Args", ())]))
        if size > _MOST_CHARACTERS:
            raise UsageError(
                f"step {step_num + 1} has {size:,} characters of arguments, and EMR takes at most "
                f"{_MOST_CHARACTERS:,}; give fewer or shorter -D, --cmdenv and --files options"
            )
        return step

    def _conf_argument(self, path: str) -> str:
        return os.path.basename(self._upload_mgr.uri(path))

    def _streaming_step_hadoop_jar_step(self, step_num: int) -> dict[str, Any]:
        """mrjob puts no file on the primary node, the only place from which Hadoop reads a `-conf`."""
        step: dict[str, Any] = super()._streaming_step_hadoop_jar_step(step_num)
        if step_num or not self.input_list:
            return step
        fetched, jar, command = [self._upload_mgr.uri(self.input_list)], step["Jar"], step["Args"]
        if jar != COMMAND_RUNNER:  # the user's own streaming jar
            fetched += [jar] * ("://" in jar)
            command = ["hadoop", "jar", os.path.basename(jar) if "://" in jar else jar, *command]
        script = f'{_IN_NEW_FOLDER} && hadoop fs -get {shlex.join(fetched)} . && "$@"'
        return {"Jar": COMMAND_RUNNER, "Args": ["bash", "-c", script, "bash", *command]}

    def _upload_local_files(self) -> None:
        """mrjob makes new clients for each file, and uploads one at a time."""
        if not (self.staging and self.input_list):
            super()._upload_local_files()
            return
        self._upload_mgr.add(self.input_list)
        self._copy_files_to_wd_mirror()
        self.fs.mkdir(self._upload_mgr.prefix)  # which makes the bucket
        folder, uris = self.locate(self._upload_mgr.prefix), self._upload_mgr.path_to_uri()
        folder.in_parallel(lambda path: folder.at(uris[path]).write(LocalLocation(path).blocks()), uris)
