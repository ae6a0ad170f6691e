"""List people by a score: the highest first, as it prints, and then by name."""

from collections.abc import Iterator

import numpy as np

from mrsocial.arrays import Counts, Floats
from mrsocial.errors import UsageError
from mrsocial.graph.columns import Named, column_lines
from mrsocial.kernels.text.columns import printed_ranks
from mrsocial.names import Names

_SCORE_BITS = 43  # of a printed rank


def by_printed_score(scores: Floats, top: int | None = None) -> Counts:
    """The people in order, or the `top` few. Scores that print alike are a tie, which the lower number wins.

    >>> by_printed_score(np.array([0.1, 0.3, 0.3 + 1e-12, 0.2]), 3).tolist()
    [1, 2, 3]
    """
    ranks = (1 << _SCORE_BITS) - 1 - printed_ranks(np.ascontiguousarray(scores))
    if top is not None and top < len(ranks):
        best = np.flatnonzero(ranks <= np.partition(ranks, top - 1)[top - 1])
        return best[_stable_order(ranks[best])[:top]]
    return _stable_order(ranks)


def _stable_order(ranks: Counts) -> Counts:
    """NumPy's sort of plain numbers is vectorised, and several times as fast as its stable argsort."""
    place_bits, places = len(ranks).bit_length(), np.arange(len(ranks))
    order, digit_bits, mask = places, 63 - place_bits, (1 << place_bits) - 1
    for shift in range(0, _SCORE_BITS, digit_bits):
        keys = (ranks[order] >> shift & (1 << digit_bits) - 1) << place_bits | places
        keys.sort()
        order = order[keys & mask]
    return order


def ranking_lines(
    names: Names, top: int | None, scores: Floats, *more: Floats, threads: int | None = 1
) -> Iterator[bytes]:
    """A line of name, score and any `more` for each of the best. The arrays are in name order."""
    best = by_printed_score(scores, top)
    return column_lines(Named(names, best), *(column[best] for column in (scores, *more)), threads=threads)


def checked_top(top: int | None) -> int | None:
    if top is not None and top < 1:
        raise UsageError(f"top must be at least 1, not {top}")
    return top
