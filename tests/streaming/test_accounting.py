"""A lost, cut, doubled or altered record fails the run with one line, or leaves the result right."""

import itertools
import re
import shlex
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.errors import MrsocialError
from mrsocial.streaming import lines as lines_module
from mrsocial.streaming import records
from mrsocial.streaming.lines import KEY_BYTES, DamagedRecords, key_of
from tests.support.running import SAMPLES, SimulatedCluster, cli, output, process, run_stages, stages_of

FRIENDSHIPS, SOCIAL = SAMPLES / "friendships.tsv", SAMPLES / "social.tsv"
WEIGHTED = b"".join(b"%b\t%d\n" % (pair, 1 + len(pair)) for pair in output("graph", FRIENDSHIPS).splitlines())

IN_PIPES = [
    "cliques",
    "cliques --count",
    "clusters",
    "closeness",
    "closeness --sample 8",
    "friends -k 3",
    "friends -k 2 --count",
    "graph",
    "max-clique --all",
    "min-cut --weighted",
    "min-cut --method karger",
    "suggest",
    "betweenness",
    "pagerank --iterations 2 --partitioned",
]
IN_LOOPS = [
    "stats",
    "stats --partitioned",
    "graph --core 3 --largest-component --partitioned",
    "closeness --sample 8 --partitioned",
    "path --from Ada --to Ivy --partitioned",
]


def _altered(lines, at, place):
    line = bytearray(lines[at])
    line[place % len(line)] ^= 1 << place % 7
    return [*lines[:at], bytes(line), *lines[at + 1 :]]


FAULTS = {
    "lost": lambda lines, at, _: lines[:at] + lines[at + 1 :],
    "doubled": lambda lines, at, _: lines[: at + 1] + lines[at:],
    "cut": lambda lines, at, place: [
        *lines[:at],
        lines[at][: place % len(lines[at])] + b"\n",
        *lines[at + 1 :],
    ],
    "altered": _altered,
    "misrouted": lambda lines, at, place: [
        *lines[:at],
        key_of(place % 4) + lines[at][KEY_BYTES:],
        *lines[at + 1 :],
    ],
    "killed after a line": lambda lines, at, _: lines[:at],
    "killed within a line": lambda lines, at, place: [*lines[:at], lines[at][: place % len(lines[at])]],
    "start lost": lambda lines, at, _: lines[at + 1 :],
    "partition lost": lambda lines, at, _: [
        each for each in lines if each[:KEY_BYTES] != lines[at][:KEY_BYTES]
    ],
}
faults = st.tuples(st.sampled_from(sorted(FAULTS)), st.integers(0, 10**6), st.integers(0, 10**6))


def damaged(lines, fault):
    kind, at, place = fault
    return FAULTS[kind](lines, at % len(lines), place)


def run_damaged(stages, text, where, fault):
    """The fault lies before the stage numbered `where`."""
    records = run_stages(stages[:where], text).out if where else text
    return run_stages(stages[where:], b"".join(damaged(records.splitlines(keepends=True), fault)))


def assert_right_or_refused(result, expected):
    if result.status:
        assert result.out == b"" and re.fullmatch(r"mrsocial: .*record.*\n", result.err), result.err
    else:
        assert result.out == expected


@pytest.mark.parametrize("command", IN_PIPES)
@settings(max_examples=25)
@given(st.integers(1, 3), st.integers(0, 100), faults)
def test_any_fault_at_any_point_of_a_pipe(monkeypatch, command, partitions, where, fault):
    monkeypatch.setattr(lines_module, "LONGEST_PIECE", 64)
    monkeypatch.setattr(records, "NUMBERS_PER_BLOCK", 20)
    stages = stages_of(output(*command.split(), "-", "--partitions", partitions, "--print-pipe"))
    result = run_damaged(stages, WEIGHTED, 1 + where % (len(stages) - 1), fault)
    assert_right_or_refused(
        result,
        run_stages(stages, WEIGHTED).out
        if "cut" in command
        else output(*command.split(), "-", stdin=WEIGHTED),
    )


@given(st.integers(1, 7), faults)
def test_any_fault_in_a_hand_made_chain(where, fault):
    names = ["init_mapper", *["inner_reducer", "inner_mapper"] * 3, "final_reducer"]
    result = run_damaged([["stage", "friends", name] for name in names], WEIGHTED, where, fault)
    assert_right_or_refused(result, output("friends", "-k", 4, "-", stdin=WEIGHTED))


