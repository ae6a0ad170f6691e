"""How an analysis declares its steps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple

from mrsocial.analyses.settings import Settings
from mrsocial.formats.streams.text import is_plain_file
from mrsocial.streaming.partition import Partition, partitions_in
from mrsocial.streaming.records import Output, State
from mrsocial.streaming.spill import InPlace

_CHUNK_BYTES = 1 << 22


class Split(NamedTuple):
    """What a task is given: a piece of one file, or several whole files."""

    stream: BinaryIO
    name: str = "standard input"
    form: str | None = None  # what the launcher found out about the file; None if this is all of it, as saved
    at_start: bool = True
    length: int = 0  # in bytes, where a launcher has cut it
    paths: Sequence[str] = ()  # files that a first mapper reads instead of the stream

    def chunks(self) -> Iterator[bytes]:
        return iter(lambda: self.stream.read(_CHUNK_BYTES), b"")

    def partitions(self) -> Iterator[Partition]:
        """Those in its records, which must be sorted by key and not yet read."""
        return partitions_in(self.chunks(), InPlace(self.stream) if is_plain_file(self.stream) else None)


Reader = Callable[[Split, Settings], Output]  # the mapper of a job's first step, which gets the user's input
Reducer = Callable[[Partition, Settings], Output]
Finish = Callable[[Partition, Settings], Iterable[bytes]]


class Mapper(NamedTuple):
    """Turns each record of some kinds into messages. Other kinds go on to the partition that they name."""

    kinds: tuple[type[State], ...]
    function: Callable[[Any, Settings], Output]


def maps(*kinds: type[State]) -> Callable[[Callable[[Any, Settings], Output]], Mapper]:
    return lambda function: Mapper(kinds, function)


def copy_to_all(*kinds: type[State]) -> Mapper:
    return Mapper(kinds, lambda record, settings: iter([record.to(range(settings.partitions))]))


class Step(NamedTuple):
    """A mapper, a shuffle and a reducer, which runs for partition 0 and for any other that has records."""

    name: str
    mapper: Reader | Mapper | None
    reducer: Reducer
    only_if: str = ""  # a counter of the step before; where that is 0, this one would change nothing

    @property
    def reads_input(self) -> bool:
        return callable(self.mapper)


class Plan(NamedTuple):
    """A job's steps, and what turns each partition's last records into its part of the result.

    The parts, in order, are the result. A `gathered` result is all in partition 0.
    """

    steps: list[Step]
    finish: Finish = lambda partition, settings: ()  # none for a job that only feeds another
    gathered: bool = False
