"""People whom each person may know: those two steps away, by their number of mutual friends.

The kernel counts walks of two steps, and reads a hub's list once for all who share it. People are numbered in
name order, so the lower number wins a tie.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.choosing import ChoosingOptions, choose
from mrsocial.analyses.rankings import checked_top
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Ids, Offsets
from mrsocial.formats.writers.results import Schema
from mrsocial.graph import Graph, adjacency
from mrsocial.graph.columns import Named, column_lines
from mrsocial.graph.csr import CSR, indptr_of, spans
from mrsocial.graph.rows import NAMES_PER_BLOCK, named_rows
from mrsocial.kernels.search.mutual_friends import MutualFriends, decode
from mrsocial.kernels.search.reach import row_sums
from mrsocial.names import Names
from mrsocial.options import option
from mrsocial.runtime import diagnostics

STEPS = "counting steps"  # in the summary: how many entries of lists were read

# Each batch reads the hubs' lists again, so on a larger graph it holds a suggestion for each entry of a list.
_SUGGESTIONS_PER_BATCH = 1 << 21
_CLAIMS_PER_THREAD = 32  # enough to even out the threads, which read a shared list once each


@dataclass(frozen=True)
class SuggestOptions(ChoosingOptions):
    """Print whom each person may know: the name, someone two steps away, and how many friends they share."""

    EXAMPLES = (
        "mrsocial suggest friendships.tsv",
        "mrsocial suggest --top 3 --person Ada friendships.tsv",
    )

    top: int = option(10, "How many suggestions for each person, at most.", metavar="K", minimum=1)
    partitioned: bool = option(False, "Keep the graph in pieces, as this job always does.")

    def schema(self) -> Schema:
        return Schema(
            "person", "suggestion", "mutual_friends", numbers=("mutual_friends",), kind="suggestions"
        )

    def result_lines(self, graph: Graph, settings: Settings) -> Iterator[bytes]:
        people = self.chosen(graph.names, settings.reading)
        for found in Walks.of_graph(graph).best(people, self.top, settings.threads):
            yield from parallel.map_in_order(
                lambda some, _: some.lines(graph.names), found.blocks(), settings.threads
            )


def suggestions(
    graph: Graph, *, top: int = 10, people: Iterable[str] | None = None, threads: int | None = None
) -> Iterator[tuple[str, list[tuple[str, int]]]]:
    """Yield each person, in name order, with the `top` others who share most friends with them.

    A suggestion is a name and a number of mutual friends, which is at least 1. The highest number comes
    first, and ties go by name. Nobody's friends are suggested to them, so a list may be short or empty.
    `people` keeps only those people, and warns of any not in the graph.

    >>> dict(suggestions(Graph.from_pairs(["ab", "ac", "bd", "cd", "ce"]), people=["a", "e"]))
    {'a': [('d', 2), ('e', 1)], 'e': [('a', 1), ('d', 1)]}
    """
    checked_top(top)
    parallel.thread_count(threads)  # refuses a bad number now, and not at the first result
    found = Walks.of_graph(graph).best(choose(graph.names, people), top, threads)
    return (row for batch in found for some in batch.blocks() for row in some.rows(graph.names))


class Suggested(NamedTuple):
    """Person `i` has `scores[slots[i]:slots[i + 1]]`: the kernel's scores, best first, and then zeros."""

    people: Ids
    slots: Offsets
    scores: Counts

    def blocks(self) -> Iterator["Suggested"]:
        """Runs of the people, small enough to be written in the cache."""
        for rows in spans(np.diff(self.slots), NAMES_PER_BLOCK // 2):
            slots = self.slots[rows.start : rows.stop + 1]
            yield Suggested(self.people[rows], slots - slots[0], self.scores[slots[0] : slots[-1]])

    def decoded(self) -> tuple[CSR, Counts]:
        """Each person's suggestions, and the number of mutual friends of each."""
        others, counts = decode(self.scores)
        is_filled = counts > 0
        return CSR(self.slots, others).keep(is_filled), counts[is_filled]

    def lines(self, names: Names) -> bytes:
        others, counts = self.decoded()
        heads = self.people.repeat(others.sizes)
        return b"".join(column_lines(Named(names, heads), Named(names, others.indices), counts))

    def rows(self, names: Names) -> Iterator[tuple[str, list[tuple[str, int]]]]:
        others, counts = self.decoded()
        numbers = iter(counts.tolist())
        lists = (list(zip(row, numbers, strict=False)) for row in named_rows(names, [others]))
        return zip(names.take(self.people), lists, strict=True)


class Walks(NamedTuple):
    """Walks from some people, along their `friends` and then along those friends' `lists`, to candidates.

    In a whole graph, all three kinds of list are its lists of friends. In a job, each has its own numbers.
    """

    friends: CSR
    lists: CSR
    known: CSR  # the candidates who are each person's friends already
    selves: Ids  # each person as a candidate
    candidates: int

    @classmethod
    def of_graph(cls, graph: Graph) -> "Walks":
        friends = adjacency(graph)
        return cls(friends, friends, friends, np.arange(graph.people, dtype=np.int32), graph.people)

    def best(self, people: Ids, top: int, threads: int | None) -> Iterator[Suggested]:
        """The `top` candidates of each of these people, in batches."""
        room = row_sums(*self.friends, self.lists.sizes, min(top, self.candidates))[people]
        for rows in spans(room, max(_SUGGESTIONS_PER_BATCH, len(self.lists.indices))):
            yield self._search(people[rows], indptr_of(room[rows]), threads)

    def _search(self, people: Ids, slots: Offsets, threads: int | None) -> Suggested:
        scores = np.zeros(slots[-1], np.int64)
        search = MutualFriends(
            self.friends, self.lists, self.known, self.candidates, people, self.selves[people], slots, scores
        )
        parallel.run_one(search.plan)
        claimed = len(people) // (_CLAIMS_PER_THREAD * parallel.thread_count(threads)) + 1
        steps = parallel.run(partial(search.run, claimed), threads, "counting mutual friends", len(people))
        diagnostics.count(STEPS, sum(steps))
        return Suggested(people, slots, scores)
