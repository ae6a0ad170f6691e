"""Distances in a graph that fits one task: `python jobs/distances.py --from NAME INPUT`.

For a larger one, `mrsocial distances` runs a loop of jobs instead.
"""

from mrsocial.analyses.distances import DistancesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import whole_graph_plan
from mrsocial.streaming.steps import Plan


class MRDistances(AnalysisJob):
    OPTIONS = DistancesOptions

    @staticmethod
    def plan(settings: Settings[DistancesOptions]) -> Plan:
        return whole_graph_plan(settings)


if __name__ == "__main__":
    MRDistances.run()
