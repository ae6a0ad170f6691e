"""The largest clique, from the neighbourhoods that `reducers.neighbourhoods` delivers.

Each partition searches its own people's neighbourhoods, and between steps they compare bounds:

    A  person                      ALONE, without friends; to the same partition
    N  person  bound  friend…      a NEIGHBOURHOOD: later friends, and the most members that a clique
                                   starting here can have, or 0 if none is sought; to the same partition
    S  size  bound  start          BOUNDS on the largest clique, to every partition
    W  member…                     a WITNESS: the best clique that a partition has met; to partition 0
    U  partition                   some cliques went UNLISTED for lack of time; to partition 0
"""

import math
import time
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mrsocial.analyses.max_clique import CliqueSearch, MaxCliqueOptions, clique_lines, proof_summary
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids, distinct
from mrsocial.graph import CSR, Names
from mrsocial.graph.rows import text_rows
from mrsocial.reducers.graph import load_block, sort_results
from mrsocial.reducers.neighbourhoods import OWN_LATER, later_records, load_neighbourhoods
from mrsocial.runtime import diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import RESULT, list_records, record, results

ALONE, NEIGHBOURHOOD, BOUNDS, WITNESS, UNLISTED = "A", "N", "S", "W", "U"

# The share of a time limit that is reserved for tasks that start late. Tasks that run one after another
# would do best with all of it reserved, and tasks that run in parallel with none.
_RESERVE = 0.2


class Bounds(NamedTuple):
    size: int  # of the best clique known
    bound: int  # that no clique exceeds
    start: float  # when the time limit began to run, by the Unix clock

    @classmethod
    def of_all(cls, partition: Partition) -> "Bounds":
        """The bounds of all partitions, combined."""
        rows = [(int(size), int(bound), float(start)) for size, bound, start in partition.fields(BOUNDS)]
        return cls(*map(max, zip((0, 0, 0.0), *rows, strict=True)))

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


def orient(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Iterator[bytes]:
    """FRIENDS and DEGREE → OWN_LATER, LATER, ALONE, and BOUNDS that start the clock."""
    block = load_block(partition)
    yield from list_records(
        ALONE, partition.index, block.names, block.own[block.friends.sizes[block.own] == 0]
    )
    yield from later_records(partition, block, settings.partitions)
    if settings.options.time_limit is not None:
        yield record(BOUNDS, range(settings.partitions), Bounds(0, 0, time.time()))


def survey(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Iterator[bytes]:
    """OWN_LATER, LATER and ALONE → BOUNDS, WITNESS, and each NEIGHBOURHOOD that colouring leaves open."""
    if partition.has(OWN_LATER):
        (names, later, _), people = load_neighbourhoods(partition)
    else:  # only where nobody has a friend is a clique of one the largest
        names = Names.of(sorted(name for (name,) in partition.fields(ALONE)))
        later, people = CSR.empty(len(names)), np.arange(len(names), dtype=np.int32)
    known = Bounds.of_all(partition)
    searching = CliqueSearch(later, people, known.deadline(settings), settings.threads)
    guess = searching.survey()
    yield from _report(partition, settings, known, searching, names.take(guess))
    yield from _open_neighbourhoods(partition, searching, names, len(guess) + (not settings.options.every))


def search(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Iterator[bytes]:
    """NEIGHBOURHOOD, BOUNDS and WITNESS → the same, after an exact search."""
    known, searching, names = _resume(partition, settings)
    larger = searching.larger_than(known.size)
    last = not settings.options.every
    yield from _report(partition, settings, known, searching, names.take(larger), last=last)
    if not last:
        yield from _open_neighbourhoods(partition, searching, names, max(known.size, len(larger)))


def list_all(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Iterator[bytes]:
    """NEIGHBOURHOOD, BOUNDS and WITNESS → a RESULT per largest clique, if their size is proven."""
    known, searching, names = _resume(partition, settings)
    if known.size == known.bound:
        yield from results(searching.lines_of_size(partial(clique_lines, names), known.size))
    if not searching.listed_all:
        yield record(UNLISTED, 0, [partition.index])
    yield from _report(partition, settings, known, searching, [], last=True)


def finish(partition: Partition, settings: Settings[MaxCliqueOptions]) -> Iterable[bytes]:
    known = Bounds.of_all(partition)
    diagnostics.info(proof_summary(known.size, known.bound, not partition.has(UNLISTED)))
    if partition.has(RESULT):
        return sort_results(partition, settings)
    return [text_rows([_best_witness(partition, [])])] if known.size else []


def _report(
    partition: Partition,
    settings: Settings[MaxCliqueOptions],
    known: Bounds,
    searching: CliqueSearch,
    found: Iterable[str],
    *,
    last: bool = False,
) -> Iterator[bytes]:
    """This partition's BOUNDS and WITNESS. After the `last` step only partition 0 is read."""
    witness = _best_witness(partition, list(found))
    size = max(known.size, len(witness))
    readers = range(1 if last else settings.partitions)
    yield record(BOUNDS, readers, Bounds(size, searching.upper_bound(size), known.start))
    if witness:
        yield record(WITNESS, 0, witness)


def _best_witness(partition: Partition, found: list[str]) -> list[str]:
    return min([found, *partition.fields(WITNESS)], key=lambda members: (-len(members), members))


def _open_neighbourhoods(
    partition: Partition, searching: CliqueSearch, names: Names, size: int
) -> Iterator[bytes]:
    """The lists needed to search wherever a clique of `size` may be."""
    hopeful = searching.bounds >= size
    roots: Ids = searching.roots[hopeful]
    bounds = np.zeros(len(names), np.int64)
    bounds[roots] = searching.bounds[hopeful]
    needed = distinct(roots, searching.later.take(roots).indices)
    lists = searching.later.take(needed)
    return list_records(NEIGHBOURHOOD, partition.index, names, needed, lists, bounds[needed])


def _resume(partition: Partition, settings: Settings[MaxCliqueOptions]) -> tuple[Bounds, CliqueSearch, Names]:
    """The search as `_open_neighbourhoods` left it."""
    names, rows = partition.load(NEIGHBOURHOOD, values=1)
    later = rows.by_head(len(names))
    bounds = np.zeros(len(names), np.int32)
    bounds[rows.heads] = rows.values[:, 0]
    known, people = Bounds.of_all(partition), np.flatnonzero(bounds).astype(np.int32)
    searching = CliqueSearch(later, people, known.deadline(settings), settings.threads)
    searching.bounds = bounds[searching.roots]
    return known, searching, names
