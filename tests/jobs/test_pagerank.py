"""The pagerank command, and its jobs against the embedded run."""

import random
import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.jobs.pagerank import MRPageRank
from mrsocial.pipelines import rounds
from tests.support.nights import FIRST, Project, day_file
from tests.support.running import (
    ROOT,
    SAMPLES,
    SimulatedCluster,
    cli,
    largest_task,
    output,
    process,
    run_stages,
    simulated,
    stages_of,
)

pytestmark = pytest.mark.kernels

SOCIAL = SAMPLES / "social.tsv"
READINGS = ["", "--directed", "--weighted", "--directed --weighted", "--directed --weighted --mutual"]


def messages(people, lines, seed):
    """Weighted arcs with repeats, hubs, dead ends, a loner, and someone whose only weight is 0."""
    chance = random.Random(seed)
    arcs = [
        (
            chance.randrange(people),
            int(1.2 * people * chance.random() ** 2),
            chance.choice([0.1, 0.7, 3, 1e-300]),
        )
        for _ in range(lines)
    ]
    arcs += [("loner", "loner", 1), ("silent", 0, 0)]
    return "".join(["source,target,weight\n", *(f"{a},{b},{weight}\n" for a, b, weight in arcs)]).encode()


def embedded(*flags, text):
    return output("pagerank", "-", *flags, stdin=text)


def parts_in(folder):
    return b"".join(part.read_bytes() for part in sorted(folder.glob("part-*")))


@settings(max_examples=40)
@given(
    st.builds(messages, st.integers(1, 40), st.integers(0, 200), st.integers(0, 99)),
    st.sampled_from(READINGS),
    st.sampled_from(["", "--partitioned --iterations 3", "--partitioned --damping 0.1 --top 4"]),
    st.integers(1, 5),
)
def test_job_matches_embedded(text, reading, mode, partitions):
    flags = f"{reading} {mode}".split()
    assert simulated("pagerank", *flags, text=text, partitions=partitions) == embedded(*flags, text=text)


@pytest.mark.parametrize(
    "mode",
    [
        "--directed --weighted",
        "--damping 0.95 --output-format csv",
        "--damping 0 --output-format jsonl",
        "--iterations 0",
        "--iterations 1",
        "--iterations 999999999 --damping 0.01",
    ],
)
def test_partitioned_stops_at_the_same_iteration(mode):
    flags, text = ["--partitioned", *mode.split()], messages(60, 500, seed=1)
    assert simulated("pagerank", *flags, text=text, partitions=3) == embedded(*flags, text=text)


@pytest.mark.parametrize("text", [b"", b"a\ta\n", "Zoë\t李\n".encode()], ids=["nobody", "one", "two"])
@pytest.mark.parametrize("mode", ["", "--partitioned", "--partitioned --iterations 2"])
def test_more_partitions_than_people(mode, text):
    assert simulated("pagerank", *mode.split(), text=text, partitions=5) == embedded(*mode.split(), text=text)


@pytest.mark.parametrize("flags", [[], ["--iterations", 21]])
def test_a_large_graph_loops_with_few_steps_to_spare(flags, monkeypatch):
    monkeypatch.setattr(rounds, "GATHERED_FRIENDSHIPS", 0)
    cluster, expected = SimulatedCluster(), cli("pagerank", SOCIAL, *flags)
    assert cluster.output("pagerank", *flags, text=SOCIAL.read_bytes(), partitions=2) == expected.out
    iterations = int(re.search(r"iterations: (\d+)", expected.err)[1])
    assert 5 <= cluster.steps - iterations <= 6  # three steps come before the iterations, and two after


def test_the_largest_task_shrinks_with_more_partitions():
    flags, text = ["--partitioned", "--iterations", 2], messages(3000, 20_000, seed=1)
    few, many = (largest_task("pagerank", *flags, text=text, partitions=count) for count in (2, 8))
    assert many < few / 2


def test_the_inline_runner_loops_and_counts_the_iterations():
    arguments = ["pagerank", SOCIAL, "--damping", 0.3, "--partitioned"]
    expected, found = cli(*arguments), cli(*arguments, "-r", "inline", "--partitions", 2)
    assert found.out == expected.out and re.search(r"iterations: \d+;", expected.err)[0] in found.err


@pytest.mark.parametrize("flags", [[], ["--partitioned", "--iterations", 2]])
def test_pipe(flags):
    stages = stages_of(output("pagerank", SOCIAL, *flags, "--directed", "--partitions", 3, "--print-pipe"))
    assert run_stages(stages, SOCIAL.read_bytes())[:2] == (
        0,
        output("pagerank", SOCIAL, *flags, "--directed"),
    )


def test_the_script_runs_a_fixed_number_of_iterations(tmp_path):
    flags = [SOCIAL, "--partitioned", "--iterations", 2, "--partitions", 2]
    result = process([sys.executable, ROOT / "jobs/pagerank.py", *flags, "--output-dir", tmp_path / "out"])
    assert result.status == 0, result.err
    assert parts_in(tmp_path / "out") == output("pagerank", *flags)


@pytest.mark.parametrize("flags", [[], ["--iterations", 241]])
def test_no_pipe_without_a_short_fixed_plan(flags):
    result = cli("pagerank", SOCIAL, "--partitioned", *flags, "--print-pipe")
    assert result.status == 2 and "needs a loop of jobs" in result.err


def test_a_night_shares_its_numbering(tmp_path):
    analyses = {
        "fixed": "pagerank --partitioned --iterations 2",
        "loop": "pagerank --partitioned --damping 0.05",
    }
    project = Project(tmp_path)
    project.configure(analyses)
    project.run(FIRST, "-r", "inline", "--partitions", 2)
    for name, command in analyses.items():
        assert parts_in(tmp_path / "results" / FIRST / name) == output(*command.split(), day_file(FIRST))


@pytest.mark.parametrize("damping", ["1", "-0.5", "nan", "inf"])
def test_a_bad_damping_is_one_line(damping):
    result = cli("pagerank", SOCIAL, f"--damping={damping}")
    assert (result.status, result.err.count("\n")) == (2, 1) and "--damping must be" in result.err


@pytest.mark.parametrize(("flags", "is_kept"), [([], False), (["--cleanup", "NONE"], True)])
def test_a_local_job_does_not_pile_up_its_iterations_on_disk(flags, is_kept, tmp_path):
    arguments = [SOCIAL, "--partitioned", "--iterations", 1, "--local-tmp-dir", tmp_path, *flags]
    with MRPageRank([*map(str, arguments)]).make_runner() as runner:
        runner.run()
        assert any(tmp_path.glob("*/step-output/*/part-*")) == is_kept
