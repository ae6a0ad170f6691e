"""Sampled closeness as a loop of jobs, in which no task holds the whole graph."""

from dataclasses import replace

from mrsocial.analyses.closeness import ClosenessOptions
from mrsocial.analyses.closeness_sample import report_sample, sample_size
from mrsocial.analyses.settings import Settings
from mrsocial.pipelines.cluster import Cluster, Job, Source
from mrsocial.pipelines.components import find_components
from mrsocial.pipelines.rounds import round_job
from mrsocial.reducers import closeness_levels as levels
from mrsocial.reducers.closeness import finish_estimates
from mrsocial.reducers.components import LABELLED
from mrsocial.streaming.steps import Step, fan_out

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


def last_job(cluster: Cluster, source: Source, settings: Settings[ClosenessOptions]) -> Job:
    assert settings.options.sample
    labelled = find_components(cluster, source, settings)
    everyone = labelled.counter(LABELLED)
    sample = sample_size(settings.options.sample, everyone)
    report_sample(sample)
    sized = levels.SizedSample(**vars(settings.options), everyone=everyone, sources=sample)
    settings = replace(settings, options=sized)
    started = cluster.run(round_job(START, labelled, settings))
    labelled.discard()
    searched = cluster.repeat(round_job(ROUND, started, settings), levels.ADVANCING)
    return round_job(END, searched, settings, finish_estimates)
