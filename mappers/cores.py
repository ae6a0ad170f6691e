"""The mappers of the loop that peels a graph."""

from mrsocial.analyses.settings import Settings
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
