"""Core numbers, as a loop of jobs."""

from mrsocial.analyses.settings import Settings
from mrsocial.mappers.graph import send_pairs
from mrsocial.pipelines.cluster import Cluster, Records, Source
from mrsocial.pipelines.rounds import round_job
from mrsocial.reducers import cores
from mrsocial.runtime.diagnostics import FRIENDSHIPS
from mrsocial.streaming.steps import Reducer, Step, fan_out

# Peeling a chain takes a round per link, and one task peels this many friendships in well under a round.
GATHERED_FRIENDSHIPS = 1_000_000


def find_cores(cluster: Cluster, source: Source, settings: Settings, peel: Reducer) -> Records:
    """Repeat `peel`, which is `cores.peel_to_core` or `cores.peel_to_top`, until its core is known."""
    state = cluster.run(
        round_job([Step("clean the graph", send_pairs, cores.start_bounds)], source, settings)
    )
    if state.counter(FRIENDSHIPS) <= GATHERED_FRIENDSHIPS:
        steps = [Step("gather a small graph", fan_out, cores.gather), Step("peel", None, cores.peel_gathered)]
        return cluster.run(round_job(steps, state, settings))
    return cluster.repeat(round_job([Step("peel", fan_out, peel)], state, settings), cores.FALLEN)
