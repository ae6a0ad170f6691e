"""A shortest path in a graph that stays in pieces, by a search from each end. `levels` describes those.

Each person in a frontier has a route in place of their name: the first of the shortest paths between them and
their end, as a line of names. A tab sorts before any name's characters, so routes sort name by name. Where
the searches meet, two routes make the whole path, and nothing has to be traced back.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.path import PathOptions
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids, Mask
from mrsocial.graph import Names
from mrsocial.graph.columns import Named, column_lines
from mrsocial.reducers.levels import Unreached, count_arcs, everyone, search_on_disk
from mrsocial.reducers.lookup import Matches, offer_matches, require_people
from mrsocial.reducers.names import NameOrder, Roster
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, Record

# Counters: the size of each frontier, and the partitions in which they have met.
FROM_SOURCE, TO_TARGET, MEETINGS = "frontier from the source", "frontier to the target", "meetings"


class FromSource(Unreached):
    """A frontier whose routes start at the source."""


class ToTarget(Unreached):
    """A frontier whose routes end at the target."""


class Prefixes(Roster):
    """The routes of those in FromSource who have a friend in this partition."""


class Suffixes(Roster):
    """The same for ToTarget."""


class WholePath(Record):
    """The first path that one partition has found."""

    route: str


Frontier = TypeVar("Frontier", FromSource, ToTarget)


def start_searches(partition: Partition, settings: Settings[PathOptions]) -> Output:
    """Roster and Ends → Unreached and Matches; FromSource and ToTarget for the two ends."""
    ends = [settings.options.source, settings.options.target]
    people, (is_source, is_target) = everyone(partition, ends, settings)
    forward, backward = FromSource(**vars(people)).take(is_source), ToTarget(**vars(people)).take(is_target)
    paths = people.take(is_source & is_target).names
    yield from _state(people.take(~(is_source | is_target)), forward, backward, paths)
    yield from offer_matches(partition, ends, settings)


def extend_routes(partition: Partition, settings: Settings) -> Output:
    """Unreached, ToTarget, Prefixes and Suffixes → Unreached, both new frontiers, and any WholePath."""
    people = partition.rows(Unreached)
    prefixes, suffixes = NameOrder.of(partition.rows(Prefixes)), NameOrder.of(partition.rows(Suffixes))
    follows, forward = _extended(people, prefixes, FromSource)
    precedes, backward = _extended(people, suffixes, ToTarget)
    # A path of odd length joins the old frontiers. One of even length has its middle in the new ones.
    paths = _extended(partition.rows(ToTarget), prefixes, FromSource)[1].names
    paths = paths or _extended(backward, prefixes, FromSource)[1].names
    yield from _state(people.take(~(follows | precedes)), forward, backward, paths)
    yield from partition.forward(Matches)


def _extended(people: Unreached, routes: NameOrder, side: type[Frontier]) -> tuple[Mask, Frontier]:
    """Who has a friend with one of these routes, and those people, each joined to the first such route."""
    offered = people.friends.renumbered(routes.number(people.friends.indices))
    is_reached = offered.sizes > 0
    first: Ids = np.minimum.reduceat(offered.indices, offered.indptr[:-1][is_reached])
    reached = people.take(is_reached)
    columns = [Named(routes.names, first), Named(reached.names, np.arange(len(reached)))]
    joined = Names.of_lines(*column_lines(*(columns if side is FromSource else reversed(columns))))
    return is_reached, side(reached.people, reached.friends, joined)


def _state(rest: Unreached, forward: FromSource, backward: ToTarget, paths: Names) -> Output:
    yield from (rest, forward, backward)
    if paths:
        yield WholePath(paths.sorted()[0][0]).to(0)
    count_arcs(rest, forward, backward)
    counters.increment(FROM_SOURCE, len(forward))
    counters.increment(TO_TARGET, len(backward))
    counters.increment(MEETINGS, bool(paths))


def end_searches(partition: Partition, settings: Settings[PathOptions]) -> Output:
    """Matches and WholePath, or whatever is left to search → WholePath."""
    require_people(partition, [settings.options.source, settings.options.target], settings)
    yield from partition.forward(WholePath)
    yield from _search_rest(partition)


def _search_rest(partition: Partition) -> Iterator[WholePath]:
    """Search from ToTarget, and walk back there from the nearest of FromSource that has the first route."""
    kinds = (ToTarget, FromSource, Unreached)
    targets, sources = (sum(map(len, partition.each(kind))) for kind in kinds[:2])
    if not sources:
        return
    names, ranks = Names.joined(each.names for kind in kinds for each in partition.each(kind)).sorted()
    with search_on_disk(partition, *kinds) as search:
        starts = targets + np.flatnonzero(search.hops[targets : targets + sources] >= 0)
        if len(starts):
            start = starts[np.lexsort((ranks[starts], search.hops[starts]))[0]]
            people = parallel.run_one(partial(search.descend, start, ranks))
            yield WholePath("\t".join(names.take(ranks[people])))


def write_path(partition: Partition, settings: Settings[PathOptions]) -> Iterable[bytes]:
    paths = (each.route.split("\t") for each in partition.each(WholePath))
    return settings.options.lines_of(min(paths, key=lambda path: (len(path), path), default=[]))
