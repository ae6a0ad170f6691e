"""Minimum cuts: thin the edges in a tree of tasks until one can solve the rest, or share out trials.

    E  person  [weight]  other…     EDGES; a weight is a double's bits, and a loner lists nobody
    B  weight                       BOUND: some person's degree, which no minimum cut exceeds
    R  weight  trial  place  line   RESULT: a line of the output, should this cut be the best

Each friendship is in one task at a time. Thinning keeps every edge of every cut up to the bound, so
the solver sees the same minimum cuts, with the same edges, as it would in the whole graph.
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.exact_cut import certificate, weighted_degrees
from mrsocial.analyses.min_cut import MinCutOptions, check_weights, cut_at, cut_rows, search
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Floats, Mask
from mrsocial.graph import CSR, Graph, Names, adjacency, build_graph, edge_arrays, subgraph
from mrsocial.graph.rows import text_rows
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.reducers.graph import load_block
from mrsocial.runtime import diagnostics
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import RESULT, list_records, partitions_of, record, results

EDGES, BOUND = "E", "B"

# Certificates that one task merges. More would save steps, and make the largest task larger.
_FAN_IN = 4


def merge_rounds(partitions: int) -> int:
    """How often certificates must be merged before the solver can take them all."""
    return 0 if partitions <= _FAN_IN else 1 + merge_rounds(-(-partitions // _FAN_IN))


def thin_block(partition: Partition, settings: Settings[MinCutOptions]) -> Iterator[bytes]:
    """A partition's people → the EDGES of a certificate, and its BOUND."""
    return _thinned(partition, *_load_share(partition, settings))


def thin_again(partition: Partition, settings: Settings[MinCutOptions]) -> Iterator[bytes]:
    """The EDGES and BOUND of several certificates → those of one."""
    bound = min((float(weight) for (weight,) in partition.fields(BOUND)), default=0)
    return _thinned(partition, _load_edges(partition, settings), bound)


def copy_block(partition: Partition, settings: Settings[MinCutOptions]) -> Iterator[bytes]:
    """A partition's people → their EDGES, for every task that runs trials."""
    graph, _ = _load_share(partition, settings)
    forward = adjacency(graph).row_indices() < graph.indices
    return _edge_records(graph, forward, range(_shares(settings)))


def solve(partition: Partition, settings: Settings[MinCutOptions]) -> Iterator[bytes]:
    """EDGES → the best cut in this partition's share of the search, as RESULT."""
    graph = _load_edges(partition, settings)
    best = search(
        graph, settings.options, settings.seed, settings.threads, partition.index, _shares(settings)
    )
    if best:
        rows = enumerate(cut_rows(cut_at(graph, best.side)))
        yield from results([text_rows((best.weight, best.trial, place, *row) for place, row in rows)])


def choose_best(partition: Partition, settings: Settings[MinCutOptions]) -> Iterator[bytes]:
    """RESULT → the lines of the lightest cut; of equals, the earliest trial's."""
    _, best = min((float(weight), int(trial)) for weight, trial, *_ in partition.fields(RESULT))
    rows = {int(place): row for _, trial, place, *row in partition.fields(RESULT) if int(trial) == best}
    yield text_rows(rows[place] for place in sorted(rows))


def weight_bits(weights: Floats) -> Counts:
    """Records hold whole numbers from 0, and the bits of a double without its sign are one."""
    return np.abs(weights).view(np.int64)


def _shares(settings: Settings[MinCutOptions]) -> int:
    return min(settings.partitions, settings.options.trials or settings.partitions)


def _load_edges(partition: Partition, settings: Settings[MinCutOptions], *, mutual: bool = False) -> Graph:
    table, weighted = NameTable(), settings.options.weighted
    heads, others, bits = partition.rows(EDGES, table, values=int(weighted))
    weights = np.repeat(bits[:, 0].view(np.float64), others.sizes) if weighted else None
    sources = np.repeat(heads, others.sizes)
    return build_graph(Names.in_table(table), sources, others.indices, weights, mutual=mutual)


def _load_share(partition: Partition, settings: Settings[MinCutOptions]) -> tuple[Graph, float]:
    """The friendships whose smaller name the partition owns, its loners, and its people's least degree."""
    if settings.options.weighted:
        around = _load_edges(partition, settings, mutual=settings.reading.mutual)
        check_weights(around)
    else:
        names, _, friends = load_block(partition)
        around = build_graph(names, friends.row_indices(), friends.indices)
    own = partitions_of(around.names, settings.partitions) == partition.index
    sources, targets, weights = edge_arrays(around)
    mine = own[sources]
    share = build_graph(
        around.names, sources[mine], targets[mine], weights[mine] if settings.options.weighted else None
    )
    diagnostics.count(diagnostics.PEOPLE, np.count_nonzero(own))
    diagnostics.count(diagnostics.FRIENDSHIPS, share.friendships)
    bound = float(weighted_degrees(around)[own].min()) if own.any() else 0
    return subgraph(share, (share.degrees > 0) | (own & (around.degrees == 0))), bound


def _thinned(partition: Partition, graph: Graph, bound: float) -> Iterator[bytes]:
    if not graph.people:
        return  # partition 0 runs even if it owns nobody, and then knows no bound
    to = partition.index // _FAN_IN
    kept = certificate(graph, bound)
    counters.increment("edges thinned out", graph.friendships - np.count_nonzero(kept))
    yield record(BOUND, to, [bound])
    yield from _edge_records(graph, kept, range(to, to + 1))


def _edge_records(graph: Graph, arcs: Mask, to: range) -> Iterator[bytes]:
    """The marked arcs, and the people who have no edge at all."""
    chosen, loners = adjacency(graph).keep(arcs), np.flatnonzero(graph.degrees == 0).astype(np.int32)
    if graph.weights is None:
        heads = np.append(np.flatnonzero(chosen.sizes).astype(np.int32), loners)
        lists, bits = chosen.take(heads), None
    else:
        heads = np.append(chosen.row_indices(), loners)
        lists = CSR(np.minimum(np.arange(len(heads) + 1), len(chosen.indices)), chosen.indices)
        bits = weight_bits(np.append(graph.weights[arcs], np.zeros(len(loners))))
    keys = CSR(np.arange(len(heads) + 1) * len(to), np.tile(np.array(to, np.int32), len(heads)))
    return list_records(EDGES, keys, graph.names, heads, lists, bits)
