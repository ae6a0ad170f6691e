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
    if spark_submit and not (spark_submit := [shutil.which(spark_submit[0]) or ""])[0]:
        raise MrsocialError("the command that --spark-submit-bin names was not found")
    home = (
        Path(spark_submit[0]).resolve().parents[1] if spark_submit else Path(os.environ.get("SPARK_HOME", ""))
    )
    libraries = sorted(map(str, home.glob("python/lib/py*.zip"))) if home.is_absolute() else []
    if libraries and "pyspark" not in sys.modules:
        sys.path[:0] = libraries
    elif not find_spec("pyspark"):
        raise MrsocialError(
            "-r spark needs pyspark: pip install pyspark, or set SPARK_HOME to a Spark installation"
        )
    return {"SPARK_HOME": str(home)} if libraries else {}
