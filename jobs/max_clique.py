"""The largest clique: `python jobs/max_clique.py --all INPUT`."""

from mrsocial.analyses.max_clique import MaxCliqueOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.max_clique import finish, list_all, orient, search, survey
from mrsocial.reducers.neighbourhoods import share_degrees
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRMaxClique(AnalysisJob):
    OPTIONS = MaxCliqueOptions

    @staticmethod
    def plan(settings: Settings[MaxCliqueOptions]) -> Plan:
        steps = [
            Step("clean the graph", send_pairs, share_degrees),
            Step("order by degree", fan_out, orient),
            Step("find a lower bound", fan_out, survey),
            Step("search for a larger clique", fan_out, search),
        ]
        if settings.options.every:
            steps.append(Step("list the cliques of that size", fan_out, list_all))
        return Plan(steps, finish)


if __name__ == "__main__":
    MRMaxClique.run()
