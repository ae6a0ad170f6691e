"""Loops that go on after a kill, with the inline runner in Hadoop's place.

A copy of the disk, taken in the middle of a run and put back after it, is what SIGKILL would have left.
"""

import json
import os
import shutil
import signal
import tempfile
from contextlib import nullcontext
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import pytest

from mrsocial.pipelines import cluster, journal
from mrsocial.runners import RUNNERS
from mrsocial.runners.hadoop.rounds import RoundRunner
from mrsocial.runners.local.runner import InlineRunner
from mrsocial.runners.tally import WRITTEN
from mrsocial.runtime import signals
from mrsocial.runtime.references import reference_to
from mrsocial.storage.local import LocalLocation
from mrsocial.storage.locks import Busy
from tests.support.nights import FIRST, Project
from tests.support.running import cli

GRAPH = b"1\t2\n2\t3\n1\t3\n3\t7\n2\t7\n"
ON_INLINE = ["-r", "inline", "--no-conf", "--num-cores", 1]
LOOP = ["pagerank", "--partitioned", "--iterations", 3]
RESUMED = "mrsocial: resuming from the last finished round of an earlier run; steps done: {}\n"


class LastingRunner(InlineRunner):
    machine, skipped = None, 0
    keeps_files_on_failure = RoundRunner.keeps_files_on_failure
    take_over, locate = RoundRunner.take_over, staticmethod(LocalLocation)

    def _run_step(self, step, step_num):
        if step_num < self.skipped:
            return
        self.machine.steps += 1
        self.on_submit(f"job_{self.machine.steps}")
        self.machine.events.pop(self.machine.steps, bool)()
        super()._run_step(step, step_num)
        Path(output := self._output_dir_for_step(step_num), "_SUCCESS").touch()
        if step_num + 1 < self._num_steps():
            self.on_step(step_num + 1, output)

    def skip_steps(self, count, output):
        self.skipped = count
        shutil.copytree(output, self._output_dir_for_step(count - 1))

    def _read_tally(self):
        tally = super()._read_tally()
        tally.counters[WRITTEN] = sum(part.stat().st_size for part in Path(self._output_dir).glob("part-*"))
        return tally

    def folders(self):
        return [self._get_local_tmp_dir(), str(self.staging.folder)]

    def fingerprints(self, uris):
        return uris

    def keep_output(self):
        self._opts.update(cleanup=["NONE"], cleanup_on_failure=["NONE"])

    def abandon(self, job):
        self.machine.abandoned.append(job)


class Machine:
    """`events` happen as the steps with their numbers start."""

    def __init__(self, folder):
        self.disk, self.copy, self.graph = folder / "disk", folder / "copy", folder / "graph.tsv"
        self.steps, self.events, self.abandoned = 0, {}, []
        (self.disk / "tmp").mkdir(parents=True)
        self.graph.write_bytes(GRAPH)

    def run(self, *words, stdin=b""):
        self.steps = 0
        return cli(*words, *ON_INLINE, stdin=stdin)

    def killed(self, step, *words, look=None, **how):
        """Leaves what a kill in that step would. Returns what the run gives, or `look` finds, without one."""
        self.events[step] = lambda: shutil.copytree(self.disk, self.copy, symlinks=True)
        whole = self.run(*words, **how)
        assert whole.status == 0 and not self.leftovers(), whole.err
        whole = look() if look else whole
        shutil.rmtree(self.disk)
        self.copy.rename(self.disk)
        return whole

    def journals(self):
        return sorted(self.disk.glob("state/mrsocial/loops/*.json"))

    def leftovers(self):
        return [path for top in ("state", "tmp") for path in (self.disk / top).rglob("*") if path.is_file()]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine(tmp_path)
    monkeypatch.setattr(LastingRunner, "machine", machine)
    monkeypatch.setitem(RUNNERS, "inline", reference_to(LastingRunner))
    monkeypatch.setattr(cluster, "_RESUMING_RUNNERS", ("inline",))
    monkeypatch.setattr(tempfile, "tempdir", str(machine.disk / "tmp"))
    monkeypatch.setattr(signals, "_handler", signals._Handler())  # which remembers a signal
    monkeypatch.setenv("XDG_STATE_HOME", str(machine.disk / "state"))
    return machine


