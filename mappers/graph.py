"""The first mapper of every graph job."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.graph import CSR
from mrsocial.reducers.graph import FRIENDS, NAMED, NAMED_BY
from mrsocial.streaming import counters
from mrsocial.streaming.records import list_records, partitions_of
from mrsocial.streaming.steps import Split

if TYPE_CHECKING:
    from mrsocial.formats.reading import Pairs


def pairs_in(split: Split, settings: Settings) -> Iterator["Pairs"]:
    """The user's input, as batches of `Pairs`. A job's later tasks need not import the readers."""
    from mrsocial.formats.form import Form
    from mrsocial.formats.reading import read_pairs, read_split

    if split.form is None:
        return read_pairs(split.stream, split.name, settings.reading)
    return read_split(split.stream, split.name, settings.reading, Form.from_json(split.form), split.at_start)


def send_pairs(split: Split, settings: Settings) -> Iterator[bytes]:
    """User's input → each person's FRIENDS so far; with --mutual, whom they NAMED and were NAMED_BY."""
    for pairs in pairs_in(split, settings):
        names, numbers = pairs.names.sorted()
        sources, targets = numbers[pairs.sources], numbers[pairs.targets]
        everyone, homes = np.arange(len(names), dtype=np.int32), partitions_of(names, settings.partitions)
        if settings.reading.mutual:
            for tag, heads, items in (NAMED, sources, targets), (NAMED_BY, targets, sources):
                yield from list_records(tag, homes, names, everyone, CSR.from_pairs(len(names), heads, items))
        else:
            friends = CSR.from_pairs(len(names), sources, targets, both_ways=True)
            yield from list_records(FRIENDS, homes, names, everyone, friends)
        counters.increment("pairs read", len(sources))
