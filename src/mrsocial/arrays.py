"""The array types that kernels take, named once."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.int32]  # people, numbered from 0
Offsets = NDArray[np.int64]
Counts = NDArray[np.int64]
Floats = NDArray[np.float64]
Bits = NDArray[np.uint64]
Mask = NDArray[np.bool_]
Text = NDArray[np.uint8]

Whole = TypeVar("Whole", np.int32, np.int64)
Element = TypeVar("Element", bound=np.generic)


def read_only(array: NDArray[Element]) -> NDArray[Element]:
    """A view that refuses writes, and whose `writeable` flag cannot be set again."""
    if isinstance(array.base, memoryview) and array.base.readonly:
        return array
    return np.frombuffer(np.ascontiguousarray(array).data.toreadonly(), array.dtype)


def distinct(*parts: NDArray[Whole]) -> NDArray[Whole]:
    """The values of these arrays, sorted and once each. np.unique's hash table took 14 times as long."""
    values = np.concatenate(parts)
    values.sort()
    is_first = np.ones(len(values), bool)
    is_first[1:] = values[1:] != values[:-1]
    return values[is_first]