@pytest.mark.parametrize(
    ("command", "step"),
    [
        ("pagerank --iterations 3", 5),
        ("pagerank --damping 0.01", 5),
        ("stats", 4),
        ("distances --from 1", 4),
        ("betweenness --sample 2", 9),
        ("communities", 16),
        ("people", 4),
    ],
)
def test_every_loop_goes_on_from_its_last_finished_step(machine, command, step):
    machine.graph.write_bytes(GRAPH + b"alone\n")
    words = [*command.split(), "--partitioned", "--skip-bad-lines", machine.graph]
    whole, steps = machine.killed(step, *words), machine.steps
    assert "warning" in whole.err
    assert machine.run(*words) == (0, whole.out, RESUMED.format(step - 1) + whole.err)
    assert (machine.steps, machine.abandoned, machine.leftovers()) == (steps - step + 1, [f"job_{step}"], [])


def test_standard_input_resumes_only_if_it_is_the_same(machine):
    whole = machine.killed(2, "stats", "-", stdin=GRAPH)
    again = machine.killed(1, "stats", "-", stdin=GRAPH)
    assert again == (0, whole.out, RESUMED.format(1) + whole.err)
    other = machine.run("stats", "-", stdin=GRAPH.replace(b"7", b"x"))
    assert "starts afresh" in other.err and machine.steps == 2


def change_input(machine, monkeypatch):
    before = machine.graph.stat()
    machine.graph.write_bytes(GRAPH.replace(b"7", b"x"))
    os.utime(machine.graph, ns=(before.st_atime_ns, before.st_mtime_ns))


def state_of(machine):
    return Path(json.loads(machine.journals()[0].read_text())["jobs"][-1]["output"])


def editing(old, new):
    return lambda machine, _: (path := machine.journals()[0]).write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("change", "cause", "is_tidy"),
    [
        (change_input, "has changed", True),
        (lambda _, patch: patch.setattr(journal, "_code", lambda: "newer"), "has changed", True),
        (lambda machine, _: shutil.rmtree(state_of(machine)), "missing or damaged", True),
        (lambda machine, _: os.truncate(state_of(machine) / "part-00000", 9), "missing or damaged", True),
        (editing('"version": 1', '"version": 2'), "another version", False),
        (editing('"names numbered": ', '"names numbered": 1'), "is damaged", False),
        (editing("}", ""), "is damaged", False),
    ],
)
def test_stale_or_damaged_state_is_not_used(machine, monkeypatch, change, cause, is_tidy):
    machine.killed(2, "stats", machine.graph)
    change(machine, monkeypatch)
    again = machine.run("stats", machine.graph)
    assert (again.status, again.out, machine.steps) == (0, cli("stats", machine.graph).out, 2)
    assert cause in again.err and "starts afresh" in again.err
    assert not (machine.leftovers() if is_tidy else machine.journals())


def test_altered_state_fails_once_in_one_line(machine):
    whole = machine.killed(2, "stats", machine.graph)
    part = state_of(machine) / "part-00000"
    part.write_bytes(part.read_bytes().replace(b"Seal", b"Meal"))
    failed = machine.run("stats", machine.graph)
    assert (failed.status, failed.out) == (1, b"") and "record is damaged" in failed.err.splitlines()[-1]
    assert not machine.leftovers() and machine.run("stats", machine.graph) == whole


