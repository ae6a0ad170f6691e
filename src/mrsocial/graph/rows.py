"""Lines of tab-separated text from arrays of people. Results and records are both written this way."""

import sys
from collections.abc import Iterable, Iterator

import numpy as np

from mrsocial.arrays import Counts, Ids
from mrsocial.kernels import fields
from mrsocial.lists import Lists, spans
from mrsocial.names import Names

NAMES_PER_BLOCK = 100_000  # about a megabyte, which stays in the cache


def row_blocks(
    names: Names,
    heads: Ids,
    lists: Lists | None = None,
    values: Counts | None = None,
    *,
    prefixes: Names | None = None,
    most_items: int = sys.maxsize,
) -> Iterator[bytes]:
    """A line per head: its name, its row of `values` (whole numbers from 0), then the names on its list."""
    lists = Lists.empty(len(heads)) if lists is None else lists
    heads = np.ascontiguousarray(heads, np.int32)
    table = np.empty((len(heads), 0)) if values is None else values[:, None] if values.ndim == 1 else values
    table = np.ascontiguousarray(table, np.int64)
    for rows in spans(lists.sizes + 1, NAMES_PER_BLOCK):
        fronts = prefixes and Names(prefixes.text, prefixes.offsets[rows.start : rows.stop + 1])
        yield fields.write(names, heads[rows], table[rows], *lists.span(rows), fronts, most_items)


def friendship_lines(names: Names, friends: Lists) -> Iterator[bytes]:
    """A line for each person and friend with a higher number."""
    for rows in spans(friends.sizes, NAMES_PER_BLOCK):
        some = friends.span(rows)
        people = some.row_of_each_item() + np.int32(rows.start)
        forward = people < some.items
        yield from row_blocks(names, people[forward], Lists.of_one(some.items[forward]))


def member_lines(names: Names, groups: Lists) -> Iterator[bytes]:
    """A line for each of some disjoint, sorted lists that is not empty, in order of their first people."""
    rows = np.flatnonzero(groups.sizes).astype(np.int32)
    ordered = groups.take(rows[np.argsort(groups.items[groups.offsets[rows]])])
    is_later = np.ones(len(ordered.items), np.bool_)
    is_later[ordered.offsets[:-1]] = False
    return row_blocks(names, ordered.items[~is_later], ordered.keep(is_later))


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
