"""Highly connected subgraphs: `python jobs/clusters.py INPUT`."""

from mrsocial.analyses.clusters import ClustersOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.components import FIND_COMPONENTS
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.clusters import cluster_components, move_to_components
from mrsocial.reducers.graph import link_friends
from mrsocial.streaming.results import sort_range, sorting_steps
from mrsocial.streaming.steps import Plan, Step


class MRClusters(AnalysisJob):
    OPTIONS = ClustersOptions

    @staticmethod
    def plan(settings: Settings[ClustersOptions]) -> Plan:
        steps = [
            numbering_step(),
            Step("link friends", None, link_friends),
            *FIND_COMPONENTS,
            Step("move to components", None, move_to_components),
            Step("cluster", None, cluster_components),
            *sorting_steps(settings),
        ]
        return Plan(steps, sort_range)


if __name__ == "__main__":
    MRClusters.run()
