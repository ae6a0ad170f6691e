"""Maximum cliques: the largest groups whose members all know each other.

A clique lies among the later friends of its first member, so each person's later friends are searched
apart, as a small bit matrix (Chang's MC-BRB). A survey colours each such neighbourhood, which rules out
nearly all of a social graph's, and finds a large clique by local search. Branch and bound then settles
the rest, with colouring on bits (San Segundo's BBMC) and unit propagation (Li and Quan's MaxCLQ).
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.cliques import Oriented, unpacked_groups
from mrsocial.analyses.settings import AnalysisOptions, Settings
from mrsocial.arrays import Ids
from mrsocial.errors import UsageError
from mrsocial.formats.writers.results import GROUPS, Schema
from mrsocial.graph import CSR, Graph, Names
from mrsocial.graph.rows import row_blocks
from mrsocial.kernels.cliques.max_clique import Incumbent, Searcher
from mrsocial.kernels.cliques.packing import Packing
from mrsocial.kernels.common.control import Control
from mrsocial.options import option
from mrsocial.runtime import diagnostics
from mrsocial.sorting import sort_lines


@dataclass(frozen=True)
class MaxCliqueOptions(AnalysisOptions):
    """Print a largest group whose members all know each other."""

    EXAMPLES = (
        "mrsocial max-clique --all friendships.tsv",
        "mrsocial max-clique --time-limit 60 C250.9.clq",
    )

    every: bool = option(False, "Print every largest clique.", "--all")
    time_limit: float | None = option(
        None,
        "Search for at most S seconds, and print the best clique found. The summary says what is proven.",
        kind=float,
        metavar="S",
        minimum=0,
    )

    def schema(self) -> Schema:
        return GROUPS

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        search = CliqueSearch.of_graph(graph, self.time_limit, settings.threads)
        members, write = search.largest(), partial(clique_lines, graph.names)
        bound = search.upper_bound(len(members))
        if self.every and bound == len(members):
            yield from sort_lines(search.every_line(write, members), settings.threads)
        elif len(members):
            yield write(members[None])
        diagnostics.info(proof_summary(len(members), bound, search.listed_all))


class MaxClique(NamedTuple):
    """A clique's members in name order, and a size that no clique exceeds."""

    members: tuple[str, ...]
    upper_bound: int

    @property
    def proven(self) -> bool:
        """Whether no clique is larger. Only a time limit leaves that open."""
        return len(self.members) == self.upper_bound


def max_clique(graph: Graph, *, time_limit: float | None = None, threads: int | None = None) -> MaxClique:
    """One largest clique, or the best found in `time_limit` seconds. The time needed can be exponential.

    Without a limit, it is the same clique for any number of threads. A person without friends is a
    clique of one, and a graph without people gives no members.

    >>> max_clique(Graph.from_pairs(["ab", "bc", "ca", "cd"]))
    MaxClique(members=('a', 'b', 'c'), upper_bound=3)
    """
    search = CliqueSearch.of_graph(graph, time_limit, threads)
    members = search.largest()
    return MaxClique(tuple(graph.names.take(members)), search.upper_bound(len(members)))


def max_cliques(graph: Graph, *, threads: int | None = None) -> Iterator[tuple[str, ...]]:
    """Yield every largest clique, in sorted order. There can be exponentially many.

    >>> list(max_cliques(Graph.from_pairs(["ab", "bc", "ca", "bd", "cd", "de"])))
    [('a', 'b', 'c'), ('b', 'c', 'd')]
    """
    search = CliqueSearch.of_graph(graph, None, threads)
    packing = Packing(graph.names)
    packed = sort_lines(search.every_line(packing.pack, search.largest()), threads)
    return unpacked_groups(graph.names, packing, packed)


def proof_summary(size: int, upper_bound: int, listed_all: bool) -> str:
    if size < upper_bound:
        return f"time limit reached; best clique found: {size}; proven upper bound: {upper_bound}"
    unlisted = "" if listed_all else "; time limit reached before all of that size were listed"
    return f"largest clique: {size}; proven upper bound: {upper_bound}{unlisted}"


