"""Each person's figures, for a graph that fits one task: `python jobs/people.py --with pagerank INPUT`.

For a larger one, `mrsocial people` runs loops of jobs instead.
"""

from mrsocial.analyses.people import PeopleOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import whole_graph_plan
from mrsocial.streaming.steps import Plan


class MRPeople(AnalysisJob):
    OPTIONS = PeopleOptions

    @staticmethod
    def plan(settings: Settings[PeopleOptions]) -> Plan:
        return whole_graph_plan(settings)


if __name__ == "__main__":
    MRPeople.run()
