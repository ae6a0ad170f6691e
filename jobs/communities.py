"""The communities of a graph that fits one task: `python jobs/communities.py INPUT`.

For a larger one, `mrsocial communities` runs a loop of jobs instead.
"""

from mrsocial.analyses.communities import CommunitiesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import whole_graph_plan
from mrsocial.streaming.steps import Plan


class MRCommunities(AnalysisJob):
    OPTIONS = CommunitiesOptions

    @staticmethod
    def plan(settings: Settings[CommunitiesOptions]) -> Plan:
        return whole_graph_plan(settings)


if __name__ == "__main__":
    MRCommunities.run()
