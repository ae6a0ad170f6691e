"""Cores and components as loops of jobs."""

import random
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from mrjob.sim import SimMRJobRunner

from mrsocial.pipelines import cores
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.running import cli, output

COMMANDS = ["stats", "graph --core 3", "graph --largest-component", "graph --core 2 --largest-component"]


def check(command, text, partitions):
    result = cli(
        *command.split(), "-", "-r", "inline", "--num-cores", 1, "--partitions", partitions, stdin=text
    )
    assert (result.status, result.out) == (0, output(*command.split(), "-", stdin=text)), result.err
    return result.err


@pytest.mark.parametrize("command", COMMANDS)
@settings(max_examples=7)
@given(small_graphs(max_people=30))
def test_loops_match_embedded(monkeypatch, command, original):
    monkeypatch.setattr(cores, "GATHERED_FRIENDSHIPS", 0)
    check(command, edge_list(original), 1 + (len(original) + original.size()) % 7)


@pytest.mark.parametrize("gathered", [0, 10_000])
@pytest.mark.parametrize("command", COMMANDS)
def test_many_components_and_slow_peeling(monkeypatch, command, gathered):
    monkeypatch.setattr(cores, "GATHERED_FRIENDSHIPS", gathered)
    parts = [random_graph(150, 0.012, 1), random_graph(60, 0.08, 2), nx.complete_graph(5), nx.cycle_graph(9)]
    text = edge_list(nx.disjoint_union_all(parts))
    assert f"people: {150 + 60 + 5 + 9};" in check(command, text, 5)


def test_of_equal_components_the_smallest_name_wins():
    text = b"x\ty\nb\tz\nc\td\n"
    assert (
        output("graph", "--largest-component", "-", "-r", "inline", "--partitions", 3, stdin=text)
        == b"b\tz\n"
    )


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_long_path_takes_few_rounds(shuffled):
    names = [f"{number:04}" for number in range(3000)]
    if shuffled:
        random.Random(1).shuffle(names)
    summary = check("graph --largest-component", edge_list(nx.path_graph(names)), 7)
    assert int(re.search(r"rounds: (\d+)", summary)[1]) <= 20


@pytest.mark.parametrize("command", ["stats", "graph --largest-component"])
def test_missing_counters_do_not_pass_for_convergence(monkeypatch, command):
    monkeypatch.setattr(SimMRJobRunner, "_parse_task_counters", lambda *_: None)
    result = cli(*command.split(), "-", "-r", "inline", stdin=b"a b\nb c\n")
    assert (result.status, result.out) == (1, b"")
    assert "could not be read" in result.err


def test_print_pipe_says_that_it_needs_a_loop():
    result = cli("stats", "-", "--print-pipe")
    assert (result.status, result.out) == (2, b"")
    assert "loop" in result.err
