"""PageRank: `python jobs/pagerank.py INPUT`, for a graph that fits one task.

With `--partitioned --iterations N` the graph stays in pieces, and each iteration is a step. Where the number
of iterations is not known, `mrsocial pagerank` runs a loop of jobs instead.
"""

from mrsocial.analyses.pagerank import MOST_PLANNED_ITERATIONS, PageRankOptions
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import numbering_step, whole_graph_plan
from mrsocial.reducers.pagerank import ITERATE, LINK, START, WRITE
from mrsocial.reducers.rankings import ranking_plan
from mrsocial.streaming.steps import Plan


class MRPageRank(AnalysisJob):
    OPTIONS = PageRankOptions

    @staticmethod
    def plan(settings: Settings[PageRankOptions]) -> Plan:
        if not settings.options.partitioned:
            return whole_graph_plan(settings)
        if not settings.options.is_planned:
            raise UsageError(
                f"--partitioned needs --iterations of at most {MOST_PLANNED_ITERATIONS}, "
                "or else a loop of jobs; run `mrsocial pagerank`"
            )
        all_but_last = [ITERATE] * (settings.options.rule.most_iterations - 1)
        return ranking_plan([numbering_step(), LINK, START, *all_but_last, WRITE], settings)


if __name__ == "__main__":
    MRPageRank.run()
