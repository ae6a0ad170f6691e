"""Betweenness where the graph fits a task: each partition gets all of it, and a share of the searches."""

import numpy as np

from mrsocial.analyses.betweenness import BetweennessOptions, exact_scores
from mrsocial.analyses.betweenness_folding import exact_sums
from mrsocial.analyses.betweenness_sample import Coverage, estimate, sample_sums
from mrsocial.analyses.centrality import Share
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.kernels.ranks.brandes import SUM_LIMBS
from mrsocial.reducers.graph import load_graph
from mrsocial.reducers.names import Roster
from mrsocial.reducers.rankings import send_ranking
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows


class Dependencies(Rows):
    """The limbs of some people's sums, over one share of the searches."""

    people: People
    sums: Counts


class Brokers(Roster):
    """A partition's own people, who await their Dependencies. With a sample, also their `Coverage`."""

    coverage: Counts
    everyone: int


def search_share(partition: Partition, settings: Settings[BetweennessOptions]) -> Output:
    """All Edges → Brokers, and Dependencies for everyone."""
    (graph, order), share = load_graph(partition, settings), Share(partition.index, settings.partitions)
    if sample := settings.options.sample:
        sums, coverage = sample_sums(graph, sample, settings.seed, settings.threads, share)
        columns = np.column_stack(coverage)
    else:
        sums, columns = exact_sums(graph, settings.threads, share), np.empty((graph.people, 0), np.int64)
    yield from send_sums(order.people, sums, settings)
    own = np.flatnonzero(order.people % settings.partitions == partition.index)
    yield Brokers(order.people, graph.names, columns, graph.people).take(own[np.argsort(order.people[own])])


def add_shares(partition: Partition, settings: Settings[BetweennessOptions]) -> Output:
    """Brokers and Dependencies → Lines."""
    own = partition.rows(Brokers)
    if not len(own):
        return
    if settings.options.sample:
        sums = total_sums(partition, settings, len(own), 2 * SUM_LIMBS)
        columns: tuple[Floats, ...] = estimate(sums, Coverage(*own.coverage.T), own.everyone)
    else:
        columns = (exact_scores(total_sums(partition, settings, len(own)), own.everyone),)
    yield from send_ranking(own.names, *columns, partition=partition, settings=settings)


def send_sums(people: Ids, sums: Counts, settings: Settings) -> Output:
    """Dependencies, for the partitions of those `people` whose sums are not 0."""
    found = Dependencies(people, sums).take(np.flatnonzero(sums.any(axis=1)))
    return found.by_partition(found.people % settings.partitions, settings.partitions)


def total_sums(partition: Partition, settings: Settings, people: int, limbs: int = SUM_LIMBS) -> Counts:
    """The total of the Dependencies, for each of a partition's own `people` in the order of its Roster."""
    sums = np.zeros((people, limbs), np.int64)
    for share in partition.each(Dependencies):
        sums[share.people // settings.partitions] += share.sums
    return sums
