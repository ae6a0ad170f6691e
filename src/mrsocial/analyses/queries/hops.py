"""Query 1: the fewest hops between two people over friendships with enough replies.

Queries are taken by rising threshold, so each threshold's graph is cut from the last one's, and a
search from both ends (Pohl) meets after looking at a few hundred friendships.
"""

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.queries.joins import index_of, resolved
from mrsocial.analyses.queries.network import REPLIES, Network, warn_of_unknown
from mrsocial.arrays import Counts, Ids
from mrsocial.formats.contest.queries import Queries
from mrsocial.graph import CSR
from mrsocial.kernels.contest.hops import Search


def answer(network: Network, queries: Queries) -> list[int]:
    first, second, thresholds = queries.numbers.T
    sources, targets = network.find_people(first), network.find_people(second)
    known = (sources >= 0) & (targets >= 0)
    unknown = np.where(sources < 0, first, second)[~known]
    warn_of_unknown("person", queries.source, queries.lines[~known], unknown.tolist())

    friends = network.friends
    strengths = _strengths(network) if thresholds.max() >= 0 else np.zeros(len(friends.indices), np.int64)
    # Thresholds that admit the same friendships share a level.
    steps = np.flatnonzero(np.bincount(strengths))
    levels = np.searchsorted(steps, thresholds, side="right")
    hops = np.full(len(queries), -1, np.int32)
    for level in np.flatnonzero(np.bincount(levels[known])):
        if level:
            admitted = strengths > steps[level - 1]
            friends, strengths = friends.keep(admitted), strengths[admitted]
        asked = np.flatnonzero(known & (levels == level))
        hops[asked] = _distances(friends, sources[asked], targets[asked], network.threads)
    return hops.tolist()


def _strengths(network: Network) -> Counts:
    """Beside each entry of the friend lists, how often the less talkative of the two replied to the other."""
    people, friends = network.friends.row_indices(), network.friends.indices
    entries = index_of(_pair_ids(people, friends))
    sent = np.zeros(len(friends) + 1, np.int64)  # the last, at -1, takes the replies between strangers
    for repliers, answered, counts in network.batches(REPLIES):
        repliers, answered = network.find_people(repliers), network.find_people(answered)
        known = resolved("comment_hasCreator_person", "person", repliers, answered)
        np.add.at(sent, entries.find(_pair_ids(repliers[known], answered[known])), counts[known])
    return np.minimum(sent[:-1], sent[entries.find(_pair_ids(friends, people))])


def _pair_ids(first: Ids, second: Ids) -> Counts:
    return first.astype(np.int64) << 32 | second


def _distances(friends: CSR, sources: Ids, targets: Ids, threads: int | None) -> Ids:
    hops = np.empty(len(sources), np.int32)
    parallel.run(
        lambda control: Search(*friends).measure(sources, targets, hops, control),
        threads,
        "query 1",
        len(hops),
    )
    return hops
