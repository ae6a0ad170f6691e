"""`suggest`: in one task if the graph fits, which costs less than sending every list to many partitions."""

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.suggest import SuggestOptions
from mrsocial.jobs.suggest import MRSuggest
from mrsocial.pipelines.cluster import Cluster, Job, Source
from mrsocial.pipelines.rounds import fits_one_task, in_one_task, number_graph, round_job


def last_job(cluster: Cluster, source: Source, settings: Settings[SuggestOptions]) -> Job:
    if not settings.options.partitioned:
        source = number_graph(cluster, source, settings)
        if fits_one_task(source):
            return round_job(in_one_task, source, settings)
    return Job(MRSuggest, source, settings)
