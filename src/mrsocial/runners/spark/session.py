"""One Spark application, which all the jobs of a loop or a night share."""

import os
import pickle
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from py4j.protocol import Py4JError
from pyspark import SparkContext, SparkFiles, cloudpickle
from pyspark.errors import PySparkException

from mrsocial.errors import MrsocialError
from mrsocial.runners import boot, bundle
from mrsocial.runners.spark import is_local, jvm
from mrsocial.runners.spark.failures import explained
from mrsocial.runners.spark.stages import Reports

# A worker cannot import it, since it is what finds the package.
cloudpickle.register_pickle_by_value(boot)

_LOOPBACK = "127.0.0.1"
_ANYWHERE = {"spark.app.name": "mrsocial", "spark.ui.showConsoleProgress": "false"}
_ON_THIS_MACHINE = {
    "spark.driver.host": _LOOPBACK,
    "spark.driver.bindAddress": _LOOPBACK,
    "spark.ui.enabled": "false",
    # Nothing crosses a network, and packed records hardly shrink.
    "spark.shuffle.compress": "false",
    "spark.rdd.compress": "false",
    # This JVM only moves blocks, and its compiler would take a core from the tasks.
    "spark.driver.defaultJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData",
}


class Request(NamedTuple):
    """What a session is started with."""

    master: str
    settings: Mapping[str, str]
    arguments: Sequence[str]  # for spark-submit
    variables: Mapping[str, str]  # likewise
    python: str | None
    ships_package: bool
    temporary: str | None  # a folder
    is_verbose: bool


class Session(ExitStack):
    def __init__(self, request: Request) -> None:
        super().__init__()
        self.outputs: dict[str, Any] = {}  # what the open runners have made, by their folders' names
        self.cached: set[Any] = set()
        self.stages = count()
        self._name = f"mrsocial-{os.urandom(4).hex()}"
        try:
            self.folder = Path(
                self.enter_context(TemporaryDirectory(prefix="mrsocial-", dir=request.temporary))
            )
            # A process has room for one context, and the program that called us may have made it.
            borrowed = SparkContext._active_spark_context
            self.context = borrowed or self._start(request)
            self.is_local = is_local(self.context.master)
            self.reports = self.context.accumulator({}, Reports())
            with explained():
                if request.ships_package and not self.is_local:
                    self._ship_package()
                if borrowed or request.python or not self.is_local:
                    self._choose_python(request.python)
        except BaseException:
            self.close()
            raise

    def _start(self, request: Request) -> Any:
        settings, variables = dict(_ANYWHERE), {"PYSPARK_PYTHON": sys.executable, **request.variables}
        if request.master.startswith("local"):
            settings |= {**_ON_THIS_MACHINE, "spark.local.dir": str(self.folder)}
            variables["SPARK_LOCAL_IP"] = _LOOPBACK
        if is_local(request.master) and not request.python and "SPARK_HOME" not in variables:
            settings["spark.python.daemon.module"] = f"{__package__}.daemon"
        given = (f"{name}={value}" for name, value in {**settings, **request.settings}.items())
        arguments = [*(word for each in given for word in ("--conf", each)), *request.arguments]
        log_file = None if request.is_verbose else self.folder / "spark.log"
        return self.enter_context(
            jvm.running_context([*arguments, "--master", request.master], variables, log_file)
        )

    def _ship_package(self) -> None:
        (archive := self.folder / f"{self._name}.zip").write_bytes(bundle.archive())
        self.context.addArchive(f"{archive.as_uri()}#{self._name}")

    def _choose_python(self, given: str | None) -> None:
        """Without a given one, workers take the first that works: the launcher's, then the usual names."""
        self.callback(setattr, self.context, "pythonExec", self.context.pythonExec)
        usual = [
            os.environ.get("PYSPARK_PYTHON"),
            sys.executable,
            "python{}.{}".format(*sys.version_info),
            "python3",
        ]
        faults = []
        for python in [given] if given else dict.fromkeys(filter(None, usual)):
            self.context.pythonExec = python
            if not (fault := self._fault_of_python(python)):
                return
            faults.append(fault)
        raise MrsocialError(next((each for each in faults if " on the node " in each), faults[-1]))

    def _fault_of_python(self, python: str) -> str | None:
        try:
            self.apply(self.context.parallelize([], 1), _nothing).collect()
        except (Py4JError, PySparkException) as error:
            if found := re.search(r"(?m)^\S*UnusablePython: (.*)", str(error)):
                return found[1]
            if not re.search("Cannot run program|different version", str(error)):
                raise
            version = "{}.{}".format(*sys.version_info)
            return f"Spark's nodes have no {python} of version {version}; name a Python with --python-bin"
        return None

    def apply(self, rdd: Any, function: Callable[[int, Iterable[Any]], Iterable[Any]], **how: bool) -> Any:
        """`mapPartitionsWithIndex`, for a function that a worker needs the package to unpickle."""
        pickled, shipped, load_package = pickle.dumps(function), self._name, boot.load_package

        def call(index: int, items: Iterable[Any]) -> Iterable[Any]:
            if "mrsocial.runners.spark" not in sys.modules:
                load_package(SparkFiles.get(shipped))
            results: Iterable[Any] = pickle.loads(pickled)(index, items)
            return results

        return rdd.mapPartitionsWithIndex(call, **how)

    def ship(self, path: str) -> str:
        """Give every executor a local file. Returns its name among their `SparkFiles`."""
        # Names must differ, and Spark would follow a symbolic link to the file's own.
        renamed = self.folder / f"{self._name}-{next(self.stages)}"
        try:
            os.link(os.path.realpath(path), renamed)
        except OSError:
            shutil.copyfile(path, renamed)
        self.context.addFile(str(renamed))
        return renamed.name

    def free_unused(self) -> None:
        used = {each for output in self.outputs.values() for each in output.needs}
        if unused := self.cached - used:
            jvm.tidy(lambda: [generation.unpersist() for generation in unused])
        self.cached &= used


def _nothing(index: int, items: Iterable[Any]) -> Iterable[Any]:
    return items
