"""`stats` for a graph of any size, from the loops for cores and components."""

from dataclasses import replace

from mrsocial.analyses.settings import Settings
from mrsocial.pipelines.cluster import Cluster, Job, Source
from mrsocial.pipelines.components import find_components
from mrsocial.pipelines.cores import find_cores
from mrsocial.pipelines.rounds import round_job
from mrsocial.reducers import components, cores
from mrsocial.reducers.stats import AfterPeeling, add_up_blocks, measure_block
from mrsocial.streaming.steps import Step, fan_out


def last_job(cluster: Cluster, source: Source, settings: Settings) -> Job:
    peeled = find_cores(cluster, source, settings, cores.peel_to_top)
    settings = replace(settings, options=AfterPeeling(degeneracy=peeled.counter(cores.HIGHEST)))
    labelled = find_components(cluster, peeled, settings, components.label_peeled)
    return round_job([Step("measure", fan_out, measure_block)], labelled, settings, add_up_blocks)
