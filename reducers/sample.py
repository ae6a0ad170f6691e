"""Choose each component's sample of sources, with the graph in pieces."""

import numpy as np

from mrsocial.analyses.centrality import CentralityOptions
from mrsocial.analyses.closeness_sample import quota, random_keys, report_sample, sample_size
from mrsocial.analyses.searches import rank_in_run
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts
from mrsocial.names import Names
from mrsocial.reducers.components import Labels, components_of
from mrsocial.reducers.graph import Block
from mrsocial.reducers.names import Roster
from mrsocial.runtime import diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows


class Membership(Rows):
    """A partition's own people, and the label and size of each one's component."""

    people: People
    labels: People
    sizes: Counts


class SampleNominees(Membership):
    """Those who may be in their component's sample, for the partition of its label."""

    names: Names


class Sources(Rows):
    """A partition's own people in the sample, and the lane of each one's search."""

    people: People
    lanes: Counts


def nominate(partition: Partition, settings: Settings[CentralityOptions]) -> Output:
    """Block and Labels → Membership, and each component's lowest keys here as SampleNominees."""
    block, names = partition.rows(Block), partition.rows(Roster).names
    labels, sizes, _ = components_of(block, partition)
    yield Membership(block.people, labels, sizes)
    nominees, _ = _lowest_keys(SampleNominees(block.people, labels, sizes, names), partition, settings)
    yield from nominees.by_partition(nominees.labels % settings.partitions, settings.partitions)
    yield from partition.forward(Block, Roster, Labels)


def choose(partition: Partition, settings: Settings[CentralityOptions]) -> Output:
    """SampleNominees → Sources."""
    chosen, lanes = _lowest_keys(partition.rows(SampleNominees), partition, settings)
    report_sample(size_of_sample(partition, settings))
    diagnostics.count("full searches", len(chosen))
    yield from Sources(chosen.people, lanes).by_partition(
        chosen.people % settings.partitions, settings.partitions
    )
    yield from partition.forward_except(SampleNominees)


def everyone_in(partition: Partition) -> int:
    return next(partition.each(Labels)).people


def size_of_sample(partition: Partition, settings: Settings[CentralityOptions]) -> int:
    assert settings.options.sample
    return sample_size(settings.options.sample, everyone_in(partition))


def _lowest_keys(
    nominees: SampleNominees, partition: Partition, settings: Settings[CentralityOptions]
) -> tuple[SampleNominees, Counts]:
    """Each component's quota of them, and each one's place in it. Ties go by name."""
    keys = random_keys(nominees.names, settings.seed)
    order = np.lexsort((nominees.names.sorted()[1], keys, nominees.labels))
    places = rank_in_run(nominees.labels[order])
    chosen = places < quota(nominees.sizes[order], size_of_sample(partition, settings))
    return nominees.take(order[chosen]), places[chosen]
