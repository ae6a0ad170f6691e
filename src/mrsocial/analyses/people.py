"""A table of each person's figures: friends, triangles, clustering coefficient, core number and component.

Each friendship is listed once, at the end with fewer friends, so even a hub's list is short and a triangle is
met once (Schank and Wagner). Counting takes O(m^1.5) time for m friendships at worst. Cores and components
take linear time on a thread each, while the other threads count.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.settings import GatheringOptions, Settings
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.errors import UsageError
from mrsocial.formats.writers.results import Schema
from mrsocial.graph import Graph, adjacency
from mrsocial.graph.columns import Column, Named, column_lines
from mrsocial.kernels.cliques.orient import is_later
from mrsocial.kernels.cliques.triangles import TriangleCounter
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.search import structure
from mrsocial.options import DEFAULT_SEED, option

COLUMNS = ("person", "friends", "triangles", "clustering", "core", "component")


@dataclass(frozen=True)
class PeopleOptions(GatheringOptions):
    """Print a line per person: name, friends, triangles, clustering coefficient, core and component."""

    EXAMPLES = (
        "mrsocial people friendships.tsv",
        "mrsocial people --with pagerank,community --output-format csv friendships.tsv",
    )

    with_: tuple[str, ...] = option(
        (),
        "Add columns, in the order given: any of pagerank, closeness, betweenness and community.",
        "--with",
        metavar="COLUMN,...",
        repeats=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "with_", checked_columns(self.with_))

    def schema(self) -> Schema:
        columns = (*COLUMNS, *self.with_)
        numbers = tuple(name for name in columns if name not in ("person", "component"))
        return Schema(*columns, numbers=numbers, kind="people")

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        columns = people_columns(graph, self.with_, settings.seed, settings.threads)
        return column_lines(*columns.values(), threads=settings.threads)


def people(
    graph: Graph, *, with_: str | Iterable[str] = (), seed: int = DEFAULT_SEED, threads: int | None = None
) -> dict[str, Any]:
    """Columns with a row for each person, in name order, which ``pandas.DataFrame`` takes as they are.

    ``person`` and ``component``, which is the first name in the person's component, are lists of names.
    ``friends``, ``triangles``, ``clustering`` and ``core`` are NumPy arrays. ``clustering`` is the share of
    the pairs of a person's friends who are friends themselves, and 0 for someone with fewer than two.

    `with_` adds any of ``pagerank``, ``closeness``, ``betweenness`` and ``community``, each as its own
    function finds it by default. Communities are numbered from 1, largest first, and depend on `seed`.

    >>> table = people(Graph.from_pairs(["ab", "bc", "ca", "cd", "xy"]))
    >>> table["person"], table["component"]
    (['a', 'b', 'c', 'd', 'x', 'y'], ['a', 'a', 'a', 'a', 'x', 'x'])
    >>> table["triangles"].tolist(), table["core"].tolist()
    ([1, 1, 1, 0, 0, 0], [2, 2, 2, 1, 1, 1])
    """
    if seed < 0:
        raise UsageError(f"seed must be at least 0, not {seed}")
    return {
        name: list(column.names.take(column.people)) if isinstance(column, Named) else column
        for name, column in people_columns(graph, checked_columns(with_), seed, threads).items()
    }


def checked_columns(given: str | Iterable[str]) -> tuple[str, ...]:
    """The names of the columns to add. Each string may hold several, between commas."""
    listed = [given] if isinstance(given, str) else given
    names = tuple(name.strip() for each in listed for name in str(each).split(","))
    for at, name in enumerate(names):
        if name not in _ADDED:
            raise UsageError(f"there is no column {name!r} to add; choose from {', '.join(_ADDED)}")
        if name in names[:at]:
            raise UsageError(f"the column {name!r} is asked for twice")
    return names


def people_columns(graph: Graph, added: Sequence[str], seed: int, threads: int | None) -> dict[str, Column]:
    """The whole table, by the names of its columns."""
    friends, (triangles, cores, labels) = graph.degrees, _triangles_and_structure(graph, threads)
    names, components = Named(graph.names, np.arange(graph.people)), Named(graph.names, labels)
    columns: list[Column] = [names, friends, triangles, clustering(friends, triangles), cores, components]
    columns += (_ADDED[name](graph, seed, threads) for name in added)
    return dict(zip((*COLUMNS, *added), columns, strict=True))


def clustering(friends: Counts, triangles: Counts) -> Floats:
    return triangles / np.maximum(friends * (friends - 1) // 2, 1)


def _triangles_and_structure(graph: Graph, threads: int | None) -> tuple[Counts, Counts, Ids]:
    """Each person's triangles, core number and the first person of their component."""
    lists, everyone = adjacency(graph), np.arange(graph.people, dtype=np.int32)
    later = lists.keep(is_later(*lists, graph.degrees << 32 | everyone))
    cores, labels = graph.degrees.astype(np.int32), np.empty_like(everyone)

    def label(control: Control) -> None:
        labels[:] = structure.components(*lists, control)

    serial: list[Callable[[Control], object]] = [partial(structure.peel, *lists, cores, -1), label]
    unclaimed = iter(serial)

    def work(control: Control) -> Counts:
        for kernel in unclaimed:
            kernel(control)
        counter = TriangleCounter(later)
        counter.add(everyone, later, later, control)
        return counter.counts

    first, *others = parallel.run(work, threads, "counting triangles", graph.people)
    return sum(others, first), cores.astype(np.int64), labels


def _pagerank(graph: Graph, seed: int, threads: int | None) -> Floats:
    from mrsocial.analyses.pagerank import PageRankOptions, pagerank_scores

    return pagerank_scores(graph, PageRankOptions(), threads)


def _closeness(graph: Graph, seed: int, threads: int | None) -> Floats:
    from mrsocial.analyses.closeness import farness
    from mrsocial.analyses.closeness_scores import scores

    found, column = farness(graph, None, threads), np.empty(graph.people)
    column[found.people] = scores(found.sizes, found.totals, graph.people)
    return column


def _betweenness(graph: Graph, seed: int, threads: int | None) -> Floats:
    from mrsocial.analyses.betweenness import betweenness_scores

    return betweenness_scores(graph, threads)


def _community(graph: Graph, seed: int, threads: int | None) -> Counts:
    from mrsocial.analyses.communities import CommunitiesOptions, community_numbers

    return community_numbers(graph, CommunitiesOptions.resolution, False, seed, threads).astype(np.int64) + 1


# Each imports its analysis only when it is asked for.
_ADDED: dict[str, Callable[[Graph, int, int | None], Floats | Counts]] = {
    "pagerank": _pagerank,
    "closeness": _closeness,
    "betweenness": _betweenness,
    "community": _community,
}
