"""Improve the communities of a graph that no task holds, as an iteration of the Leiden method does.

People pair off inside their communities, and then groups do, until the network of groups fits one task.
That task finds communities of groups. People then move between those by themselves, for a few rounds.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.communities import CommunitiesOptions
from mrsocial.analyses.leiden import Leiden, without_gaps
from mrsocial.analyses.networks import Network, sums_by
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Floats, Ids
from mrsocial.graph import CSR
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.communities.moves import choose
from mrsocial.kernels.search import structure
from mrsocial.reducers.community_records import (
    CommunityStrengths,
    GroupFigures,
    GroupLinks,
    GroupShares,
    NewCommunities,
    NewGroups,
    Standing,
    Surroundings,
)
from mrsocial.reducers.graph import partitions_holding
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output

# Counters. Links count at both their ends, and groups only if they have links.
GROUPS, LINKS, FRIENDS = "groups", "links between groups", "links between people"
MODULARITY = "millionths of modularity"

# If all chose at once, neighbours would trade places, and a chain would shift along without any pairing off.
_SHARE_MOVING, _SHARE_PAIRING = 0.7, 0.9
_BLUR = 0.5  # of strengths, so that each pass pairs people differently

CommunitySettings = Settings[CommunitiesOptions]


def placed(partition: Partition) -> tuple[Surroundings, Standing]:
    """The state with any NewCommunities, which end the groups. One that they omit becomes a community."""
    (around,), (standing,) = partition.each(Surroundings), partition.each(Standing)
    news = partition.rows(NewCommunities)
    labels, before = (standing.groups,) * 2 if len(standing.groups) else (around.nodes, standing.communities)
    communities = updated(labels, before, news.labels, news.communities)
    return around, Standing(communities, np.empty(0, np.int32), standing.turn + 1)


def updated(labels: Ids, values: Ids, changed: Ids, new_values: Ids) -> Ids:
    """The value for each label: its new one if it is among those `changed`."""
    numbering, table = Numbering([changed]), np.zeros(len(changed) + 1, np.int32)
    table[numbering.number(changed)] = new_values
    rows = numbering.number(labels)
    return np.where(rows < 0, values, table[rows])


def pair_people(partition: Partition, settings: CommunitySettings) -> Output:
    """Surroundings, Standing and NewCommunities → NewGroups."""
    around, standing = placed(partition)
    yield from start_groups(around, standing, partition, settings)
    yield from partition.forward_except(Standing, NewCommunities, CommunityStrengths)


def cut_between_communities(partition: Partition, settings: CommunitySettings) -> Output:
    """The same, and Surroundings without the links between communities."""
    around, standing = placed(partition)
    inner = around.network.within(standing.communities)
    around = replace(around, links=inner.links, weights=inner.weights.astype(np.float64))
    yield around
    yield from start_groups(around, standing, partition, settings)
    yield from partition.forward_except(Surroundings, Standing, NewCommunities, CommunityStrengths)


def start_groups(
    around: Surroundings, standing: Standing, partition: Partition, settings: CommunitySettings
) -> Output:
    chooser = _Chooser(around, standing, partition, settings)
    rows, partners = chooser.pair_off(around.network.within(standing.communities))
    yield NewGroups(around.nodes[rows], _readers(around, rows, settings), around.nodes[partners])
    yield replace(standing, groups=around.nodes)


def contract_groups(partition: Partition, settings: CommunitySettings) -> Output:
    """Surroundings, Standing and NewGroups → GroupShares and GroupLinks, for the owners of the groups."""
    (around,), (standing,) = partition.each(Surroundings), partition.each(Standing)
    news, partitions = partition.rows(NewGroups), settings.partitions
    groups = updated(standing.groups, standing.groups, news.labels, news.groups)
    yield Standing(standing.communities, groups, standing.turn + 1)
    met = Numbering([groups])
    labels, rows = met.people(), met.number(groups)
    own = np.where(around.nodes % partitions == partition.index, around.strengths, 0)
    network = around.network._replace(strengths=own).contracted(rows, settings.threads)
    communities = np.empty_like(labels)
    communities[rows] = standing.communities
    shares = GroupShares(labels, network.strengths, communities, np.full_like(labels, partition.index))
    yield from shares.by_partition(labels % partitions, partitions)
    links = _listed(network, labels)
    yield from links.by_partition(links.sources % partitions, partitions)
    yield from partition.forward_except(Standing, NewGroups)


def add_up_groups(partition: Partition, settings: CommunitySettings) -> Output:
    """GroupShares and GroupLinks → GroupFigures, and GroupLinks without repeats."""
    shares, links = partition.rows(GroupShares), partition.rows(GroupLinks)
    met = Numbering([shares.groups, links.targets])
    labels, rows = met.people(), met.number(shares.groups)
    network = _network(links, met, sums_by(rows, shares.strengths, len(met)))
    network = network.contracted(np.arange(len(met), dtype=np.int32), settings.threads)
    communities = np.zeros_like(labels)
    communities[rows] = shares.communities
    links = _listed(network, labels)
    readers = partitions_holding(CSR(network.links.indptr, links.targets), settings.partitions)
    figures = GroupFigures(labels, readers, network.strengths, communities).take(network.links.sizes > 0)
    yield from (links, figures)
    yield from partition.forward_except(GroupLinks)
    counters.increment(GROUPS, len(figures))
    counters.increment(LINKS, len(links))
    counters.increment(FRIENDS, len(next(partition.each(Surroundings)).links.indices))


def pair_groups(partition: Partition, settings: CommunitySettings) -> Output:
    """GroupFigures and GroupLinks → NewGroups, for the senders of GroupShares."""
    (around,), (standing,) = partition.each(Surroundings), partition.each(Standing)
    (labels, communities, network), shares = _network_of_groups(partition), partition.rows(GroupShares)
    rows, partners = _Chooser(around, standing, partition, settings).pair_off(network.within(communities))
    asked = Numbering([labels[rows]]).number(shares.groups)
    readers = CSR.from_pairs(len(rows), asked[asked >= 0], shares.senders[asked >= 0])
    yield NewGroups(labels[rows], readers, labels[partners])
    yield from partition.forward_except(GroupFigures, GroupLinks, GroupShares)


def place_groups(partition: Partition, settings: CommunitySettings) -> Output:
    """All GroupFigures and GroupLinks, in partition 0 → NewCommunities and CommunityStrengths."""
    (around,), (labels, before, network) = partition.each(Surroundings), _network_of_groups(partition)
    leiden = Leiden(settings.options.resolution, around.total, settings.seed, settings.threads)
    found = leiden.best(network, without_gaps(before))
    names = labels[np.unique(found.communities, return_index=True)[1]]
    yield NewCommunities(labels, CSR.empty(len(labels)), names[found.communities])
    yield CommunityStrengths(names, sums_by(found.communities, network.strengths))
    yield from partition.forward_except(GroupFigures, GroupLinks)
    counters.increment(MODULARITY, max(found.modularity, 0) * 1e6)


def connect_groups(partition: Partition, settings: CommunitySettings) -> Output:
    """All GroupFigures and GroupLinks, in partition 0 → NewCommunities: their connected components.

    A group need not be connected, since a partner may have moved on. It does lie inside one component.
    """
    labels, _, network = _network_of_groups(partition)
    roots = np.arange(len(labels), dtype=np.int32)
    structure.unite(roots, network.links.row_indices(), network.links.indices)
    structure.flatten(roots)
    yield NewCommunities(labels, CSR.empty(len(labels)), labels[roots])
    yield from partition.forward_except(GroupFigures, GroupLinks)


def move_people(partition: Partition, settings: CommunitySettings) -> Output:
    """NewCommunities and CommunityStrengths → those that this partition's moves make."""
    (around, standing), known = placed(partition), partition.rows(CommunityStrengths)
    met = Numbering([standing.communities, known.communities])
    labels, before = met.people(), met.number(standing.communities)
    totals = sums_by(met.number(known.communities), known.strengths, len(met))
    chooser = _Chooser(around, standing, partition, settings)
    rows, after = chooser.moves(around.network, before, totals, _SHARE_MOVING)
    yield NewCommunities(around.nodes[rows], _readers(around, rows, settings), labels[after])
    moved = around.strengths[rows]
    changes = sums_by(after, moved, len(met)) - sums_by(before[rows], moved, len(met))
    yield CommunityStrengths(labels, changes).take(changes != 0).to(range(settings.partitions))
    yield from (CommunityStrengths(labels, totals), standing)
    yield from partition.forward_except(Standing, NewCommunities, CommunityStrengths)