@pytest.mark.parametrize("command", IN_LOOPS)
@settings(max_examples=25)
@given(st.integers(1, 3), st.integers(0, 100), faults)
def test_any_fault_at_any_point_of_a_loop(command, partitions, where, fault):
    streams, turn = [], itertools.count()
    expected = SimulatedCluster(tamper=lambda lines: streams.append(0) or lines).output(
        *command.split(), text=WEIGHTED, partitions=partitions
    )
    # The first stream has several mappers, of whose input only a launcher knows the size.
    where = 1 + where % (len(streams) - 1)
    cluster = SimulatedCluster(tamper=lambda lines: damaged(lines, fault) if next(turn) == where else lines)
    try:
        assert cluster.output(*command.split(), text=WEIGHTED, partitions=partitions) == expected
    except DamagedRecords as error:
        assert "record" in str(error)
    except MrsocialError as error:  # a step that gets nothing at all reports nothing
        assert "counter" in str(error)


@pytest.mark.parametrize("kind", ["lost", "doubled"])
def test_every_single_line_of_a_pipe_is_accounted_for(kind):
    stages = stages_of(output("friends", "-", "--partitions", 2, "--print-pipe"))
    for where in (number for number, stage in enumerate(stages) if number and stages[number - 1]):
        lines = run_stages(stages[:where], WEIGHTED).out.splitlines(keepends=True)
        for at in (at for at, line in enumerate(lines) if b"\tSeal\t" not in line):
            assert run_damaged(stages[where:], b"".join(lines), 0, (kind, at, 0)).status == 1


def test_a_reducer_that_is_killed_fails_the_shells_pipe():
    pipe = output("friends", SOCIAL, "--partitions", 4, "--print-pipe").decode()
    cut_short, count = re.subn(r"(reduce 3[^\\]*)", r"\1 | head -n 5 ", pipe)
    result = process(cut_short)
    assert (count, result.status, result.out) == (1, 1, b"") and "records are missing" in result.err


@pytest.mark.parametrize("edit", ["2d", "2p", "$d", "/AAC\t/d"])
def test_a_shuffle_that_loses_or_doubles_lines_fails_the_job(tmp_path, edit):
    (sort := tmp_path / "sort").write_text(f'#!/bin/sh\nsort "$@" | sed {shlex.quote(edit)}\n')
    sort.chmod(0o755)
    result = cli("cliques", SOCIAL, "-r", "local", "--partitions", 3, "--sort-bin", sort)
    assert (result.status, result.out) == (1, b"") and "records are missing or doubled" in result.err


@pytest.mark.parametrize("task", ["0 --mapper", "1 --reducer", "2 --mapper"])
def test_a_task_that_writes_nothing_and_succeeds_fails_the_job(tmp_path, task):
    silenced = f'case "$* $mapreduce_task_partition" in *"--step-num={task}"*" 1") exit 0;; esac'
    (python := tmp_path / "python").write_text(f'#!/bin/sh\n{silenced}\nexec {sys.executable} "$@"\n')
    python.chmod(0o755)
    result = cli("cliques", SOCIAL, "-r", "local", "--num-cores", 2, "--python-bin", python)
    assert (result.status, result.out) == (1, b"") and "records are missing" in result.err


def test_a_partition_that_never_reaches_the_last_step_leaves_no_result(tmp_path):
    last = 'case "$*" in *step/002/*) sort "$@" | sed "/AAB\t/d";; *) sort "$@";; esac'
    (sort := tmp_path / "sort").write_text(f"#!/bin/sh\n{last}\n")
    sort.chmod(0o755)
    job = [sys.executable, "-m", "mrsocial.jobs.graph", SOCIAL, "-r", "local", "--partitions", 3, "--quiet"]
    result = process([*job, "--sort-bin", sort, "--output-dir", tmp_path / "out"])
    assert result.status == 1 and "records are missing" in result.err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", IN_PIPES + IN_LOOPS)
def test_a_second_attempt_writes_the_same_bytes_from_records_in_another_order(command):
    def streams(seed):
        cluster, seen = SimulatedCluster(), []
        order, sort = SimulatedCluster(seed), cluster._sorted
        cluster._sorted = lambda text: order._sorted(b"".join(sort(text)))
        cluster.tamper = lambda lines: seen.append(lines) or lines
        cluster.output(*command.split(), text=WEIGHTED, partitions=3)
        return seen

    assert streams(1) == streams(2)


def test_a_cat_that_stops_early_fails_the_pipe():
    pipe = output("cliques", SOCIAL, "--print-pipe").decode()
    result = process(pipe.replace("cat ", "head -n 2000 ", 1))
    assert (result.status, result.out) == (1, b"") and f"{SOCIAL}: only " in result.err
