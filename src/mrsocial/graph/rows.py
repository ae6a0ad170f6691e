"""Arrays of people as names: tab-separated lines for results, and lists for the library."""

from collections.abc import Iterable, Iterator

import numpy as np

from mrsocial.arrays import Counts, Ids
from mrsocial.graph.csr import CSR, spans
from mrsocial.kernels.text import fields
from mrsocial.names import Names

NAMES_PER_BLOCK = 100_000  # about a megabyte, which stays in the cache


def row_blocks(
    names: Names,
    heads: Ids,
    lists: CSR | None = None,
    values: Counts | None = None,
) -> Iterator[bytes]:
    """A line per head: its name, its row of `values` (whole numbers from 0), then the names on its list."""
    lists = CSR.empty(len(heads)) if lists is None else lists
    heads = np.ascontiguousarray(heads, np.int32)
    table = np.empty((len(heads), 0)) if values is None else values[:, None] if values.ndim == 1 else values
    table = np.ascontiguousarray(table, np.int64)
    for rows in spans(lists.sizes + 1, NAMES_PER_BLOCK):
        yield fields.write(names, heads[rows], table[rows], *lists.span(rows))


def friendship_lines(names: Names, friends: CSR) -> Iterator[bytes]:
    """A line for each person and friend with a higher number."""
    for rows in spans(friends.sizes, NAMES_PER_BLOCK):
        some = friends.span(rows)
        people = some.row_indices() + np.int32(rows.start)
        forward = people < some.indices
        yield from row_blocks(names, people[forward], CSR.of_one(some.indices[forward]))


def by_first_member(groups: CSR) -> CSR:
    """Of some disjoint, sorted lists, those that are not empty, in order of their first people."""
    rows = np.flatnonzero(groups.sizes).astype(np.int32)
    return groups.take(rows[np.argsort(groups.indices[groups.indptr[rows]])])


def member_lines(names: Names, groups: CSR) -> Iterator[bytes]:
    """A line for each list of `by_first_member`."""
    return group_lines(names, by_first_member(groups))


def group_lines(names: Names, groups: CSR) -> Iterator[bytes]:
    """A line for each list, in the order given. None may be empty."""
    is_later = np.ones(len(groups.indices), np.bool_)
    is_later[groups.indptr[:-1]] = False
    return row_blocks(names, groups.indices[~is_later], groups.keep(is_later))


def named_rows(names: Names, batches: Iterable[CSR]) -> Iterator[list[str]]:
    """Each list as names, for the library."""
    strings = None  # every name, decoded once a batch is large enough to pay for that
    for indptr, indices in batches:
        if strings is None and 4 * len(indices) >= len(names):
            strings = np.array(list(names), object)
        listed = list(names.take(indices)) if strings is None else strings[indices].tolist()
        yield from map(listed.__getitem__, map(slice, indptr[:-1].tolist(), indptr[1:].tolist()))


def text_rows(rows: Iterable[Iterable[object]]) -> bytes:
    """A few rows of plain values as lines."""
    return "".join("\t".join(map(str, row)) + "\n" for row in rows).encode()


def split_rows(blocks: Iterable[bytes]) -> Iterator[list[str]]:
    """The fields of each line."""
    return (line.split("\t") for block in blocks for line in block.decode().split("\n")[:-1])


def whole_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, in blocks that each end with a newline."""
    held: list[bytes] = []
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        if end:
            yield b"".join([*held, memoryview(chunk)[:end]])
            held = []
        if end < len(chunk):
            held.append(chunk[end:])
    if held:
        yield b"".join([*held, b"\n"])
