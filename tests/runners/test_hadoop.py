"""Every job and loop on Apache Hadoop, with three reducers and a bare Python, against the embedded run."""

import re
import shlex

import pytest

from tests.support.hadoop import ON_HADOOP, UBER
from tests.support.running import MRSOCIAL, ROOT, process

pytestmark = pytest.mark.hadoop

# Run from the repository's root. A step takes about ten seconds, so keep loops to a few rounds.
COMMANDS = [
    "friends -k 2 sample_data/social.tsv",
    "cliques sample_data/social.tsv",
    "queries sample_data/contest sample_data/contest/queries.txt",
    "min-cut --weighted sample_data/weighted.tsv",
    "graph --core 3 --largest-component --partitioned sample_data/social.tsv",
    "pagerank --directed --partitioned --iterations 1 sample_data/traffic.log",
]
# These ask nothing more of Hadoop than those above.
SLOW_COMMANDS = [
    "closeness --sample 5% --partitioned sample_data/social.tsv",
    "clusters sample_data/social.tsv",
    "max-clique --all sample_data/social.tsv",
    "peaktraffic sample_data/traffic.log",
    "closeness --sample 5% sample_data/social.tsv",
    "suggest --top 3 sample_data/social.tsv",
    "betweenness --top 20 sample_data/social.tsv",
    "min-cut --method karger-stein sample_data/friendships.tsv",
    "closeness --top 20 sample_data/social.tsv",
    "people --with community sample_data/social.tsv",
]


@pytest.mark.parametrize(
    "command", [*COMMANDS, *(pytest.param(command, marks=pytest.mark.slow) for command in SLOW_COMMANDS)]
)
def test_hadoop_gives_the_embedded_answer(command, bare_python):
    words = [*MRSOCIAL, *shlex.split(command)]
    embedded = process(words, cwd=ROOT)
    assert embedded.status == 0 and embedded.out, embedded.err
    hadoop = process([*words, *ON_HADOOP, *UBER, "--python-bin", bare_python, "-v"], cwd=ROOT)
    assert hadoop.status == 0, hadoop.err
    assert hadoop.out == embedded.out
    assert set(re.findall(r"Launched reduce tasks=(\d+)", hadoop.err)) == {"3"}
