"""The mappers of the loops that find one core, and everyone's core number."""

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.core_bands import CoreBounds, HeardBounds
from mrsocial.reducers.cores import Gone, Peeled
from mrsocial.reducers.graph import Block
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(Peeled)
def send_departures(peeled: Peeled, settings: Settings) -> Output:
    return Gone(peeled.people).by_partition(peeled.partitions, settings.partitions)


@maps(Block, Peeled)
def gather_blocks(rows: Block | Peeled, settings: Settings) -> Output:
    """The task that gets every Block can tell who has been peeled."""
    if isinstance(rows, Block):
        yield rows.to(0)


@maps(CoreBounds)
def send_bounds(bounds: CoreBounds, settings: Settings) -> Output:
    """Each person's bound, for their own partition and for their friends'."""
    yield from send_bounds_home.function(bounds, settings)
    yield from HeardBounds(bounds.people, bounds.bounds).by_partition(bounds.partitions, settings.partitions)


@maps(CoreBounds)
def send_bounds_home(bounds: CoreBounds, settings: Settings) -> Output:
    homes = bounds.people % settings.partitions
    return HeardBounds(bounds.people, bounds.bounds).by_partition(homes, settings.partitions)
