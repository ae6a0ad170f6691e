"""Place people and friendships for a drawing. Coordinates are whole numbers, which keeps a page small."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from mrsocial.pipelines.report.render import clipped

RING_MEMBERS = 36  # more names than this around a ring would overlap

_RING_SIDE, _RING_RADIUS = 600, 150
_RING_LABEL_COLUMNS = 12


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


def path(nodes: Sequence[Node], pairs: Iterable[Sequence[int]]) -> str:
    return "".join(f"M{nodes[a].x} {nodes[a].y} {nodes[b].x} {nodes[b].y}" for a, b in pairs)


def of_clique(members: Sequence[str]) -> Drawing:
    shown = members[:RING_MEMBERS]
    return ring(shown, combinations(range(len(shown)), 2))


def ring(members: Sequence[str], pairs: Iterable[Sequence[int]], weights: Sequence[float] = ()) -> Drawing:
    """People on a circle, their names radiating from it. A dot's area follows its weight, from 0 to 1."""
    nodes, labels, centre = [], [], _RING_SIDE // 2
    largest = min(17, 440 // len(members))
    for at, name in enumerate(members):
        degrees = round(360 * (at + 0.5) / len(members)) - 90
        across, down = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        dot, text = (
            (centre + round(r * across), centre + round(r * down)) for r in (_RING_RADIUS, _RING_RADIUS + 22)
        )
        radius = max(4, round(largest * math.sqrt(weights[at] if weights else 0.4)))
        nodes.append(Node(*dot, radius, "t0", name))
        anchor, turn = ("start", degrees) if degrees <= 90 else ("end", degrees - 180)
        labels.append(Label(*text, clipped(name, _RING_LABEL_COLUMNS), anchor, turn))
    return Drawing(
        _RING_SIDE, _RING_SIDE, nodes, {"tie" if len(members) > 12 else "tie few": path(nodes, pairs)}, labels
    )