def clique_lines(names: Names, rows: Ids) -> bytes:
    """A line for each row of a matrix of people."""
    rest = CSR(np.arange(len(rows) + 1) * (rows.shape[1] - 1), rows[:, 1:].ravel())
    return b"".join(row_blocks(names, rows[:, 0], rest))


class CliqueSearch:
    """The search for cliques whose first member is one of `people`. Every pass ends by `deadline`.

    Cliques are sorted arrays of people, and are empty where none was found.
    """

    def __init__(self, later: CSR, people: Ids, deadline: float, threads: int | None) -> None:
        sizes = later.sizes[people].astype(np.int32)
        largest_first = np.argsort(-sizes, kind="stable")
        self.later, self.deadline, self.threads = later, deadline, threads
        self.roots = people[largest_first]
        self.bounds = sizes[largest_first] + 1  # on the cliques of each root; passes lower them
        self.listed_all = True

    @classmethod
    def of_graph(cls, graph: Graph, time_limit: float | None, threads: int | None) -> "CliqueSearch":
        if time_limit is not None and not time_limit >= 0:
            raise UsageError(f"time_limit must be at least 0, not {time_limit}")
        deadline = math.inf if time_limit is None else time.time() + time_limit
        everyone = np.arange(graph.people, dtype=np.int32)
        return cls(Oriented.by_degeneracy(graph).later, everyone, deadline, threads)

    def upper_bound(self, known: int) -> int:
        """A size that no clique here exceeds, and at least the `known` size."""
        return int(self.bounds.max(initial=known))

    def largest(self) -> Ids:
        guess = self.survey()
        return max(guess, self.larger_than(len(guess)), key=len)

    def survey(self) -> Ids:
        """A large clique, found in polynomial time."""
        return self._best_of(Searcher.survey, 1, "surveying neighbourhoods")[1]

    def larger_than(self, size: int) -> Ids:
        """A largest clique, if that has more than `size` members."""
        rank, members = self._best_of(Searcher.improve, size + 1, "searching for the largest clique")
        if not len(members):
            return members
        # The winning neighbourhood is no matter of timing, but the clique within it is, since other
        # threads' finds steer the search. Alone and with the size known, the search is repeatable.
        incumbent, winner = Incumbent(len(members), self.deadline), slice(rank, rank + 1)
        repeated = parallel.run_one(lambda control: self._searcher(incumbent, control, winner).first())
        return np.sort(repeated) if len(repeated) else members

    def every_line(self, write: Callable[[Ids], bytes], largest: Ids) -> Iterator[bytes]:
        """In no order, a line for each clique as large as `largest`, which is proven a largest one."""
        listed = False
        for block in self.lines_of_size(write, len(largest)):
            listed = True
            yield block
        if len(largest) and not listed:  # time ran out first
            yield write(largest[None])

    def lines_of_size(self, write: Callable[[Ids], bytes], size: int) -> Iterator[bytes]:
        """In no order, the lines that `write` makes of the cliques of `size`. None may be larger."""
        incumbent = Incumbent(size, self.deadline)

        def work(control: Control, emit: Callable[[bytes], None]) -> None:
            def emit_lines(members: Ids) -> None:
                emit(write(np.sort(members.reshape(-1, size))))

            if not self._searcher(incumbent, control).list_all(emit_lines):
                self.listed_all = False

        if len(self.roots):
            yield from parallel.stream(work, self.threads, "listing the largest cliques", len(self.roots))

    def _best_of(
        self, run: Callable[[Searcher], tuple[int, int, Ids]], size: int, label: str
    ) -> tuple[int, Ids]:
        """The rank and members of the best clique of at least `size` that a pass finds."""
        if self.upper_bound(0) < size:
            return 0, np.empty(0, np.int32)
        incumbent = Incumbent(size, self.deadline)
        finds = parallel.run(
            lambda control: run(self._searcher(incumbent, control)), self.threads, label, len(self.roots)
        )
        _, rank, members = max(finds, key=lambda find: find[0])
        return rank, np.sort(members)

    def _searcher(self, incumbent: Incumbent, control: Control, ranks: slice = slice(None)) -> Searcher:
        return Searcher(*self.later, self.roots[ranks], self.bounds[ranks], incumbent, control)
