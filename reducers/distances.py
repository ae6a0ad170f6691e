"""Distances from one person, in a graph that stays in pieces. `levels` describes the search."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from mrsocial.analyses.distances import REACHED, DistancesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids, Mask
from mrsocial.graph import Names
from mrsocial.graph.columns import Named, column_lines
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.graph import Block
from mrsocial.reducers.levels import Unreached, count_arcs, everyone, search_on_disk
from mrsocial.reducers.lookup import Matches, offer_matches, require_people
from mrsocial.reducers.rankings import send_ranked
from mrsocial.runtime import diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows

_FIRST_RANK = 10**10  # added to hops, so that all have as many digits and sort as numbers


class NewlyReached(Block):
    """The frontier."""

    hops: int


class LevelNews(Rows):
    """Those in the frontier who have a friend in this partition."""

    people: People
    hops: int


class Distances(Rows):
    names: Names
    hops: Ids


def start_search(partition: Partition, settings: Settings[DistancesOptions]) -> Output:
    """Roster and Ends → Unreached and Matches; the source's NewlyReached and Distances."""
    people, (is_source,) = everyone(partition, [settings.options.source], settings)
    yield from _reach(people, is_source, 0)
    yield from offer_matches(partition, [settings.options.source], settings)


def reach_next_level(partition: Partition, settings: Settings) -> Output:
    """Unreached and LevelNews → Unreached, NewlyReached and more Distances."""
    people, news = partition.rows(Unreached), partition.rows(LevelNews)
    in_frontier = Numbering([news.people]).number(people.friends.indices) >= 0
    yield from _reach(people, people.friends.keep(in_frontier).sizes > 0, news.hops + 1)
    yield from partition.forward(Distances, Matches)


def _reach(people: Unreached, is_reached: Mask, hops: int) -> Output:
    reached, rest = people.take(is_reached), people.take(~is_reached)
    yield NewlyReached(reached.people, reached.friends, hops)
    yield Distances(reached.names, np.full(len(reached), hops, np.int32))
    yield rest
    count_arcs(rest, reached)


def list_distances(partition: Partition, settings: Settings[DistancesOptions]) -> Output:
    """Distances and Matches, and in partition 0 whatever is left to search → Lines."""
    require_people(partition, [settings.options.source], settings)

    def lines() -> Iterator[bytes]:
        for found in chain(partition.each(Distances), _search_rest(partition)):
            diagnostics.count(REACHED, len(found))
            ranks = found.hops.astype(np.int64) + _FIRST_RANK
            yield from column_lines(ranks, Named(found.names, np.arange(len(found))), found.hops)

    return send_ranked(lines(), partition, settings)


def _search_rest(partition: Partition) -> Iterator[Distances]:
    frontier = [(len(each), each.hops) for each in partition.each(NewlyReached)]
    if not frontier:
        return
    row, level = sum(size for size, _ in frontier), frontier[0][1]
    with search_on_disk(partition, NewlyReached, Unreached) as search:
        further = search.hops
    for people in partition.each(Unreached):
        hops, row = further[row : row + len(people)], row + len(people)
        yield Distances(people.names, level + hops).take(hops >= 0)
