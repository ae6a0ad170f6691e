"""Friends within k steps, a step per degree.

Whoever is d + 1 steps from a person is exactly d from one of their friends. So after each step a person's
newest frontier goes once to each partition that owns a friend of theirs.

If people are chosen, frontiers hold only them, so only their work is done. Distance is symmetric: at the
end each list is inverted, and a last step gathers the inverted lists.
"""

from collections.abc import Callable, Iterator

import numpy as np

from mrsocial.analyses.friends import FriendsOptions
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids
from mrsocial.graph import CSR, Names
from mrsocial.graph.csr import spans
from mrsocial.graph.rows import row_blocks
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.choosing import are_chosen
from mrsocial.reducers.graph import Block, build_block, partitions_holding
from mrsocial.reducers.names import Directory, NameOrder, Roster
from mrsocial.reducers.reach import Reach
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import NUMBERS_PER_BLOCK, Output, People, PeopleLists, Rows, State
from mrsocial.streaming.results import Sample, to_ranges


class Known(Rows):
    """Some of those who are two or more steps from a partition's own people."""

    people: People
    reached: PeopleLists


class Wave(Known):
    """Some of the newest frontiers of their friends."""


class Frontier(State):
    """Those found in the last step, and the partitions that need them. The next mapper makes Waves of it."""

    people: People
    reached: PeopleLists
    partitions: CSR
    named: People  # everyone in `reached`, if the result will list them
    names: Names


def start(partition: Partition, settings: Settings[FriendsOptions]) -> Output:
    """Roster and Ends → Block, and the Frontier of friends."""
    block, order = build_block(partition, settings), _names_to_send(partition, settings)
    newest = block.friends
    if not settings.options.for_everyone:
        named = NameOrder.load(partition)
        newest = newest.keep(are_chosen(named.names, settings)[named.number(newest.indices)])
    yield block
    yield from _frontiers(block.people, newest, partitions_holding(block.friends, settings.partitions), order)
    yield from partition.forward(Roster, Sample, Directory)


def widen(partition: Partition, settings: Settings[FriendsOptions]) -> Output:
    """Block, Known and Wave → Block, Known and Frontier, a step further."""
    block, order = partition.rows(Block), _names_to_send(partition, settings)
    to_friends = partitions_holding(block.friends, settings.partitions)
    with _reach(block, partition) as reach:
        for rows, newest in reach.newly_reached():
            yield Known(block.people[rows], newest).take(newest.sizes > 0)
            yield from _frontiers(block.people[rows], newest, to_friends.span(rows), order)
    yield from partition.forward(Block, Known, Roster, Sample)
    if order:
        yield order.directory(order.people)  # without its repeats
    else:
        yield from partition.forward(Directory)


def report(partition: Partition, settings: Settings[FriendsOptions]) -> Output:
    """Block, Known and Wave → Lines, a step further."""
    return _write(_block(partition, settings), partition, settings)


def invert_lists(partition: Partition, settings: Settings[FriendsOptions]) -> Output:
    """Block, Known and Wave → Known, a step further, for the partitions of the people asked for."""
    block, order = _block(partition, settings), NameOrder.load(partition)
    # A friend was asked for if their name says so. Anyone else whom a list holds came from a frontier.
    is_asked_for = np.append(are_chosen(order.names, settings), True)
    with _reach(block, partition) as reach:
        for rows, reached in reach.all_reached():
            reached = reached.keep(is_asked_for[order.number(reached.indices)])
            heads = Numbering([reached.indices])
            lists = CSR.grouped(
                len(heads), heads.number(reached.indices), block.people[rows].repeat(reached.sizes)
            )
            inverted = Known(heads.people(), lists)
            for home, some in inverted.split(inverted.people % settings.partitions, settings.partitions):
                yield some.to(home)
                if not settings.options.count:
                    yield order.directory(some.reached.indices).to(home)
    yield from partition.forward(Roster, Sample)


def gather_lists(partition: Partition, settings: Settings[FriendsOptions]) -> Output:
    """Known → Lines for the people asked for."""
    roster = partition.rows(Roster)
    found = roster.take(are_chosen(roster.names, settings))
    return _write(Block(found.people, CSR.empty(len(found))), partition, settings)


def _block(partition: Partition, settings: Settings) -> Block:
    """With -k 1, the last degree is also the first."""
    return partition.rows(Block) if settings.options.k > 1 else build_block(partition, settings)


def _reach(block: Block, partition: Partition, number: Callable[[Ids], Ids] = np.asarray) -> Reach:
    waves, known = (((each.people, each.reached) for each in partition.each(kind)) for kind in (Wave, Known))
    size = sum(len(each.reached.indices) for kind in (Wave, Known) for each in partition.each(kind))
    return Reach(block, waves, known, size, number)


def _write(block: Block, partition: Partition, settings: Settings[FriendsOptions]) -> Output:
    order = NameOrder.load(partition)
    own = order.number(block.people)

    def lines() -> Iterator[bytes]:
        if settings.options.count:
            with _reach(block, partition) as reach:
                yield from row_blocks(order.names, own, values=reach.counts())
        else:
            with _reach(block, partition, order.number) as reach:
                for rows, reached in reach.all_reached():
                    yield from row_blocks(order.names, own[rows], reached)

    return to_ranges(lines(), partition, settings)


def _frontiers(people: Ids, newest: CSR, partitions: CSR, order: NameOrder | None) -> Iterator[Frontier]:
    grown = np.flatnonzero(newest.sizes)
    for span in spans(newest.sizes[grown], NUMBERS_PER_BLOCK):
        rows = grown[span]
        lists = newest.take(rows)
        named = order.directory(lists.indices) if order else Directory.joined([])
        yield Frontier(people[rows], lists, partitions.take(rows), named.people, named.names)


def _names_to_send(partition: Partition, settings: Settings[FriendsOptions]) -> NameOrder | None:
    """Names travel with the frontiers only if everyone's list is to be written out."""
    lists_everyone = not settings.options.count and settings.options.for_everyone
    return NameOrder.load(partition) if lists_everyone else None
