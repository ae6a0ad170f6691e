"""The cleaned graph: `python jobs/graph.py INPUT`."""

from mrsocial.analyses.graph import GraphOptions
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.graph import write_friendships
from mrsocial.streaming.results import sort_range
from mrsocial.streaming.steps import Plan, Step


class MRGraph(AnalysisJob):
    OPTIONS = GraphOptions

    @staticmethod
    def plan(settings: Settings[GraphOptions]) -> Plan:
        if settings.options.needs_loop:
            raise UsageError("--core and --largest-component need a loop of jobs; run `mrsocial graph`")
        steps = [
            numbering_step(friends_named=True, sampled=True),
            Step("link friends", None, write_friendships),
        ]
        return Plan(steps, sort_range)


if __name__ == "__main__":
    MRGraph.run()
