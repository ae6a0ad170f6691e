"""Start and end the JVM of Spark's driver, whose log goes to a file."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JError
from pyspark import SparkContext
from pyspark.java_gateway import launch_gateway

from mrsocial.errors import MrsocialError
from mrsocial.runners.spark.failures import complaint_in
from mrsocial.runtime import signals

_STOP_SECONDS = 20


@contextmanager
def running_context(
    arguments: Sequence[str], variables: Mapping[str, str], log: Path | None
) -> Iterator[Any]:
    """`arguments` are spark-submit's. Without a `log`, Spark writes to standard error."""
    if not shutil.which(os.path.join(home, "bin/java") if (home := os.environ.get("JAVA_HOME")) else "java"):
        raise MrsocialError("Spark needs Java: install JDK 17, or set JAVA_HOME to it")
    gateway = context = None
    on_interrupt = signal.getsignal(signal.SIGINT)
    try:
        with (
            _environment({**variables, "PYSPARK_SUBMIT_ARGS": shlex.join([*arguments, "pyspark-shell"])}),
            open(log or os.dup(2), "ab") as out,
            _without_pandas(),
        ):
            try:
                with signals.held():  # until there is a process to end
                    gateway = launch_gateway(popen_kwargs={"stdout": out, "stderr": out})
                context = SparkContext(gateway=gateway)
            except Exception as error:
                told = log.read_text(errors="replace") if log and not gateway else str(error)
                raise MrsocialError(f"Spark could not start: {complaint_in(told)}") from None
        if signal.getsignal(signal.SIGINT) is not on_interrupt:  # pyspark has set its own
            signal.signal(signal.SIGINT, on_interrupt)
        # Or a JVM that dies would make this server print a traceback.
        context._accumulatorServer.handle_error = lambda *_: None
        yield context
    finally:
        if gateway:
            with signals.held():
                _end(gateway, context)


def _end(gateway: Any, context: Any) -> None:
    if context:
        tidy(context.stop)
    gateway.shutdown()
    gateway.proc.stdin.close()  # at which the JVM exits, as it does if this process is killed
    with suppress(subprocess.TimeoutExpired):
        gateway.proc.wait(_STOP_SECONDS)
    gateway.proc.kill()
    # pyspark would give a later context this JVM, and has no way to forget it.
    SparkContext._gateway = SparkContext._jvm = SparkContext._active_spark_context = None


def tidy(calls: Callable[[], object]) -> None:
    """Make calls to a JVM that may have died, or may still be busy with a call that a signal has cut short.

    Each thread has a connection of its own, so these do not wait for that call.
    """

    def attempt() -> None:
        with suppress(Py4JError, OSError), warnings.catch_warnings(action="ignore"):
            calls()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(_STOP_SECONDS)


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """pyspark takes these from nowhere else."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


@contextmanager
def _without_pandas() -> Iterator[None]:
    """pyspark's first call to Java imports pandas, and warns of its version, though nothing here uses it."""
    loaded, sys.modules["pandas"] = sys.modules.get("pandas"), None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["pandas"]
        if loaded:
            sys.modules["pandas"] = loaded
