"""The SIGMOD 2014 contest's queries: `python jobs/queries.py DATA_DIR QUERY_FILE`."""

from mrsocial.analyses.queries import QueriesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.queries import copy_tables, send_rows
from mrsocial.reducers.queries import add_up, answer_share, finish, join_authors, join_parents
from mrsocial.streaming.steps import Plan, Step


class MRQueries(AnalysisJob):
    OPTIONS = QueriesOptions

    @staticmethod
    def plan(settings: Settings[QueriesOptions]) -> Plan:
        steps = [
            Step("join replies to authors, and members to tags", send_rows, join_authors),
            Step("join replies to their parents' authors", None, join_parents),
            Step("add up the replies", None, add_up),
            Step("answer queries", copy_tables, answer_share),
        ]
        return Plan(steps, finish, gathered=True)


if __name__ == "__main__":
    MRQueries.run()
