"""The mapper that components need, and their steps."""

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.components import Leaders, join_forests, leaders_of, span_leaders
from mrsocial.reducers.graph import Block, partitions_holding
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import Step, maps


@maps(Block)
def send_leaders(block: Block, settings: Settings) -> Output:
    """Each person's leader, for the partitions of their friends with higher numbers."""
    yield block
    higher = block.friends.keep(block.friends.indices > block.people.repeat(block.friends.sizes))
    homes = partitions_holding(higher, settings.partitions)
    yield from Leaders(block.people, leaders_of(block)).by_partition(homes, settings.partitions)


FIND_COMPONENTS = [  # from each Block to its Labels
    Step("connect the leaders", send_leaders, span_leaders),
    Step("join the forests", None, join_forests),
]
