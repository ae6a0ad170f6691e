"""`communities` for a graph of any size: in one task if it fits, and otherwise as a loop of jobs.

Each pass of the loop is an iteration of `reducers.community_search`. Moves can disconnect a community, so a
last pass contracts the groups without the links between communities, and finds their components.
"""

import sys
from dataclasses import replace
from functools import partial

from mrsocial.analyses.communities import CommunitiesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.mappers.communities import copy_communities, gather_groups, gather_without_links, send_bulletin
from mrsocial.pipelines.cluster import Cluster, Job, Records, Source
from mrsocial.pipelines.rounds import (
    Planner,
    gathered_job,
    number_graph,
    numbering_only,
    round_job,
    run_round,
)
from mrsocial.reducers import communities as ends
from mrsocial.reducers import community_search as search
from mrsocial.reducers.community_search import FRIENDS, GROUPS, LINKS, MODULARITY, CommunitySettings
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.runtime import diagnostics
from mrsocial.streaming.steps import Plan, Step

# The task that gets the network of groups takes about half of a 1 GiB task for this many links.
_MOST_LINKS = 8_000_000
# Coarser groups cost rounds and modularity: at half the links, Slashdot lost over 1% more than at this share.
_SHARE_OF_LINKS, _FEW_LINKS = 2 / 3, 100_000
_STALLED = 0.95  # the share of the groups that is left after they have paired off
_MOVES = 5
_MOST_PASSES, _WORTH_A_PASS = 4, 1.005  # by how much the pass before has multiplied the modularity
# A later pass can join two communities, but seldom parts them, since its groups mix their members.
_FIRST_PASS_FINER = 1.5

_CONTRACT = [
    Step("contract the groups", send_bulletin, search.contract_groups),
    Step("add up the groups", None, search.add_up_groups),
]
_RANK = [
    Step("connect the groups", gather_groups, search.connect_groups),
    Step("measure the communities", copy_communities, ends.measure_communities),
    Step("rank the communities", None, ends.rank_communities),
]


def linking(settings: Settings) -> Plan:
    surround = Step("pair people", send_bulletin, partial(ends.surround, keep_block=False))
    return Plan([Step("link friends", None, ends.link_and_introduce), surround, *_CONTRACT])


def introducing(settings: Settings) -> Plan:
    surround = Step("pair people", send_bulletin, partial(ends.surround, keep_block=True))
    return Plan([Step("introduce friends", None, ends.introduce), surround, *_CONTRACT])


def pairing_groups(settings: Settings) -> Plan:
    return Plan([Step("pair groups", send_bulletin, search.pair_groups), *_CONTRACT])


def placing(settings: Settings) -> Plan:
    return Plan([Step("find communities of groups", gather_groups, search.place_groups)])


def keeping_groups(settings: Settings) -> Plan:
    return Plan([Step("make the groups communities", gather_without_links, search.place_groups)])


def moving(settings: Settings) -> Plan:
    mappers = [copy_communities, *[send_bulletin] * (_MOVES - 1)]
    return Plan([Step("move people", mapper, search.move_people) for mapper in mappers])


def pairing_people(settings: Settings) -> Plan:
    return Plan([Step("pair people", send_bulletin, search.pair_people), *_CONTRACT])


def cutting(settings: Settings) -> Plan:
    return Plan([Step("cut between communities", send_bulletin, search.cut_between_communities), *_CONTRACT])


def assigning(settings: Settings) -> Plan:
    return Plan([*_RANK, Step("number each person's community", None, ends.assign_communities)])


def writing(settings: Settings) -> Plan:
    send = Step("send members to their line", None, ends.send_members)
    return ranking_plan([*_RANK, send, Step("list the members", None, ends.write_communities)], settings)


def last_job(cluster: Cluster, source: Source, settings: CommunitySettings) -> Job:
    numbered = number_graph(cluster, source, settings, numbering_only)
    if job := gathered_job(numbered, settings):
        return job
    return round_job(writing, _search(cluster, linking, numbered, settings), settings)


def label_communities(cluster: Cluster, linked: Records, settings: Settings) -> Records:
    """Add Memberships to each partition's Block and Roster, as the command's defaults find them.

    Records of other kinds stay as they are.
    """
    own = replace(settings, options=CommunitiesOptions())
    return cluster.run(round_job(assigning, _search(cluster, introducing, linked, own), own))


def _search(cluster: Cluster, start: Planner, state: Records, settings: CommunitySettings) -> Records:
    """Returns a network of groups that fits one task, and whose components are the communities."""
    state, before = run_round(cluster, start, state, settings), 0
    wanted = min(max(int(_SHARE_OF_LINKS * state.counter(FRIENDS)), _FEW_LINKS), _MOST_LINKS)
    finer = min(settings.options.resolution * _FIRST_PASS_FINER, sys.float_info.max)
    for number in range(_MOST_PASSES):
        if number:
            state = run_round(cluster, pairing_people, state, settings)
        state = _paired_off(cluster, state, settings, wanted)
        fits = state.counter(LINKS) <= _MOST_LINKS
        if not fits:
            diagnostics.warn("the groups have too many links for one task, so the communities are rougher")
        aim = _at_resolution(settings, finer) if fits and not number else settings
        state = run_round(cluster, placing if fits else keeping_groups, state, aim)
        modularity = state.counter(MODULARITY)
        state = run_round(cluster, moving, state, aim)
        if not fits or modularity <= before * _WORTH_A_PASS:
            break
        before = modularity
    joining_all = _at_resolution(settings, 0.0)
    state = run_round(cluster, cutting, state, joining_all)
    while state.counter(LINKS) > wanted:
        state = run_round(cluster, pairing_groups, state, joining_all)
    return state


def _at_resolution(settings: CommunitySettings, resolution: float) -> CommunitySettings:
    return replace(settings, options=replace(settings.options, resolution=resolution))


def _paired_off(cluster: Cluster, state: Records, settings: Settings, links: int) -> Records:
    """Pair groups until they have at most so many links, or few still gain by it."""
    while state.counter(LINKS) > links:
        before = state.counter(GROUPS)
        state = run_round(cluster, pairing_groups, state, settings)
        if state.counter(GROUPS) > _STALLED * before:
            break
    return state
