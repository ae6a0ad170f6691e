"""The job of `stats`, against the embedded run. Its loops are in test_loops.py."""

import sys

from hypothesis import given

from tests.support.graphs import edge_list, small_graphs
from tests.support.running import ROOT, SAMPLES, output, process, simulated


@given(small_graphs(max_people=30))
def test_the_job_matches_the_embedded_run(graph):
    text = edge_list(graph)
    assert simulated("stats", text=text, partitions=1 + len(text) % 7) == output("stats", "-", stdin=text)


def test_it_runs_as_a_script():
    run = [SAMPLES / "social.tsv", "--output-format", "csv"]
    result = process([sys.executable, ROOT / "jobs/stats.py", "-r", "local", "--partitions", 3, *run])
    assert (result.status, result.out) == (0, output("stats", *run))
