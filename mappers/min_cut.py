"""The first mapper of `min-cut --weighted`."""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.graph import CSR
from mrsocial.mappers.graph import pairs_in
from mrsocial.reducers.min_cut import EDGES, weight_bits
from mrsocial.streaming import counters
from mrsocial.streaming.records import list_records, partitions_of
from mrsocial.streaming.steps import Split


def send_weighted_pairs(split: Split, settings: Settings) -> Iterator[bytes]:
    """User's input → each line as EDGES, for the partitions of both its ends.

    A pair's lines are not added up here, because the sum would depend on where the file was split.
    """
    for names, sources, targets, weights in pairs_in(split, settings):
        assert weights is not None
        homes = partitions_of(names, settings.partitions)
        for to, sent in (homes[sources], slice(None)), (homes[targets], homes[sources] != homes[targets]):
            others = CSR.of_one(targets[sent])
            yield from list_records(EDGES, to[sent], names, sources[sent], others, weight_bits(weights[sent]))
        is_loner = np.ones(len(names), np.bool_)
        is_loner[sources] = is_loner[targets] = False
        loners = np.flatnonzero(is_loner).astype(np.int32)
        yield from list_records(EDGES, homes[loners], names, loners, values=np.zeros(len(loners), np.int64))
        counters.increment("pairs read", len(sources))
