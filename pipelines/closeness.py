"""Sampled closeness as a loop of jobs, in which no task holds the whole graph."""

from dataclasses import replace

from mrsocial.analyses.closeness_sample import note_sample, sample_size
from mrsocial.mappers.routing import fan_out
from mrsocial.options.closeness import ClosenessOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.cluster import Cluster, Job
from mrsocial.pipelines.loop import counted, repeat_until_done
from mrsocial.pipelines.structure import Source, find_components
from mrsocial.reducers import closeness_levels as levels
from mrsocial.reducers.closeness import finish_estimates
from mrsocial.reducers.components import LABELLED
from mrsocial.streaming.steps import Step

START = [
    Step("nominate sources", fan_out, levels.nominate),
    Step("choose each component's sample", None, levels.choose),
    Step("start the searches", None, levels.advance),
]
ROUND = [Step("search a level further", fan_out, levels.advance)]
END = [
    Step("add up each block's distances", fan_out, levels.measure),
    Step("add up each component's distances", None, levels.pool),
    Step("estimate", None, levels.report),
]


def search_in_pieces(cluster: Cluster, source: Source, settings: Settings[ClosenessOptions]) -> Job:
    assert settings.options.sample
    labelled = find_components(cluster, source, settings)
    everyone = counted(labelled, LABELLED)
    sample = sample_size(settings.options.sample, everyone)
    note_sample(sample)
    settings = replace(settings, values={"everyone": everyone, "sample": sample})
    started = cluster.run(Job.of_steps(START, labelled, settings))
    labelled.discard()
    searched = repeat_until_done(
        cluster, started, lambda last: Job.of_steps(ROUND, last, settings), levels.ADVANCING
    )
    return Job.of_steps(END, searched, settings, finish_estimates)
