"""The first mapper of every graph job."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrsocial.formats.form import Form
from mrsocial.formats.reading import Pairs, read_pairs, read_split
from mrsocial.lists import Lists
from mrsocial.options.running import Settings
from mrsocial.reducers.graph import FRIENDS, NAMED, NAMED_BY
from mrsocial.streaming import remarks
from mrsocial.streaming.records import list_records, partitions_of
from mrsocial.streaming.steps import Split


def pairs_in(split: Split, settings: Settings[Any]) -> Iterator[Pairs]:
    """The user's pairs, in batches."""
    if split.form is None:
        return read_pairs(split.stream, split.name, settings.reading)
    return read_split(split.stream, split.name, settings.reading, Form.from_json(split.form), split.at_start)


def send_pairs(split: Split, settings: Settings[Any]) -> Iterator[bytes]:
    """User's input → each person's FRIENDS so far; with --mutual, whom they NAMED and were NAMED_BY."""
    for pairs in pairs_in(split, settings):
        names, numbers = pairs.names.sorted()
        sources, targets = numbers[pairs.sources], numbers[pairs.targets]
        everyone, homes = np.arange(len(names), dtype=np.int32), partitions_of(names, settings.partitions)
        if settings.reading.mutual:
            for tag, heads, items in (NAMED, sources, targets), (NAMED_BY, targets, sources):
                yield from list_records(
                    tag, homes, names, everyone, Lists.from_pairs(len(names), heads, items)
                )
        else:
            friends = Lists.from_pairs(len(names), sources, targets, both_ways=True)
            yield from list_records(FRIENDS, homes, names, everyone, friends)
        remarks.count("pairs read", len(sources))
