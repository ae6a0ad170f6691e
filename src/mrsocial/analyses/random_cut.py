"""Light cuts by random contraction (Karger 1993; Karger and Stein 1996), and the odds that one is minimum.

Contracting n vertices to t, by edges drawn in proportion to their weight, spares a given minimum cut
with probability at least t(t - 1) / (n(n - 1)). Every guarantee here follows from that.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Mask
from mrsocial.graph import Graph, edge_arrays
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.cuts import karger

_WANTED_CHANCE = 0.99
# Up to so many people, the wanted chance takes seconds even if all are friends.
_NEVER_CAPPED = 256
# Beyond that, default trials stop at this much work, counted in edges handled: a few seconds of one core.
_DEFAULT_WORK = 400_000_000
# Karger and Stein's base case: below seven vertices, their next size is no smaller.
_TRY_EVERY_CUT = 6
# Their trial takes time quadratic in the vertices where it starts to branch; from here, about a second.
_LARGEST_BRANCHING = 1024


class Plan(NamedTuple):
    sizes: list[int]  # a trial contracts once to the second size, and twice to each later one
    trials: int
    capped: bool  # the default stopped short of the wanted chance

    @property
    def chance(self) -> float:
        """The least probability that some trial finds a minimum cut."""
        return -math.expm1(self.trials * _log_of_failure(self.sizes))

    def summary(self) -> str:
        # Rounded down, as befits a guarantee.
        decimals = 2 - min(0, math.floor(math.log10(100 * self.chance)))
        percent = min(math.floor(100 * self.chance * 10**decimals) / 10**decimals, 99.99)
        cap = " (capped on a graph this large; raise --trials)" if self.capped else ""
        return f"trials: {self.trials:,}{cap}; chance of a minimum cut: at least {percent:.{decimals}f}%"


class Best(NamedTuple):
    weight: float
    trial: int
    side: Mask


def plan_trials(people: int, edges: int, method: str, trials: int | None) -> Plan:
    sizes = [people, 2 if method == "karger" else min(people, _LARGEST_BRANCHING)]
    while sizes[-1] > _TRY_EVERY_CUT:
        sizes.append(math.ceil(1 + sizes[-1] / math.sqrt(2)))
    if trials is not None:
        return Plan(sizes, trials, capped=False)
    wanted = max(1, math.ceil(math.log1p(-_WANTED_CHANCE) / _log_of_failure(sizes)))
    work = edges + sum(2**depth * min(edges, size * size) for depth, size in enumerate(sizes[1:], 1))
    affordable = wanted if people <= _NEVER_CAPPED else max(1, _DEFAULT_WORK // work)
    return Plan(sizes, min(wanted, affordable), capped=wanted > affordable)


def best_trial(graph: Graph, sizes: list[int], trials: range, seed: int, threads: int | None) -> Best:
    """The earliest of these trials to find the lightest cut. Edges of positive weight connect the graph."""
    sources, targets, weights = edge_arrays(graph)
    drawn = np.flatnonzero(weights)
    edges = sources[drawn], targets[drawn], weights[drawn]

    def work(control: Control) -> Best:
        return Best(*karger.Trials(*edges, sizes, control).run(seed % 2**64, trials.start, trials.stop))

    workers = min(parallel.thread_count(threads), len(trials))
    return min(parallel.run(work, workers, "trials", len(trials)), key=lambda best: best[:2])


def _log_of_failure(sizes: list[int]) -> float:
    """The logarithm of the greatest probability that one trial misses a given minimum cut."""
    spared = [after * (after - 1) / (before * (before - 1)) for before, after in pairwise(sizes)]
    success = 1.0
    for chance in reversed(spared[1:]):
        success = 1 - (1 - chance * success) ** 2
    success *= spared[0]
    return math.log1p(-success) if success < 1 else -math.inf
