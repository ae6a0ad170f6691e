"""Every job and loop on Apache Hadoop, with three reducers, against the embedded run."""

import shlex
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.running import MRSOCIAL, ROOT, process

pytestmark = pytest.mark.hadoop

# Run from the repository's root. A step takes about ten seconds, so keep loops to a few rounds.
COMMANDS = [
    "friends -k 2 sample_data/social.tsv",
    "cliques sample_data/social.tsv",
    "peaktraffic sample_data/traffic.log",
    "max-clique --all sample_data/social.tsv",
    "queries sample_data/contest sample_data/contest/queries.txt",
    "min-cut --weighted sample_data/weighted.tsv",
    "min-cut --method karger-stein sample_data/friendships.tsv",
    "clusters sample_data/social.tsv",
    "closeness --top 20 sample_data/social.tsv",
    "closeness --sample 5% sample_data/social.tsv",
    "closeness --sample 5% --partitioned sample_data/social.tsv",
    "graph sample_data/social.tsv",
]

# An uber job runs its tasks in turn in one JVM. It still has its three reducers, and the real shuffle.
ON_HADOOP = ["-r", "hadoop", "--partitions", 3, "-D", "mapreduce.job.ubertask.enable=true"]


def on_both(command):
    words = [*MRSOCIAL, *shlex.split(command)]
    return process(words, cwd=ROOT), process([*words, *ON_HADOOP], cwd=ROOT)


@pytest.fixture(scope="module")
def runs(request):
    """The selected commands, under way three at a time: a job spends much of its life waiting."""
    chosen = [
        item.callspec.params["command"] for item in request.session.items if item.module is request.module
    ]
    pool = ThreadPoolExecutor(3)
    yield {command: pool.submit(on_both, command) for command in chosen}
    pool.shutdown(cancel_futures=True)


@pytest.mark.parametrize("command", COMMANDS)
def test_hadoop_gives_the_embedded_answer(runs, command):
    embedded, hadoop = runs[command].result()
    assert embedded.status == 0 and embedded.out, embedded.err
    assert hadoop.status == 0, hadoop.err
    assert hadoop.out == embedded.out
