"""Fixtures recorded from each release, a folder per commit. CONTRIBUTING.md describes them."""

import os
import shutil
from pathlib import Path

from tests.support.running import process

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent for path in FOLDER.glob("*/store.sh"))

PYTHON = b"@PYTHON@"  # stands for the path of the Python that printed a saved command
COMMAND = b"@MRSOCIAL@"  # and for the `mrsocial` beside it


def replace_in_stored(release, old, new):
    for path in filter(Path.is_file, (release / "stored").rglob("*")):
        path.write_bytes(path.read_bytes().replace(old, new))


def installed_paths(python):
    return {PYTHON: os.fsencode(python), COMMAND: os.fsencode(Path(python).with_name("mrsocial"))}


def working_copy(release, folder, python):
    """A copy of a release's fixtures, as a user has them after upgrading the package in `python`."""
    copy = shutil.copytree(release, folder / release.name)
    for mark, path in installed_paths(python).items():
        replace_in_stored(copy, mark, path)
    return copy


def run_line(line, folder, python):
    """Run a line of shell in which `python` and `mrsocial` are those of that Python."""
    path = f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"
    return process(line, cwd=folder, env=os.environ | {"PATH": path, "LC_ALL": "C", "PYTHONUTF8": "1"})
