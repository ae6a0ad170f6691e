"""The largest clique, from the neighbourhoods that `reducers.neighbourhoods` delivers.

Each partition searches its own people's neighbourhoods, and between steps they compare bounds.
"""

import math
import time
from collections.abc import Iterable
from functools import partial
from typing import Self

import numpy as np

from mrsocial.analyses.max_clique import CliqueSearch, MaxCliqueOptions, clique_lines, proof_summary
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids, distinct
from mrsocial.graph import CSR, Names
from mrsocial.graph.rows import text_rows
from mrsocial.reducers.graph import link_friends
from mrsocial.reducers.names import NameOrder
from mrsocial.reducers.neighbourhoods import Loners, load_neighbourhoods
from mrsocial.runtime import diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, PeopleLists, Record, Rows
from mrsocial.streaming.results import keep_lines, sort_range

# The share of a time limit that is reserved for tasks that start late. Tasks that run one after another
# would do best with all of it reserved, and tasks that run in parallel with none.
_RESERVE = 0.2


class Bounds(Record):
    size: int  # of the best clique known
    bound: int  # that no clique exceeds
    start: float  # when the time limit began to run, by the Unix clock

    @classmethod
    def of_all(cls, partition: Partition) -> Self:
        """The bounds of all partitions, combined."""
        rows = [(each.size, each.bound, each.start) for each in partition.each(cls)]
        return cls(*map(max, zip((0, 0, 0.0), (0, 0, 0.0), *rows, strict=True)))

    def deadline(self, settings: Settings[MaxCliqueOptions]) -> float:
        """When a task that starts its search now must end it.

        Tasks may run side by side or in turn, so they share one deadline. One that starts too late for
        it still gets an even part of the reserve.
        """
        limit = settings.options.time_limit
        if limit is None:
            return math.inf
        tasks = settings.partitions * (3 if settings.options.every else 2)
        return max(self.start + limit * (1 - _RESERVE), time.time() + limit * _RESERVE / tasks)


class Open(Rows):
    """Later friends, with the most members that a clique starting here can have, or 0 if none is sought."""

    people: People
    bounds: Ids
    later: PeopleLists


class Witness(Record):
    """The best clique that a partition has met, for partition 0."""

    members: Names


class Listed(Record):
    """Whether a partition has listed any of the largest cliques, and whether it had time for all."""

    some: int
    every: int


def start_clock(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Output:
    """Roster and Ends → Block, and the Bounds that start a time limit."""
    yield from link_friends(partition, settings)
    if settings.options.time_limit is not None:
        yield Bounds(0, 0, time.time()).to(range(settings.partitions))


def survey(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Output:
    """OwnLater, Later and Loners → Bounds, Witness, and what colouring leaves Open."""
    order, known = NameOrder.load(partition), Bounds.of_all(partition)
    (_, later, _), people = load_neighbourhoods(partition, order)
    if not len(people):  # only where nobody has a friend is a clique of one the largest
        people = np.sort(order.number(partition.rows(Loners).people))
    searching = CliqueSearch(later, people, known.deadline(settings), settings.threads)
    guess = searching.survey()
    yield from _report(partition, settings, known, searching, order.names.take(guess))
    yield from _open_neighbourhoods(searching, order, len(guess) + (not settings.options.every))


def search(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Output:
    """Open, Bounds and Witness → the same, after an exact search."""
    known, searching, order = _resume(partition, settings)
    larger = searching.larger_than(known.size)
    last = not settings.options.every
    yield from _report(partition, settings, known, searching, order.names.take(larger), last=last)
    if not last:
        yield from _open_neighbourhoods(searching, order, max(known.size, len(larger)))


def list_all(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Output:
    """Open, Bounds and Witness → Lines for the largest cliques, if their size is proven."""
    known, searching, order = _resume(partition, settings)
    lines = searching.lines_of_size(partial(clique_lines, order.names), known.size)
    some = False
    for record in keep_lines(lines if known.size == known.bound else [], partition, settings):
        some = True
        yield record
    yield Listed(some, searching.listed_all).to(0)
    yield from _report(partition, settings, known, searching, [], last=True)


def finish(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Iterable[bytes]:
    if partition.index == 0:
        known, listed = Bounds.of_all(partition), list(partition.each(Listed))
        diagnostics.info(proof_summary(known.size, known.bound, all(each.every for each in listed)))
        if known.size and not any(each.some for each in listed):
            return [text_rows([_best_witness(partition, [])])]
    return sort_range(partition, settings)


def _report(
    partition: Partition,
    settings: Settings[MaxCliqueOptions],
    known: Bounds,
    searching: CliqueSearch,
    found: Iterable[str],
    *,
    last: bool = False,
) -> Output:
    """This partition's Bounds and Witness. After the `last` search only partition 0 needs them."""
    witness = _best_witness(partition, list(found))
    size = max(known.size, len(witness))
    yield Bounds(size, searching.upper_bound(size), known.start).to(range(1 if last else settings.partitions))
    if witness:
        yield Witness(Names.of(witness)).to(0)


def _best_witness(partition: Partition, found: list[str]) -> list[str]:
    met = [found, *(list(witness.members) for witness in partition.each(Witness))]
    return min(met, key=lambda members: (-len(members), members))


def _open_neighbourhoods(searching: CliqueSearch, order: NameOrder, size: int) -> Output:
    """The lists and names needed to search wherever a clique of `size` may be."""
    hopeful = searching.bounds >= size
    roots: Ids = searching.roots[hopeful]
    bounds = np.zeros(len(order.names), np.int32)
    bounds[roots] = searching.bounds[hopeful]
    needed = distinct(roots, searching.later.take(roots).indices)
    lists = searching.later.take(needed)
    yield Open(order.people[needed], bounds[needed], CSR(lists.indptr, order.people[lists.indices]))
    yield order.directory(order.people[np.concatenate([needed, lists.indices])])


def _resume(
    partition: Partition, settings: Settings[MaxCliqueOptions]
) -> tuple[Bounds, CliqueSearch, NameOrder]:
    """The search as `_open_neighbourhoods` left it."""
    order, rows, known = NameOrder.load(partition), partition.rows(Open), Bounds.of_all(partition)
    heads, bounds = order.number(rows.people), np.zeros(len(order.names), np.int32)
    bounds[heads] = rows.bounds
    later = CSR.from_pairs(len(bounds), heads.repeat(rows.later.sizes), order.number(rows.later.indices))
    people = np.flatnonzero(bounds).astype(np.int32)
    searching = CliqueSearch(later, people, known.deadline(settings), settings.threads)
    searching.bounds = bounds[searching.roots]
    return known, searching, order
