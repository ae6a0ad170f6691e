"""Closeness where the graph fits a task: each partition gets all of it, and a share of the searches.

F  person  friend…                  FRIENDS with a later name, to every partition
S  person  everyone  size  sum…     SUMS over a share of the sample, to the person's partition
R  person  everyone  size  total    a RESULT, exact
R  rank  person  score  error       a RESULT, estimated; lines sort by `rank`, then by name
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.closeness import (
    ClosenessOptions,
    Share,
    exact_lines,
    farness,
    sample_sums,
    score_lines,
)
from mrsocial.analyses.closeness_sample import Estimates, Sums, estimate
from mrsocial.analyses.closeness_scores import Farness
from mrsocial.analyses.searches import Layout
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Ids
from mrsocial.names import Names
from mrsocial.reducers.graph import load_block, load_graph
from mrsocial.sorting import sort_lines
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import RESULT, list_records, partitions_of, results
from mrsocial.streaming.tasks import TASK_SORT_BYTES

SUMS = "S"

_RANK_BYTES = 17  # 16 hex digits and a tab


def copy_to_all(partition: Partition, settings: Settings[ClosenessOptions]) -> Iterator[bytes]:
    """The first mapper's records → FRIENDS for every partition, with each friendship once."""
    return load_block(partition, first=True).friendship_records(range(settings.partitions))


def search_share(partition: Partition, settings: Settings[ClosenessOptions]) -> Iterator[bytes]:
    """FRIENDS → a RESULT for each person of this partition's share, or for its best."""
    graph, share = load_graph(partition), Share(partition.index, settings.partitions)
    found = farness(graph, settings.options.top, settings.threads, share)
    values = np.column_stack([np.full_like(found.sizes, graph.people), found.sizes, found.totals])
    return list_records(RESULT, 0, graph.names, found.people, values=values)


def finish_exact(partition: Partition, settings: Settings[ClosenessOptions]) -> Iterator[bytes]:
    names, rows = partition.load(RESULT, values=3)
    everyone, sizes, totals = rows.values.T
    ranked = Farness(rows.heads, sizes, totals).ranked(settings.options.top)
    return exact_lines(names, ranked, everyone.max(initial=0))


def search_sample(partition: Partition, settings: Settings[ClosenessOptions]) -> Iterator[bytes]:
    """FRIENDS → SUMS for everyone whom this partition's share of the sample reaches."""
    assert settings.options.sample
    graph, share = load_graph(partition), Share(partition.index, settings.partitions)
    layout = Layout(graph)
    sums = sample_sums(layout, graph.names, settings.options.sample, settings.seed, settings.threads, share)
    reached = sums.sources > 0
    people, values = (
        layout.order[reached],
        np.column_stack([np.full(graph.people, graph.people), layout.sizes, *sums]),
    )
    homes = partitions_of(graph.names, settings.partitions)
    return list_records(SUMS, homes[people], graph.names, people, values=values[reached])


def add_shares(partition: Partition, settings: Settings[ClosenessOptions]) -> Iterator[bytes]:
    """SUMS → a RESULT per person."""
    columns = len(Sums._fields)
    names, rows = partition.load(SUMS, values=2 + columns)
    sizes, sums = np.zeros(len(names), np.int64), np.zeros((len(names), columns), np.int64)
    sizes[rows.heads] = rows.values[:, 1]
    np.add.at(sums, rows.heads, rows.values[:, 2:])
    people, everyone = np.arange(len(names), dtype=np.int32), rows.values[:, 0].max(initial=0)
    return estimate_records(names, people, Sums(*sums.T), sizes, everyone, settings.options.top)


def estimate_records(
    names: Names, people: Ids, sums: Sums, sizes: Counts, everyone: int, top: int | None
) -> Iterator[bytes]:
    """A RESULT for each of these people, or for the `top` few, from their complete sums."""
    found = Estimates(people, *estimate(sums, sizes, everyone)).ranked(top)
    # The bits of a positive float rise with it, so their complement sorts the best first.
    ranks = iter((~found.scores.view(np.uint64)).tolist())
    return results(
        b"".join(b"%016x\t%b" % (next(ranks), line) for line in block.splitlines(keepends=True))
        for block in score_lines(names, *found)
    )


def finish_estimates(partition: Partition, settings: Settings[ClosenessOptions]) -> Iterator[bytes]:
    wanted = settings.options.top
    for block in sort_lines(partition.blocks(RESULT), settings.threads, TASK_SORT_BYTES):
        lines = block.splitlines(keepends=True)[:wanted]
        yield b"".join(line[_RANK_BYTES:] for line in lines)
        if wanted is not None:
            wanted -= len(lines)
