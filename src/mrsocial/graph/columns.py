"""Columns of names and numbers as tab-separated lines."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrsocial import parallel
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.kernels.text import columns as kernel
from mrsocial.names import Names

_LINES_PER_BLOCK = 30_000


class Named(NamedTuple):
    """A column of people's names."""

    names: Names
    people: Ids | Counts


Column = Named | Ids | Counts | Floats


def column_lines(*columns: Column, threads: int | None = 1) -> Iterator[bytes]:
    """A line per row, in blocks. Numbers are from 0 up, and floats print as `%.10g`.

    >>> list(column_lines(Named(Names.of("ab"), np.array([1, 0])), np.array([7, 0]), np.array([1 / 3, 2e-7])))
    [b'b\\t7\\t0.3333333333\\na\\t0\\t2e-07\\n']
    """
    typed = [_typed(column) for column in columns]
    (rows,) = {len(array) for _, array in typed}

    def block(start: int, _: object) -> bytes:
        some = [(names, array[start : start + _LINES_PER_BLOCK]) for names, array in typed]
        return kernel.write(some, len(some[0][1]))

    return parallel.map_in_order(block, range(0, rows, _LINES_PER_BLOCK), threads)


def _typed(column: Column) -> tuple[Names | None, NDArray[Any]]:
    if isinstance(column, Named):
        return column.names, np.ascontiguousarray(column.people, np.int32)
    return None, np.ascontiguousarray(column, np.float64 if column.dtype.kind == "f" else np.int64)
