"""Closeness of a graph that fits a task, with the searches shared out: `python jobs/closeness.py FILE`."""

from mrsocial.analyses.closeness import ClosenessOptions
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.closeness import (
    add_shares,
    copy_to_all,
    finish_estimates,
    finish_exact,
    search_sample,
    search_share,
)
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRCloseness(AnalysisJob):
    OPTIONS = ClosenessOptions

    @staticmethod
    def plan(settings: Settings[ClosenessOptions]) -> Plan:
        if settings.options.partitioned:
            raise UsageError("--partitioned needs a loop of jobs; run `mrsocial closeness`")
        copy = Step("clean the graph", send_pairs, copy_to_all)
        if settings.options.sample is None:
            return Plan(
                [copy, Step("search from a share of the people", fan_out, search_share)], finish_exact
            )
        steps = [
            copy,
            Step("search from a share of the sample", fan_out, search_sample),
            Step("add up the shares", None, add_shares),
        ]
        return Plan(steps, finish_estimates)


if __name__ == "__main__":
    MRCloseness.run()
