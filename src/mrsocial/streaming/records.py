"""The records that pass between steps. Each kind is a small class that names its arrays.

A person is a number: their place in their partition, times the number of partitions, plus that partition.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, NamedTuple, Self, dataclass_transform

import numpy as np
from numpy.typing import NDArray

from mrsocial.arrays import Bits, Counts, Floats, Ids, Mask
from mrsocial.graph.csr import CSR, indptr_of, spans
from mrsocial.kernels.text import packed
from mrsocial.names import Names
from mrsocial.streaming.lines import Line, lines_of

# `mrsocial stage show` prints fields of these types as names.
People = Annotated[Ids, "people"]
PeopleLists = Annotated[CSR, "people"]

NUMBERS_PER_BLOCK = 150_000  # some 400 kB of text

_ITEMS: dict[Any, type] = {Ids: np.int32, Counts: np.int64, Floats: np.float64, Bits: np.uint64}
_SCALARS = (int, float, str, bytes)


@dataclass_transform()
class Record:
    """A subclass's fields may be numbers, text, bytes, arrays, a `CSR` or `Names`."""

    KINDS: ClassVar[dict[str, type["Record"]]] = {}
    FIELDS: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        cls.FIELDS = cls.FIELDS | cls.__annotations__
        dataclass(cls, eq=False, repr=False, match_args=False)
        if Record.KINDS.setdefault(cls.__name__, cls).__module__ != cls.__module__:
            raise TypeError(f"two kinds of record are named {cls.__name__}")

    def to(self, partitions: int | Iterable[int]) -> "Addressed":
        """A record that is yielded without an address stays in its partition."""
        return Addressed(self, list(partitions) if isinstance(partitions, Iterable) else [int(partitions)])

    def lines(self) -> Iterable[Line]:
        arrays = (array for name, kind in self.FIELDS.items() for array in _flat(getattr(self, name), kind))
        return lines_of(type(self).__name__, packed.pack(arrays), may_cut=not isinstance(self, State))

    @classmethod
    def unpack(cls, text: bytes | memoryview) -> Self:
        arrays = iter(packed.unpack(text))
        return cls(*(_restored(arrays, kind) for kind in cls.FIELDS.values()))


class State(Record):
    """A record that is never cut into pieces, so that a mapper can read it. Its writer keeps it small."""


class Rows(State):
    """A record whose arrays, lists and names all have one row for each entry of the first.

    It is written in blocks of rows, and not at all if it has none.
    """

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.FIELDS))))

    def take(self, rows: Ids | Counts | Mask) -> Self:
        chosen = np.flatnonzero(rows) if rows.dtype == bool else rows
        return type(self)(*(_taken(getattr(self, name), chosen) for name in self.FIELDS))

    def split(self, homes: Ids | CSR, partitions: int) -> Iterator[tuple[int, Self]]:
        """Each partition that has rows, and those rows. `homes` has one partition or several for each row."""
        rows, homes = (homes.row_indices(), homes.indices) if isinstance(homes, CSR) else (None, homes)
        return ((home, self.take(some)) for home, some in CSR.grouped(partitions, homes, rows).filled_rows())

    def by_partition(self, homes: Ids | CSR, partitions: int) -> Iterator["Addressed"]:
        """The same, addressed."""
        return (rows.to(home) for home, rows in self.split(homes, partitions))

    def lines(self) -> Iterator[Line]:
        costs = np.zeros(len(self), np.int64)
        for name in self.FIELDS:
            costs += _costs(getattr(self, name))
        blocks = spans(costs, NUMBERS_PER_BLOCK)
        for rows in blocks:
            yield from Record.lines(self.take(np.arange(rows.start, rows.stop)) if blocks[1:] else self)

    @classmethod
    def joined(cls, blocks: Iterable[Self]) -> Self:
        """One record of all their rows. Blocks that were cut from a sorted record come back in order."""
        first = next(iter(cls.FIELDS))
        ordered = sorted(blocks, key=lambda block: getattr(block, first)[0])
        return cls(
            *(_joined([getattr(each, name) for each in ordered], kind) for name, kind in cls.FIELDS.items())
        )


class Addressed(NamedTuple):
    record: Record
    partitions: Sequence[int]


# What mappers and reducers yield. A `Line` is part of a record that is passed on unread.
Output = Iterator[Record | Addressed | Line]


def _plain(kind: Any) -> Any:
    return kind.__origin__ if hasattr(kind, "__metadata__") else kind


def _flat(value: Any, kind: Any) -> list[NDArray[Any]]:
    if (kind := _plain(kind)) is CSR:
        return [value.sizes.astype(np.int32), packed.to_gaps(*value)]
    if kind is Names:
        return [value.text[: value.offsets[-1]]]
    if kind in (str, bytes):
        return [np.frombuffer(value.encode() if kind is str else value, np.uint8)]
    if kind in (int, float):
        return [np.array([value], np.int64 if kind is int else np.float64)]
    array: NDArray[Any] = np.asarray(value, _ITEMS[kind])
    # By columns, since a column's numbers are alike and pack well together.
    return [np.array(array.shape), np.ascontiguousarray(array.T).ravel()]


def _restored(arrays: Iterator[NDArray[Any]], kind: Any) -> Any:
    first = next(arrays)
    if (kind := _plain(kind)) is CSR:
        lists = CSR(indptr_of(first), next(arrays))
        packed.add_up_gaps(*lists)
        return lists
    if kind is Names:
        return Names.of_lines(first)
    if kind in (str, bytes):
        return first.tobytes().decode() if kind is str else first.tobytes()
    if kind in (int, float):
        return first.item()
    return np.ascontiguousarray(next(arrays).reshape(first[::-1]).T)


def _taken(value: Any, rows: NDArray[Any]) -> Any:
    if isinstance(value, np.ndarray):
        return value.take(rows, axis=0)
    return value.take(rows) if isinstance(value, CSR | Names) else value


def _costs(value: Any) -> Counts | int:
    """About how many numbers each row of a field is worth."""
    if isinstance(value, np.ndarray):
        return max(value[:1].nbytes // 4, 1)
    if isinstance(value, Names):
        return np.diff(value.offsets) // 2
    return value.sizes if isinstance(value, CSR) else 0


def _joined(values: list[Any], kind: Any) -> Any:
    if (kind := _plain(kind)) in (CSR, Names):
        return kind.joined(values)
    if kind in _SCALARS:
        return values[0] if values else kind()
    return np.concatenate(values) if values else np.empty(0, _ITEMS[kind])
