"""The cleaned graph, its k-core and its largest component."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mrsocial.analyses.settings import AnalysisOptions, Settings
from mrsocial.analyses.structure import component_labels, peel
from mrsocial.formats.writers.results import Part, Schema
from mrsocial.graph import Graph, adjacency, subgraph
from mrsocial.graph.rows import friendship_lines
from mrsocial.options import option


class _EdgeList(Schema):
    HEAD_BYTES = 1 << 19  # what `graph_lines` looks at

    def tsv(self, blocks: Iterable[bytes], part: Part) -> Iterable[bytes]:
        from mrsocial.formats.writers.edge_list import graph_lines, quoted_where_needed

        return graph_lines(blocks, part.sequel) if part.is_first else map(quoted_where_needed, blocks)

    def csv(self, blocks: Iterable[bytes], part: Part) -> Iterator[bytes]:
        from mrsocial.formats.writers.edge_list import uncommented_csv

        return map(uncommented_csv, super().csv(blocks, part))


@dataclass(frozen=True)
class GraphOptions(AnalysisOptions):
    """Print the cleaned graph: a line per friendship, smaller name first."""

    EXAMPLES = (
        "mrsocial graph --mutual traffic.log",
        "mrsocial graph --core 10 --largest-component friendships.tsv -o core.tsv",
    )

    core: int | None = option(
        None, "Keep the largest subgraph in which everyone has K friends.", kind=int, metavar="K", minimum=0
    )
    largest_component: bool = option(False, "Keep the largest connected component, after --core.")
    partitioned: bool = option(False, "On a job runner, keep the graph in pieces even if it fits one task.")

    @property
    def needs_loop(self) -> bool:
        return self.core is not None or self.largest_component

    def schema(self) -> Schema:
        return _EdgeList("source", "target", kind="pairs")

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        if self.core is not None:
            graph = core(graph, self.core)
        if self.largest_component:
            graph = largest_component(graph)
        return friendship_lines(graph.names, adjacency(graph))


def core(graph: Graph, k: int) -> Graph:
    """The k-core: the largest subgraph in which everyone has at least `k` friends.

    >>> core(Graph.from_pairs(["ab", "bc", "ca", "cd"]), 2).names
    ['a', 'b', 'c']
    """
    return subgraph(graph, peel(graph)[1] >= k)


def largest_component(graph: Graph) -> Graph:
    """The connected component with the most people; of several, the one with the smallest name.

    >>> largest_component(Graph.from_pairs(["ab", "xy", "yz"])).names
    ['x', 'y', 'z']
    """
    labels = component_labels(graph)
    return subgraph(graph, labels == np.bincount(labels, minlength=1).argmax())
