"""Cores and components as loops of jobs, and the `graph` and `stats` that are made of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mrsocial.mappers.graph import send_pairs
from mrsocial.mappers.routing import fan_out
from mrsocial.options.running import Settings
from mrsocial.options.structure import GraphOptions
from mrsocial.pipelines.cluster import Cluster, Job, Records
from mrsocial.pipelines.loop import counted, repeat_until_done
from mrsocial.reducers import components, cores, structure
from mrsocial.streaming.steps import Step

Source = Sequence[str] | Records

# Peeling a chain takes a round per link, and one task peels this many friendships in well under a round.
GATHERED_FRIENDSHIPS = 1_000_000


def find_cores(cluster: Cluster, source: Source, settings: Settings[Any]) -> Records:
    """Run until the core that values["core"] names is known, or without that the highest."""
    state = cluster.run(
        Job.of_steps([Step("clean the graph", send_pairs, cores.start_bounds)], source, settings)
    )
    if counted(state, "friendships") <= GATHERED_FRIENDSHIPS:
        steps = [Step("gather a small graph", fan_out, cores.gather), Step("peel", None, cores.peel_gathered)]
        return cluster.run(Job.of_steps(steps, state, settings))
    step = Step("peel", fan_out, cores.lower_bounds)
    return repeat_until_done(cluster, state, lambda last: Job.of_steps([step], last, settings), cores.FALLEN)


def find_components(cluster: Cluster, source: Source, settings: Settings[Any]) -> Records:
    """The result holds FRIENDS, and what `own_labels` and `owned_components` read."""
    state = cluster.run(
        Job.of_steps([Step("label blocks", send_pairs, structure.label_graph)], source, settings)
    )
    step = Step("settle labels", fan_out, components.settle_labels)
    return repeat_until_done(
        cluster, state, lambda last: Job.of_steps([step], last, settings), components.UNSETTLED
    )


def filtered_graph(cluster: Cluster, source: Source, settings: Settings[GraphOptions]) -> Job:
    if settings.options.core is not None:
        settings = replace(settings, values={"core": settings.options.core})
        source = find_cores(cluster, source, settings)
    if not settings.options.largest_component:
        return Job.of_steps([Step("list the core", fan_out, structure.list_core)], source, settings)
    steps = [
        Step("size components", fan_out, components.offer_biggest),
        Step("list the largest", fan_out, components.list_biggest),
    ]
    return Job.of_steps(steps, find_components(cluster, source, settings), settings)


def stats(cluster: Cluster, source: Source, settings: Settings[Any]) -> Job:
    peeled = find_cores(cluster, source, settings)
    settings = replace(settings, values={"degeneracy": counted(peeled, cores.HIGHEST)})
    labelled = find_components(cluster, peeled, settings)
    return Job.of_steps(
        [Step("measure", fan_out, structure.measure)], labelled, settings, structure.finish_stats
    )
