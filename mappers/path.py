"""The mapper of the loop that finds a path."""

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.graph import partitions_holding
from mrsocial.reducers.path import FromSource, Prefixes, Suffixes, ToTarget
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(FromSource, ToTarget)
def announce_routes(frontier: FromSource | ToTarget, settings: Settings) -> Output:
    """ToTarget also stays where it is, to see whether it has a friend in the other frontier."""
    routes = (Prefixes if isinstance(frontier, FromSource) else Suffixes)(frontier.people, frontier.names)
    homes = partitions_holding(frontier.friends, settings.partitions)
    yield from routes.by_partition(homes, settings.partitions)
    if isinstance(frontier, ToTarget):
        yield frontier
