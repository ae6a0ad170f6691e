"""Fetch GraphFrames: its jars with Maven, and its Python package with pip."""

import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks.harness import WORK, Command

VERSION = "0.12.3"


def installed() -> Path:
    """A folder that holds `jars/` and `python/`. It is made once."""
    home = WORK / f"graphframes-{VERSION}"
    if home.exists():
        return home
    if not shutil.which("mvn"):
        sys.exit("Maven is missing: install it (Debian: apt-get install maven)")
    print(f"Fetching GraphFrames {VERSION}.", flush=True)
    partial = WORK / "graphframes-partial"
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    maven = ["mvn", "-B", "-f", Path(__file__).with_name("pom.xml"), f"-Dgraphframes.version={VERSION}"]
    # Spark has the other jars that GraphFrames depends on.
    jars = ["-DincludeGroupIds=io.graphframes", f"-DoutputDirectory={partial / 'jars'}"]
    _fetch([*maven, "dependency:copy-dependencies", *jars], partial / "maven.log")
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", partial / "python"]
    _fetch([*pip, f"graphframes-py=={VERSION}"], partial / "pip.log")
    return partial.rename(home)


def _fetch(command: Command, log: Path) -> None:
    with log.open("wb") as out:
        if subprocess.run(list(map(str, command)), stdout=out, stderr=subprocess.STDOUT).returncode:
            sys.exit(f"GraphFrames could not be fetched; see {log}")
