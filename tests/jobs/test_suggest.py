import sys
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.reducers import suggest
from mrsocial.streaming import records
from tests.support.graphs import edge_list, small_graphs
from tests.support.hubs import SHAPES, steps_in, text_of
from tests.support.running import (
    ROOT,
    SAMPLES,
    cli,
    largest_task,
    output,
    process,
    run_stages,
    simulated,
    stages_of,
)

pytestmark = pytest.mark.kernels

FRIENDSHIPS = SAMPLES / "friendships.tsv"


@settings(max_examples=20)
@given(small_graphs(), st.sampled_from([1, 3, 10**30]), st.integers(1, 10), st.integers())
def test_job_matches_embedded(original, top, partitions, seed):
    text = edge_list(original)
    expected = output("suggest", "-", "--top", top, stdin=text)
    assert simulated("suggest", "--top", top, text=text, partitions=partitions, seed=seed) == expected


@pytest.mark.parametrize("top", [2, 50])
def test_a_task_takes_its_lists_in_runs(monkeypatch, top):
    text = text_of(SHAPES["three hubs over a sparse graph"](600))
    expected = output("suggest", "-", "--top", top, stdin=text)
    monkeypatch.setattr(suggest, "_HELD_ENTRIES", 800)
    monkeypatch.setattr(records, "NUMBERS_PER_BLOCK", 500)
    monkeypatch.setattr("mrsocial.analyses.suggest._SUGGESTIONS_PER_BATCH", 1)
    with mock.patch.object(suggest, "Walks", wraps=suggest.Walks) as searches:
        assert simulated("suggest", "--top", top, text=text, partitions=4) == expected
    assert searches.call_count >= 4 * 4


@pytest.mark.parametrize("shape", SHAPES)
def test_work_and_tasks_grow_in_step_with_hubs(shape):
    def cost(people):
        text = text_of(SHAPES[shape](people))
        with mock.patch("mrsocial.analyses.suggest.diagnostics") as diagnostics:
            size = largest_task("suggest", "--top", 3, text=text, partitions=3)
        return sum(call.args[1] for call in diagnostics.count.call_args_list), size

    # Following every walk would take 16 times as many steps.
    assert all(many < 8 * few for few, many in zip(cost(3000), cost(12_000), strict=True))


def test_the_largest_task_shrinks():
    text = output("generate", "social", "--people", 5000, "--friendships", 15_000)
    few, many = (largest_task("suggest", text=text, partitions=count) for count in (2, 16))
    assert many < few / 2


def test_only_the_chosen_peoples_work_is_done():
    ring = text_of((each, (each + 1) % 1000) for each in range(1000))
    result = cli(
        "suggest", "-", "--person", 500, "-r", "inline", "--partitioned", "--partitions", 3, stdin=ring
    )
    assert result.out == b"500\t498\t1\n500\t502\t1\n"
    assert steps_in(result) <= 8


def test_pipe_and_script():
    flags = ["--person", "Ada", "--person", "Zoë", "--partitions", 3, "--output-format", "csv"]
    expected = output("suggest", FRIENDSHIPS, *flags)
    stages = stages_of(output("suggest", FRIENDSHIPS, *flags, "--partitioned", "--print-pipe"))
    assert run_stages(stages, FRIENDSHIPS.read_bytes()).out == expected
    assert process([sys.executable, ROOT / "jobs/suggest.py", FRIENDSHIPS, *flags]).out == expected
