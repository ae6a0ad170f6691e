"""A full disk is one line that names the folder, and says how to move it if it is a temporary one."""

import os
import shlex
import sys

import pytest

from tests.support.nights import FIRST, Project
from tests.support.running import MRSOCIAL, SAMPLES, output, process

COMMAND, SOCIAL = shlex.join(MRSOCIAL), SAMPLES / "social.tsv"
SCRIPT = f"{sys.executable} -m mrsocial.jobs.friends --quiet"
FULL = "is full (No space left on device)"
TMPDIR = "; set TMPDIR to a folder with more room"


@pytest.fixture
def with_small_disk(tmp_path):
    """Runs a line of shell while `small` is a disk of 128 KiB, then lists what is left on that disk."""
    (tmp_path / "small").mkdir()

    def run(line):
        script = (
            f"mount -t tmpfs -o size=128k none small && {{ {line}; status=$?; ls -A small; exit $status; }}"
        )
        return process(["unshare", "--map-root-user", "--mount", "sh", "-c", script], cwd=tmp_path)

    if not os.path.exists("/usr/bin/unshare") or run("true").status:
        pytest.skip("this user cannot mount a disk")
    return run


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        (f"TMPDIR=$PWD/small {COMMAND} friends -k 3 {SOCIAL} -r inline", TMPDIR),
        (f"TMPDIR=$PWD/small {COMMAND} friends -k 3 {SOCIAL} -r local", TMPDIR),
        (f"TMPDIR=$PWD/small {SCRIPT} -k 3 {SOCIAL} -r local", TMPDIR),
        (f"yes 'a b' | head -n 99999 | TMPDIR=$PWD/small {COMMAND} graph - -r local", TMPDIR),
        (f"{COMMAND} friends -k 3 {SOCIAL} -r local --local-tmp-dir $PWD/small", "; give --local-tmp-dir"),
        (f"{COMMAND} friends -k 3 {SOCIAL} -o small/out", "\n"),
        (f"{COMMAND} friends -k 3 {SOCIAL} --output-dir small", "\n"),
        (f"{SCRIPT} -k 3 {SOCIAL} --output-dir small", "\n"),
        (f"{SCRIPT} -k 3 {SOCIAL} --output-dir small -r local", "\n"),
        (f"{COMMAND} generate social --people 9999 -o small/out", "\n"),
        (f"{COMMAND} generate contest --people 999 -o $PWD/small", "\n"),
    ],
    ids=lambda text: text.replace(sys.executable, "").replace(str(SOCIAL), "").strip(),
)
def test_the_folder_is_named_and_left_empty(with_small_disk, tmp_path, line, remedy):
    result = with_small_disk(line)
    assert (result.status, result.out, result.err.count("\n")) == (1, b"", 1), result.err
    assert result.err.startswith(f"mrsocial: {tmp_path}/small {FULL}{remedy}")


def test_a_sort_that_spills(with_small_disk, tmp_path):
    program = (
        "from mrsocial.sorting import sort_lines; list(sort_lines([b'line\\n' * 9999] * 99, run_bytes=9999))"
    )
    result = with_small_disk(f'TMPDIR=$PWD/small {sys.executable} -c "{program}"')
    assert result.err.endswith(f"{tmp_path}/small {FULL}{TMPDIR}\n")


def test_redirected_output(with_small_disk, tmp_path):
    result = with_small_disk(f"{COMMAND} friends -k 3 {SOCIAL} > small/out")
    assert (result.status, result.err) == (1, f"mrsocial: {tmp_path}/small {FULL}\n")


def test_a_night(with_small_disk, tmp_path):
    project = Project(tmp_path)
    project.configure({"far": "friends -k 3"}, input=str(SOCIAL), output="small")
    result = with_small_disk(f"{COMMAND} nightly run {project.config} --date {FIRST}")
    assert (result.status, result.err.count("\n")) == (1, 1), result.err
    assert f"{tmp_path}/small" in result.err and result.err.endswith(f"{FULL}\n")


@pytest.mark.parametrize("way", ["command", "script", "pipe"])
def test_a_full_device(way):
    pipe = output("friends", SOCIAL, "--print-pipe").decode().strip()
    line = {"command": f"{COMMAND} friends {SOCIAL}", "script": f"{SCRIPT} {SOCIAL}", "pipe": pipe}[way]
    assert process(f"{line} > /dev/full") == (1, b"", f"mrsocial: /dev/full {FULL}\n")
