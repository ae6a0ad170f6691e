"""Record a release's fixtures: `python -m tests.releases.record COMMIT PYTHON`.

PYTHON has that commit installed, with the `dev` extra. The folder COMMIT beside this file must hold inputs/,
programs/, store.sh and the commands in transcripts/. This writes stored/, and each command's output.
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

from tests.releases import FOLDER, installed_paths, replace_in_stored, run_line, working_copy
from tests.support.aws import empty_account, moto_server
from tests.support.running import transcript


def output_of(line, folder, python):
    result = run_line(line, folder, python)
    if result.status or "Traceback" in result.err:
        sys.exit(f"{line}\n{result.err}")
    return result.out.decode()


def unused_flags(command, lines, python):
    """The flags of a command and of its subcommands that none of `lines` gives."""
    options, _, subcommands = output_of(f"{command} --help", FOLDER, python).partition("\nCommands:\n")
    given = {word for line in lines if line.startswith(f"{command} ") for word in line.split()}
    for spellings in re.findall(r"(?m)^  (-[\w-]+)(?:, (--[\w-]+))?(?: / (--[\w-]+))?", options):
        short_or_long, negated = set(spellings[:2]), spellings[2]
        if "--help" not in spellings and (not short_or_long & given or (negated and negated not in given)):
            yield f"{command} {spellings[0]}"
    for name in re.findall(r"(?m)^  ([a-z-]+)  ", subcommands):
        yield from unused_flags(f"{command} {name}", lines, python)


def require_whole_surface(release, python):
    lines = [line for path in release.glob("transcripts/*") for line, _ in transcript(path.read_text())]
    names = output_of("python -c 'import mrsocial; print(*mrsocial.__all__)'", FOLDER, python).split()
    used = re.findall(r"mrsocial\.(\w+)", (release / "programs/library.py").read_text())
    if missing := [*unused_flags("mrsocial", lines, python), *sorted(set(names) - set(used))]:
        sys.exit(f"no fixture uses {', '.join(missing)}")


def record(release, python):
    require_whole_surface(release, python)
    shutil.rmtree(release / "stored", ignore_errors=True)
    output_of("sh store.sh", release, python)
    for mark, installed in installed_paths(python).items():
        replace_in_stored(release, installed, mark)
    for path in sorted(release.glob("transcripts/*")):
        with tempfile.TemporaryDirectory() as scratch:
            copy = working_copy(release, Path(scratch), python)
            lines = [line for line, _ in transcript(path.read_text())]
            path.write_text("".join(f"$ {line}\n{output_of(line, copy, python)}" for line in lines))


if __name__ == "__main__":
    with moto_server() as endpoint, pytest.MonkeyPatch.context() as patch:
        empty_account(endpoint, patch)
        record(FOLDER / sys.argv[1], os.path.abspath(sys.argv[2]))
