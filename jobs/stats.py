"""The size and shape of a graph that fits one task: `python jobs/stats.py INPUT`.

For a larger one, `mrsocial stats` runs loops of jobs instead.
"""

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.stats import StatsOptions
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import whole_graph_plan
from mrsocial.streaming.steps import Plan


class MRStats(AnalysisJob):
    OPTIONS = StatsOptions

    @staticmethod
    def plan(settings: Settings[StatsOptions]) -> Plan:
        return whole_graph_plan(settings)


if __name__ == "__main__":
    MRStats.run()
