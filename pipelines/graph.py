"""`graph --core` and `--largest-component`, from the loops for cores and components."""

from mrsocial.analyses.graph import GraphOptions
from mrsocial.analyses.settings import Settings
from mrsocial.pipelines.cluster import Cluster, Job, Source
from mrsocial.pipelines.components import find_components
from mrsocial.pipelines.cores import find_cores
from mrsocial.pipelines.rounds import round_job
from mrsocial.reducers import components, cores
from mrsocial.streaming.steps import Step, fan_out

LIST_LARGEST = [
    Step("size components", fan_out, components.offer_biggest),
    Step("list the largest", fan_out, components.list_biggest),
]


def last_job(cluster: Cluster, source: Source, settings: Settings[GraphOptions]) -> Job:
    if settings.options.core is None:
        return round_job(LIST_LARGEST, find_components(cluster, source, settings), settings)
    peeled = find_cores(cluster, source, settings, cores.peel_to_core)
    if not settings.options.largest_component:
        return round_job([Step("list the core", fan_out, cores.list_core)], peeled, settings)
    return round_job(
        LIST_LARGEST, find_components(cluster, peeled, settings, components.label_core), settings
    )
