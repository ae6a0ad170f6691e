"""Maximal cliques, from the neighbourhoods that `reducers.neighbourhoods` delivers.

A search that outgrows its budget is taken back, and its bit matrix goes to several partitions, which take
its branches in turn.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.cliques import CliquesOptions, count, search, with_separator
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Bits
from mrsocial.graph.rows import row_blocks, split_rows, text_rows
from mrsocial.kernels.cliques import maximal
from mrsocial.kernels.common.control import Control
from mrsocial.names import Names
from mrsocial.reducers.names import NameOrder
from mrsocial.reducers.neighbourhoods import Loners, load_neighbourhoods
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, State
from mrsocial.streaming.results import Lines, keep_lines, lines_in, sort_range

HEAVY_PEOPLE = "heavy people split"  # a counter

BUDGET = 1 << 18  # search nodes: some 10 ms, well above the cost of shipping a matrix
_MOST_SHARES = 32


class Heavy(State):
    """A neighbourhood for `shares` partitions in a row, from `first`."""

    first: int
    shares: int
    members: int
    own_column: int
    matrix: Bits
    names: Names  # none where cliques are only counted


def search_light(partition: Partition, settings: Settings[CliquesOptions]) -> Output:
    """OwnLater, Later and Loners → Lines and Heavy."""
    options, shares = settings.options, min(settings.partitions, _MOST_SHARES)
    order = None if options.count else NameOrder.load(partition)
    graph, own = load_neighbourhoods(partition, order)
    loners = partition.rows(Loners).people
    heavy: list[int] = []
    task = graph, own, options.min_size, settings.threads, BUDGET if shares > 1 else 0, heavy
    if order:
        yield from _keep(
            chain(row_blocks(order.names, order.number(loners)), search(*task)), partition, settings
        )
    else:
        yield from _send_counts(count(*task) + Counter({1: len(loners)}), settings)
    neighbourhoods = maximal.Neighbourhoods(graph.later, graph.earlier)
    for number, person in enumerate(sorted(heavy)):
        members, own_column, matrix = neighbourhoods.export(person)
        first = partition.index + number * (shares + 1)  # so that each partition gets every share in turn
        names = graph.names.take(members) if order else graph.names
        yield Heavy(first, shares, len(members), own_column, matrix, names)
    counters.increment(HEAVY_PEOPLE, len(heavy))


def search_heavy(partition: Partition, settings: Settings[CliquesOptions]) -> Output:
    """Heavy → more Lines."""
    options, counts = settings.options, Counter[int]()

    def work(heavy: Heavy, control: Control, emit: Callable[[bytes], None]) -> None:
        share, members = (
            (partition.index - heavy.first) % settings.partitions,
            np.arange(heavy.members, dtype=np.int32),
        )
        finder = maximal.Finder(heavy.names, options.min_size, heavy.members, None if options.count else emit)
        finder.search_share(members, heavy.own_column, heavy.matrix, share, heavy.shares, control)
        finder.flush()
        counts.update(finder.counts())

    def lines() -> Iterator[bytes]:
        for heavy in partition.each(Heavy):
            yield from parallel.stream(partial(work, heavy), 1, "finding cliques")

    yield from _keep(lines(), partition, settings)
    yield from _send_counts(counts, settings)
    yield from partition.forward_except(Heavy)


def finish(partition: Partition, settings: Settings[CliquesOptions]) -> Iterable[bytes]:
    if not settings.options.count:
        return sort_range(partition, settings)
    totals: Counter[int] = Counter()
    for size, number in split_rows(lines_in(partition)):
        totals[int(size)] += int(number)
    return [text_rows(sorted(totals.items()))]


def _keep(lines: Iterable[bytes], partition: Partition, settings: Settings[CliquesOptions]) -> Output:
    separator = settings.options.separator(settings.output_format)
    return keep_lines(with_separator(lines, separator), partition, settings)


def _send_counts(counts: Counter[int], settings: Settings[CliquesOptions]) -> Output:
    """Each size has a partition, in order, until they run out. Counts can pass 64 bits, so they are text."""
    for size, number in sorted(counts.items()):
        yield Lines(text_rows([(size, number)])).to(
            min(size - settings.options.min_size, settings.partitions - 1)
        )
