"""The people whom --people and --person choose, in a job."""

from functools import partial

from mrsocial.analyses.choosing import ChoosingOptions, warn_of_unknown
from mrsocial.analyses.lookup import as_read
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Mask
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.names import Names, has_control_character
from mrsocial.reducers.lookup import offer_matches, require_people
from mrsocial.reducers.names import Roster
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, Record
from mrsocial.streaming.steps import Reducer, Step


class Found(Record):
    """Those of a partition's people who were chosen, for partition 0."""

    names: Names


def are_chosen(names: Names, settings: Settings[ChoosingOptions]) -> Mask:
    """Which of these names either flag gives."""
    typed = (as_read(name, settings.reading.ignore_case) for name in settings.options.person)
    possible = [name for name in typed if not has_control_character(name)]
    table = NameTable()
    table.number(Names.of([*settings.options.listed(settings.reading), *possible]))
    return table.number(names, add=False) >= 0


def checking_names(steps: list[Step], settings: Settings[ChoosingOptions]) -> list[Step]:
    """The same steps, of which the two after the numbering also check that the chosen people exist."""
    if settings.options.for_everyone:
        return steps
    numbering, second, third, *rest = steps
    looking = second._replace(reducer=partial(_look_up, second.reducer))
    return [numbering, looking, third._replace(reducer=partial(_check, third.reducer)), *rest]


def _look_up(reducer: Reducer, partition: Partition, settings: Settings[ChoosingOptions]) -> Output:
    roster = partition.rows(Roster)
    yield Found(roster.take(are_chosen(roster.names, settings)).names).to(0)
    yield from offer_matches(partition, settings.options.person, settings)
    yield from reducer(partition, settings)


def _check(reducer: Reducer, partition: Partition, settings: Settings[ChoosingOptions]) -> Output:
    require_people(partition, settings.options.person, settings)
    if partition.index == 0:
        listed = set(settings.options.listed(settings.reading))
        warn_of_unknown(sorted(listed.difference(*(each.names for each in partition.each(Found)))))
    yield from reducer(partition, settings)
