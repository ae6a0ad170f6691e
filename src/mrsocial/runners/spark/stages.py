"""The two halves of a step, as functions that Spark's workers call on each partition."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pyspark import AccumulatorParam
from pyspark.shuffle import ExternalSorter

from mrsocial.graph.rows import whole_lines
from mrsocial.runners.spark import blocks
from mrsocial.runners.spark.blocks import Block, Cache
from mrsocial.runners.spark.worker import Counters, Script, TaskFolder

_SORT_MIB = 256  # beyond which the lines of a subclass's own step are sorted on disk
_CHUNK_BYTES = 1 << 18

# For each run of a mapper: the variables that tell it where it is, and what it reads.
Splits = Iterable[tuple[Mapping[str, str], Iterable[bytes]]]


class Report(NamedTuple):
    """What a task tells the launcher."""

    counters: Counters
    size: int = 0  # of a reducer's output
    stages: frozenset[int] = frozenset()  # whose cached lines that output refers to


class Reports(AccumulatorParam):
    """By stage and partition, so that a task which runs twice counts once."""

    def zero(self, value: Any) -> dict[tuple[int, int], Report]:
        return {}

    def addInPlace(self, some: Any, others: Any) -> Any:
        some.update(others)
        return some


class Step(NamedTuple):
    script: Script
    reports: Any  # an accumulator of `Reports`
    partitions: int
    source: int  # the stage whose output it reads
    mapping: int  # the numbers of its own two stages
    reducing: int
    read_input: Callable[[Iterable[Any]], Splits] | None  # in place of a source
    shuffles_records: bool  # ours, rather than the lines of a subclass's step
    writes_records: bool
    sorts_values: bool
    may_refer: bool  # to the cached lines of its source, which has the same partitions
    is_self_contained: bool  # its output is to refer to no earlier stage's

    def map(self, index: int, items: Iterable[Any]) -> Iterator[tuple[int, Block]]:
        if self.shuffles_records and "mapper" not in self.script.arguments:
            return ((block.to, block) for block in blocks.passed_on(items, self.mapping))
        return ((block.to, block) for block in self._mapped(index, items))

    def map_only(self, index: int, items: Iterable[Any]) -> Iterator[Block]:
        size = 0
        for block in self._mapped(index, items):
            size += len(block.lines)
            yield block._replace(stage=self.reducing)
        self.reports.add({(self.reducing, index): Report({}, size)})

    def _mapped(self, index: int, items: Iterable[Any]) -> Iterator[Block]:
        cache, sides = Cache(), self.script.arguments
        splits = self.read_input(items) if self.read_input else [({}, cache.lines_in(items, self.source))]
        with self.script.unpacked() as folder:
            for variables, chunks in splits:
                lines = _output(folder, "mapper", chunks, variables) if "mapper" in sides else _lines(chunks)
                if "combiner" in sides:
                    lines = _output(folder, "combiner", self._sorted(lines))
                if self.shuffles_records:
                    yield from blocks.of_records(lines, self.mapping, index, cache, caching=False)
                elif "reducer" in sides:
                    yield from blocks.of_text(lines, self.mapping, blocks.by_first_field(self.partitions))
                else:
                    yield from blocks.of_text(lines, self.mapping, lambda _: index)
            self.reports.add({(self.mapping, index): Report(folder.counters)})

    def reduce(self, index: int, items: Iterable[tuple[int, Block] | Block]) -> Iterator[Block]:
        """The shuffled blocks, which have keys, come before the cached ones."""
        cache, stages = Cache(), set()
        chunks = cache.lines_in(
            (item if isinstance(item, Block) else item[1] for item in items), self.mapping
        )
        with self.script.unpacked() as folder:
            given = chunks if self.shuffles_records else self._sorted(_lines(chunks))
            with folder.run("reducer", given, {"mapreduce_task_partition": str(index)}) as output:
                if self.writes_records:
                    kept = {} if self.is_self_contained else cache
                    for block in blocks.of_records(output, self.reducing, index, kept, caching=True):
                        stages.add(self.reducing if block.lines else cache[block.checksum])
                        yield block
                else:
                    runs = whole_lines(iter(lambda: output.read(_CHUNK_BYTES), b""))
                    yield from (Block(self.reducing, index, run) for run in runs)
                report = Report(folder.counters, output.tell(), frozenset(stages))
        self.reports.add({(self.reducing, index): report})

    def _sorted(self, lines: Iterable[bytes]) -> Iterator[bytes]:
        key = None if self.sorts_values else blocks.first_field
        ordered: Iterator[bytes] = ExternalSorter(_SORT_MIB).sorted(iter(lines), key)
        return ordered


def in_pieces(
    stage: int, starts: Sequence[int], size: int, index: int, items: Iterable[Block]
) -> Iterator[Any]:
    """Each run of an output's lines, keyed by the piece of the whole in which it starts."""
    start = starts[index]
    for lines in Cache().lines_in(items, stage):
        yield start // size, (start, index, lines)
        start += len(lines)


def as_text(stage: int, index: int, items: Iterable[Block]) -> Iterator[str]:
    """Spark ends each item with a newline."""
    return (lines[:-1].decode() for lines in Cache().lines_in(items, stage))


def _output(
    folder: TaskFolder, side: str, chunks: Iterable[bytes], variables: Mapping[str, str] = {}
) -> Iterator[bytes]:
    with folder.run(side, chunks, variables) as output:
        yield from output


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    return (line + b"\n" for chunk in whole_lines(chunks) for line in chunk.split(b"\n")[:-1])
