"""People's names, which stay with their partition until a result is written."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from mrsocial.arrays import Ids
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.text.name_table import hash_names
from mrsocial.names import Names
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import People, Rows


class Roster(Rows):
    """The names of a partition's own people."""

    people: People
    names: Names


class Directory(Roster):
    """The names of others whom a partition needs to name. They may repeat."""


def partitions_of(names: Names, partitions: int) -> Ids:
    """The partition that owns each name. Names that differ only by case share one, which warns of them."""
    return (hash_names(names.normalised(lower=True)) % partitions).astype(np.int32)


class NameOrder(NamedTuple):
    """All the people whom a partition can name, numbered from 0 in name order, as in a `Graph`."""

    names: Names
    people: Ids
    known: Numbering
    ranks: Ids  # of the `known`, and then -1

    @classmethod
    def load(cls, partition: Partition) -> Self:
        def rosters() -> Iterator[Roster]:
            yield from partition.each(Roster)
            yield from partition.each(Directory)

        known = Numbering(roster.people for roster in rosters())
        is_new, distinct = np.ones(len(known), bool), []
        for roster in rosters():
            numbers = known.number(roster.people)
            if (new := is_new[numbers]).any():
                distinct.append(roster if new.all() else roster.take(new))
                is_new[numbers] = False
        return cls.of(Roster.joined(distinct))

    @classmethod
    def of(cls, everyone: Roster) -> Self:
        """Of just these people, who do not repeat."""
        known = Numbering([everyone.people])
        names, ranks = everyone.names.sorted()
        people, by_number = np.empty_like(ranks), np.full(len(known) + 1, -1, np.int32)
        people[ranks] = everyone.people
        by_number[known.number(everyone.people)] = ranks
        return cls(names, people, known, by_number)

    def number(self, people: Ids) -> Ids:
        """Each one's place in the order, or -1."""
        return self.ranks.take(self.known.number(people))

    def directory(self, people: Ids) -> Directory:
        """For passing on the names of these people, who may repeat."""
        distinct = Numbering([people]).people()
        return Directory(distinct, self.names.take(self.number(distinct)))