def test_other_options_leave_a_journal_alone_until_it_expires(machine):
    machine.killed(2, "stats", machine.graph)
    (saved,) = machine.journals()
    for flags in (["--seed", 5], ["--partitions", 3]):
        assert "resuming" not in machine.run("stats", machine.graph, *flags).err
        assert machine.steps == 2 and machine.journals() == [saved] and state_of(machine).exists()
    os.utime(saved, (0, 0))
    machine.run("stats", machine.graph, "--mutual")
    assert not machine.leftovers()


def test_a_journal_in_use_is_neither_resumed_nor_removed(machine, monkeypatch):
    whole, locked = machine.killed(2, "stats", machine.graph), journal.locked
    (taken,), before = machine.journals(), machine.leftovers()
    os.utime(taken, (0, 0))

    def unless_taken(lock):
        if lock.path.stem == taken.stem:
            raise Busy("another run is at work on it")
        return locked(lock)

    monkeypatch.setattr(journal, "locked", unless_taken)
    assert machine.run("stats", machine.graph) == whole
    assert (machine.steps, machine.abandoned, machine.leftovers()) == (2, [], before)


@pytest.mark.parametrize(("number", "steps_left"), [(signal.SIGINT, 2), (signal.SIGTERM, 1)])
def test_ctrl_c_cancels_a_loop_and_other_signals_interrupt_it(machine, number, steps_left):
    machine.events[2] = lambda: signal.raise_signal(number)
    assert signals.run_stoppable(lambda: machine.run("stats", machine.graph).status) == 128 + number
    assert bool(machine.leftovers()) == (steps_left == 1)
    assert signals.run_stoppable(lambda: machine.run("stats", machine.graph).status) == 0
    assert (machine.steps, machine.leftovers()) == (steps_left, [])


@pytest.mark.parametrize(("flags", "steps_left"), [([], 2), (["--cleanup-on-failure", "NONE"], 1)])
def test_a_failed_loop_resumes_only_if_its_files_were_to_be_kept(machine, flags, steps_left):
    machine.events[2] = (machine.disk / "missing").read_bytes
    assert machine.run("stats", machine.graph, *flags).status == 1
    assert machine.run("stats", machine.graph, *flags).status == 0
    assert (machine.steps, machine.leftovers()) == (steps_left, [])


def test_a_loop_runs_without_a_journal_if_none_can_be_written(machine, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(machine.graph))
    result = machine.run("stats", machine.graph)
    assert result.out == cli("stats", machine.graph).out and result.err.count("keeps no journal") == 1


def test_a_night_goes_on_inside_its_last_analysis(machine):
    project = Project(machine.disk)
    project.configure({"pairs": "graph", "ranks": " ".join(map(str, LOOP))})
    words = ["nightly", "run", project.config, "--date", FIRST]

    def outcome():
        analyses = project.manifest()["analyses"].items()
        return {
            name: ((project.results / FIRST / name / "part-00000").read(), each["summary"], each["warnings"])
            for name, each in analyses
        }

    whole = machine.killed(6, *words, look=outcome)
    assert RESUMED.format(3) in machine.run(*words).err
    assert (outcome(), machine.steps, machine.leftovers()) == (whole, 2, [])


def test_each_job_of_a_loop_has_its_own_step_folders(tmp_path):
    words = ["closeness", "-", "--partitioned", "--sample", 2, *ON_INLINE, "--step-output-dir", tmp_path]
    assert cli(*words, stdin=GRAPH).status == 0
    assert len(list(tmp_path.glob("*/0000"))) > 1


def test_remote_inputs_are_known_by_checksum_or_else_by_time():
    shell = SimpleNamespace(output_of=lambda *words: nullcontext(BytesIO(" ".join(words).encode())))
    found = RoundRunner.fingerprints(SimpleNamespace(shell=shell), ["hdfs:///a*", "s3a://b/c", "hdfs:///d"])
    assert found == [r"-checksum hdfs:///a\* hdfs:///d", "-stat %b %Y s3a://b/c"]
