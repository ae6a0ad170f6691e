"""A minimum cut: `python jobs/min_cut.py --weighted INPUT`."""

from mrsocial.analyses.min_cut import MinCutOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import numbering_step
from mrsocial.mappers.min_cut import copy_for_trials
from mrsocial.reducers.min_cut import choose_best, list_share, merge_rounds, solve, thin_again, thin_block
from mrsocial.streaming.steps import Plan, Step


class MRMinCut(AnalysisJob):
    OPTIONS = MinCutOptions

    @staticmethod
    def plan(settings: Settings[MinCutOptions]) -> Plan:
        if settings.options.method == "exact":
            steps = [
                Step("thin each block", None, thin_block),
                *[Step("merge and thin", None, thin_again)] * merge_rounds(settings.partitions),
                Step("solve", None, solve),
            ]
        else:
            steps = [Step("link friends", None, list_share), Step("run trials", copy_for_trials, solve)]
        return Plan([numbering_step(friends_named=True), *steps], choose_best, gathered=True)


if __name__ == "__main__":
    MRMinCut.run()
