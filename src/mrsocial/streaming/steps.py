"""How an analysis declares its steps."""

from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, NamedTuple

from mrsocial.analyses.settings import Settings
from mrsocial.graph.rows import whole_lines
from mrsocial.kernels.text import keyed
from mrsocial.streaming.partition import Partition

_BLOCK_BYTES = 1 << 20


class Split(NamedTuple):
    """What a mapper is given: a piece of one file."""

    stream: BinaryIO
    name: str = "standard input"
    form: str | None = None  # what the launcher found out about the file; None if this is all of it, as saved
    at_start: bool = True

    def blocks(self) -> Iterator[bytes]:
        """The piece in blocks of whole lines."""
        return whole_lines(iter(lambda: self.stream.read(_BLOCK_BYTES), b""))


# Both yield blocks of whole records.
Mapper = Callable[[Split, Settings], Iterable[bytes]]
Reducer = Callable[[Partition, Settings], Iterable[bytes]]


def fan_out(split: Split, settings: Settings) -> Iterator[bytes]:
    """The mapper of most later steps. It copies each record to every partition that the record names."""
    for block in split.blocks():
        at = 0
        while at < len(block):
            copies, at = keyed.fan_out(block, at, _BLOCK_BYTES)
            yield copies


class Step(NamedTuple):
    """A mapper, a shuffle and a reducer. Without a mapper, each record goes to the one key it has.

    A reducer runs only for partitions that have records, and always for partition 0.
    """

    name: str
    mapper: Mapper | None
    reducer: Reducer


class Plan(NamedTuple):
    """A job's steps, and what turns the records that the last sends to partition 0 into result lines.

    `finish` runs once: in the launcher if the results go there, and otherwise as one more step.
    """

    steps: list[Step]
    finish: Reducer
