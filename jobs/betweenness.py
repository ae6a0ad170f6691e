"""Betweenness with the graph copied and the searches shared out: `python jobs/betweenness.py FILE`."""

from mrsocial.analyses.betweenness import BetweennessOptions
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import copy_graph, numbering_step
from mrsocial.reducers.betweenness import add_shares, search_share
from mrsocial.reducers.graph import list_edges
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan, Step


class MRBetweenness(AnalysisJob):
    OPTIONS = BetweennessOptions

    @staticmethod
    def plan(settings: Settings[BetweennessOptions]) -> Plan:
        if settings.options.partitioned:
            raise UsageError("--partitioned needs a loop of jobs; run `mrsocial betweenness`")
        steps = [
            numbering_step(),
            Step("link friends", None, list_edges),
            Step("search from a share of the sources", copy_graph, search_share),
            Step("add up the shares", None, add_shares),
        ]
        return ranking_plan(steps, settings)


if __name__ == "__main__":
    MRBetweenness.run()
