"""`distances` for a graph of any size."""

from mrsocial.analyses.settings import Settings
from mrsocial.mappers.distances import announce_level
from mrsocial.mappers.levels import drop, gather
from mrsocial.pipelines.cluster import Records
from mrsocial.pipelines.levels import LevelLoop
from mrsocial.reducers.distances import NewlyReached, list_distances, reach_next_level, start_search
from mrsocial.reducers.levels import FRONTIER_ARCS, Unreached
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan, Step


def starting(settings: Settings) -> Plan:
    return Plan([Step("link friends", None, start_search)])


def advancing(settings: Settings) -> Plan:
    return Plan([Step("search a level further", announce_level, reach_next_level)])


def ending(settings: Settings) -> Plan:
    return ranking_plan([Step("list the distances", drop(NewlyReached, Unreached), list_distances)], settings)


def finishing(settings: Settings) -> Plan:
    return ranking_plan([Step("search the rest", gather(NewlyReached, Unreached), list_distances)], settings)


def is_over(state: Records) -> bool:
    return not state.counter(FRONTIER_ARCS)


last_job = LevelLoop(starting, advancing, ending, finishing, is_over).last_job
