"""A shortest path in a graph that fits one task: `python jobs/path.py --from NAME --to NAME INPUT`.

For a larger one, `mrsocial path` runs a loop of jobs instead.
"""

from mrsocial.analyses.path import PathOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import whole_graph_plan
from mrsocial.streaming.steps import Plan


class MRPath(AnalysisJob):
    OPTIONS = PathOptions

    @staticmethod
    def plan(settings: Settings[PathOptions]) -> Plan:
        return whole_graph_plan(settings)


if __name__ == "__main__":
    MRPath.run()
