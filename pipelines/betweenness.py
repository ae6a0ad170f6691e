"""Sampled betweenness as a loop of jobs: a round for each level of the searches, forward and then back."""

from mrsocial.analyses.betweenness import BetweennessOptions
from mrsocial.analyses.settings import Settings
from mrsocial.mappers.betweenness import drop_frontier, send_frontier
from mrsocial.mappers.sample import CHOOSE_SOURCES
from mrsocial.pipelines.cluster import Cluster, Job, Source
from mrsocial.pipelines.rounds import round_job, run_round
from mrsocial.reducers import betweenness_levels as levels
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan, Step


def starting(settings: Settings) -> Plan:
    steps = [
        *CHOOSE_SOURCES,
        Step("introduce friends", None, levels.introduce),
        Step("start the searches", None, levels.start_searches),
    ]
    return Plan(steps)


def advancing(settings: Settings) -> Plan:
    return Plan([Step("count paths a level further", send_frontier, levels.advance)])


def turning(settings: Settings) -> Plan:
    return Plan([Step("turn back from the last level", drop_frontier, levels.retreat)])


def retreating(settings: Settings) -> Plan:
    return Plan([Step("pass dependencies a level back", send_frontier, levels.retreat)])


def estimating(settings: Settings[BetweennessOptions]) -> Plan:
    return ranking_plan([Step("estimate", send_frontier, levels.report)], settings)


def last_job(cluster: Cluster, source: Source, settings: Settings[BetweennessOptions]) -> Job:
    state, depth = cluster.run(round_job(starting, source, settings)), 0
    while state.counter(levels.LANES_LEFT):
        state, depth = run_round(cluster, advancing, state, settings), depth + 1
    if depth:
        state = run_round(cluster, turning, state, settings)
    for _ in range(depth - 2):  # the estimate does level 1
        state = run_round(cluster, retreating, state, settings)
    return round_job(estimating, state, settings)
