"""Closeness where the graph fits a task: each partition gets all of it, and a share of the searches."""

from collections.abc import Iterable, Iterator

import numpy as np

from mrsocial.analyses.centrality import Share
from mrsocial.analyses.closeness import (
    ClosenessOptions,
    exact_lines,
    farness,
    sample_sums,
    score_lines,
)
from mrsocial.analyses.closeness_sample import Estimates, Sums, estimate
from mrsocial.analyses.searches import Layout
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts
from mrsocial.reducers.graph import load_graph
from mrsocial.reducers.names import NameOrder, Roster
from mrsocial.reducers.rankings import send_ranked
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows

# Two unequal fractions with 64-bit denominators differ within 128 binary places.
_EXACT_PLACES, _LAST_EXACT_RANK = 128, (1 << 192) - 1


class ShareSums(Rows):
    """For each person, the size of their component, and their `Sums` over one share of the sample."""

    people: People
    sizes: Counts
    sums: Counts
    everyone: int


def search_share(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """All Edges → Lines for this partition's share of the people, or for its best."""
    (graph, _), share = load_graph(partition, settings), Share(partition.index, settings.partitions)
    found = farness(graph, settings.options.top, settings.threads, share)
    fractions = zip(found.sizes.tolist(), found.totals.tolist(), strict=True)
    scores = (((size - 1) ** 2 << _EXACT_PLACES) // max(total, 1) for size, total in fractions)
    ranks = (b"%048x" % (_LAST_EXACT_RANK - score) for score in scores)
    return _send_ranked(exact_lines(graph.names, found, graph.people), ranks, partition, settings)


def search_sample(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """All Edges → ShareSums for everyone whom this partition's share of the sample reaches."""
    assert settings.options.sample
    (graph, order), share = load_graph(partition, settings), Share(partition.index, settings.partitions)
    layout, homes = Layout(graph), order.people % settings.partitions
    sums = sample_sums(layout, graph.names, settings.options.sample, settings.seed, settings.threads, share)
    found = ShareSums(order.people[layout.order], layout.sizes, np.column_stack(sums), graph.people)
    found = found.take(sums.sources > 0)
    yield from found.by_partition(found.people % settings.partitions, settings.partitions)
    yield order.directory(order.people[homes == partition.index])


def add_shares(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """ShareSums → Lines."""
    order, everyone = NameOrder.load(partition), 0
    sizes, sums = (
        np.zeros(len(order.names), np.int64),
        np.zeros((len(order.names), len(Sums._fields)), np.int64),
    )
    for share in partition.each(ShareSums):
        people, everyone = order.number(share.people), share.everyone
        sizes[people] = share.sizes
        sums[people] += share.sums
    return write_estimates(
        Roster(order.people, order.names), Sums(*sums.T), sizes, everyone, partition, settings
    )


def write_estimates(
    roster: Roster,
    sums: Sums,
    sizes: Counts,
    everyone: int,
    partition: Partition,
    settings: Settings[ClosenessOptions],
) -> Output:
    """Lines for the roster's people, or for its best, from their complete sums."""
    names, people = roster.names.sorted()
    found = Estimates(people, *estimate(sums, sizes, everyone)).ranked(settings.options.top)
    # The bits of a positive float rise with it.
    ranks = (b"%016x" % rank for rank in (~found.scores.view(np.uint64)).tolist())
    return _send_ranked(score_lines(names, *found), ranks, partition, settings)


def _send_ranked(
    blocks: Iterable[bytes],
    ranks: Iterator[bytes],
    partition: Partition,
    settings: Settings[ClosenessOptions],
) -> Output:
    ranked = (
        b"".join([b"%b\t%b" % (next(ranks), line) for line in block.splitlines(keepends=True)])
        for block in blocks
    )
    return send_ranked(ranked, partition, settings)
