"""A graph for one task that cannot hold it: a few numbers for each person, and the lists on its disk."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mrsocial.arrays import Ids
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.graph import Block
from mrsocial.runtime.disks import temporary_file
from mrsocial.streaming.partition import Partition


@contextmanager
def lists_on_disk(partition: Partition, *kinds: type[Block]) -> Iterator[tuple[Ids, CSR, int]]:
    """The graph among the people of these records, who are numbered in the order that the records come.

    It gives those people, their lists without the indices, and the descriptor of a file of the indices.
    """

    def blocks() -> Iterator[Block]:
        return (block for kind in kinds for block in partition.each(kind))

    nobody = np.empty(0, np.int32)
    people = np.concatenate([nobody, *(block.people for block in blocks())])
    known, rows = Numbering([people]), np.full(len(people) + 1, -1, np.int32)
    rows[known.number(people)] = np.arange(len(people), dtype=np.int32)
    sizes = [nobody]
    with temporary_file() as file:
        for block in blocks():
            lists = block.friends.renumbered(rows.take(known.number(block.friends.indices)))
            file.write(lists.indices.data)
            sizes.append(lists.sizes.astype(np.int32))
        file.flush()
        del rows
        yield people, CSR(indptr_of(np.concatenate(sizes)), nobody), file.fileno()
