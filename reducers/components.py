"""Connected components, a round per job. A component's label is its smallest name.

Each partition merges all that it knows with union-find. For each name that another partition owns,
labels included, it sends that owner its label. The owner merges those too, and corrects senders whose
label is stale. Sending labels of labels is pointer jumping, so the rounds grow with the logarithm of a
path's length, and no partition receives a whole component.

    G  label  person…              GROUP: what a partition knows; also another's correction, as
    J  label  person…              JOIN
    A  label  sender  person…      ASK, to the owner of those people
    Z  label  count                SHARE of a component's people, to the owner of its label
    B  label  size                 BIGGEST component that a partition owns, to all
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.structure import component_labels
from mrsocial.arrays import Counts, Ids
from mrsocial.graph import CSR, Names, trusted_graph
from mrsocial.graph.rows import friendship_lines
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.reducers.cores import core_block
from mrsocial.reducers.graph import FRIENDS, Block, load_block
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import list_records, partitions_of, record, results

GROUP, JOIN, ASK, SHARE, BIGGEST = "G", "J", "A", "Z", "B"

UNSETTLED, LABELLED = "labels unsettled", "people labelled"


def label_graph(partition: Partition, settings: Settings) -> Iterator[bytes]:
    return _start_labels(partition, load_block(partition, first=True), settings.partitions)


def label_peeled(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """After the loop for cores, which has counted the graph already."""
    return _start_labels(partition, load_block(partition), settings.partitions)


def label_core(partition: Partition, settings: Settings) -> Iterator[bytes]:
    return _start_labels(partition, core_block(partition, settings), settings.partitions)


def _start_labels(partition: Partition, block: Block, partitions: int) -> Iterator[bytes]:
    """A block → FRIENDS, GROUP, ASK and SHARE."""
    labels = _labels(block.names, block.friends.row_indices(), block.friends.indices)
    counters.increment(UNSETTLED, len(block.names) - len(block.own))
    yield from block.records(partition)
    yield from _send_state(partition, block.names, labels, partitions)


def settle_labels(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """FRIENDS, GROUP, JOIN and ASK → the same, and SHARE. UNSETTLED is 0 only if all partitions agreed."""
    table = NameTable()
    parts = partition.rows(GROUP, table), partition.rows(JOIN, table), partition.rows(ASK, table, values=1)
    names, numbers = Names.in_table(table).sorted()
    del table
    (known_as, known), _, (asked_as, asked) = pairs = [part.pairs(numbers) for part in parts]
    labels = _labels(names, *map(np.concatenate, zip(*pairs, strict=True)))
    behind = labels[asked] != asked_as
    senders = np.repeat(parts[2].values[:, 0], parts[2].lists.sizes)
    counters.increment(UNSETTLED, np.count_nonzero(behind) + np.count_nonzero(labels[known] != known_as))
    yield from partition.forward(FRIENDS)
    yield from _by_label(JOIN, senders[behind], names, labels, asked[behind])
    yield from _send_state(partition, names, labels, settings.partitions)


def _labels(names: Names, some: Ids, others: Ids) -> Ids:
    return component_labels(trusted_graph(names, *CSR.from_pairs(len(names), some, others, both_ways=True)))


def _send_state(partition: Partition, names: Names, labels: Ids, partitions: int) -> Iterator[bytes]:
    everyone, homes = np.arange(len(names), dtype=np.int32), partitions_of(names, partitions)
    foreign = everyone[homes != partition.index]
    yield from _by_label(GROUP, np.full(len(names), partition.index), names, labels, everyone)
    yield from _by_label(ASK, homes[foreign], names, labels, foreign, sender=partition.index)
    heads, counts = np.unique(labels[homes == partition.index], return_counts=True)
    counters.increment(LABELLED, counts.sum())
    yield from list_records(SHARE, homes[heads], names, heads, values=counts)


def _by_label(
    tag: str, to: Ids | Counts, names: Names, labels: Ids, people: Ids, sender: int | None = None
) -> Iterator[bytes]:
    """Send each person to a partition, in a record per label."""
    groups, rows = np.unique(to.astype(np.int64) << 32 | labels[people], return_inverse=True)
    members = CSR.from_pairs(len(groups), rows.astype(np.int32), people)
    values = None if sender is None else np.full(len(groups), sender)
    heads = (groups & 0xFFFFFFFF).astype(np.int32)
    return list_records(tag, (groups >> 32).astype(np.int32), names, heads, members, values)


def own_labels(partition: Partition, block: Block) -> tuple[Names, Ids]:
    """Once settled: some sorted names, and for each of the block's own people the number of their label."""
    table = block.table()
    groups = partition.rows(GROUP, table)
    names, numbers = Names.in_table(table).sorted()
    labels = np.empty(len(names), np.int32)
    heads, members = groups.pairs(numbers)
    labels[members] = heads
    return names, labels[numbers[block.own]]


def owned_components(partition: Partition) -> tuple[Names, Counts]:
    """Once settled: the sorted labels that this partition owns, and their components' sizes."""
    labels, shares = partition.load(SHARE, values=1)
    sizes = np.zeros(len(labels), np.int64)
    np.add.at(sizes, shares.heads, shares.values[:, 0])
    return labels, sizes


def offer_biggest(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """FRIENDS, GROUP and SHARE → FRIENDS, GROUP and BIGGEST."""
    labels, sizes = owned_components(partition)
    if len(labels):
        yield record(BIGGEST, range(settings.partitions), [labels[int(sizes.argmax())], sizes.max()])
    yield from partition.forward(FRIENDS, GROUP)


def list_biggest(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """FRIENDS, GROUP and BIGGEST → a RESULT per friendship of the largest component."""
    block = load_block(partition)
    names, labels = own_labels(partition, block)
    _, biggest = min(((-int(size), label) for label, size in partition.fields(BIGGEST)), default=(0, ""))
    inside = np.zeros(len(block.names), bool)
    inside[block.own] = labels == names.find(biggest)
    return results(friendship_lines(block.names, block.friends.keep(np.repeat(inside, block.friends.sizes))))
