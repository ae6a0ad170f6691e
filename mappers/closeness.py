"""The mapper of each level of partitioned closeness."""

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.closeness_levels import LastLevel, Level, LevelWave
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(LastLevel)
def send_level(last: LastLevel, settings: Settings) -> Output:
    """Each person's new lanes, for their own partition and for each that owns a friend."""
    fields = last.people, last.lanes, last.distance, last.group
    yield Level(*fields)
    yield from LevelWave(*fields).by_partition(last.partitions, settings.partitions)
