"""The mapper of the loop that finds distances."""

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.distances import LevelNews, NewlyReached
from mrsocial.reducers.graph import partitions_holding
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(NewlyReached)
def announce_level(level: NewlyReached, settings: Settings) -> Output:
    homes = partitions_holding(level.friends, settings.partitions)
    return LevelNews(level.people, level.hops).by_partition(homes, settings.partitions)
