"""The weighted graph that a search for communities works on, whose nodes are people or groups of them."""

import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mrsocial import parallel
from mrsocial.arrays import Floats, Ids
from mrsocial.graph.csr import CSR, indptr_of, spans
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.communities.groups import contract

_LINKS_FOR_THREADS = 1 << 18  # a kernel is done with fewer in about the time that threads take to start
_LINKS_PER_RUN = 1 << 17


def heaviest_of(weights: Floats) -> float:
    """A unit in which no sum of these overflows. Modularity does not depend on the unit."""
    return float(np.clip(weights.max(initial=0), sys.float_info.min, sys.float_info.max))


def sums_by(labels: Ids, values: Floats | NDArray[np.float32], count: int = 0) -> Floats:
    """The sum for each label. NumPy's are whole numbers where there are no values."""
    return np.bincount(labels, values, count).astype(np.float64, copy=False)


class Network(NamedTuple):
    """A node's strength is the weight of all its people's friendships. Its links are those that leave it."""

    links: CSR
    weights: NDArray[np.float32]  # positive; none if all are 1
    strengths: Floats

    @classmethod
    def unweighted(cls, friends: CSR) -> Self:
        return cls(friends, np.empty(0, np.float32), friends.sizes.astype(np.float64))

    @classmethod
    def weighted(cls, friends: CSR, weights: Floats, unit: float) -> Self:
        """Without the friendships that weigh 0."""
        links = friends.keep(weights > 0)
        scaled = (np.minimum(weights[weights > 0], unit) / unit).astype(np.float32)
        np.maximum(scaled, np.finfo(np.float32).tiny, out=scaled)
        return cls(links, scaled, sums_by(links.row_indices(), scaled, links.rows))

    @property
    def tally_size(self) -> int:
        """The places that a kernel needs to list the labels which some links lead to."""
        return self.links.rows + int(self.links.sizes.max(initial=0))

    def outward_weights(self) -> Floats:
        """The weight of each node's links."""
        if not len(self.weights):
            return self.links.sizes.astype(np.float64)
        return sums_by(self.links.row_indices(), self.weights, self.links.rows)

    def within(self, communities: Ids) -> "Network":
        """Without the links between communities, and with the same strengths."""
        inside = communities.repeat(self.links.sizes) == communities.take(self.links.indices)
        return Network(self.links.keep(inside), self.weights[inside[: len(self.weights)]], self.strengths)

    def contracted(self, groups: Ids, threads: int | None) -> "Network":
        """With a node for each group. They are numbered from 0 without gaps."""
        members = CSR.grouped(int(groups.max(initial=-1)) + 1, groups)
        room = np.minimum(np.bincount(groups, self.links.sizes).astype(np.int64), members.rows)
        runs = np.array([0, *(run.stop for run in spans(room, _LINKS_PER_RUN))])
        places, sizes = indptr_of(room)[runs], np.zeros(members.rows, np.int64)
        indices, weights = np.empty(places[-1], np.int32), np.empty(places[-1], np.float32)
        self.run(partial(contract, self, groups, *members, runs, places, sizes, indices, weights), threads)
        indptr = indptr_of(sizes)
        for start, end, place in zip(indptr[runs], indptr[runs[1:]], places, strict=False):
            for array in (indices, weights):
                array[start:end] = array[place : place + end - start]
        links = CSR(indptr, indices[: indptr[-1]])
        return Network(links, weights[: indptr[-1]], sums_by(groups, self.strengths))

    def run(self, kernel: Callable[[Control], None], threads: int | None) -> None:
        """Call a kernel on each thread, if the network is large enough for that to pay."""
        if len(self.links.indices) < _LINKS_FOR_THREADS:
            kernel(Control())
        else:
            parallel.run(kernel, threads, "finding communities")
