"""Place people and friendships for a drawing. Coordinates are whole numbers, which keeps a page small."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from mrsocial.report.render import clipped, columns

RING_MEMBERS = 32  # more names than this around a ring would overlap

_RING_WIDTH = 600
_COLUMN_WIDTH, _LABEL_GAP = 13, 24
_LEVEL_MEMBERS = 12  # up to this many, names stay level; more radiate from the ring
_LEVEL_HEIGHT, _LEVEL_RADIUS, _LEVEL_COLUMNS = 380, 135, 11
_RADIATING_COLUMNS = 10


class Node(NamedTuple):
    x: int
    y: int
    radius: int
    tone: str  # a class in the style sheet
    name: str


class Label(NamedTuple):
    x: int
    y: int
    text: str
    anchor: str = "middle"
    turn: int = 0


class Drawing(NamedTuple):
    width: int
    height: int
    nodes: list[Node]
    lines: dict[str, str]  # an SVG path for each class of line
    labels: list[Label]
    thinned: bool = False  # whether some friendships among the people were left out


def path(nodes: Sequence[Node], pairs: Iterable[Sequence[int]]) -> str:
    return "".join(f"M{nodes[a].x} {nodes[a].y} {nodes[b].x} {nodes[b].y}" for a, b in pairs)


def of_clique(members: Sequence[str]) -> Drawing:
    shown = members[:RING_MEMBERS]
    return ring(shown, combinations(range(len(shown)), 2))


def ring(
    members: Sequence[str], pairs: Iterable[Sequence[int]], weights: Sequence[float] = (), tone: str = "t0"
) -> Drawing:
    """People on a circle, with their names around it. A dot's area follows its weight, from 0 to 1."""
    level = len(members) <= _LEVEL_MEMBERS
    texts = short_names(members, _LEVEL_COLUMNS if level else _RADIATING_COLUMNS)
    room = _RING_WIDTH // 2 - _LABEL_GAP - _COLUMN_WIDTH * (max(map(columns, texts)) + 1)
    height, radius = (_LEVEL_HEIGHT, _LEVEL_RADIUS) if level else (_RING_WIDTH, room)

    def place(degrees: int, distance: int) -> tuple[int, int]:
        across, up = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        return _RING_WIDTH // 2 + round(distance * across), height // 2 - round(distance * up)

    nodes, labels = [], []
    for at, (name, text) in enumerate(zip(members, texts, strict=True)):
        degrees = round(360 * (at + 0.5) / len(members))
        size = min(17, 3 * radius // len(members)) * math.sqrt(weights[at] if weights else 0.5)
        nodes.append(Node(*place(degrees, radius), max(5, round(size)), tone, name))
        anchor, turn = ("start", degrees - 90) if degrees <= 180 else ("end", degrees - 270)
        if level:
            anchor, turn = "middle" if degrees == 180 else anchor, 0
        labels.append(Label(*place(degrees, radius + _LABEL_GAP + 6 * level), text, anchor, turn))
    return Drawing(_RING_WIDTH, height, nodes, {"tie few" if level else "tie": path(nodes, pairs)}, labels)


def short_names(names: Sequence[str], room: int) -> list[str]:
    """The starts of the names or, where those are mostly alike, their ends. A shared domain is left out.

    >>> short_names(["ann@x.org", "bartholomew@x.org"], 5), short_names(["/user/1", "/user/2"], 5)
    (['ann@…', 'bart…'], ['…er/1', '…er/2'])
    """
    if all("@" in name for name in names) and len({name.rpartition("@")[2] for name in names}) == 1:
        names = [name.rpartition("@")[0] + "@…" for name in names]
    starts, ends = (
        [clipped(name, room) for name in names],
        [clipped(name[::-1], room)[::-1] for name in names],
    )
    return ends if len(set(ends)) >= 2 * len(set(starts)) else starts
