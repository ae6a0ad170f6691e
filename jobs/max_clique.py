"""The largest clique: `python jobs/max_clique.py --all INPUT`."""

from mrsocial.analyses.max_clique import MaxCliqueOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.cliques import send_later_friends
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.max_clique import finish, list_all, search, start_clock, survey
from mrsocial.streaming.results import sorting_steps
from mrsocial.streaming.steps import Plan, Step


class MRMaxClique(AnalysisJob):
    OPTIONS = MaxCliqueOptions

    @staticmethod
    def plan(settings: Settings[MaxCliqueOptions]) -> Plan:
        steps = [
            numbering_step(friends_named=True),
            Step("link friends", None, start_clock),
            Step("find a lower bound", send_later_friends, survey),
            Step("search for a larger clique", None, search),
        ]
        if not settings.options.every:
            return Plan(steps, finish, gathered=True)
        return Plan(
            [*steps, Step("list the cliques of that size", None, list_all), *sorting_steps(settings)], finish
        )


if __name__ == "__main__":
    MRMaxClique.run()