class _Chooser:
    """Lets a random share of a partition's nodes choose, each as if the others stayed where they are."""

    def __init__(
        self, around: Surroundings, standing: Standing, partition: Partition, settings: CommunitySettings
    ) -> None:
        self._scale = settings.options.resolution / (around.total or 1)
        self._random = np.random.default_rng([settings.seed, partition.index, standing.turn])

    def moves(self, network: Network, labels: Ids, totals: Floats, share: float) -> tuple[Ids, Ids]:
        """The rows that take another label, and those labels."""
        rows = np.flatnonzero(network.links.sizes).astype(np.int32)
        rows = rows[self._random.random(len(rows)) < share]
        chosen = parallel.run_one(partial(choose, network, rows, labels, totals, self._scale))
        return rows[chosen != labels[rows]], chosen[chosen != labels[rows]]

    def pair_off(self, network: Network) -> tuple[Ids, Ids]:
        """The rows that join another, and those. Only the weaker joins, so no two trade places."""
        alone = np.arange(network.links.rows, dtype=np.int32)
        blurred = network.strengths * self._random.uniform(1 - _BLUR, 1 + _BLUR, len(alone))
        rows, partners = self.moves(network._replace(strengths=blurred), alone, blurred, _SHARE_PAIRING)
        own, theirs = network.strengths[rows], network.strengths[partners]
        joins = (own < theirs) | (own == theirs) & (partners < rows)
        return rows[joins], partners[joins]


def _readers(around: Surroundings, rows: Ids, settings: CommunitySettings) -> CSR:
    """The partitions of these people's friends."""
    links = around.links.take(rows)
    return partitions_holding(CSR(links.indptr, around.nodes.take(links.indices)), settings.partitions)


def _listed(network: Network, labels: Ids) -> GroupLinks:
    links = network.links
    return GroupLinks(
        labels.repeat(links.sizes), labels.take(links.indices), network.weights.astype(np.float64)
    )


def _network(links: GroupLinks, met: Numbering, strengths: Floats) -> Network:
    indptr, order = CSR.grouped(len(met), met.number(links.sources))
    targets = met.number(links.targets).take(order)
    return Network(CSR(indptr, targets), links.weights.astype(np.float32).take(order), strengths)


def _network_of_groups(partition: Partition) -> tuple[Ids, Ids, Network]:
    """The labels of the partition's GroupFigures, their communities, and the network among them."""
    figures = partition.rows(GroupFigures)
    figures = figures.take(np.argsort(figures.labels))
    network = _network(partition.rows(GroupLinks), Numbering([figures.labels]), figures.strengths)
    return figures.labels, figures.communities, network
