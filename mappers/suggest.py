"""The mapper that lays the tasks of `suggest` out as a grid."""

from math import isqrt

from mrsocial.analyses.settings import Settings
from mrsocial.analyses.suggest import SuggestOptions
from mrsocial.reducers.suggest import Candidates, Profiles, Seekers
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(Profiles)
def send_to_grid(profiles: Profiles, settings: Settings[SuggestOptions]) -> Output:
    """Seekers for one row of the grid, and Candidates for one column, so that any two meet in one task.

    If people are chosen, there is one row: their few lists go to every task, and the candidates stay at home.
    """
    partitions = settings.partitions
    columns = isqrt(partitions) if settings.options.for_everyone else partitions
    rows, home = partitions // columns, int(profiles.people[0]) % partitions
    row, column = home // columns % rows, home % columns
    seekers = Seekers(profiles.people, profiles.friends).take(profiles.is_chosen > 0)
    yield seekers.to(range(row * columns, (row + 1) * columns))
    yield Candidates(profiles.people, profiles.names, profiles.friends).to(
        range(column, rows * columns, columns)
    )
