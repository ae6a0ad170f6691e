"""Sum up the distances from one person, or a path between two, and find whose distance changed."""

from collections.abc import Iterable
from typing import NamedTuple

from mrsocial.graph.rows import split_rows
from mrsocial.report.changes import Shortlist, changed_rows
from mrsocial.report.digest_shapes import Digest
from mrsocial.report.groups import abridged, fingerprint

_LEVELS_KEPT = 40  # a chain has as many levels as people


class Change(NamedTuple):
    """An entry is what it sorts by, the name, and the hops before and now, which are None if out of reach."""

    nearer: Shortlist
    further: Shortlist
    reached: Shortlist
    lost: Shortlist


def summary(_: Digest, blocks: Iterable[bytes]) -> Digest:
    levels, count, total, farthest = [0] * _LEVELS_KEPT, 0, 0, 0
    for row in split_rows(blocks):
        hops = int(row[1])
        count, total, farthest = count + 1, total + hops, max(farthest, hops)
        if hops < _LEVELS_KEPT:
            levels[hops] += 1
    mean = total / max(count - 1, 1)
    return {"count": count, "levels": levels[: farthest + 1], "farthest": farthest, "mean": mean}


def compare(now: Iterable[bytes], before: Iterable[bytes]) -> Change:
    """The longest moves come first, and then the nearest people."""
    change = Change(Shortlist(), Shortlist(), Shortlist(), Shortlist())
    for new, old in changed_rows(now, before):
        if not old:
            change.reached.add(int(new[1]), new[0], None, int(new[1]))
        elif not new:
            change.lost.add(int(old[1]), old[0], int(old[1]), None)
        else:
            hops, was = int(new[1]), int(old[1])
            side = change.nearer if hops < was else change.further
            side.add((-abs(hops - was), hops), new[0], was, hops)
    return change


def path_summary(_: Digest, blocks: Iterable[bytes]) -> Digest:
    line = b"".join(blocks).removesuffix(b"\n")
    path = abridged(line) if line else {"size": 0, "members": []}
    return {"count": int(bool(line)), "path": path, "fingerprint": fingerprint(line)}
