from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.friends import FriendsOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[FriendsOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.friends import count_lines, friend_lines
    from mrsocial.formats.people import read_people

    options = settings.options
    people = None if options.people is None else read_people(options.people, settings.reading)
    return (count_lines if options.count else friend_lines)(graph, options.k, people, settings.threads)


command = AnalysisCommand(
    Analysis("friends", FriendsOptions, embedded, "mrsocial.jobs.friends:MRFriends"),
    "Print a line per person: the name, then everyone 1 to K steps away.",
    "mrsocial friends -k 2 friendships.tsv",
    "mrsocial friends -k 3 --count --people staff.txt friendships.tsv",
)
