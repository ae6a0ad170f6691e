"""The mappers of the clique searches."""

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.reducers.cliques import Heavy
from mrsocial.reducers.graph import Block, partitions_holding
from mrsocial.reducers.neighbourhoods import Later, Loners, OwnLater
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(Block)
def send_later_friends(block: Block, settings: Settings) -> Output:
    """Each list of later friends, for its own partition and for each where it may close a triangle."""
    if getattr(settings.options, "min_size", 1) == 1:
        yield Loners(block.people[block.friends.sizes == 0])
    later = block.lower_friends()
    starts = np.flatnonzero(later.sizes)
    people, friends, later = block.people[starts], block.friends.take(starts), later.take(starts)
    yield OwnLater(people, later)
    # A triangle has a member after its middle one, so nobody's last friend needs their list.
    # That spares a hub the lists of all its followers.
    needs_list = np.ones(len(friends.indices), bool)
    needs_list[friends.indptr[:-1]] = False
    homes = partitions_holding(friends.keep(needs_list), settings.partitions)
    elsewhere = homes.keep(homes.indices != block.people[0] % settings.partitions)
    yield from Later(people, later).by_partition(elsewhere, settings.partitions)


@maps(Heavy)
def share_heavy(heavy: Heavy, settings: Settings) -> Output:
    yield heavy.to((heavy.first + share) % settings.partitions for share in range(heavy.shares))
