"""Maximal cliques: `python jobs/cliques.py --min-size 4 INPUT`."""

from mrsocial.analyses.cliques import CliquesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.cliques import send_later_friends, share_heavy
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.cliques import HEAVY_PEOPLE, finish, search_heavy, search_light
from mrsocial.reducers.graph import link_friends
from mrsocial.streaming.results import sorting_steps
from mrsocial.streaming.steps import Plan, Step


class MRCliques(AnalysisJob):
    OPTIONS = CliquesOptions

    @staticmethod
    def plan(settings: Settings[CliquesOptions]) -> Plan:
        listing = not settings.options.count
        steps = [
            numbering_step(friends_named=listing),
            Step("link friends", None, link_friends),
            Step("search by person", send_later_friends, search_light),
            Step("search heavy people by edge", share_heavy, search_heavy, only_if=HEAVY_PEOPLE),
        ]
        return Plan([*steps, *sorting_steps(settings)] if listing else steps, finish)


if __name__ == "__main__":
    MRCliques.run()
