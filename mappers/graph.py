"""The first mapper of every graph job, and the one that gives every partition the whole graph."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Floats, Ids
from mrsocial.graph import CSR
from mrsocial.kernels.text.packed import checksum
from mrsocial.reducers.graph import Edges
from mrsocial.reducers.names import Roster, partitions_of
from mrsocial.reducers.numbering import SOURCE, TARGET, Mentions, number_people
from mrsocial.streaming import counters
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import Split, Step, copy_to_all

if TYPE_CHECKING:
    from mrsocial.formats.reading import Pairs

copy_graph = copy_to_all(Edges, Roster)


def pairs_in(split: Split, settings: Settings) -> Iterator["Pairs"]:
    """The user's input, as batches of `Pairs`. A job's later tasks need not import the readers."""
    from mrsocial.formats.form import Form
    from mrsocial.formats.reading import read_files, read_pairs, read_split
    from mrsocial.formats.streams.sources import source_at

    if split.paths:
        return read_files([*map(source_at, split.paths)], settings.reading)
    if split.form is None:
        return read_pairs(split.stream, split.name, settings.reading)
    return read_split(split.stream, split.name, settings.reading, Form.from_json(split.form), split.at_start)


def numbering_step(*, friends_named: bool = False, sampled: bool = False) -> Step:
    """See `number_people`."""
    return Step("number the people", send_pairs, number_people(friends_named=friends_named, sampled=sampled))


def send_pairs(split: Split, settings: Settings) -> Output:
    """The user's input → Mentions, for the partitions that own its names."""
    for pairs in pairs_in(split, settings):
        counters.increment("pairs read", len(pairs.sources))
        names, (sources, targets, weights) = pairs.names, _without_waste(pairs, settings)
        batch = 0
        for array in (names.text, sources, targets, weights):
            batch = checksum(array.view(np.uint8).data, batch) >> 1
        homes = partitions_of(names, settings.partitions)
        residents, places = CSR.grouped(settings.partitions, homes), np.empty(len(names), np.int32)
        places[residents.indices] = np.arange(len(names)) - residents.indptr[:-1].repeat(residents.sizes)
        source_homes, target_homes = homes.take(sources), homes.take(targets)
        end_homes = np.concatenate([source_homes, target_homes])
        ends, channels = (
            CSR.grouped(settings.partitions, end_homes, np.concatenate(sides))
            for sides in [
                (places.take(sources), places.take(targets)),
                (2 * target_homes + SOURCE, 2 * source_homes + TARGET),
            ]
        )
        weighed, weights = (
            CSR.grouped(settings.partitions, end_homes[: 2 * len(weights)]),
            np.tile(weights, 2),
        )
        for home, people in residents.filled_rows():
            own = ends.row(home), channels.row(home), weights[weighed.row(home)]
            yield Mentions(batch, names.take(people), *own).to(home)


def _without_waste(pairs: "Pairs", settings: Settings) -> tuple[Ids, Ids, Floats]:
    """Without self-loops and repeats. Weighted repeats stay, or their sum would depend on the splits."""
    names, sources, targets, weights = pairs
    if weights is not None:
        kept = sources != targets
        return sources[kept], targets[kept], weights[kept]
    if not settings.reading.mutual:
        sources, targets = np.maximum(sources, targets), np.minimum(sources, targets)
    lists = CSR.from_pairs(len(names), sources, targets)
    lists = lists.keep(lists.indices != lists.row_indices())
    return lists.row_indices(), lists.indices, np.empty(0)
