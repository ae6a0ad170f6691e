"""The mappers of the loop that finds communities."""

from dataclasses import replace

from mrsocial.analyses.settings import Settings
from mrsocial.graph import CSR
from mrsocial.reducers.community_records import (
    Bulletin,
    CommunityStrengths,
    GroupFigures,
    GroupLinks,
    GroupShares,
    Introductions,
    NewCommunities,
    NewGroups,
)
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import copy_to_all, maps

copy_communities = copy_to_all(NewCommunities, CommunityStrengths)


@maps(Introductions, NewGroups, NewCommunities, GroupFigures)
def send_bulletin(bulletin: Bulletin, settings: Settings) -> Output:
    """All its rows for their owner, and each row for its other readers."""
    owner, readers = bulletin.labels[0] % settings.partitions, bulletin.readers
    news = replace(bulletin, readers=CSR.empty(len(bulletin)))
    yield news
    yield from news.by_partition(readers.keep(readers.indices != owner), settings.partitions)


@maps(GroupFigures, GroupLinks, GroupShares)
def gather_groups(rows: GroupFigures | GroupLinks | GroupShares, settings: Settings) -> Output:
    """GroupShares only say whom to reply to, and this reply goes to all."""
    if not isinstance(rows, GroupShares):
        yield rows.to(0)


@maps(GroupFigures, GroupLinks, GroupShares)
def gather_without_links(rows: GroupFigures | GroupLinks | GroupShares, settings: Settings) -> Output:
    if isinstance(rows, GroupFigures):
        yield rows.to(0)
