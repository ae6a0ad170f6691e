"""The records that pass between steps.

A record is a line of tab-separated text: a key, a one-letter tag, then fields. The key names a
partition in three letters (AAA, AAB, …). A record for several partitions joins their keys with
commas, and the next step's `fan_out` mapper copies it to each, so that it is stored only once.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mrsocial.arrays import Counts, Ids
from mrsocial.graph.csr import CSR, spans
from mrsocial.graph.rows import NAMES_PER_BLOCK, row_blocks
from mrsocial.kernels.text import keyed
from mrsocial.kernels.text.name_table import hash_names
from mrsocial.names import Names

RESULT = "R"  # a line for the job's `finish`

NAMES_PER_RECORD = 4096  # Hadoop holds a line in memory several times over, so a hub's list is split


def partitions_of(names: Names, partitions: int) -> Ids:
    """The partition that owns each name. Names that differ only by case share one, which warns of them."""
    return (hash_names(names.normalised(lower=True)) % partitions).astype(np.int32)


def partitions_holding(lists: CSR, homes: Ids) -> CSR:
    """For each list of people, the partitions that own any of them."""
    return CSR(lists.indptr.copy(), homes[lists.indices]).sorted_in_place()


def list_records(
    tag: str,
    to: int | Ids | CSR,
    names: Names,
    heads: Ids,
    lists: CSR | None = None,
    values: Counts | None = None,
    *,
    whole: bool = False,
) -> Iterator[bytes]:
    """A record per head: its name, its `values` (whole numbers from 0), and the names on its list.

    `to` is one partition for all, one for each, or a list for each, which may be empty.
    A long list becomes several records, unless it must stay `whole`.
    """
    if not isinstance(to, CSR):
        to = CSR.of_one(np.broadcast_to(to, len(heads)))
    lists = CSR.empty(len(heads)) if lists is None else lists
    max_per_line = sys.maxsize if whole else NAMES_PER_RECORD
    addressed = np.flatnonzero(to.sizes).astype(np.int32)
    for span in spans((lists.sizes + to.sizes)[addressed], NAMES_PER_BLOCK):
        rows = addressed[span]
        prefixes = Names(*keyed.key_prefixes(*to.take(rows), ord(tag)))
        numbers = None if values is None else values[rows]
        yield from row_blocks(
            names, heads[rows], lists.take(rows), numbers, prefixes=prefixes, max_per_line=max_per_line
        )


def line_records(tag: str, to: int | Iterable[int], blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Each line of these blocks as a record, for one partition or for several."""
    keys = np.array([to] if isinstance(to, int) else list(to), np.int32)
    if not len(keys):
        return
    prefix = Names(*keyed.key_prefixes(np.array([0, len(keys)]), keys, ord(tag)))[0].encode() + b"\t"
    for block in blocks:
        if block:
            yield b"".join([prefix, block[:-1].replace(b"\n", b"\n" + prefix), b"\n"])


def record(tag: str, to: int | Iterable[int], fields: Sequence[object]) -> bytes:
    """One record of plain values."""
    return b"".join(line_records(tag, to, ["\t".join(map(str, fields)).encode() + b"\n"]))


def results(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Lines for the job's `finish`, which reads partition 0."""
    return line_records(RESULT, 0, blocks)
