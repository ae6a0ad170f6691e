"""What a config becomes on AWS: its names, its files, and the cluster that each night starts."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from mrsocial.pipelines.nightly.config import Config
from mrsocial.runners.emr.cluster import APPLICATIONS, BOOTSTRAP, RUNNER_OPTIONS, ClusterSpec
from mrsocial.runners.emr.package import package_for
from mrsocial.storage.s3 import S3Location

CONFIG_FILE = "config/nightly.toml"

# Scheduler fills this in. A late or retried start thus still works on the date that was due.
SCHEDULED_TIME = "<aws.scheduler.scheduled-time>"

_GRACE = "2m"  # for the driver to end its job, say why it stopped and release its lease


class Deployment:
    def __init__(self, config: Config) -> None:
        if config.emr is None:
            raise config.fault("emr", "missing; docs/emr.md describes this table")
        self.config, self.emr = config, config.emr
        self.name = f"mrsocial-{self.emr.name}"  # of the schedule, the alert's rule and each cluster
        self.folder = S3Location(self.emr.folder) / self.emr.name
        self.files, self.runs, self.logs = (self.folder / name for name in ("deploy", "runs", "logs"))
        require_s3(config)
        for key, uri in [*(("input", each) for each in config.inputs), ("output", config.output)]:
            if any(f"{uri}/".startswith(f"{own}/") for own in (self.files, self.runs)):
                raise config.fault(key, f"it lies in {self.folder}, where the deployment's own files go")

    def role(self, purpose: str) -> str:
        return f"{self.name}-{purpose}"

    def package(self) -> str | None:
        return self.emr.package and os.path.join(self.config.folder, self.emr.package)

    def uploads(self) -> tuple[S3Location, dict[str, bytes], str]:
        """A folder, its files by name, and the package's name.

        The folder is named by their content, so a deployment never changes a running night's files.
        """
        with TemporaryDirectory(prefix="mrsocial-") as scratch:
            package = package_for([self.emr.instance_type], self.package(), Path(scratch), "emr.package")
            files = {path.name: path.read_bytes() for path in (BOOTSTRAP, package)} | config_files(
                self.config
            )
        hashes = [(name, hashlib.sha256(content).hexdigest()) for name, content in files.items()]
        return self.files / hashlib.sha256(repr(hashes).encode()).hexdigest()[:16], files, package.name

    @property
    def spec(self) -> ClusterSpec:
        emr = self.emr
        return ClusterSpec(
            region=emr.region,
            release=emr.release,
            subnet=emr.subnet,
            instance_type=emr.instance_type,
            workers=emr.workers,
            nodes_role=self.role("nodes"),
            service_role=self.role("service"),
            logs=self.logs.text,
            applications=APPLICATIONS[emr.runner],
            security_groups=emr.security_groups.by_request_field(),
        )

    def cluster(self, folder: S3Location, package: str) -> dict[str, Any]:
        """The RunJobFlow request that the schedule sends."""
        from mrsocial.runners.emr.driver import hadoop_options  # an embedded night must not import mrjob

        emr = self.emr
        bootstrap = [f"{folder}/{BOOTSTRAP.name}", f"{folder}/{package}", emr.install_dir]
        python = [f"{emr.install_dir}/bin/python"]
        flags = ["--scheduled-time", SCHEDULED_TIME, *(["--notify", emr.topic] if emr.topic else [])]
        options = [*RUNNER_OPTIONS[emr.runner], *hadoop_options(python, emr.jobconf)]
        command = night_command(python, f"{folder}/{CONFIG_FILE}", [*options, *flags])
        return self.spec.request(self.name, bootstrap, [*self.deadline(), *command])

    def deadline(self) -> list[str]:
        """Goes before a command. Being another process, it also ends a driver that hangs."""
        return ["timeout", f"--kill-after={_GRACE}", f"{round(self.emr.deadline_hours * 3600)}s"]


def night_command(python: Sequence[str], config_uri: str, options: Sequence[str]) -> list[str]:
    return [*python, "-m", "mrsocial", "nightly", "run", config_uri, *options]


def require_s3(config: Config) -> None:
    for key, uri in [*(("input", each) for each in config.inputs), ("output", config.output)]:
        if not uri.startswith("s3://"):
            raise config.fault(key, f"on EMR it must be an s3:// URI, not {uri!r}")


def config_files(config: Config) -> dict[str, bytes]:
    """The config and the files that its analyses name, laid out so that its paths still hold."""
    files = {}
    for task in config.tasks:
        for path in task.settings.options.files().values():
            if (
                "://" in path
                or path.startswith("/")
                or path != str(PurePosixPath(path))
                or ".." in path.split("/")
            ):
                raise config.fault(
                    f"analyses.{task.name}", f"on EMR, {path} must be a plain path below the config"
                )
            if (content := config.locate(path).read()) is None:
                raise config.fault(f"analyses.{task.name}", f"there is no file {config.locate(path)}")
            files[f"{os.path.dirname(CONFIG_FILE)}/{path}"] = content
    return {**files, CONFIG_FILE: config.text}
