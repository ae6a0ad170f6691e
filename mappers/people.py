"""The mappers of `people`, on a graph in partitions."""

from mrsocial.analyses.settings import Settings
from mrsocial.mappers.components import homes_of_higher_friends, send_leaders
from mrsocial.mappers.cores import send_bounds
from mrsocial.reducers.core_bands import first_bounds
from mrsocial.reducers.graph import Block, edges_of
from mrsocial.reducers.names import Directory, Roster
from mrsocial.reducers.neighbourhoods import Later
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(Block)
def send_to_friends(block: Block, settings: Settings) -> Output:
    """The Block stays. Leaders, degrees and lists of later friends go to the partitions that need them."""
    yield from send_leaders.function(block, settings)
    yield from send_bounds.function(first_bounds(block, settings.partitions), settings)
    later = Later(block.people, block.lower_friends())
    homes = homes_of_higher_friends(block, settings.partitions)
    yield from later.by_partition(
        homes.keep((later.later.sizes > 0).repeat(homes.sizes)), settings.partitions
    )


@maps(Block, Roster)
def copy_whole_graph(rows: Block | Roster, settings: Settings) -> Output:
    """Both stay, and every partition gets a copy, as Edges and a Directory."""
    yield rows
    copy = edges_of(rows) if isinstance(rows, Block) else Directory(rows.people, rows.names)
    yield copy.to(range(settings.partitions))
