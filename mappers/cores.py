"""The mappers of the loop that peels a graph."""

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.cores import Gone, Peeled
from mrsocial.reducers.graph import Block
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps, move_to_first

gather_blocks = move_to_first(Block)


@maps(Peeled)
def send_departures(peeled: Peeled, settings: Settings) -> Output:
    return Gone(peeled.people).by_partition(peeled.partitions, settings.partitions)
