"""The columns that `people --with` adds, on a graph in partitions. Each imports its analysis on use."""

from collections.abc import Callable

import numpy as np

from mrsocial.analyses.people import PeopleOptions
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.graph import Graph
from mrsocial.reducers.graph import Edges, load_graph
from mrsocial.reducers.names import Directory
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows


class ClosenessScores(Rows):
    people: People
    scores: Floats


def search_share(partition: Partition, settings: Settings[PeopleOptions]) -> Output:
    """All Edges and names → the results of a share of the searches, for their people's partitions."""
    graph, order = load_graph(partition, settings)
    for name in settings.options.with_:
        if name in SEARCHED:
            yield from SEARCHED[name](graph, order.people, partition.index, settings)
    yield from partition.forward_except(Edges, Directory)


def _search_closeness(graph: Graph, people: Ids, part: int, settings: Settings) -> Output:
    from mrsocial.analyses.centrality import Share
    from mrsocial.analyses.closeness import farness
    from mrsocial.analyses.closeness_scores import scores

    found = farness(graph, None, settings.threads, Share(part, settings.partitions))
    rows = ClosenessScores(people[found.people], scores(found.sizes, found.totals, graph.people))
    return rows.by_partition(rows.people % settings.partitions, settings.partitions)


def _search_betweenness(graph: Graph, people: Ids, part: int, settings: Settings) -> Output:
    from mrsocial.analyses.betweenness_folding import exact_sums
    from mrsocial.analyses.centrality import Share
    from mrsocial.reducers.betweenness import send_sums

    return send_sums(people, exact_sums(graph, settings.threads, Share(part, settings.partitions)), settings)


def _pagerank(partition: Partition, settings: Settings, own: int, everyone: int) -> Floats:
    from mrsocial.reducers.pagerank import PageRanks

    return partition.rows(PageRanks).scores


def _closeness(partition: Partition, settings: Settings, own: int, everyone: int) -> Floats:
    found, column = partition.rows(ClosenessScores), np.empty(own)
    column[found.people // settings.partitions] = found.scores
    return column


def _betweenness(partition: Partition, settings: Settings, own: int, everyone: int) -> Floats:
    from mrsocial.analyses.betweenness import exact_scores
    from mrsocial.reducers.betweenness import total_sums

    return exact_scores(total_sums(partition, settings, own), everyone)


def _community(partition: Partition, settings: Settings, own: int, everyone: int) -> Counts:
    from mrsocial.reducers.community_records import Memberships

    return partition.rows(Memberships).communities.astype(np.int64) + 1


# The columns that need the whole graph in each task.
SEARCHED = {"closeness": _search_closeness, "betweenness": _search_betweenness}

# Each reads its column for a partition's `own` people, in the order of the Roster. The graph has `everyone`.
ADDED: dict[str, Callable[[Partition, Settings, int, int], Floats | Counts]] = {
    "pagerank": _pagerank,
    "closeness": _closeness,
    "betweenness": _betweenness,
    "community": _community,
}
