"""Everyone within K steps of each person: `python jobs/friends.py -k 2 INPUT`."""

from mrsocial.analyses.friends import FriendsOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.base import AnalysisJob
from mrsocial.mappers.graph import send_pairs
from mrsocial.reducers.friends import finish, gather_lists, invert_lists, report, widen
from mrsocial.streaming.steps import Plan, Step, fan_out


class MRFriends(AnalysisJob):
    OPTIONS = FriendsOptions

    @staticmethod
    def plan(settings: Settings[FriendsOptions]) -> Plan:
        k, everyone = settings.options.k, settings.options.people is None
        last = report if everyone else invert_lists
        steps = [
            Step(f"degree {degree}", send_pairs if degree == 1 else fan_out, last if degree == k else widen)
            for degree in range(1, k + 1)
        ]
        return Plan(steps if everyone else [*steps, Step("gather", None, gather_lists)], finish)


if __name__ == "__main__":
    MRFriends.run()
