"""Run a job's steps on Spark, with the tasks that every other runner starts."""

import re


def is_local(master: str) -> bool:
    """Whether tasks run in the driver's own JVM, and so see the launcher's disk and Python."""
    return bool(re.fullmatch(r"local(\[.*\])?", master))
