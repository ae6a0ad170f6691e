"""`people` for a graph of any size: in one task if it fits, and otherwise in pieces.

Triangles, components and core numbers each need a few exchanges between partitions, so they share steps.
"""

from dataclasses import replace
from itertools import chain

from mrsocial.analyses.people import PeopleOptions
from mrsocial.analyses.settings import Settings
from mrsocial.mappers.cores import send_bounds, send_bounds_home
from mrsocial.mappers.graph import numbering_step
from mrsocial.mappers.people import copy_whole_graph, send_to_friends
from mrsocial.pipelines import rounds
from mrsocial.pipelines.cluster import Cluster, Job, Records, Source
from mrsocial.reducers.components import choose_names, join_forests, nominate_names, span_leaders
from mrsocial.reducers.core_bands import CHANGED_BAND, lower_bounds, peel_bands, sort_into_bands
from mrsocial.reducers.people import link_people, write_people
from mrsocial.reducers.people_added import SEARCHED, search_share
from mrsocial.reducers.triangles import add_triangles, count_triangles
from mrsocial.streaming.results import sort_range
from mrsocial.streaming.steps import Plan, Reducer, Step


def _together(*reducers: Reducer) -> Reducer:
    """Each but the last discards the messages that it has read. The last passes on what is left."""
    return lambda partition, settings: chain.from_iterable(each(partition, settings) for each in reducers)


def numbering(settings: Settings) -> Plan:
    return Plan([numbering_step(sampled=True)])


def linking(settings: Settings) -> Plan:
    return Plan([Step("link friends", None, link_people)])


def dropping_arcs(settings: Settings) -> Plan:
    """Once PageRanks are final, a further iteration only drops what they no longer need."""
    from mrsocial.reducers.pagerank import ITERATE

    return Plan([ITERATE])


def surveying(settings: Settings) -> Plan:
    steps = [
        Step("count triangles", send_to_friends, _together(count_triangles, lower_bounds, span_leaders)),
        Step("join the forests", send_bounds, _together(add_triangles, lower_bounds, join_forests)),
        Step("sort people into bands", send_bounds, _together(nominate_names, sort_into_bands)),
        Step("peel each band", None, _together(choose_names, peel_bands)),
    ]
    return Plan(steps)


def peeling(settings: Settings) -> Plan:
    return Plan(
        [
            Step("sort people into bands", send_bounds, sort_into_bands),
            Step("peel each band", None, peel_bands),
        ]
    )


def listing(settings: Settings[PeopleOptions]) -> Plan:
    steps = [Step("list the people", send_bounds_home, write_people)]
    if SEARCHED.keys() & set(settings.options.with_):
        steps.insert(0, Step("search from a share of the people", copy_whole_graph, search_share))
    return Plan(steps, sort_range)


def last_job(cluster: Cluster, source: Source, settings: Settings[PeopleOptions]) -> Job:
    numbered = rounds.number_graph(cluster, source, settings, numbering)
    if job := rounds.gathered_job(numbered, settings):
        return job
    state = cluster.run(rounds.round_job(linking, numbered, settings))
    if "pagerank" in settings.options.with_:
        state = _add_pageranks(cluster, state, settings)
    if "community" in settings.options.with_:
        from mrsocial.pipelines.communities import label_communities

        state = label_communities(cluster, state, settings)
    state = rounds.run_round(cluster, surveying, state, settings)
    while state.counter(CHANGED_BAND):
        state = rounds.run_round(cluster, peeling, state, settings)
    return rounds.round_job(listing, state, settings)


def _add_pageranks(cluster: Cluster, state: Records, settings: Settings) -> Records:
    from mrsocial.analyses.pagerank import PageRankOptions
    from mrsocial.pipelines.pagerank import score_people

    own = replace(settings, options=PageRankOptions(partitioned=True))
    return cluster.run(rounds.round_job(dropping_arcs, score_people(cluster, state, own), own))
