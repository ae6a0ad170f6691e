"""People whom each person may know: `python jobs/suggest.py --top 10 INPUT`."""

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.suggest import SuggestOptions
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import numbering_step
from mrsocial.mappers.suggest import send_to_grid
from mrsocial.reducers.choosing import checking_names
from mrsocial.reducers.suggest import count_mutual_friends, finish, keep_best, list_profiles
from mrsocial.streaming.steps import Plan, Step


class MRSuggest(AnalysisJob):
    OPTIONS = SuggestOptions

    @staticmethod
    def plan(settings: Settings[SuggestOptions]) -> Plan:
        steps = [
            numbering_step(sampled=True),
            Step("link friends", None, list_profiles),
            Step("count mutual friends", send_to_grid, count_mutual_friends),
            Step("keep the best", None, keep_best),
        ]
        return Plan(checking_names(steps, settings), finish)


if __name__ == "__main__":
    MRSuggest.run()
