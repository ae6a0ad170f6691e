"""Highly connected subgraphs: `python jobs/clusters.py INPUT`."""

from mrsocial.analyses.clusters import ClustersOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.clusters import (
    cluster_components,
    link_leaders,
    move_to_components,
    name_leaders,
    place_components,
)
from mrsocial.reducers.graph import sort_results
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRClusters(AnalysisJob):
    OPTIONS = ClustersOptions

    @staticmethod
    def plan(settings: Settings[ClustersOptions]) -> Plan:
        steps = [
            Step("name leaders", send_pairs, name_leaders),
            Step("link leaders", fan_out, link_leaders),
            Step("place components", None, place_components),
            Step("move to components", None, move_to_components),
            Step("cluster", None, cluster_components),
        ]
        return Plan(steps, sort_results)


if __name__ == "__main__":
    MRClusters.run()
