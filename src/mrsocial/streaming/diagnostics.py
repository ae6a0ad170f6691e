"""How tasks tell the launcher things beside their results.

Notes (warnings, summary facts, tallies) travel as records to partition 0, step after step, so they
arrive through pipes too. Their arrival also proves that every step ran to its end.
"""

import json
from collections import Counter
from typing import SupportsInt

from mrsocial import notes
from mrsocial.errors import MrsocialError
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import record

NOTES = "?"
FAILURE = "!"

PEOPLE = "people"  # the tally of the graph's size

counters: Counter[str] = Counter()


class EarlierStageFailed(MrsocialError):
    """A stage before this one in a pipe has failed, and has said why."""


def count(name: str, amount: SupportsInt = 1) -> None:
    """Add to one of the job's counters, which the summary leaves out. Names have up to 64 characters."""
    counters[name] += int(amount)


def notes_record(said: notes.Notes) -> bytes:
    return record(NOTES, 0, [json.dumps([said.facts, said.warnings, said.tallies])])


def failure_record() -> bytes:
    return record(FAILURE, 0, ["failed"])


def pass_on(partition: Partition) -> bytes:
    """The partition's notes as one record, if it has any."""
    with notes.collecting() as said:
        repeat(partition)
    return notes_record(said) if partition.has(NOTES) else b""


def conclude(partition: Partition) -> None:
    """Make the notes of a whole job."""
    repeat(partition)
    if not partition.has(NOTES):
        raise MrsocialError("the records are incomplete: an earlier stage did not run to its end")


def repeat(partition: Partition) -> None:
    """Make the notes that earlier tasks sent."""
    if partition.has(FAILURE):
        raise EarlierStageFailed
    for (text,) in sorted(partition.fields(NOTES)):
        facts, warnings, tallies = json.loads(text)
        for fact in facts:
            notes.note(fact)
        for warning in warnings:
            notes.warn(warning)
        for name, amount in tallies.items():
            notes.tally(name, amount)
