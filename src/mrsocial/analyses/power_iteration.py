"""The iteration of PageRank and the rule that stops it, for the whole graph or for one partition.

An iteration multiplies the total error of the scores by at most c, which is the damping (a little more for a
lazy iteration), and rounding adds at most r. So if an iteration moves the scores by m in total, they are
within (c m + r) / (1 - c) of the truth. After k iterations they are also within 2 c^k + r / (1 - c), which
ends every run.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self, TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.errors import InputError
from mrsocial.graph import CSR
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.ranks import pagerank as kernel
from mrsocial.runtime import diagnostics

Result = TypeVar("Result")

_TOLERANCE = 9.5e-9  # printing ten digits may add 5e-10
_ROUNDING = 16 * 2.0**-53  # a unit of score meets at most 16 roundings in an iteration
_NEGLIGIBLE = 1e-22  # under the 12th digit of an average score among 2 billion people

# Scores swing between the sides of a star or any bipartite part, and the swings fade only by the damping.
# Above this damping, each iteration therefore keeps a share of the old scores, which has the same limit.
_LAZY_ABOVE, _LAZINESS = 0.9, 1 / 8

_LEAST_THREADED = 50_000  # arcs or people; fewer take less time than starting a thread


class Totals(NamedTuple):
    """Sums over all the people, after an iteration."""

    change: float  # how far the scores moved
    stranded: float  # the scores of those with no way out

    @classmethod
    def of(cls, parts: list[Counts]) -> Self:
        """From the fixed-point sums that `update` returned for all the partitions."""
        words = np.add.reduce(parts).tolist()
        return cls(kernel.as_float(*words[:2]), kernel.as_float(*words[2:]))


class Rule:
    """How to iterate and when to stop: after `iterations`, or without them once the scores are proven."""

    def __init__(self, damping: float, iterations: int | None) -> None:
        self.damping = damping
        self.laziness = _LAZINESS if iterations is None and damping > _LAZY_ABOVE else 0.0
        self._gap = (1 - self.laziness) * (1 - damping)  # 1 - c
        self._is_fixed = iterations is not None
        if iterations is None:
            self.most_iterations = self._iterations_within(_TOLERANCE / 2)
        else:
            self.most_iterations = min(iterations, self._iterations_within(_NEGLIGIBLE * self._gap))
        # What c m must come down to. Rounding alone may keep it above anything less than 2 r.
        self._allowance = max(_TOLERANCE * self._gap - _ROUNDING, 2 * _ROUNDING)

    def _iterations_within(self, error: float) -> int:
        return math.ceil(math.log(error / 2) / math.log1p(-self._gap)) if self._gap < 1 else 1

    def excess(self, change: float) -> float:
        """How many times too far an iteration has moved the scores for them to be proven."""
        return (1 - self._gap) * change / self._allowance

    def is_done(self, iterations: int, change: float) -> bool:
        is_proven = iterations > 0 and self.excess(change) <= 1
        return iterations >= self.most_iterations or (is_proven and not self._is_fixed)

    def warn_if_unprovable(self) -> None:
        if not self._is_fixed and _TOLERANCE * self._gap < 3 * _ROUNDING:
            diagnostics.warn(
                "with a damping this near 1, rounding prevents a proof that scores are within 1e-8"
            )


class Ranks:
    """The scores of some of `everyone`, and the share of each that a unit of its `outflows` carries."""

    def __init__(self, scores: Floats, outflows: Floats, everyone: int, threads: int | None) -> None:
        self.scores, self.shares = scores, np.empty_like(scores)
        self._outflows, self._everyone, self._threads = outflows, max(everyone, 1), threads

    def start(self) -> Counts:
        """Make the scores equal. Returns what `update` does."""
        return self._set(np.zeros((2, len(self.scores)), np.int64), 1, 0, 0)

    def update(self, inflows: Counts, before: Totals, rule: Rule) -> Counts:
        """Finish an iteration. Returns these people's part of its `Totals`."""
        return self._set(
            inflows, 1 - rule.damping + rule.damping * before.stranded, rule.damping, rule.laziness
        )

    def _set(self, inflows: Counts, for_all: float, damping: float, laziness: float) -> Counts:
        arrays = inflows, self._outflows, self.scores, self.shares
        work = partial(kernel.update, *arrays, for_all / self._everyone, damping, laziness)
        return np.add.reduce(_run(work, len(self.scores), self._threads))

    def flows(self, sources: CSR, weights: Floats) -> Counts:
        """What flows from each list of these people, as a fixed-point sum."""
        sums = np.empty((2, sources.rows), np.int64)
        _run(
            partial(kernel.add_up, *sources, weights, self.shares, sums), len(sources.indices), self._threads
        )
        return sums


def normalised(sources: Ids, weights: Floats, people: int) -> tuple[Floats, Floats]:
    """Weights that cannot overflow, in the same proportions for each source; and each source's outflow."""
    if weights.max(initial=0) == math.inf:
        raise InputError("the weights of one pair add up to more than 1e308; scale the weights down")
    return parallel.run_one(lambda _: kernel.normalise(sources, weights, people))


def _run(work: Callable[[Control], Result], size: int, threads: int | None) -> list[Result]:
    return parallel.run(work, threads) if size >= _LEAST_THREADED else [work(Control())]
