"""Closeness of a graph that fits a task, with the searches shared out: `python jobs/closeness.py FILE`."""

from mrsocial.analyses.closeness import ClosenessOptions
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import copy_graph, numbering_step
from mrsocial.reducers.closeness import add_shares, search_sample, search_share
from mrsocial.reducers.graph import list_edges
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan, Step


class MRCloseness(AnalysisJob):
    OPTIONS = ClosenessOptions

    @staticmethod
    def plan(settings: Settings[ClosenessOptions]) -> Plan:
        if settings.options.partitioned:
            raise UsageError("--partitioned needs a loop of jobs; run `mrsocial closeness`")
        steps = [numbering_step(), Step("link friends", None, list_edges)]
        if settings.options.sample is None:
            steps.append(Step("search from a share of the people", copy_graph, search_share))
        else:
            steps.append(Step("search from a share of the sample", copy_graph, search_sample))
            steps.append(Step("add up the shares", None, add_shares))
        return ranking_plan(steps, settings)


if __name__ == "__main__":
    MRCloseness.run()
