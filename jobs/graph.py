"""The cleaned graph: `python jobs/graph.py INPUT`."""

from mrsocial.analyses.graph import GraphOptions
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.graph import list_friendships, sort_results
from mrsocial.streaming.steps import Plan, Step


class MRGraph(AnalysisJob):
    OPTIONS = GraphOptions

    @staticmethod
    def plan(settings: Settings[GraphOptions]) -> Plan:
        if settings.options.needs_loop:
            raise UsageError("--core and --largest-component need a loop of jobs; run `mrsocial graph`")
        return Plan([Step("clean the graph", send_pairs, list_friendships)], sort_results)


if __name__ == "__main__":
    MRGraph.run()
