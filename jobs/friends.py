"""Everyone within K steps of each person: `python jobs/friends.py -k 2 INPUT`."""

from mrsocial.analyses.friends import FriendsOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.friends import send_frontiers
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.choosing import checking_names
from mrsocial.reducers.friends import gather_lists, invert_lists, report, start, widen
from mrsocial.streaming.results import sort_range
from mrsocial.streaming.steps import Plan, Step


class MRFriends(AnalysisJob):
    OPTIONS = FriendsOptions

    @staticmethod
    def plan(settings: Settings[FriendsOptions]) -> Plan:
        k, everyone = settings.options.k, settings.options.for_everyone
        steps = [numbering_step(friends_named=not (everyone and settings.options.count), sampled=True)]
        for degree in range(1, k + 1):
            mapper, reducer = (None, start) if degree == 1 else (send_frontiers, widen)
            last = report if everyone else invert_lists
            steps.append(Step(f"degree {degree}", mapper, last if degree == k else reducer))
        if not everyone:
            steps.append(Step("gather", None, gather_lists))
        return Plan(checking_names(steps, settings), sort_range)


if __name__ == "__main__":
    MRFriends.run()
