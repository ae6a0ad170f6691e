"""Put people in order of a score.

Until it is finished, each line of the result starts with its rank: a field of fixed width that sorts the best
first.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from mrsocial.analyses.rankings import by_printed_score
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Floats
from mrsocial.graph.columns import Named, column_lines
from mrsocial.kernels.text.columns import drop_prefixes, printed_ranks
from mrsocial.names import Names
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output
from mrsocial.streaming.results import Lines, keep_lines, sort_range, sorting_steps
from mrsocial.streaming.steps import Plan, Step

_LAST_RANK = 10**14 - 1  # so that all ranks have 14 digits


def ranking_plan(steps: list[Step], settings: Settings) -> Plan:
    """These steps, whose last sends a ranking, and whatever must put it in order."""
    if _top(settings):
        return Plan(steps, drop_ranks, gathered=True)
    return Plan([*steps, *sorting_steps(settings)], drop_ranks)


def send_ranking(
    names: Names, scores: Floats, *more: Floats, partition: Partition, settings: Settings
) -> Output:
    """Lines for these people, who may be in any order, or for the best of them: by printed score."""
    people = np.arange(len(names))
    if top := _top(settings):
        by_name = np.argsort(names.sorted()[1])
        people = by_name[by_printed_score(scores[by_name], top)]
    columns = [column[people] for column in (scores, *more)]
    lines = column_lines(_LAST_RANK - printed_ranks(columns[0]), Named(names, people), *columns)
    return send_ranked(lines, partition, settings)


def send_ranked(lines: Iterable[bytes], partition: Partition, settings: Settings) -> Output:
    """Lines that already start with their ranks."""
    if _top(settings):
        return (Lines(block).to(0) for block in lines)
    return keep_lines(lines, partition, settings)


def drop_ranks(partition: Partition, settings: Settings) -> Iterator[bytes]:
    wanted = _top(settings)
    for block in sort_range(partition, settings):
        lines = drop_prefixes(block, block.find(b"\t") + 1)
        if wanted is not None:
            kept = lines.splitlines(keepends=True)[:wanted]
            lines, wanted = b"".join(kept), wanted - len(kept)
        yield lines


def _top(settings: Settings) -> int | None:
    return getattr(settings.options, "top", None)
