"""Find pyspark. On a cluster it must be the one that came with the cluster's Spark."""

import os
import shutil
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from mrsocial.errors import MrsocialError


def make_pyspark_importable(spark_submit: Sequence[str] | None) -> dict[str, str]:
    """Returns the variables with which it starts the Spark that it belongs to."""
    home = _home_of(spark_submit[0]) if spark_submit else os.environ.get("SPARK_HOME")
    libraries = sorted(map(str, Path(home).glob("python/lib/py*.zip"))) if home else []
    if home and libraries:
        _import_from(home, libraries)
        return {"SPARK_HOME": home}
    if spark_submit:
        raise MrsocialError(f"{home} is not a Spark installation with pyspark in python/lib")
    if not find_spec("pyspark"):
        raise MrsocialError("-r spark needs pyspark: pip install pyspark, or set SPARK_HOME to a Spark")
    return {}


def _home_of(spark_submit: str) -> str:
    if not (found := shutil.which(spark_submit)):
        raise MrsocialError(f"the command {spark_submit!r} was not found")
    return str(Path(found).resolve().parents[1])


def _import_from(home: str, libraries: list[str]) -> None:
    """mrjob has already imported any pyspark that pip installed, and the workers will run this one."""
    if loaded := sys.modules.get("pyspark"):
        if Path(loaded.__path__[0]).is_relative_to(home) or loaded.SparkContext._gateway:
            return
        for name in [name for name in sys.modules if name.partition(".")[0] in ("pyspark", "py4j")]:
            del sys.modules[name]
    sys.path[:0] = libraries
