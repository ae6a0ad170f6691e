from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.clusters import ClustersOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[ClustersOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.clusters import cluster_lines

    return cluster_lines(graph, settings.options.adopt, settings.threads)


command = AnalysisCommand(
    Analysis("clusters", ClustersOptions, embedded, "mrsocial.jobs.clusters:MRClusters"),
    "Print a line per highly connected subgraph: a group of three or more, in which everyone is a friend "
    "of more than half the group. Groups are disjoint. Weights are not used.",
    "mrsocial clusters friendships.tsv",
    "mrsocial clusters --adopt 'hdfs:///logs/*' -r hadoop",
)
