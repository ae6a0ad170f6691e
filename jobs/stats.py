"""The size and shape of a graph that fits one task: `python jobs/stats.py INPUT`.

For a larger one, `mrsocial stats` runs loops of jobs instead.
"""

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.stats import StatsOptions
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.stats import gather_graph, measure_graph
from mrsocial.streaming.steps import Plan, Step


class MRStats(AnalysisJob):
    OPTIONS = StatsOptions

    @staticmethod
    def plan(settings: Settings[StatsOptions]) -> Plan:
        return Plan([Step("clean the graph", send_pairs, gather_graph)], measure_graph)


if __name__ == "__main__":
    MRStats.run()
