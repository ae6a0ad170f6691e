"""The k people of highest closeness, exactly, without a search from everyone.

A sample picks candidates, and the k-th best of their exact scores sets a limit on everyone's sum of
distances. Three lower bounds, after Bergamini et al., "Computing top-k closeness centrality faster in
unweighted graphs" (2016), then prove people over that limit:

- nobody has more people at distance d than walks of length d that never turn back;
- a search stops when those it has yet to reach are too many, even if all are at the next level;
- friends' sums differ by less than their component's size, so one search speaks for those around it.
"""

from functools import partial

import numpy as np

from mrsocial import notes, parallel
from mrsocial.analyses import closeness_sample
from mrsocial.analyses.closeness_scores import ROUNDING, Farness, scores
from mrsocial.analyses.searches import BATCH, NO_LIMIT, Layout
from mrsocial.arrays import Ids, Mask
from mrsocial.kernels import closeness_bounds

_SAMPLE = 64  # the most searches that one slice of the distance table holds
_LONGEST_WALK = 12  # on the graphs measured, walks this long had outgrown the graph or ruled out nobody


def best_of(layout: Layout, eligible: Mask, k: int, threads: int | None) -> Farness:
    """The k best of the eligible places, ranked."""
    contest = _Contest(layout, eligible, k, threads)
    if np.count_nonzero(eligible) > max(2 * k, BATCH):
        contest.search_candidates()
        contest.bound_by_walks()
    # Rounds grow, so that there are few of them even where the bounds prove nothing.
    size = BATCH * parallel.thread_count(threads)
    while len(rivals := contest.rivals()):
        contest.search(rivals[np.argsort(contest.draws[rivals])[:size]])
        size += size // BATCH // 2 * BATCH or BATCH
    return contest.leaders()


class _Contest:
    """What is known of each place's sum of distances."""

    def __init__(self, layout: Layout, eligible: Mask, k: int, threads: int | None) -> None:
        self.layout, self.eligible, self.k, self.threads = layout, eligible, k, threads
        self.draws = closeness_sample.lots(layout.order, seed=1)
        self.bounds = layout.sizes - 1
        self.exact = np.zeros(layout.people, np.bool_)
        self.limits = np.full(layout.people, NO_LIMIT)  # a larger sum is out of the top k

    def rivals(self) -> Ids:
        """Who may be in the top k, and has not been searched."""
        return np.flatnonzero(self.eligible & ~self.exact & (self.bounds <= self.limits)).astype(np.int32)

    def leaders(self) -> Farness:
        known = np.flatnonzero(self.eligible & self.exact & (self.bounds <= self.limits))
        return Farness(self.layout.order[known], self.layout.sizes[known], self.bounds[known]).ranked(self.k)

    def search_candidates(self) -> None:
        layout = self.layout
        sources = closeness_sample.choose_sources(layout, self.draws[layout.place], _SAMPLE)
        sums = closeness_sample.sums_from(layout, sources, sources, self.threads)
        self.bounds[sources], self.exact[sources] = sums.own_total[sources], True
        notes.tally("full searches", len(sources))
        rivals = self.rivals()
        promise = closeness_sample.estimate(sums, layout.sizes, 2)[0][rivals]
        count = min(len(rivals), 2 * self.k + _SAMPLE)
        self.search(rivals[np.argpartition(-promise, count - 1)[:count]] if count else rivals)
        self._spread(sources)

    def search(self, places: Ids) -> None:
        wanted = np.zeros(self.layout.people, np.bool_)
        wanted[places] = True
        sources = self.layout.huddled(wanted)
        totals, cut_off = self.layout.totals(sources, self.threads, self.limits[sources])
        notes.tally("full searches", len(sources) - cut_off)
        notes.tally("searches cut off", cut_off)
        self.bounds[sources], self.exact[sources] = totals, totals <= self.limits[sources]
        self._tighten_limits()
        self._spread(sources)

    def bound_by_walks(self) -> None:
        layout = self.layout
        walks, turning_back = layout.degrees, layout.degrees
        unreached = layout.sizes - 1 - walks
        bounds = layout.sizes - 1 + unreached
        for _ in range(_LONGEST_WALK - 1):
            if not unreached[self.rivals()].any() or int(walks.max()) * int(layout.degrees.max()) > NO_LIMIT:
                break
            step = partial(closeness_bounds.longer_walks, layout.indptr, layout.indices, walks, turning_back)
            longer = parallel.run_one(step)
            walks, turning_back = longer, walks * (layout.degrees - 1)
            unreached = np.maximum(unreached - walks, 0)
            bounds += unreached
            np.maximum(self.bounds, bounds, out=self.bounds)

    def _tighten_limits(self) -> None:
        leaders = self.leaders()
        if len(leaders.people) == self.k and (bar := scores(leaders.sizes, leaders.totals, 2)[-1]):
            self.limits = np.minimum((self.layout.sizes - 1.0) ** 2 / bar * (1 + ROUNDING), 2.0**62).astype(
                np.int64
            )

    def _spread(self, sources: Ids) -> None:
        layout = self.layout
        seeds = sources[(layout.sizes[sources] > BATCH) & (self.bounds[sources] > self.limits[sources])]
        for first in set(layout.firsts[seeds].tolist()):
            inside = seeds[layout.firsts[seeds] == first]
            inside = inside[np.argsort(-self.bounds[inside])]
            facts = inside, int(layout.sizes[first]), int(self.limits[first]), self.bounds
            parallel.run_one(partial(closeness_bounds.spread, layout.indptr, layout.indices, *facts))
