"""The first and last steps of the `graph` and `stats` pipelines, around their loops.

H  degree  people          HISTOGRAM of a partition's people
C  components  largest     COMPONENTS whose labels a partition owns
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrsocial.analyses.structure import stats_from
from mrsocial.options.running import Settings
from mrsocial.reducers.components import owned_components, start_labels
from mrsocial.reducers.cores import core_block
from mrsocial.reducers.graph import load_block
from mrsocial.rows import friendship_lines, text_rows
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import line_records, record, results

HISTOGRAM, COMPONENTS = "H", "C"


def label_graph(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """The graph, or after the cores loop the core that values["core"] names → the first labels."""
    if "core" in settings.values:
        block = core_block(partition, settings.values["core"])
    else:
        block = load_block(partition, first="degeneracy" not in settings.values)
    return start_labels(partition, block, settings.partitions)


def list_core(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """FRIENDS and ESTIMATE → a RESULT per friendship of the core."""
    block = core_block(partition, settings.values["core"])
    return results(friendship_lines(block.names, block.friends))


def measure(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """FRIENDS and SHARE → HISTOGRAM and COMPONENTS."""
    block, (_, sizes) = load_block(partition), owned_components(partition)
    histogram = zip(*np.unique(block.friends.sizes[block.own], return_counts=True), strict=True)
    yield from line_records(HISTOGRAM, 0, [text_rows(histogram)])
    yield record(COMPONENTS, 0, [len(sizes), sizes.max(initial=0)])


def finish_stats(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    (degrees, people), (components, largest) = (
        np.array(list(partition.fields(tag)), np.int64).reshape(-1, 2).T for tag in (HISTOGRAM, COMPONENTS)
    )
    people_by_degree = np.bincount(degrees, people).astype(np.int64)
    figures = stats_from(
        people_by_degree, int(components.sum()), int(largest.max()), settings.values["degeneracy"]
    )
    yield text_rows(figures.items())
