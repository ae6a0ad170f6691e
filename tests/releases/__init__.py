"""Fixtures recorded from each release, a folder per commit. docs/architecture.md describes them."""

import os
import shutil
from pathlib import Path

from tests.support.running import process

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent for path in FOLDER.glob("*/store.sh"))

PYTHON = b"@PYTHON@"  # stands for the path of the Python that printed a saved command


def replace_in_stored(release, old, new):
    for path in filter(Path.is_file, (release / "stored").rglob("*")):
        path.write_bytes(path.read_bytes().replace(old, new))


def working_copy(release, folder, python):
    """A copy of a release's fixtures, as a user has them after upgrading the package in `python`."""
    copy = shutil.copytree(release, folder / release.name)
    replace_in_stored(copy, PYTHON, os.fsencode(python))
    return copy


def run_line(line, folder, python):
    """Run a line of shell in which `python` and `mrsocial` are those of that Python."""
    path = f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"
    return process(line, cwd=folder, env=os.environ | {"PATH": path, "LC_ALL": "C", "PYTHONUTF8": "1"})
