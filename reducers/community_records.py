"""What the loop that finds communities keeps in each partition, and what partitions tell each other.

A person's number depends on how the input was split, so the loop gives each a *node* instead: their place
in their partition's order of names, times the number of partitions, plus that partition. A group or a
community is labelled with some node, and that node's partition owns it.
"""

import numpy as np

from mrsocial.analyses.networks import Network
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.graph import CSR, Names
from mrsocial.streaming.records import People, Record, Rows


class FriendWeights(Record):
    """Beside the friends of the Block, under `--weighted`."""

    weights: Floats


class WeightUnit(Record):
    """The unit of a partition's strengths until all agree on the largest, and their total in it."""

    partition: int
    unit: float
    total: float


class Surroundings(Record):
    """The network of a partition's people and their friends. Only its own people have their links listed."""

    nodes: Ids  # rising
    links: CSR
    weights: Floats
    strengths: Floats
    total: float  # of everyone's strengths, in all partitions

    @property
    def network(self) -> Network:
        return Network(self.links, self.weights.astype(np.float32), self.strengths)


class Standing(Record):
    """Where the nodes of the Surroundings stand."""

    communities: Ids
    groups: Ids  # none while people move by themselves
    turn: int  # so that each step draws other random numbers


class Bulletin(Rows):
    """News of some nodes or groups, for their owner and the `readers`, which are partitions."""

    labels: Ids
    readers: CSR


class Introductions(Bulletin):
    people: People
    strengths: Floats


class NewGroups(Bulletin):
    groups: Ids


class NewCommunities(Bulletin):
    communities: Ids


class GroupFigures(Bulletin):
    strengths: Floats
    communities: Ids


class GroupShares(Rows):
    """The groups that a partition has met, and the strength of its own people in each."""

    groups: Ids
    strengths: Floats
    communities: Ids
    senders: Ids


class GroupLinks(Rows):
    """Links from groups that the partition owns. Each partition sends its part of them."""

    sources: Ids
    targets: Ids
    weights: Floats


class CommunityStrengths(Rows):
    """The rows for one community add up to its strength."""

    communities: Ids
    strengths: Floats


class CommunityShares(Rows):
    """Figures for a partition's own people in each community, for partition 0."""

    communities: Ids
    sizes: Counts
    strengths: Floats
    inner_weights: Floats
    first_names: Names
    senders: Ids


class CommunityLines(Rows):
    """The reply to that: each community's line in the result, from 0."""

    communities: Ids
    numbers: Ids


class Memberships(Rows):
    """What the loop leaves: a row for each row of the Roster, with their community's line, from 0."""

    people: People
    communities: Ids


class CommunityMembers(Rows):
    """People on their way to the partition that writes their community's line."""

    numbers: Ids
    names: Names
