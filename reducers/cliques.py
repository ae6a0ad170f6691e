"""Maximal cliques, from the neighbourhoods that `reducers.neighbourhoods` delivers.

A search that outgrows its budget is taken back, and its bit matrix goes to several partitions,
which take its branches in turn:

    H  first-partition  shares  own-column  matrix-in-hex  member…      HEAVY
    C  line                                                             a CLIQUE or a count, on its way
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.cliques import CliquesOptions, arrange, count, search
from mrsocial.analyses.settings import Settings
from mrsocial.graph.rows import row_blocks, split_rows, text_rows
from mrsocial.kernels.cliques.maximal import Finder, Neighbourhoods
from mrsocial.kernels.common.control import Control
from mrsocial.names import Names
from mrsocial.reducers.graph import load_block
from mrsocial.reducers.neighbourhoods import later_records, load_neighbourhoods
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import RESULT, line_records, record, results
from mrsocial.streaming.tasks import TASK_SORT_BYTES

HEAVY, CLIQUE = "H", "C"

BUDGET = 1 << 18  # search nodes: some 10 ms, well above the cost of shipping a matrix
_MOST_SHARES = 32


def orient(partition: Partition, settings: Settings[CliquesOptions]) -> Iterator[bytes]:
    """FRIENDS and DEGREE → OWN_LATER and LATER, and a CLIQUE for each person without friends."""
    block, options = load_block(partition), settings.options
    loners = block.own[block.friends.sizes[block.own] == 0]
    if options.min_size == 1 and len(loners):
        lines = [text_rows([(1, len(loners))])] if options.count else row_blocks(block.names, loners)
        yield from line_records(CLIQUE, partition.index, lines)
    yield from later_records(partition, block, settings.partitions)


def search_light(partition: Partition, settings: Settings[CliquesOptions]) -> Iterator[bytes]:
    """OWN_LATER and LATER → CLIQUE and HEAVY."""
    options, shares = settings.options, min(settings.partitions, _MOST_SHARES)
    graph, own = load_neighbourhoods(partition)
    heavy: list[int] = []
    task = graph, own, options.min_size, settings.threads, BUDGET if shares > 1 else 0, heavy
    found = [text_rows(count(*task).items())] if options.count else search(*task)
    yield from partition.forward(CLIQUE)
    yield from line_records(CLIQUE, partition.index, found)
    neighbourhoods = Neighbourhoods(graph.later, graph.earlier)
    for number, person in enumerate(sorted(heavy)):
        members, own_column, matrix = neighbourhoods.export(person)
        first = partition.index + number * (shares + 1)  # so that each partition gets every share in turn
        sharers = [(first + share) % settings.partitions for share in range(shares)]
        yield record(
            HEAVY, sharers, [first, shares, own_column, matrix.tobytes().hex(), *graph.names.take(members)]
        )
    counters.increment("heavy people split", len(heavy))


def search_heavy(partition: Partition, settings: Settings[CliquesOptions]) -> Iterator[bytes]:
    """CLIQUE and HEAVY → RESULT."""

    def work(fields: list[str], control: Control, emit: Callable[[bytes], None]) -> None:
        first, shares, own_column, bits, *members = fields
        matrix = np.frombuffer(bytes.fromhex(bits), np.uint64).reshape(-1, -(-len(members) // 64))
        share = (partition.index - int(first)) % settings.partitions
        options = settings.options
        finder = Finder(Names.of(members), options.min_size, len(members), None if options.count else emit)
        finder.search_share(int(own_column), matrix, share, int(shares), control)
        finder.flush()
        emit(text_rows(finder.counts().items()))

    def lines() -> Iterator[bytes]:
        yield from partition.blocks(CLIQUE)
        for fields in partition.fields(HEAVY):
            yield from parallel.stream(partial(work, fields), 1, "finding cliques")

    return results(_sum_counts(lines()) if settings.options.count else lines())


def finish(partition: Partition, settings: Settings[CliquesOptions]) -> Iterable[bytes]:
    lines, options = partition.blocks(RESULT), settings.options
    if options.count:
        return _sum_counts(lines)
    separator = options.separator(settings.output_format)
    return arrange(lines, separator, not options.unsorted, settings.threads, TASK_SORT_BYTES)


def _sum_counts(blocks: Iterable[bytes]) -> Iterator[bytes]:
    totals: Counter[int] = Counter()
    for size, number in split_rows(blocks):
        totals[int(size)] += int(number)
    yield text_rows(sorted(totals.items()))
