"""Lists for one task that cannot hold them in memory."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.runtime.disks import temporary_file


@contextmanager
def lists_on_disk(blocks: Iterable[CSR]) -> Iterator[tuple[CSR, int]]:
    """All the blocks' lists without their indices, and the descriptor of a file that holds those."""
    sizes = [np.empty(0, np.int32)]
    with temporary_file() as file:
        for lists in blocks:
            file.write(lists.indices.data)
            sizes.append(lists.sizes.astype(np.int32))
        file.flush()
        yield CSR(indptr_of(np.concatenate(sizes)), np.empty(0, np.int32)), file.fileno()
