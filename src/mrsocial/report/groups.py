"""Sum up lines that each list a group, and compare two sorted lists of them, in bounded memory."""

from collections import Counter
from collections.abc import Iterable
from hashlib import blake2b

import numpy as np

from mrsocial.arrays import Counts
from mrsocial.report.changes import aligned_runs
from mrsocial.report.digest_shapes import Digest
from mrsocial.report.render import MEMBERS_SHOWN, clipped

# The largest cliques of a real graph are mostly variants of one another, so many are kept to choose from.
_KEPT = 2_000


def field_counts(lines: list[bytes]) -> Counts:
    return np.fromiter((line.count(b"\t") + 1 for line in lines), np.int64, len(lines))


class GroupStats:
    """How many groups there are of each size, and which are the largest, whatever order they come in."""

    def __init__(self) -> None:
        self.sizes: Counter[int] = Counter()
        self._kept: list[tuple[int, bytes]] = []

    def add(self, lines: list[bytes]) -> None:
        sizes = field_counts(lines)
        self.sizes.update(dict(zip(*(a.tolist() for a in np.unique(sizes, return_counts=True)), strict=True)))
        floor = -self._kept[-1][0] if len(self._kept) == _KEPT else 0
        candidates = [(-int(sizes[at]), lines[at]) for at in np.flatnonzero(sizes >= floor).tolist()]
        self._kept = sorted(self._kept + candidates)[:_KEPT]

    def largest(self) -> list[list[str]]:
        return [line.decode().split("\t") for _, line in self._kept]

    def varied(self, most: int) -> list[list[str]]:
        """The largest groups, without those that have more than half their members in a larger one."""
        chosen: list[list[str]] = []
        for members in self.largest():
            if len(chosen) < most and closest(members, chosen) is None:
                chosen.append(members)
        return chosen


def closest(members: list[str], groups: list[list[str]]) -> list[str] | None:
    """The group that holds the most of these members, if that is more than half of them."""
    shared = set(members).intersection
    best = max(groups, key=lambda group: len(shared(group)), default=[])
    return best if 2 * len(shared(best)) > len(members) else None


def differences(now: Iterable[bytes], before: Iterable[bytes]) -> tuple[GroupStats, GroupStats]:
    """The groups that formed and those that dissolved. Both sides are sorted blocks of distinct lines."""
    formed, dissolved = GroupStats(), GroupStats()
    for new, old in aligned_runs(now, before):
        if new != old:
            formed.add(list(set(new).difference(old)))
            dissolved.add(list(set(old).difference(new)))
    return formed, dissolved


def abridged(line: bytes, most: int = MEMBERS_SHOWN) -> Digest:
    """A group's size and first few members. Only those are decoded, since a line can be very long."""
    members = [clipped(name.decode()) for name in line.split(b"\t", most)[:most]]
    return {"size": line.count(b"\t") + 1, "members": members}


def fingerprint(line: bytes) -> str:
    return blake2b(line, digest_size=16).hexdigest()
