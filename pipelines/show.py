"""`mrsocial stage show`: the records at any point of a pipe, as names and lists.

Each line starts with the record's partition and kind. Someone whose name is not among the records is shown
by number, as `#17`.
"""

import pkgutil
from collections import defaultdict
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

import numpy as np

from mrsocial import reducers
from mrsocial.formats.streams.text import peek
from mrsocial.graph import CSR, Names
from mrsocial.graph.rows import text_rows
from mrsocial.reducers.friends import Frontier, Wave
from mrsocial.reducers.names import Roster
from mrsocial.reducers.numbering import SOURCE, Ends, Mentions
from mrsocial.streaming.lines import KEY_BYTES, is_key
from mrsocial.streaming.partition import Partition, shuffled
from mrsocial.streaming.records import People, PeopleLists, Record, Rows
from mrsocial.streaming.spill import Spool

Row = list[object]


def show(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Text that is not records, such as a pipe's input or result, is readable as it is."""
    start, chunks = peek(chunks, KEY_BYTES)
    if not is_key(start):
        yield from chunks
        return
    for module in pkgutil.iter_modules(reducers.__path__):  # which declare the kinds
        import_module(f"{reducers.__name__}.{module.name}")
    with Spool() as spool:
        partitions = shuffled(chunks, spool)
        reader = _Reader(partitions)
        for partition in partitions:
            for kind in partition.kinds():
                for record in partition.each(Record.KINDS[kind]):
                    yield text_rows(
                        [partition.index, kind, *row] for row in reader.rows(record, partition.index)
                    )


class _Reader:
    def __init__(self, partitions: list[Partition]) -> None:
        self._names: dict[int, str] = {}
        self._residents: dict[int, list[str]] = {}  # by partition and place
        # The names at one end of the pairs between two partitions, by batch, partition and channel.
        self._ends: dict[tuple[int, int, int], list[str]] = {}
        for partition in partitions:
            self._residents[partition.index] = list(partition.rows(Roster).names)
            naming = (kind for kind in Record.KINDS.values() if issubclass(kind, Roster))
            for each in (each for kind in naming for each in partition.each(kind)):
                self._names.update(zip(each.people.tolist(), each.names, strict=True))
            for mentions in partition.each(Mentions):
                for channel in np.unique(mentions.channels).tolist():
                    ends = mentions.ends[mentions.channels == channel]
                    self._ends[mentions.batch, partition.index, channel] = list(mentions.names.take(ends))

    def rows(self, record: Record, here: int) -> Iterable[Row]:
        if isinstance(record, Mentions):
            return self._mentions(record, here)
        if isinstance(record, Ends):
            home = record.source_partition if record.side == SOURCE else record.target_partition
            residents, side = (
                dict(enumerate(self._residents.get(home, ()))),
                ("sources", "targets")[record.side],
            )
            label = f"{side} of pairs from partition {record.source_partition} to {record.target_partition}"
            return [[label, *(residents.get(place, f"#{place}") for place in record.places.tolist())]]
        if isinstance(record, Roster) and record.FIELDS == Roster.FIELDS:
            return (
                [name, f"#{person}"]
                for person, name in zip(record.people.tolist(), record.names, strict=True)
            )
        if isinstance(record, Frontier):
            record = Wave(record.people, record.reached)
        fields = {name: self._cells(getattr(record, name), kind) for name, kind in record.FIELDS.items()}
        scalars = [
            f"{name}={value}" for name, value in vars(record).items() if isinstance(value, int | float)
        ]
        if isinstance(record, Rows):
            by_row = zip(*filter(None, fields.values()), strict=True)
            return ([*(cell for cells in row for cell in cells), *scalars] for row in by_row)
        if isinstance(text := getattr(record, "text", None), bytes | str):
            lines = (text if isinstance(text, str) else text.decode(errors="replace")).removesuffix("\n")
            return ([line, *scalars] for line in lines.split("\n"))
        lists = [[name, *(cell for row in rows for cell in row)] for name, rows in fields.items() if rows]
        return [*lists, *([[*scalars]] if scalars else [])]

    def _mentions(self, record: Mentions, here: int) -> Iterator[Row]:
        """Each name, and those whom this batch pairs it with."""
        others = defaultdict(list)
        for channel in np.unique(record.channels).tolist():
            there, side = divmod(channel, 2)
            theirs = self._ends.get((record.batch, there, 2 * here + 1 - side), ())
            for name, other in zip(self._ends[record.batch, here, channel], theirs, strict=False):
                others[name].append(other)
        return ([name, *sorted(others[name])] for name in sorted(record.names))

    def _cells(self, value: Any, kind: Any) -> list[list[Any]]:
        """A field's cells, by row. A scalar has no rows."""
        if isinstance(value, CSR):
            rows = [value.row(row).tolist() for row in range(value.rows)]
        elif isinstance(value, np.ndarray):
            rows = (value if value.ndim > 1 else value[:, None]).tolist()
        else:
            return [[name] for name in value] if isinstance(value, Names) else []
        if kind in (People, PeopleLists):
            return [[self._names.get(person, f"#{person}") for person in row] for row in rows]
        return rows
