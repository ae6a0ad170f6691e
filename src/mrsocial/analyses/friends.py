"""Who is within k steps of whom.

A breadth-first search from each person, cut off at depth k. People are numbered in name order, so
sorting each person's numbers sorts the output, and it streams in batches of about equal size.
Counts need no lists, so where neighbourhoods are large they come from `searches`, 512 people at a time.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.choosing import ChoosingOptions, choose
from mrsocial.analyses.searches import BATCH, Layout
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Ids
from mrsocial.errors import UsageError
from mrsocial.formats.writers.results import Schema
from mrsocial.graph import Graph, adjacency
from mrsocial.graph.csr import CSR, spans
from mrsocial.graph.rows import named_rows, row_blocks
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.search.reach import BoundedBFS, row_sums
from mrsocial.names import Names
from mrsocial.options import option

Result = TypeVar("Result")

_NAMES_PER_BATCH = 300_000  # about a millisecond's work, against a tenth of that to hand it to a thread
_STEPS_WORTH_BOUNDING = 16  # each is a pass over the graph; beyond, a search is taken to reach everyone
# For choosing between single searches and sweeps; measured on social graphs, random graphs and grids.
_PROBES = 32
_LAYOUT_BATCHES = 5  # what renumbering the graph costs
_BUSY_LEVELS = 8  # the most passes over the graph that a sweep's levels add up to


@dataclass(frozen=True)
class FriendsOptions(ChoosingOptions):
    """Print a line per person: the name, then everyone 1 to K steps away."""

    EXAMPLES = (
        "mrsocial friends -k 2 friendships.tsv",
        "mrsocial friends -k 1 --person Ada --person Bo friendships.tsv",
        "mrsocial friends -k 3 --count --people staff.txt friendships.tsv",
    )

    k: int = option(2, "How many steps away to look.", "-k", metavar="K", minimum=1)
    count: bool = option(False, "Print how many each person reaches, not who.")
    unsorted: bool = option(False, "Allow lines in any order, which saves a job its last sort.")

    def schema(self) -> Schema:
        if self.count:
            return Schema("person", "count", numbers=("count",), kind="ranking")
        return Schema("person", rest="friends", each="friend", kind="ranking")

    @property
    def in_any_order(self) -> bool:
        return self.unsorted and self.for_everyone

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        sources = self.chosen(graph.names, settings.reading)
        if self.count:
            return row_blocks(graph.names, sources, values=_counts(graph, self.k, sources, settings.threads))
        return Search.of_graph(graph, self.k).lines(graph.names, sources, settings.threads)


def friends(
    graph: Graph, k: int = 2, *, people: Iterable[str] | None = None, threads: int | None = None
) -> Iterator[tuple[str, list[str]]]:
    """Yield each person with everyone 1 to `k` steps away, all in name order.

    Nobody is their own friend. `people` keeps only those people, and warns of any not in the graph.

    >>> dict(friends(Graph.from_pairs(["ab", "bc", "cd"]), 2, people=["a", "c"]))
    {'a': ['b', 'c'], 'c': ['a', 'b', 'd']}
    """
    search, sources = Search.of_graph(graph, k), choose(graph.names, people)
    reached = named_rows(graph.names, (lists for _, lists in search.lists(sources, threads)))
    return zip(graph.names.take(sources), reached, strict=True)


def friend_counts(
    graph: Graph, k: int = 2, *, people: Iterable[str] | None = None, threads: int | None = None
) -> dict[str, int]:
    """How many others are 1 to `k` steps from each person, in name order.

    >>> friend_counts(Graph.from_pairs(["ab", "bc", "cd"]), 2)
    {'a': 2, 'b': 3, 'c': 3, 'd': 2}
    """
    sources = choose(graph.names, people)
    return dict(zip(graph.names.take(sources), _counts(graph, k, sources, threads).tolist(), strict=True))


def _counts(graph: Graph, k: int, sources: Ids, threads: int | None) -> Counts:
    search = Search.of_graph(graph, k)
    if not _batches_are_cheaper(graph, search, sources):
        return search.counts(sources, threads)
    layout = Layout(graph)
    return layout.counts_within(layout.place[sources], search.depth, threads)


def _batches_are_cheaper(graph: Graph, search: "Search", sources: Ids) -> bool:
    """Whether passes over the whole graph, a batch of sources at a time, read less than single searches."""
    if search.depth < 2 or len(sources) < 4 * _PROBES:
        return False
    probes = sources[:: len(sources) // _PROBES].copy()
    bfs = BoundedBFS(*search._replace(depth=search.depth - 1))
    _, expanded = parallel.run_one(lambda control: bfs.lists(probes, False, control))
    singly = (graph.indptr[expanded + 1] - graph.indptr[expanded]).sum() / len(probes) * len(sources)
    passes = (len(sources) / BATCH + _LAYOUT_BATCHES) * min(search.depth, _BUSY_LEVELS)
    return bool(passes * (graph.people + len(graph.indices)) < singly)


class Search(NamedTuple):
    """Searches that take a step along `first`, then `depth - 1` along `onward`, and include the `known`.

    In a whole graph both are its friend lists. In a job, `onward` holds other partitions' frontiers.
    """

    first: CSR
    onward: CSR
    known: CSR
    depth: int

    @classmethod
    def of_graph(cls, graph: Graph, k: int) -> "Search":
        if k < 1:
            raise UsageError(f"k must be at least 1, not {k}")
        return cls(adjacency(graph), adjacency(graph), CSR.empty(graph.people), min(k, graph.people))

    def counts(self, sources: Ids, threads: int | None) -> Counts:
        return np.concatenate([np.empty(0, np.int64), *self.in_batches(BoundedBFS.counts, sources, threads)])

    def lines(self, names: Names, sources: Ids, threads: int | None) -> Iterator[bytes]:
        def write(bfs: BoundedBFS, batch: Ids, control: Control) -> list[bytes]:
            return list(row_blocks(names, batch, CSR(*bfs.lists(batch, False, control))))

        return (block for blocks in self.in_batches(write, sources, threads) for block in blocks)

    def lists(
        self, sources: Ids, threads: int | None, only_onward: bool = False
    ) -> Iterator[tuple[Ids, CSR]]:
        def collect(bfs: BoundedBFS, batch: Ids, control: Control) -> tuple[Ids, CSR]:
            return batch, CSR(*bfs.lists(batch, only_onward, control))

        return self.in_batches(collect, sources, threads)

    def in_batches(
        self, work: Callable[[BoundedBFS, Ids, Control], Result], sources: Ids, threads: int | None
    ) -> Iterator[Result]:
        of_thread = threading.local()

        def run(batch: slice, control: Control) -> Result:
            if not hasattr(of_thread, "bfs"):
                of_thread.bfs = BoundedBFS(*self)
            return work(of_thread.bfs, sources[batch], control)

        batches = spans(self.most_reached()[sources], _NAMES_PER_BATCH)
        return parallel.map_in_order(run, batches, threads, "finding friends", len(sources))

    def most_reached(self) -> Counts:
        """An upper bound on each person's search: the number of walks that it could take."""
        people = self.first.rows
        if self.depth > _STEPS_WORTH_BOUNDING:
            return np.full(people, people)
        walks = self.onward.sizes + 1 if self.depth > 1 else np.ones(people, np.int64)
        for _ in range(self.depth - 2):
            walks = row_sums(*self.onward, walks, people)
        return row_sums(*self.first, walks, people) + self.known.sizes
