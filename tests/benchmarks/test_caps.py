"""The caps that keep the benchmark beside GraphFrames from using up a machine."""

import sys
from pathlib import Path

import pytest

from benchmarks.caps import CapPassed, Caps, capped
from benchmarks.harness import process_table

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps read /proc")

ROOMY = Caps(memory_mib=1000, scratch_mib=1000, seconds=60)

# The work is done by a child that leaves its process group, as Spark's Python workers do.
PROGRAM = """
import os, tempfile, time
if child := os.fork():
    os.setpgid(child, child)
    print(child, tempfile.gettempdir(), flush=True)
    {parent}
else:
    {child}
    time.sleep(90)
"""


def program(child="pass", parent="os.wait()"):
    return [sys.executable, "-S", "-c", PROGRAM.format(child=child, parent=parent)]


def assert_nothing_is_left(output):
    child, scratch = output.read_text().split()
    assert process_table().get(int(child), ["Z"])[0] == "Z"
    assert not Path(scratch).exists()


@pytest.mark.parametrize(
    ("child", "cap", "named"),
    [
        ("held = b'x' * 2**26", {"memory_mib": 50}, "50 MiB of memory"),
        ("open(tempfile.mkdtemp() + '/spill', 'wb').write(bytes(2**21))", {"scratch_mib": 1}, "of scratch"),
        ("pass", {"seconds": 1.5}, "1.5 s"),
    ],
)
def test_a_run_that_passes_a_cap_is_ended(tmp_path, child, cap, named):
    with pytest.raises(CapPassed, match=named):
        capped(program(child), tmp_path / "out", ROOMY._replace(**cap))
    assert_nothing_is_left(tmp_path / "out")


def test_a_finished_run_leaves_only_its_output(tmp_path):
    assert_nothing_is_left(capped(program(parent="pass"), tmp_path / "out", ROOMY).output)


@pytest.mark.parametrize(
    ("message", "error"), [("java.lang.OutOfMemoryError", CapPassed), ("no such class", RuntimeError)]
)
def test_a_failure_counts_as_a_cap_only_if_the_heap_ran_out(tmp_path, message, error):
    with pytest.raises(error):
        capped(program(parent=f"raise SystemExit({message!r})"), tmp_path / "out", ROOMY)
    assert_nothing_is_left(tmp_path / "out")
