"""Sampled closeness as a loop of jobs, a round for each level of the searches."""

from mrsocial.analyses.closeness import ClosenessOptions
from mrsocial.analyses.settings import Settings
from mrsocial.mappers.closeness import send_level
from mrsocial.mappers.sample import CHOOSE_SOURCES
from mrsocial.pipelines.cluster import Cluster, Job, Source
from mrsocial.pipelines.rounds import round_job, run_round
from mrsocial.reducers import closeness_levels as levels
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan, Step


def starting(settings: Settings) -> Plan:
    return Plan([*CHOOSE_SOURCES, Step("start the searches", None, levels.start_searches)])


def advancing(settings: Settings) -> Plan:
    return Plan([Step("search a level further", send_level, levels.advance)])


def estimating(settings: Settings[ClosenessOptions]) -> Plan:
    steps = [
        Step("add up each block's distances", None, levels.measure),
        Step("add up each component's distances", None, levels.pool),
        Step("estimate", None, levels.report),
    ]
    return ranking_plan(steps, settings)


def last_job(cluster: Cluster, source: Source, settings: Settings[ClosenessOptions]) -> Job:
    state = cluster.run(round_job(starting, source, settings))
    while state.counter(levels.ADVANCING):
        state = run_round(cluster, advancing, state, settings)
    return round_job(estimating, state, settings)
