"""The contest's tables as arrays. Each part is built when a query first asks for it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.queries.joins import distinct, index_of, resolved, sorted_distinct
from mrsocial.arrays import Counts, Ids
from mrsocial.formats.contest.queries import Queries
from mrsocial.formats.contest.tables import ColumnBatch, concatenate, select
from mrsocial.graph import CSR
from mrsocial.kernels.common import csr
from mrsocial.runtime import diagnostics

Subject = TypeVar("Subject")

# The two tables that joins make.
REPLIES = "replies"  # replier, person answered, how often; rows for one pair add up
TAG_MEMBERS = "tag_members"  # tag, member of a forum with that tag

_UNKNOWNS_NAMED = 5  # for each kind of query; a wrong folder would otherwise fill the screen


class Network:
    """People are numbered in the order of their ids. `batches` gives the rows of a table by its name."""

    def __init__(
        self, batches: Callable[[str], Iterable[ColumnBatch]], threads: int | None, mutual: bool
    ) -> None:
        self.batches, self.threads, self.mutual = batches, threads, mutual
        people = distinct(self.load("person"), "person")[0]
        self.ids, self.birthdays = select(people, np.argsort(people[0]))
        self.find_people = index_of(self.ids).find

    @property
    def people(self) -> int:
        return len(self.ids)

    def load(self, table: str) -> ColumnBatch:
        return concatenate(self.batches(table))

    def by_person(self, table: str) -> tuple[Ids, Counts]:
        """A table that starts with a person's id, with their number in its place."""
        ids, values = self.load(table)
        people = self.find_people(ids)
        found = resolved(table, "person", people)
        return people[found], values[found]

    @cached_property
    def friends(self) -> CSR:
        ends = tuple(map(self.find_people, self.load("person_knows_person")))
        ones, others = select(ends, resolved("person_knows_person", "person", *ends))
        lists = CSR.from_pairs(self.people, ones, others, both_ways=not self.mutual, threads=self.threads)
        return (
            lists.keep(parallel.run_one(partial(csr.is_reciprocal, *lists)).view(bool))
            if self.mutual
            else lists
        )

    @cached_property
    def interests(self) -> tuple[CSR, Counts]:
        """Each person's tags, and the id of each tag."""
        people, tags = self.by_person("person_hasInterest_tag")
        ids = sorted_distinct(tags)
        return CSR.from_pairs(self.people, people, index_of(ids).find(tags), threads=self.threads), ids

    @cached_property
    def tags(self) -> ColumnBatch:
        return distinct(self.load("tag"), "tag")[0]


def known_names(what: str, names: list[str], queries: Queries) -> dict[str, list[int]]:
    """Where each name that the queries use stands in `names`. One that is not there is reported."""
    asked, found = set(queries.names), defaultdict(list)
    for position, name in enumerate(names):
        if name in asked:
            found[name].append(position)
    unknown = queries[np.array([name not in found for name in queries.names])]
    warn_of_unknown(what, queries.source, unknown.lines, unknown.names.tolist())
    return dict(found)


def longest_asked(subjects: Iterable[Subject], ks: list[int]) -> dict[Subject, int]:
    """The largest k above 0 asked of each subject. Shorter answers are the start of that one."""
    longest: dict[Subject, int] = {}
    for subject, k in zip(subjects, ks, strict=True):
        if k > longest.get(subject, 0):
            longest[subject] = k
    return longest


def warn_of_unknown(what: str, source: str, lines: Counts, values: list[int] | list[str]) -> None:
    for line, value in zip(lines[:_UNKNOWNS_NAMED], values, strict=False):
        diagnostics.warn(f"{source}, line {line}: unknown {what} {value!r}")
    if len(lines) > _UNKNOWNS_NAMED:
        diagnostics.warn(f"{source}: more queries name an unknown {what}")
    if len(lines):
        diagnostics.count(f"queries with an unknown {what}", len(lines))
