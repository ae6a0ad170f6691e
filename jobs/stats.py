"""The size and shape of a graph that fits one task: `python jobs/stats.py INPUT`.

For a larger one, `mrsocial stats` runs loops of jobs instead.
"""

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.stats import StatsOptions
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.graph import analyse_whole, gather_edges
from mrsocial.streaming.steps import Plan, Step


class MRStats(AnalysisJob):
    OPTIONS = StatsOptions

    @staticmethod
    def plan(settings: Settings[StatsOptions]) -> Plan:
        if settings.options.partitioned:
            raise UsageError("--partitioned needs a loop of jobs; run `mrsocial stats`")
        return Plan(
            [numbering_step(), Step("link friends", None, gather_edges)], analyse_whole, gathered=True
        )


if __name__ == "__main__":
    MRStats.run()
