"""A minimum cut: `python jobs/min_cut.py --weighted INPUT`."""

from mrsocial.analyses.min_cut import MinCutOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.mappers.min_cut import send_weighted_pairs
from mrsocial.reducers.min_cut import choose_best, copy_block, merge_rounds, solve, thin_again, thin_block
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRMinCut(AnalysisJob):
    OPTIONS = MinCutOptions

    @staticmethod
    def plan(settings: Settings[MinCutOptions]) -> Plan:
        read = send_weighted_pairs if settings.options.weighted else send_pairs
        if settings.options.method == "exact":
            steps = [
                Step("thin each block", read, thin_block),
                *[Step("merge and thin", None, thin_again)] * merge_rounds(settings.partitions),
                Step("solve", None, solve),
            ]
        else:
            steps = [Step("clean the graph", read, copy_block), Step("run trials", fan_out, solve)]
        return Plan(steps, choose_best)


if __name__ == "__main__":
    MRMinCut.run()
