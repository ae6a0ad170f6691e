"""PageRank for a graph of any size: in one task if it fits, or else as a loop of jobs.

A job runs several iterations. Its steps decide among themselves when the scores are final, and any later
steps only pass them on. So the length of a job changes the time taken, but never the result.
"""

import math
from dataclasses import dataclass, replace

from mrsocial.analyses.pagerank import PageRankOptions
from mrsocial.analyses.settings import Settings
from mrsocial.kernels.ranks.pagerank import as_float
from mrsocial.pipelines import rounds
from mrsocial.pipelines.cluster import Cluster, Job, Records, Source
from mrsocial.reducers.pagerank import CHANGE, ITERATE, LINK, START, WRITE
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan

_FIRST_BATCH = 4  # iterations, which show how fast the scores settle
_LONGEST_BATCH = 12  # a job keeps each step's output on disk until it ends


@dataclass(frozen=True)
class Batch(PageRankOptions):
    steps: int = 0


def linking(settings: Settings) -> Plan:
    return Plan([LINK])


def starting(settings: Settings[Batch]) -> Plan:
    return Plan([START, *iterating(settings).steps])


def iterating(settings: Settings[Batch]) -> Plan:
    return Plan([ITERATE] * settings.options.steps)


def ranking(settings: Settings[PageRankOptions]) -> Plan:
    return ranking_plan([WRITE], settings)


def last_job(cluster: Cluster, source: Source, settings: Settings[PageRankOptions]) -> Job:
    numbered = rounds.number_graph(cluster, source, settings, rounds.numbering_only)
    if job := rounds.gathered_job(numbered, settings):
        return job
    linked = cluster.run(rounds.round_job(linking, numbered, settings))
    return rounds.round_job(ranking, score_people(cluster, linked, settings), settings)


def score_people(cluster: Cluster, state: Records, settings: Settings[PageRankOptions]) -> Records:
    """From what `arcs_of` has written to everyone's final PageRanks. Other kinds of record pass through."""
    rule, plan = settings.options.rule, starting
    done, steps, change = 0, _FIRST_BATCH, 2.0  # the most that scores can move
    while True:
        steps = min(steps, rule.most_iterations - done)
        batch = replace(settings, options=Batch(**vars(settings.options), steps=steps))
        state, plan = rounds.run_round(cluster, plan, state, batch), iterating
        done, before, change = done + steps, change, as_float(*map(state.counter, CHANGE))
        if rule.is_done(done, change):
            return state
        is_settling = settings.options.iterations is None and change < before
        # Scores settle ever more slowly, so at the latest rate there are seldom too many steps.
        needed = steps * math.log(rule.excess(change), before / change) if is_settling else math.inf
        steps = math.ceil(min(needed, _LONGEST_BATCH))
