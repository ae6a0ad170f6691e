"""The mappers of the levels of partitioned betweenness."""

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.betweenness_levels import PathFrontier, PathWave
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(PathFrontier)
def send_frontier(frontier: PathFrontier, settings: Settings) -> Output:
    """Each person's new counts or shares, for each partition that owns a friend."""
    rows, lanes = np.nonzero(frontier.values)
    values, scales = frontier.values[rows, lanes], frontier.scales[rows, lanes]
    wave = PathWave(frontier.people[rows], lanes.astype(np.int32), values, scales, frontier.batch)
    return wave.by_partition(frontier.homes.take(rows), settings.partitions)


@maps(PathFrontier)
def drop_frontier(frontier: PathFrontier, settings: Settings) -> Output:
    """Nobody lies beyond the last level, so nobody needs its counts."""
    return iter(())
