"""Turn a failure in Spark into one line."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from py4j.protocol import Py4JError, Py4JJavaError
from pyspark.errors import PySparkException

from mrsocial.errors import MrsocialError
from mrsocial.runners.spark.worker import failure_in
from mrsocial.storage.hadoop_fs import STRAY_LINE

log = logging.getLogger("mrjob.spark.runner")

# py4j would print a traceback for each connection that a dead JVM refuses.
logging.getLogger("py4j").addHandler(logging.NullHandler())

_END_OF_TRACEBACK = re.compile(r"Traceback \(most recent call last\):\n(?: .*\n)+(.+)")
_JAVA_ERROR = re.compile(
    r"(?m)^(?:Caused by: |: |Exception in thread \S+ )?(?:[\w$]+\.)+\w*(?:Exception|Error): (.+)"
)


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except (Py4JError, PySparkException, ConnectionError) as error:
        raise MrsocialError(_cause_of(error)) from None


def _cause_of(error: Exception) -> str:
    if not (text := _told_by_jvm(error)):
        return "Spark's driver has ended, most likely for lack of memory; raise spark.driver.memory"
    if not (failure := failure_in(text)):
        return f"Spark could not run the job: {complaint_in(text)}"
    cause, traceback = failure
    if traceback:  # of a fault in code, which a job's script shows
        log.error("%s", traceback)
    return cause


def _told_by_jvm(error: Exception) -> str:
    """py4j asks the JVM for an error's text, so a dead one gives none."""
    try:
        return str(error) if isinstance(error, Py4JJavaError | PySparkException) else ""
    except (Py4JError, ConnectionError):
        return ""


def complaint_in(text: str) -> str:
    """The first cause that a JVM's log or error names."""
    if "OutOfMemoryError" in text:
        return "it ran out of memory; give more --partitions, or raise Spark's memory settings"
    if "UnsupportedClassVersionError" in text:
        return "this Spark needs a later Java; set JAVA_HOME to JDK 17"
    if found := _END_OF_TRACEBACK.search(text) or _JAVA_ERROR.search(text):
        return found[1].strip()[:400]
    return next(
        (line for line in text.splitlines() if line and not STRAY_LINE.match(line)), "it gave no reason"
    )
