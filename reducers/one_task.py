"""Hand one task all the pairs of a numbered graph that is known to fit it, repeats included.

That task has to sort the pairs by name whatever order they come in, so no partition builds lists first.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.formats.graph_warnings import warn_if_empty
from mrsocial.graph import build_graph
from mrsocial.kernels.common.csr import renumber
from mrsocial.reducers.names import Roster
from mrsocial.reducers.numbering import Ends, matched_pairs
from mrsocial.runtime import diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output


def gather_pairs(partition: Partition, settings: Settings) -> Output:
    """Roster and Ends → the same, for partition 0. Of the two partitions that have a pair, one sends it."""
    yield from (ends.to(0) for ends in partition.each(Ends) if ends.source_partition == partition.index)
    yield from (roster.to(0) for roster in partition.each(Roster))


def analyse_pairs(partition: Partition, settings: Settings) -> Iterable[bytes]:
    """The `finish` after `gather_pairs`: the embedded run."""
    reading, held = settings.reading, _columns(partition, settings)
    # Popped, so that the builder holds the only references and can free the pairs halfway.
    graph = build_graph(
        held.pop(0), held.pop(0), held.pop(0), held.pop(0), mutual=reading.mutual, directed=reading.directed
    )
    diagnostics.count(diagnostics.PEOPLE, graph.people)
    diagnostics.count(diagnostics.FRIENDSHIPS, graph.friendships)
    warn_if_empty(graph.people, graph.friendships, reading.mutual)
    return settings.options.result_lines(graph, settings)


def _columns(partition: Partition, settings: Settings) -> list[Any]:
    """The names, and the sources, targets and any weights of the pairs, as the builder takes them."""
    roster = partition.rows(Roster)
    rows = np.empty(roster.people.max(initial=0) + 1, np.int32)
    rows[roster.people] = np.arange(len(roster), dtype=np.int32)
    cells = [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))]
    for cell, sources, targets in matched_pairs(partition.each(Ends), settings.partitions):
        renumber(sources, rows)
        renumber(targets, rows)
        cells.append((sources, targets, cell.weights))
    sources, targets, weights = map(np.concatenate, zip(*cells, strict=True))
    return [roster.names, sources, targets, weights if settings.reading.weighted else None]
