"""A breadth-first search as a loop of jobs, a round for each level, for as long as rounds pay."""

from collections.abc import Callable
from typing import NamedTuple

from mrsocial.analyses.settings import GatheringOptions, Settings
from mrsocial.pipelines import rounds
from mrsocial.pipelines.cluster import Cluster, Job, Records, Source
from mrsocial.reducers.levels import ARCS_LEFT, FRONTIER_ARCS

_SURE_ROUNDS = 10  # in a social graph, enough for a thin start to have spread to nearly everyone
_THICK_LEVEL = 0.1  # a share of the arcs left


class LevelLoop(NamedTuple):
    """The plans of a search. It closes with `ending` once it `is_over`, or else with `finishing`."""

    starting: rounds.Planner
    advancing: rounds.Planner
    ending: rounds.Planner
    finishing: rounds.Planner  # in which one task searches the rest
    is_over: Callable[[Records], bool]

    def last_job(self, cluster: Cluster, source: Source, settings: Settings[GatheringOptions]) -> Job:
        numbered = rounds.number_graph(cluster, source, settings, rounds.numbering_only)
        if job := rounds.gathered_job(numbered, settings):
            return job
        state = cluster.run(rounds.round_job(self.starting, numbered, settings))
        few_arcs = 2 * rounds.GATHERED_FRIENDSHIPS
        if settings.options.partitioned:
            few_arcs = min(few_arcs, state.counter(ARCS_LEFT) // state.partitions)
        level = 0
        while not self.is_over(state):
            left = state.counter(ARCS_LEFT)
            stays_thin = level >= _SURE_ROUNDS and state.counter(FRONTIER_ARCS) < _THICK_LEVEL * left
            if left <= few_arcs or stays_thin:
                return rounds.round_job(self.finishing, state, settings)
            state, level = rounds.run_round(cluster, self.advancing, state, settings), level + 1
        return rounds.round_job(self.ending, state, settings)
