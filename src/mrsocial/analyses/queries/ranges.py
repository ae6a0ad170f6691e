"""Query 2: the tags with the largest connected group of followers born on or after a date.

People join a union-find from youngest to oldest, and each query is read off as the sweep passes
its date. All queries together cost one pass over the friendships.
"""

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.queries.joins import index_of, resolved
from mrsocial.analyses.queries.network import Network
from mrsocial.arrays import Ids
from mrsocial.formats.contest.queries import Queries
from mrsocial.graph import CSR
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.contest.tag_ranges import Sweep
from mrsocial.runtime import diagnostics

# Years, YYYYMMDD and seconds, when read as milliseconds, all fall within this many days of 1970.
_DAYS_OF_A_WRONG_UNIT = 25


def answer(network: Network, queries: Queries) -> list[list[str]]:
    if network.people and np.abs(network.birthdays).max() < _DAYS_OF_A_WRONG_UNIT:
        diagnostics.warn(
            "every birthday is near 1970-01-01; a birthday that is a number is read as milliseconds"
        )
    interests, names = _interests_by_name(network)
    youngest_first = np.argsort(-network.birthdays).astype(np.int32)
    ks, dates, _ = queries.numbers.T
    born_since = np.searchsorted(-network.birthdays[youngest_first], -dates, side="right")

    def sweep_all(control: Control) -> list[list[str]]:
        sweep = Sweep(*network.friends, *interests, len(names))
        answers: list[list[str]] = [[] for _ in ks]
        added = 0
        for query in np.argsort(born_since):
            if control.stopped:
                break
            sweep.add(youngest_first[added : born_since[query]], control)
            added = born_since[query]
            answers[query] = [names[tag] for tag in _widest(sweep.ranges, ks[query])]
            control.advance()
        return answers

    return parallel.run_one(sweep_all, "query 2", len(queries))


def _interests_by_name(network: Network) -> tuple[CSR, list[str]]:
    """Each person's tags, numbered in the order of their names, and those names."""
    interests, interest_ids = network.interests
    ids, names = network.tags
    order = sorted(range(len(names)), key=names.tolist().__getitem__)
    renumbered = index_of(ids[order]).find(interest_ids)[interests.indices]
    resolved("person_hasInterest_tag", "tag", renumbered)
    return CSR(interests.indptr, renumbered).keep(renumbered >= 0), names[order].tolist()


def _widest(ranges: Ids, k: int) -> list[int]:
    """The first `k` tags by falling range, then number. A tag without followers has no range."""
    least = np.partition(ranges, -k)[-k] if 0 < k < len(ranges) else 0
    tags = np.flatnonzero(ranges >= max(least, 1))
    return tags[np.argsort(-ranges[tags], kind="stable")[:k]].tolist()
