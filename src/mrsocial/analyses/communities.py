"""Communities: a split of everyone into connected groups, of high modularity.

Modularity is the share of friendships that lie inside communities, less `resolution` times the share expected
if people kept their numbers of friends but chose them at random. `leiden` does the search.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mrsocial.analyses.leiden import Leiden
from mrsocial.analyses.networks import Network, heaviest_of
from mrsocial.analyses.settings import GatheringOptions, Settings
from mrsocial.arrays import Ids
from mrsocial.errors import UsageError
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.writers.results import Schema
from mrsocial.graph import CSR, Graph, adjacency
from mrsocial.graph.rows import by_first_member, group_lines, named_rows
from mrsocial.options import DEFAULT_SEED, option
from mrsocial.runtime import diagnostics


@dataclass(frozen=True)
class CommunitiesOptions(GatheringOptions):
    """Print a line per community, largest first. Everyone is in exactly one, and each is connected. They are
    found by the Leiden method, and the summary gives their modularity.

    For only the tight groups, in which everyone knows most of the others, use `mrsocial clusters`.
    """

    EXAMPLES = (
        "mrsocial communities friendships.tsv",
        "mrsocial communities --weighted --resolution 2 messages.csv",
        "mrsocial communities 'hdfs:///logs/*' -r hadoop",
    )

    resolution: float = option(1.0, "Higher values give more, smaller communities.", metavar="R")
    weighted: bool = option(False, "Read weights from a third column. Lines for one pair add up.")

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resolution(self.resolution, "--resolution")

    def schema(self) -> Schema:
        return Schema(rest="members", each="member", numbered="community", kind="groups")

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        return replace(reading, weighted=self.weighted)

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        found = _members(graph, self.resolution, self.weighted, settings.seed, settings.threads)
        return group_lines(graph.names, found)


def communities(
    graph: Graph,
    *,
    resolution: float = 1.0,
    weighted: bool = False,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
) -> list[list[str]]:
    """Everyone, in connected groups of high modularity: largest first, then by first member.

    Members are sorted, and someone without friends is a community of one. A higher `resolution` gives
    smaller communities. With `weighted`, the graph's weights count, and a weight of 0 is no friendship.

    >>> graph = Graph.from_pairs(["ab", "bc", "ca", "cx", "xy", "yz", "zx", "zq"], people=["m"])
    >>> communities(graph)
    [['q', 'x', 'y', 'z'], ['a', 'b', 'c'], ['m']]
    >>> communities(graph, resolution=0.1)
    [['a', 'b', 'c', 'q', 'x', 'y', 'z'], ['m']]
    """
    return list(named_rows(graph.names, [_members(graph, resolution, weighted, seed, threads)]))


def community_numbers(graph: Graph, resolution: float, weighted: bool, seed: int, threads: int | None) -> Ids:
    """For each person, the line of their community, from 0."""
    members, numbers = _members(graph, resolution, weighted, seed, threads), np.empty(graph.people, np.int32)
    numbers[members.indices] = members.row_indices()
    return numbers


def check_resolution(resolution: float, spelling: str) -> None:
    if not 0 <= resolution < math.inf:
        raise UsageError(f"{spelling} must be a finite number of at least 0, not {resolution}")


def report_modularity(modularity: float) -> None:
    diagnostics.info(f"modularity: {round(modularity, 6) + 0:g}")  # adding 0 drops the sign of -0.0


def _members(graph: Graph, resolution: float, weighted: bool, seed: int, threads: int | None) -> CSR:
    check_resolution(resolution, "resolution")
    if seed < 0:
        raise UsageError(f"seed must be at least 0, not {seed}")
    if not weighted:
        network = Network.unweighted(adjacency(graph))
    elif graph.weights is None:
        raise UsageError("this graph has no weights; read it with weighted=True, or build it with weights")
    else:
        network = Network.weighted(adjacency(graph), graph.weights, heaviest_of(graph.weights))
    found = Leiden(resolution, float(network.strengths.sum()), seed, threads).best(network)
    report_modularity(found.modularity)
    members = by_first_member(CSR.grouped(graph.people, found.communities))
    return members.take(np.argsort(-members.sizes, kind="stable"))
