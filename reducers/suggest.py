"""Suggestions, as a product of blocks of the graph.

Two people's mutual friends follow from their own two lists. So the tasks form a grid, and each matches the
people of its row, who seek suggestions, with the candidates of its column. With P partitions, a task gets
about 2 / √P of the graph, however large its hubs are. Each person's partition then merges their shortlists.
"""

from collections.abc import Iterable, Iterator
from typing import TypeVar

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.suggest import Suggested, SuggestOptions, Walks
from mrsocial.arrays import Ids
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.search.mutual_friends import encode, merge
from mrsocial.names import Names
from mrsocial.reducers.choosing import are_chosen
from mrsocial.reducers.graph import Block, build_block
from mrsocial.reducers.names import NameOrder, Roster
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, PeopleLists, Rows
from mrsocial.streaming.results import Sample, sort_range, to_ranges

_HELD_ENTRIES = 12_000_000  # of seekers' lists, and as many of candidates': about half of a 1 GiB task
# Until the result is sorted, a person's lines are joined by this, which no name holds, to keep their order.
_JOINER = b"\x01"


class Seekers(Block):
    """People who are to get suggestions."""


class Candidates(Roster):
    """People who may be suggested. Their names decide ties."""

    friends: PeopleLists


class Profiles(Candidates):
    """Those of a partition's people who have friends. The next mapper makes Seekers and Candidates of it."""

    is_chosen: Ids


class Shortlists(Rows):
    """Some seekers' best among some candidates, best first."""

    people: People
    others: PeopleLists
    mutual_friends: CSR


Listed = TypeVar("Listed", Seekers, Candidates)


def list_profiles(partition: Partition, settings: Settings[SuggestOptions]) -> Output:
    """Roster and Ends → Profiles."""
    block, names = build_block(partition, settings), partition.rows(Roster).names
    is_chosen = are_chosen(names, settings) | settings.options.for_everyone
    yield Profiles(block.people, names, block.friends, is_chosen.astype(np.int32)).take(
        block.friends.sizes > 0
    )
    yield from partition.forward(Roster, Sample)


def count_mutual_friends(partition: Partition, settings: Settings[SuggestOptions]) -> Output:
    """Seekers and Candidates → Shortlists and a Directory of those on them, for the seekers' partitions."""
    for candidates in _in_runs(partition.each(Candidates), Candidates):
        order, between = NameOrder.of(candidates), Numbering([candidates.friends.indices])
        by_name = candidates.friends.take(np.argsort(order.number(candidates.people)))
        lists = CSR.grouped(len(between), between.number(by_name.indices), by_name.row_indices())
        for seekers in _in_runs(partition.each(Seekers), Seekers):
            yield from _shortlists(seekers, between, lists, order, settings)
    yield from partition.forward(Roster, Sample)


def keep_best(partition: Partition, settings: Settings[SuggestOptions]) -> Output:
    """Shortlists and Directory → Lines, one for each person."""
    order, own = NameOrder.load(partition), partition.rows(Roster).people
    offered = np.zeros(len(own), np.int64)
    for each in partition.each(Shortlists):
        offered[each.people // settings.partitions] += each.others.sizes
    slots = indptr_of(np.minimum(offered, min(settings.options.top, len(order.names))))
    best = Suggested(order.number(own), slots, np.zeros(slots[-1], np.int64))
    for each in partition.each(Shortlists):
        scores = encode(order.number(each.others.indices), each.mutual_friends.indices)
        merge(slots, best.scores, each.people // settings.partitions, each.others.indptr, scores)
    return to_ranges((_joined_lines(some, order.names) for some in best.blocks()), partition, settings)


def finish(partition: Partition, settings: Settings[SuggestOptions]) -> Iterator[bytes]:
    return (block.replace(_JOINER, b"\n") for block in sort_range(partition, settings))


def _in_runs(records: Iterable[Listed], kind: type[Listed]) -> Iterator[Listed]:
    """The records, joined into runs that a task can hold."""
    run: list[Listed] = []
    entries = 0
    for each in records:
        run.append(each)
        if (entries := entries + len(each) + len(each.friends.indices)) >= _HELD_ENTRIES:
            yield kind.joined(run)
            run, entries = [], 0
    if run:
        yield kind.joined(run)


def _shortlists(
    seekers: Seekers, between: Numbering, lists: CSR, order: NameOrder, settings: Settings[SuggestOptions]
) -> Output:
    """The `lists` hold the candidates, in the `order` of their names, by the people `between`."""
    friends, known = (
        seekers.friends.renumbered(by.number(seekers.friends.indices)) for by in (between, order)
    )
    nobody = len(order.names)  # stands for a seeker who is not among the candidates
    selves = order.number(seekers.people) % np.int32(nobody + 1)
    walks, rows = Walks(friends, lists, known, selves, nobody + 1), np.arange(len(seekers), dtype=np.int32)
    for batch in walks.best(rows, settings.options.top, settings.threads):
        others, counts = batch.decoded()
        found = Shortlists(
            seekers.people[batch.people],
            CSR(others.indptr, order.people[others.indices]),
            CSR(others.indptr, counts.astype(np.int32)),
        )
        for home, some in found.split(found.people % settings.partitions, settings.partitions):
            yield some.to(home)
            yield order.directory(some.others.indices).to(home)


def _joined_lines(found: Suggested, names: Names) -> bytes:
    text = np.frombuffer(bytearray(found.lines(names)), np.uint8)
    heads = found.decoded()[0].row_indices()
    text[np.flatnonzero(text == ord("\n"))[:-1][heads[:-1] == heads[1:]]] = ord(_JOINER)
    return text.tobytes()
