"""The two ends of the loop that finds communities: from blocks to nodes, and from labels to lines."""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.communities import report_modularity
from mrsocial.analyses.leiden import modularity
from mrsocial.analyses.networks import Network, heaviest_of, sums_by
from mrsocial.arrays import Floats, Ids
from mrsocial.graph import CSR
from mrsocial.graph.csr import indptr_of
from mrsocial.graph.rows import group_lines
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.community_records import (
    CommunityLines,
    CommunityMembers,
    CommunityShares,
    FriendWeights,
    Introductions,
    Memberships,
    NewCommunities,
    Standing,
    Surroundings,
    WeightUnit,
)
from mrsocial.reducers.community_search import CommunitySettings, placed, start_groups, updated
from mrsocial.reducers.graph import Block, build_block, partitions_holding
from mrsocial.reducers.names import Roster
from mrsocial.reducers.rankings import send_ranked
from mrsocial.reducers.weights import weighed_block
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output


def link_and_introduce(partition: Partition, settings: CommunitySettings) -> Output:
    """Roster and Ends → Block, any FriendWeights, Introductions and a WeightUnit."""
    if settings.reading.weighted:
        block, weights = weighed_block(partition, settings)
        block.friends, weights = block.friends.keep(weights > 0), weights[weights > 0]
        yield FriendWeights(weights)
    else:
        block, weights = build_block(partition, settings), np.empty(0)
    yield block
    yield from _introductions(block, weights, partition, settings)
    yield from partition.forward(Roster)


def introduce(partition: Partition, settings: CommunitySettings) -> Output:
    """Block and Roster → Introductions and a WeightUnit."""
    yield from _introductions(partition.rows(Block), np.empty(0), partition, settings)
    yield from partition.forward_except()


def _introductions(
    block: Block, weights: Floats, partition: Partition, settings: CommunitySettings
) -> Output:
    here, partitions, unit = partition.index, settings.partitions, heaviest_of(weights)
    # Added up in rising order, since the order of the lists depends on how the input was split.
    rising = np.argsort(weights)
    scaled = np.minimum(weights[rising], unit) / unit
    rows = block.friends.row_indices()[rising]
    strengths = sums_by(rows, scaled, len(block)) if len(weights) else block.friends.sizes.astype(np.float64)
    nodes = _places(partition) * partitions + here
    yield Introductions(nodes, partitions_holding(block.friends, partitions), block.people, strengths)
    yield WeightUnit(here, unit, np.sort(strengths).sum()).to(range(partitions))


def surround(partition: Partition, settings: CommunitySettings, *, keep_block: bool) -> Output:
    """Block, FriendWeights, Introductions and WeightUnits → Surroundings, Standing and NewGroups."""
    units, totals = np.zeros((2, settings.partitions))
    for each in partition.each(WeightUnit):
        units[each.partition], totals[each.partition] = each.unit, each.total
    rates, known = units / units.max(), partition.rows(Introductions)
    known = known.take(np.argsort(known.labels))
    network = _network_among(known.people, partition, units.max())
    strengths = known.strengths * rates[known.labels % settings.partitions]
    weights, total = network.weights.astype(np.float64), (totals * rates).sum()
    around = Surroundings(known.labels, network.links, weights, strengths, total)
    yield around
    yield from start_groups(
        around, Standing(np.zeros_like(known.labels), known.labels, 0), partition, settings
    )
    yield from partition.forward_except(Introductions, WeightUnit, FriendWeights, *[Block] * (not keep_block))


def _network_among(people: Ids, partition: Partition, unit: float) -> Network:
    """The Block's lists, sorted anew, with a row for each of these people."""
    block, weights = partition.rows(Block), next(partition.each(FriendWeights), None)
    everyone, rows = np.arange(len(people), dtype=np.int32), Numbering([people])
    places = np.empty_like(everyone)
    places[rows.number(people)] = everyone
    heads = places.take(rows.number(block.people)).repeat(block.friends.sizes)
    friends = places.take(rows.number(block.friends.indices))
    if weights is None:
        return Network.unweighted(CSR.from_pairs(len(people), heads, friends))
    order = np.lexsort((friends, heads))
    lists = CSR(indptr_of(np.bincount(heads, minlength=len(people))), friends[order])
    return Network.weighted(lists, weights.weights[order], unit)


def _places(partition: Partition) -> Ids:
    """For each row of the Roster, its place in the order of names."""
    return partition.rows(Roster).names.sorted()[1]


def measure_communities(partition: Partition, settings: CommunitySettings) -> Output:
    """Surroundings, Standing and NewCommunities → CommunityShares, and Memberships that still hold labels."""
    (around, standing), roster, places = placed(partition), partition.rows(Roster), _places(partition)
    own = around.nodes % settings.partitions == partition.index
    communities = standing.communities[own]
    yield Memberships(roster.people, communities[places])
    labels, firsts, sizes = np.unique(communities, return_index=True, return_counts=True)
    rows = Numbering([labels]).number(communities)
    yield CommunityShares(
        labels,
        sizes,
        strengths=sums_by(rows, around.strengths[own]),
        inner_weights=sums_by(rows, around.network.outward_weights()[own]),
        first_names=roster.names.take(np.argsort(places)[firsts]),
        senders=np.full_like(labels, partition.index),
    ).to(0)
    yield from partition.forward_except(Surroundings, Standing, NewCommunities)


def rank_communities(partition: Partition, settings: CommunitySettings) -> Output:
    """All CommunityShares, in partition 0 → CommunityLines, in reply."""
    shares = partition.rows(CommunityShares)
    met = Numbering([shares.communities])
    rows, firsts = met.number(shares.communities), np.full(len(met), len(shares), np.int32)
    np.minimum.at(firsts, rows, shares.first_names.sorted()[1])
    lines = np.argsort(np.lexsort((firsts, -np.bincount(rows, shares.sizes)))).astype(np.int32)
    replies = CommunityLines(shares.communities, lines[rows])
    yield from replies.by_partition(shares.senders, settings.partitions)
    yield from partition.forward_except(CommunityShares)
    if partition.index == 0:
        strengths, resolution = sums_by(rows, shares.strengths), settings.options.resolution
        total = strengths.sum()
        report_modularity(modularity(total - shares.inner_weights.sum(), strengths, total, resolution))


def assign_communities(partition: Partition, settings: CommunitySettings) -> Output:
    """Memberships and CommunityLines → Memberships."""
    yield _memberships(partition)
    yield from partition.forward_except(Memberships, CommunityLines)


def send_members(partition: Partition, settings: CommunitySettings) -> Output:
    """Memberships, CommunityLines and Roster → CommunityMembers."""
    lines, partitions = _memberships(partition).communities, settings.partitions
    return CommunityMembers(lines, partition.rows(Roster).names).by_partition(lines % partitions, partitions)


def _memberships(partition: Partition) -> Memberships:
    own, ranked = partition.rows(Memberships), partition.rows(CommunityLines)
    return Memberships(
        own.people, updated(own.communities, own.communities, ranked.communities, ranked.numbers)
    )


def write_communities(partition: Partition, settings: CommunitySettings) -> Output:
    """CommunityMembers → Lines, each after its number."""
    members = partition.rows(CommunityMembers)
    (names, places), met = members.names.sorted(), Numbering([members.numbers])
    numbers = iter(met.people().tolist())

    def lines() -> Iterator[bytes]:
        for block in group_lines(names, CSR.from_pairs(len(met), met.number(members.numbers), places)):
            yield b"".join(b"%010d\t%b" % (next(numbers), line) for line in block.splitlines(keepends=True))

    return send_ranked(lines(), partition, settings)
