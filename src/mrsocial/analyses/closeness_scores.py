"""From sums of distances to closeness scores, and their order."""

from typing import NamedTuple

import numpy as np

from mrsocial.arrays import Counts, Floats, Ids

# Scores this near, in proportion, may differ by rounding alone, which costs a few times 2 ** -53.
ROUNDING = 1e-14


class Farness(NamedTuple):
    """Some people, the size of each one's component, and the sum of each one's distances in it."""

    people: Ids
    sizes: Counts
    totals: Counts

    def take(self, rows: Ids) -> "Farness":
        return Farness(self.people[rows], self.sizes[rows], self.totals[rows])

    def ranked(self, top: int | None = None) -> "Farness":
        """Best first, judged on the exact fractions, and then by number.

        >>> Farness(np.arange(3), np.array([2, 3, 3]), np.array([1, 4, 2])).ranked().people.tolist()
        [2, 0, 1]
        """
        rough = scores(self.sizes, self.totals, 2)
        order = np.lexsort((self.people, -rough)).astype(np.int32)
        rough, sizes, totals = rough[order], self.sizes[order], self.totals[order]
        near = rough[1:] >= rough[:-1] * (1 - ROUNDING)
        ambiguous = near & ((sizes[1:] != sizes[:-1]) | (totals[1:] != totals[:-1]))
        if ambiguous.any():
            run_starts = np.flatnonzero(np.concatenate([[True], ~near, [True]]))
            for run in set(np.searchsorted(run_starts, np.flatnonzero(ambiguous), "right").tolist()):
                rows = order[run_starts[run - 1] : run_starts[run]]
                rows[:] = rows[self.take(rows)._exact_order()]
        return self.take(order[:top])

    def _exact_order(self) -> Counts:
        from fractions import Fraction

        pairs, pair_of = np.unique(np.column_stack([self.sizes, self.totals]), axis=0, return_inverse=True)
        exact = np.array([-Fraction((size - 1) ** 2, total) for size, total in pairs.tolist()])
        ranks = np.unique(exact, return_inverse=True)[1]
        return np.lexsort((self.people, ranks[pair_of.ravel()]))


def scores(sizes: Counts, totals: Counts | Floats, everyone: int) -> Floats:
    """(r - 1)² / ((n - 1) s), or 0 where s is 0."""
    return (sizes - 1.0) ** 2 / np.maximum((everyone - 1.0) * totals, 1)
