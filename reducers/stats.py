"""A graph's size and shape: in one task, or from what the loops for cores and components have found.

H  degree  people          HISTOGRAM of a partition's people
C  components  largest     COMPONENTS whose labels a partition owns
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.stats import StatsOptions, stats_from
from mrsocial.graph.rows import text_rows
from mrsocial.reducers.components import owned_components
from mrsocial.reducers.graph import load_block, load_graph
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import line_records, record

HISTOGRAM, COMPONENTS = "H", "C"


@dataclass(frozen=True)
class AfterPeeling(StatsOptions):
    degeneracy: int = 0


def gather_graph(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """The first mapper's records → FRIENDS for partition 0."""
    return load_block(partition, first=True).friendship_records(0)


def measure_graph(partition: Partition, settings: Settings) -> Iterable[bytes]:
    return settings.options.result_lines(load_graph(partition), settings)


def measure_block(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """FRIENDS and SHARE → HISTOGRAM and COMPONENTS."""
    block, (_, sizes) = load_block(partition), owned_components(partition)
    histogram = zip(*np.unique(block.friends.sizes[block.own], return_counts=True), strict=True)
    yield from line_records(HISTOGRAM, 0, [text_rows(histogram)])
    yield record(COMPONENTS, 0, [len(sizes), sizes.max(initial=0)])


def add_up_blocks(partition: Partition, settings: Settings[AfterPeeling]) -> Iterator[bytes]:
    (degrees, people), (components, largest) = (
        np.array(list(partition.fields(tag)), np.int64).reshape(-1, 2).T for tag in (HISTOGRAM, COMPONENTS)
    )
    by_degree = np.bincount(degrees, people).astype(np.int64)
    figures = stats_from(by_degree, int(components.sum()), int(largest.max()), settings.options.degeneracy)
    yield text_rows(figures.items())
