"""Maximal cliques: `python jobs/cliques.py --min-size 4 INPUT`."""

from mrsocial.analyses.cliques import CliquesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.cliques import finish, orient, search_heavy, search_light
from mrsocial.reducers.neighbourhoods import share_degrees
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRCliques(AnalysisJob):
    OPTIONS = CliquesOptions

    @staticmethod
    def plan(settings: Settings[CliquesOptions]) -> Plan:
        steps = [
            Step("clean the graph", send_pairs, share_degrees),
            Step("order by degree", fan_out, orient),
            Step("search by person", fan_out, search_light),
            Step("search heavy people by edge", fan_out, search_heavy),
        ]
        return Plan(steps, finish)


if __name__ == "__main__":
    MRCliques.run()
