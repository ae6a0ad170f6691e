"""Find the leaders of a result that scores people, and who rose and fell among them, in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mrsocial.arrays import Floats
from mrsocial.report.groups import field_counts

WATCHED = 100  # further down a long list, ranks swing by hundreds on differences that mean nothing

Scored = Iterable[tuple[list[bytes], Floats]]


class Move(NamedTuple):
    """A person's ranks, each None where they were not listed. Equal scores share a rank."""

    name: str
    before: int | None
    now: int | None


def scored(blocks: Iterable[bytes], by_length: bool) -> Iterator[tuple[list[bytes], Floats]]:
    """Each block's names and scores: the second field or, `by_length`, how many fields follow the name."""
    for block in blocks:
        lines = block.splitlines()
        rows = [line.split(b"\t", 2) for line in lines]
        scores = field_counts(lines) - 1 if by_length else [float(row[1]) for row in rows]
        yield [row[0] for row in rows], np.array(scores, np.float64)


def leaders(result: Scored, least: float = 0) -> tuple[list[tuple[bytes, float]], int]:
    """The best names and their scores, of at least `least`, ties by name; and how many people are listed."""
    best: list[tuple[float, bytes]] = []
    listed = 0
    for names, scores in result:
        listed += len(names)
        floor = -best[-1][0] if len(best) == WATCHED else least
        best += [(-float(scores[at]), names[at]) for at in np.flatnonzero(scores >= floor).tolist()]
        best = sorted(best)[:WATCHED]
    return [(name, -score) for score, name in best], listed


def moves(
    now: Callable[[], Scored], before: Callable[[], Scored], least: float = 0
) -> tuple[list[Move], list[Move]]:
    """Who rose and who fell, furthest in proportion first, of those who led on either night."""
    (new, listed_now), (old, listed_before) = leaders(now(), least), leaders(before(), least)
    watched = {name for name, _ in new + old}
    ranks_now, ranks_before = _ranks(now, watched), _ranks(before, watched)
    unlisted = max(listed_now, listed_before) + 1

    def gain(move: Move) -> float:
        return (move.before or unlisted) / (move.now or unlisted)

    moved = [Move(name.decode(), ranks_before.get(name), ranks_now.get(name)) for name in sorted(watched)]
    rising = sorted((move for move in moved if gain(move) > 1), key=gain, reverse=True)
    return rising, sorted((move for move in moved if gain(move) < 1), key=gain)


def _ranks(result: Callable[[], Scored], people: set[bytes]) -> dict[bytes, int]:
    found = {
        name: score
        for names, scores in result()
        for name, score in zip(names, scores.tolist(), strict=True)
        if name in people
    }
    ranks = np.ones(len(found), np.int64)
    for _, scores in result():
        ranks += len(scores) - np.searchsorted(np.sort(scores), list(found.values()), "right")
    return dict(zip(found, ranks.tolist(), strict=True))
