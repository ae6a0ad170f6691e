"""Maximal cliques: groups who all know each other, and whom nobody else could join.

People are put in a degeneracy order and a clique belongs to its first member (Eppstein, Löffler and
Strash), so each search sees only one person's later friends, as a small bit matrix. That search is
Bron and Kerbosch's with Tomita's pivot. Counting builds no cliques, and where the candidates fall
into independent parts it multiplies the parts' counts.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.structure import peel
from mrsocial.arrays import Ids
from mrsocial.errors import UsageError
from mrsocial.graph import Graph, adjacency
from mrsocial.kernels.cliques import Finder, Neighbourhoods
from mrsocial.kernels.control import Control
from mrsocial.kernels.orient import is_later
from mrsocial.kernels.packing import Packing
from mrsocial.lists import Lists
from mrsocial.names import Names
from mrsocial.rows import row_blocks, split_rows, text_rows
from mrsocial.sorting import RUN_BYTES, sort_lines

_ABOVE_ANY_SIZE = 2**31 - 1
_MOST_SPELT_BYTES = 16 << 20  # of one block, however long the names


def cliques(
    graph: Graph, min_size: int = 3, *, sort: bool = True, threads: int | None = None
) -> Iterator[tuple[str, ...]]:
    """Yield each maximal clique of at least `min_size` people, its members in name order.

    A person without friends is a clique of one. There can be exponentially many: sorting them
    spills to disk, and ``sort=False`` yields them as they are found.

    >>> list(cliques(Graph.from_pairs(["ab", "bc", "ca", "cd"]), min_size=2))
    [('a', 'b', 'c'), ('c', 'd')]
    """
    return map(tuple, split_rows((sorted_lines if sort else clique_lines)(graph, min_size, threads)))


def clique_counts(graph: Graph, min_size: int = 3, *, threads: int | None = None) -> dict[int, int]:
    """How many maximal cliques there are of each size from `min_size` up.

    >>> clique_counts(Graph.from_pairs(["ab", "bc", "ca", "cd", "de"]), min_size=2)
    {2: 2, 3: 1}
    """
    rows = split_rows(sum_counts(clique_lines(graph, min_size, threads, count=True)))
    return {int(size): int(count) for size, count in rows}


class Oriented(NamedTuple):
    """Each person's friends, divided into those after and those before them in some order."""

    names: Names
    later: Lists
    earlier: Lists

    @classmethod
    def by_degeneracy(cls, graph: Graph) -> "Oriented":
        rank = np.empty(graph.people, np.int64)
        rank[peel(graph)[0]] = np.arange(graph.people)
        later = is_later(graph.indptr, graph.indices, rank)
        return cls(graph.names, adjacency(graph).keep(later), adjacency(graph).keep(~later))


def clique_lines(graph: Graph, min_size: int, threads: int | None, count: bool = False) -> Iterator[bytes]:
    """A line per clique, in no order; or with `count`, lines of size and number for `sum_counts`."""
    yield from loner_lines(graph.names, _loners(graph, min_size), min_size, count)
    everyone = np.arange(graph.people, dtype=np.int32)
    yield from search(Oriented.by_degeneracy(graph), everyone, min_size, count, threads)


def sorted_lines(graph: Graph, min_size: int, threads: int | None) -> Iterator[bytes]:
    """A line per clique, in order. They are sorted packed, and only then spelt out."""
    packing, everyone = Packing(graph.names), np.arange(graph.people, dtype=np.int32)
    loners = packing.lines_of_one(_loners(graph, min_size))
    found = search(Oriented.by_degeneracy(graph), everyone, min_size, False, threads, packing=packing)

    def spelt(block: bytes, _: object = None) -> tuple[bytes, bytes]:
        lines, used = packing.unpack(block, _MOST_SPELT_BYTES)
        return lines, block[used:]

    for lines, rest in parallel.map_in_order(spelt, sort_lines(chain([loners], found), threads), threads):
        yield lines
        while rest:
            lines, rest = spelt(rest)
            yield lines


def _loners(graph: Graph, min_size: int) -> Ids:
    """The cliques of one, if any are wanted."""
    if min_size < 1:
        raise UsageError(f"min_size must be at least 1, not {min_size}")
    return np.flatnonzero((graph.degrees == 0) & (min_size == 1)).astype(np.int32)


def loner_lines(names: Names, loners: Ids, min_size: int, count: bool) -> Iterable[bytes]:
    if min_size > 1 or not len(loners):
        return []
    return [text_rows([(1, len(loners))])] if count else row_blocks(names, loners)


def search(
    graph: Oriented,
    people: Ids,
    min_size: int,
    count: bool,
    threads: int | None,
    budget: int = 0,
    heavy: list[int] | None = None,
    packing: Packing | None = None,
) -> Iterator[bytes]:
    """The lines for the cliques of two or more that start at `people`.

    With a `budget` of search nodes, those who need more are added to `heavy` instead.
    """
    min_size = min(min_size, _ABOVE_ANY_SIZE)
    sizes = graph.later.sizes[people]
    largest_first = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= max(min_size - 1, 1))]
    starts, largest = people[largest_first], int(sizes.max(initial=0)) + 1

    def work(control: Control, emit: Callable[[bytes], None]) -> None:
        finder = Finder(graph.names, min_size, largest, None if count else emit, packing)
        left = finder.search_people(Neighbourhoods(graph.later, graph.earlier), starts, budget, control)
        hand_over(finder, emit)
        if heavy is not None:
            heavy.extend(left)

    return parallel.stream(work, threads, "finding cliques", len(starts))


def hand_over(finder: Finder, emit: Callable[[bytes], None]) -> None:
    finder.flush()
    if counts := finder.counts():
        emit(text_rows(counts.items()))


def sum_counts(blocks: Iterable[bytes]) -> Iterator[bytes]:
    totals: Counter[int] = Counter()
    for size, count in split_rows(blocks):
        totals[int(size)] += int(count)
    yield text_rows(sorted(totals.items()))


def arrange(
    blocks: Iterable[bytes], separator: bytes, sort: bool, threads: int | None, run_bytes: int = RUN_BYTES
) -> Iterable[bytes]:
    if separator != b"\t":
        blocks = (block.replace(b"\t", separator) for block in blocks)
    return sort_lines(blocks, threads, run_bytes) if sort else blocks
