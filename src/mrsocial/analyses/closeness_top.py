"""The k people of highest closeness, exactly, without a search from everyone.

A sample picks candidates, and the k-th best of their exact scores sets a limit on everyone's sum of
distances. Three lower bounds then prove the rest over that limit. The first two follow Bergamini et
al., "Computing top-k closeness centrality faster in unweighted graphs" (2016).

- Nobody has more people at distance d than walks of length d that never turn back.
- A search can stop once it would pass the limit even if all it has yet to reach were a step further.
- Nobody is closer than a group that holds them. So one search from a whole group can rule it out, and
  the groups that survive are split and tried again.
"""

import numpy as np

from mrsocial.analyses.closeness_sample import choose_sources, estimate, random_mix, sums_from
from mrsocial.analyses.closeness_scores import ROUNDING, Farness, scores
from mrsocial.analyses.searches import BATCH, NO_LIMIT, Layout, rank_in_run
from mrsocial.arrays import Ids, Mask
from mrsocial.graph import CSR
from mrsocial.kernels.search.reach import row_sums
from mrsocial.runtime import diagnostics

# All measured on social and router graphs, grids and paths. They change the time, never the answer.
_SAMPLE = 64
_SEARCHED_ALONE = 64  # candidates in each round, to tighten a limit that the sample left loose
_LONGEST_WALK = 8
_SPLIT = 4  # parts, at least, that a surviving group falls into
_SMALL_WORLD = 16  # steps from the leaders to everyone, on average
_TIERS = 8  # of estimated score, within which a small world's groups are formed


def best_of(layout: Layout, share: Mask, k: int, threads: int | None) -> Farness:
    """A `share` of the places' best, ranked: at most k, and all of them who are in everyone's top k."""
    known = _Bounds(layout, k, threads)
    group_size = 1
    if layout.people > max(2 * k, BATCH):
        known.search_sample_and_best()
        known.bound_by_walks()
        group_size = layout.people
    while len(candidates := known.candidates(share)):
        # As small as one batch allows.
        group_size = max(1, min(group_size // _SPLIT, -(-len(candidates) // (BATCH - 2 * _SEARCHED_ALONE))))
        known.search(candidates, group_size)
    return known.leaders(share)


class _Bounds:
    """What is known of each place's sum of distances."""

    def __init__(self, layout: Layout, k: int, threads: int | None) -> None:
        self.layout, self.k, self.threads = layout, k, threads
        self.leaves = layout.leaves()
        self.estimated = np.zeros(layout.people)  # the estimated score
        self.bounds = layout.sizes - 1
        self.exact = np.zeros(layout.people, np.bool_)
        self.limits = np.full(layout.people, NO_LIMIT)  # a larger sum is out of the top k

    def candidates(self, among: Mask | bool = True) -> Ids:
        """Who may be in the top k, and has no exact score yet."""
        return np.flatnonzero(among & ~self.exact & (self.bounds <= self.limits)).astype(np.int32)

    def leaders(self, among: Mask | bool = True) -> Farness:
        known = np.flatnonzero(among & self.exact & (self.bounds <= self.limits))
        return Farness(self.layout.order[known], self.layout.sizes[known], self.bounds[known]).ranked(self.k)

    def search_sample_and_best(self) -> None:
        layout = self.layout
        sources = choose_sources(layout, random_mix(np.arange(layout.people), seed=1), _SAMPLE)
        sums = sums_from(layout, sources, sources, self.threads)
        diagnostics.count("full searches", len(sources))
        self.bounds[sources], self.exact[sources] = sums.own_total[sources], True
        self.estimated = estimate(sums, layout.sizes, 2)[0]
        candidates, count = self.candidates(), 2 * self.k + _SAMPLE
        if len(candidates) > count:
            candidates = np.sort(candidates[np.argpartition(-self.estimated[candidates], count)[:count]])
        self.search(candidates, 1)

    def bound_by_walks(self) -> None:
        layout = self.layout
        walks = turning_back = layout.degrees
        unreached = layout.sizes - 1 - walks
        bounds = layout.sizes - 1 + unreached
        for _ in range(_LONGEST_WALK - 1):
            if (
                not unreached[self.candidates()].any()
                or int(walks.max()) * int(layout.degrees.max()) >= NO_LIMIT
            ):
                break
            onward = row_sums(layout.indptr, layout.indices, walks, NO_LIMIT) - 1
            walks, turning_back = onward - turning_back, walks * (layout.degrees - 1)
            unreached = np.maximum(unreached - walks, 0)
            bounds += unreached
            np.maximum(self.bounds, bounds, out=self.bounds)

    def search(self, places: Ids, group_size: int) -> None:
        groups = self._grouped(places, group_size)
        limits = self.limits[groups.indices[groups.indptr[:-1]]]
        bounds, finished = self.layout.bounds(groups, limits, self.threads)
        full = finished & (groups.sizes == 1)
        self.bounds[groups.indices] = np.maximum(self.bounds[groups.indices], np.repeat(bounds, groups.sizes))
        self.exact[groups.indices] = np.repeat(full, groups.sizes)
        diagnostics.count("full searches", np.count_nonzero(full))
        diagnostics.count("searches for a bound", np.count_nonzero(~full))
        leaves, stems, extra = self.leaves
        self.bounds[leaves] = np.maximum(self.bounds[leaves], self.bounds[stems] + extra)
        self.exact[leaves] |= self.exact[stems]
        self._tighten_limits()

    def _grouped(self, places: Ids, size: int) -> CSR:
        """Groups of at most `size` people who are near each other, except that a few are singled out."""
        layout = self.layout
        places, kinds = layout.localised(places, size if size > 1 else BATCH)
        if size == 1:
            return CSR.of_one(places)
        if np.median(self.limits[places] / layout.sizes[places]) <= _SMALL_WORLD:
            # Everyone is near everyone, so group by estimated score: one good member spoils a bound.
            estimated = self.estimated[places]
            kinds = np.searchsorted(np.sort(estimated)[:: -(-len(places) // _TIERS)], estimated).astype(
                np.int32
            )
        kinds[:: max(size, len(places) // _SEARCHED_ALONE)] = -1
        keys = layout.firsts[places].astype(np.int64) << 32 | kinds + 1
        order = np.argsort(keys, kind="stable")
        starts = (rank_in_run(keys[order]) % size == 0) | (kinds[order] < 0)
        return CSR(np.append(np.flatnonzero(starts), len(places)), places[order])

    def _tighten_limits(self) -> None:
        leaders = self.leaders()
        if len(leaders.people) == self.k and (bar := scores(leaders.sizes, leaders.totals, 2)[-1]):
            limits = (self.layout.sizes - 1.0) ** 2 / bar * (1 + ROUNDING)
            self.limits = np.minimum(limits, NO_LIMIT // 2).astype(np.int64)
            # Ties are broken by number, so later people who could only tie need no search.
            later = (self.layout.sizes == leaders.sizes[-1]) & (self.layout.order > leaders.people[-1])
            self.limits[later] = leaders.totals[-1] - 1
