"""The SIGMOD 2014 contest's queries: `python jobs/queries.py DATA_DIR QUERY_FILE`."""

from mrsocial.analyses.queries import QueriesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.queries import send_rows
from mrsocial.reducers.queries import answer_share, finish, join_authors, join_parents, total_and_share
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRQueries(AnalysisJob):
    OPTIONS = QueriesOptions

    @staticmethod
    def plan(settings: Settings[QueriesOptions]) -> Plan:
        steps = [
            Step("join replies to authors, and members to tags", send_rows, join_authors),
            Step("join replies to their parents' authors", None, join_parents),
            Step("add up, and share the small tables", None, total_and_share),
            Step("answer queries", fan_out, answer_share),
        ]
        return Plan(steps, finish)


if __name__ == "__main__":
    MRQueries.run()
