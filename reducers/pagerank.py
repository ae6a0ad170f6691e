"""PageRank on a graph in partitions, with a step for each iteration.

A partition keeps its people's scores and outgoing arcs. It adds up what flows along those arcs to each
target, so it sends a hub one sum however many arcs lead there. The sums are exact, so the scores are those of
an embedded run to the last bit.
"""

from typing import NamedTuple

import numpy as np

from mrsocial.analyses.pagerank import ITERATIONS, PageRankOptions
from mrsocial.analyses.power_iteration import Ranks, Totals, normalised
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.graph import Block
from mrsocial.reducers.names import Roster
from mrsocial.reducers.rankings import send_ranking
from mrsocial.reducers.weights import outgoing_block
from mrsocial.runtime import diagnostics
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Record, Rows
from mrsocial.streaming.steps import Step

# Counters: the two words of the fixed-point sum of how far a step moved the scores.
CHANGE = "high word of the change", "low word of the change"


class Links(Record):
    """The arcs from this partition to one, by target. A person is a place in their own partition."""

    target_partition: int
    targets: Ids
    sizes: Ids  # with `sources`, a CSR, whose lists are too short for gaps to be worth decoding
    sources: Ids
    weights: Floats  # none unless the graph is weighted


class Outflows(Rows):
    """The number, or the total weight, of each person's outgoing arcs."""

    people: People
    outflows: Floats


class PageRanks(Rows):
    """The scores of a partition's own people."""

    people: People
    scores: Floats


class Inflows(Record):
    """What flows from one partition to some of another's people, as fixed-point sums."""

    targets: Ids
    high_words: Counts
    low_words: Counts


class Headcount(Record):
    """How many people a partition has."""

    people: int


class Tally(Record):
    """A partition's part of the `Totals`, after so many iterations."""

    iterations: int
    everyone: int
    sums: Counts


class _Stage(NamedTuple):
    """Where a partition stands between two iterations."""

    people: Ids
    ranks: Ranks
    tally: Tally


def link_arcs(partition: Partition, settings: Settings) -> Output:
    """Roster and Ends → Roster, Links, Outflows, and a Headcount for all."""
    yield from arcs_of(*outgoing_block(partition, settings), settings.partitions)
    yield from partition.forward(Roster)


def arcs_of(block: Block, weights: Floats | None, partitions: int) -> Output:
    """What `start` needs, from a block of outgoing arcs."""
    sources, outflows = block.friends.row_indices(), block.friends.sizes.astype(np.float64)
    if weights is not None:
        weights, outflows = normalised(sources, weights, len(block))
    yield Outflows(block.people, outflows)
    yield Headcount(len(block)).to(range(partitions))
    named = Numbering([block.friends.indices])
    targets, by_target = named.people(), CSR.grouped(len(named), named.number(block.friends.indices))
    for there, rows in CSR.grouped(partitions, targets % partitions).filled_rows():
        arcs = by_target.take(rows)
        yield Links(
            there,
            targets[rows] // partitions,
            arcs.sizes.astype(np.int32),
            sources.take(arcs.indices),
            np.empty(0) if weights is None else weights.take(arcs.indices),
        )


def start(partition: Partition, settings: Settings[PageRankOptions]) -> Output:
    """Headcounts → equal PageRanks, and the Inflows and Tallies of the first iteration."""
    settings.options.rule.warn_if_unprovable()
    everyone, own = sum(each.people for each in partition.each(Headcount)), partition.rows(Outflows)
    ranks = Ranks(np.zeros(len(own)), own.outflows, everyone, settings.threads)
    return _send(_Stage(own.people, ranks, Tally(0, everyone, ranks.start())), partition, settings)


def iterate(partition: Partition, settings: Settings[PageRankOptions]) -> Output:
    """Inflows and Tallies → new PageRanks, and the same for the next iteration.

    Once the scores are final, it drops the arcs and passes the rest on.
    """
    if advanced := _advance(partition, settings):
        return _send(advanced, partition, settings)
    _report_change(np.zeros(len(CHANGE), np.int64))
    return partition.forward_except(Links, Outflows, Inflows)


def write_ranking(partition: Partition, settings: Settings[PageRankOptions]) -> Output:
    """Roster and PageRanks → Lines, after the last iteration if that is still to do."""
    advanced = _advance(partition, settings)
    scores = advanced.ranks.scores if advanced else partition.rows(PageRanks).scores
    if partition.index == 0:
        diagnostics.count(
            ITERATIONS, (advanced.tally if advanced else next(partition.each(Tally))).iterations
        )
    return send_ranking(partition.rows(Roster).names, scores, partition=partition, settings=settings)


def _advance(partition: Partition, settings: Settings[PageRankOptions]) -> _Stage | None:
    """Finish an iteration, unless the scores are final. Every partition has the same Tallies to decide by."""
    rule, tallies = settings.options.rule, list(partition.each(Tally))
    done, everyone, totals = tallies[0].iterations, tallies[0].everyone, Totals.of([t.sums for t in tallies])
    if rule.is_done(done, totals.change):
        return None
    own = partition.rows(PageRanks)
    inflows = np.zeros((2, len(own)), np.int64)
    for each in partition.each(Inflows):
        np.add.at(inflows[0], each.targets, each.high_words)
        np.add.at(inflows[1], each.targets, each.low_words)
    ranks = Ranks(own.scores, partition.rows(Outflows).outflows, everyone, settings.threads)
    return _Stage(own.people, ranks, Tally(done + 1, everyone, ranks.update(inflows, totals, rule)))


def _send(stage: _Stage, partition: Partition, settings: Settings) -> Output:
    people, ranks, tally = stage
    _report_change(tally.sums)
    yield PageRanks(people, ranks.scores)
    yield tally.to(range(settings.partitions))
    for links in partition.each(Links):
        sums = ranks.flows(CSR(indptr_of(links.sizes), links.sources), links.weights)
        yield Inflows(links.targets, *sums).to(links.target_partition)
    yield from partition.forward_except(Headcount, PageRanks, Inflows, Tally)


def _report_change(sums: Counts) -> None:
    for name, word in zip(CHANGE, sums, strict=False):
        counters.increment(name, word)


LINK = Step("link friends", None, link_arcs)
START = Step("start from equal scores", None, start)
ITERATE = Step("pass the scores on", None, iterate)
WRITE = Step("rank the people", None, write_ranking)
