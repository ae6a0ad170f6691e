"""A step's output, as Spark holds it: the blocks of that step, and the cached ones that they refer to."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

from pyspark import RDD, StorageLevel

from mrsocial.runners.spark import stages
from mrsocial.runners.spark.session import Session
from mrsocial.runners.spark.stages import Step
from mrsocial.runners.spark.worker import Counters

# Every task carries its whole lineage, and Spark keeps each shuffle in that on disk.
_STEPS_PER_CHECKPOINT = 16
_PIECE_BYTES = 32 << 20  # of an output, which the launcher fetches at once


class Output(NamedTuple):
    generations: Mapping[int, Any]  # the cached RDD of each stage, the latest first
    sizes: Sequence[int]  # of the partitions, in bytes
    checkpoint: Any  # the RDD from which Spark would make a lost partition again
    steps: int  # since that

    @property
    def stage(self) -> int:
        return next(iter(self.generations))

    @property
    def needs(self) -> set[Any]:
        return {*self.generations.values(), self.checkpoint} - {None}

    @property
    def is_due_for_checkpoint(self) -> bool:
        return self.steps + 1 >= _STEPS_PER_CHECKPOINT

    def whole(self, session: Session) -> Any:
        return _side_by_side(session, [*self.generations.values()])

    def fetched(self, session: Session) -> Iterator[tuple[int, bytes]]:
        """The lines in order, each run with its partition. The driver holds only a piece at a time."""
        starts = [0, *accumulate(self.sizes)]
        placed = session.apply(
            self.whole(session), partial(stages.in_pieces, self.stage, starts, _PIECE_BYTES)
        )
        pieces = placed.partitionBy(starts[-1] // _PIECE_BYTES + 1, int)
        piece: list[Any] = []
        for item in pieces.toLocalIterator(prefetchPartitions=True):
            if piece and item[0] != piece[0][0]:
                yield from _in_order(piece)
                piece = []
            piece.append(item)
        yield from _in_order(piece)

    def save(self, session: Session, uri: str) -> None:
        """As part files, each written by the executor that holds it."""
        session.apply(self.whole(session), partial(stages.as_text, self.stage)).saveAsTextFile(uri)


def _in_order(piece: Iterable[Any]) -> Iterator[tuple[int, bytes]]:
    return ((partition, lines) for _, (_, partition, lines) in sorted(piece))


def run_step(session: Session, step: Step, source: Any) -> tuple[Output, Counters]:
    """`source` is an earlier step's `Output`, or an RDD of what `step.read_input` takes."""
    earlier = source if isinstance(source, Output) else Output({}, [], None, 0)
    if isinstance(source, Output):
        is_mapped = "mapper" in step.script.arguments
        source = earlier.whole(session) if is_mapped else earlier.generations[earlier.stage]
    if "reducer" in step.script.arguments:
        shuffled = session.apply(source, step.map).partitionBy(step.partitions, int)
        cached = earlier.generations.values() if step.may_refer else ()
        written = session.apply(
            _side_by_side(session, [shuffled, *cached]), step.reduce, preservesPartitioning=True
        )
    else:
        written = session.apply(source, step.map_only)

    is_checkpoint = earlier.is_due_for_checkpoint
    generation = _computed(session, written, is_checkpoint)
    reports, session.reports.value = session.reports.value, {}
    own = [reports[step.reducing, index] for index in range(generation.getNumPartitions())]
    referred = set().union(*(report.stages for report in own))
    generations = {stage: rdd for stage, rdd in earlier.generations.items() if stage in referred}
    lineage = (generation, 0) if is_checkpoint else (earlier.checkpoint, earlier.steps + 1)
    output = Output({step.reducing: generation, **generations}, [report.size for report in own], *lineage)
    return output, _added(
        report.counters for (stage, _), report in reports.items() if stage in (step.mapping, step.reducing)
    )


def _computed(session: Session, rdd: Any, is_checkpoint: bool) -> Any:
    # A checkpoint cannot be made again, so a cluster keeps it on two executors.
    is_copied = is_checkpoint and not session.is_local
    generation = _detached(rdd).persist(
        StorageLevel.MEMORY_AND_DISK_2 if is_copied else StorageLevel.MEMORY_AND_DISK
    )
    session.cached.add(generation)
    if is_checkpoint:
        generation.localCheckpoint()
    generation._jrdd.count()  # pyspark's own `count` would read every block back into Python
    return generation


def _side_by_side(session: Session, rdds: Sequence[Any]) -> Any:
    """A union of RDDs that have the same partitioner joins their partitions, with no shuffle."""
    return session.context.union([*map(_detached, rdds)]) if len(rdds) > 1 else rdds[0]


def _detached(rdd: Any) -> Any:
    """pyspark's handle would keep all earlier RDDs alive, and have a union pickle the blocks anew."""
    return RDD(rdd._jrdd, rdd.context, rdd.context.serializer)


def _added(each: Iterable[Counters]) -> Counters:
    totals: Counters = {}
    for counters in each:
        for group, amounts in counters.items():
            sums = totals.setdefault(group, {})
            sums.update({name: sums.get(name, 0) + amount for name, amount in amounts.items()})
    return totals
