"""Gather each component of the graph in one partition, and cluster it there."""

from mrsocial.analyses.clusters import ClustersOptions
from mrsocial.analyses.settings import Settings
from mrsocial.reducers.components import components_of
from mrsocial.reducers.graph import Block, edges_of, load_graph
from mrsocial.reducers.names import Roster
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output
from mrsocial.streaming.results import keep_lines

_SMALLEST_CLUSTER = 3


def move_to_components(partition: Partition, settings: Settings[ClustersOptions]) -> Output:
    """Block, Roster and Labels → Edges and Roster, for the partition of each component's label."""
    block, partitions = partition.rows(Block), settings.partitions
    labels, sizes, _ = components_of(block, partition)
    large, homes = sizes >= _SMALLEST_CLUSTER, labels % partitions
    yield from partition.rows(Roster).take(large).by_partition(homes[large], partitions)
    edges = edges_of(block.take(large))
    yield from edges.by_partition(homes[edges.sources // partitions], partitions)


def cluster_components(partition: Partition, settings: Settings[ClustersOptions]) -> Output:
    """The Edges and Roster of whole components → Lines."""
    graph, _ = load_graph(partition, settings)
    return keep_lines(settings.options.result_lines(graph, settings), partition, settings)
