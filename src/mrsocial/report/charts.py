"""The geometry of the charts, in percentages. Their text is HTML, so it stays legible at any width."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

_MOST_COLUMNS = 80  # each is still three pixels wide on a phone
_MOST_UNBINNED = 50
_AXIS_CHARACTERS = 56  # the room for labels on a phone
_LOG_FROM = 200  # a column this many times shorter than the tallest would be under a pixel high


class Column(NamedTuple):
    first: int
    last: int
    total: int
    height: float
    label: str  # empty where there is no room


class Histogram(NamedTuple):
    columns: list[Column]
    ticks: list[tuple[str, float]]  # the label and height of each grid line
    logarithmic: bool
    binned: bool  # so that labels mark where columns start


class Point(NamedTuple):
    date: str
    value: float
    x: float
    y: float


class Trend(NamedTuple):
    label: str
    source: str
    now: float | None
    before: float | None
    runs: list[list[Point]]  # a night without a value breaks the line


def histogram(counts: Iterable[tuple[int, int]], doubling: bool = False) -> Histogram:
    """Columns for pairs of value and count. With `doubling`, a long range goes in bins of 1, 2–3, 4–7, …"""
    given = dict(counts)
    low, high = min(given), max(given)
    if doubling and high - low > _MOST_UNBINNED:
        firsts = [max(low, 1 << bits >> 1) for bits in range(low.bit_length(), high.bit_length() + 1)]
    else:
        firsts = list(range(low, high + 1, (high - low) // _MOST_COLUMNS + 1))
    binned: Counter[int] = Counter()
    for value, count in given.items():
        binned[max(first for first in firsts if first <= value)] += count
    logarithmic = max(binned.values()) >= _LOG_FROM * min(binned.values())
    ticks = (_powers if logarithmic else _round_numbers)(max(binned.values()))

    def height(count: int) -> float:
        # On a log scale the axis starts below 1, so that a count of 1 still shows.
        part = math.log(2 * count) / math.log(2 * ticks[-1]) if logarithmic and count else count / ticks[-1]
        return round(100 * part, 1)

    spans = [(first, after - 1) for first, after in zip(firsts, [*firsts[1:], high + 1], strict=True)]
    labels = [str(first) for first in firsts]
    every = math.ceil(len(labels) * (max(map(len, labels)) + 1) / _AXIS_CHARACTERS)
    columns = [
        Column(first, last, binned[first], height(binned[first]), "" if at % every else labels[at])
        for at, (first, last) in enumerate(spans)
    ]
    return Histogram(
        columns, [(_brief(tick), height(tick)) for tick in ticks], logarithmic, len(firsts) <= high - low
    )


def trend(label: str, values: list[tuple[str, float | None]], source: str = "") -> Trend:
    """A line through pairs of date and value, oldest first, that spans the values' own range."""
    days = [datetime.date.fromisoformat(date).toordinal() for date, _ in values]
    known = [value for _, value in values if value is not None]
    runs: list[list[Point]] = [[]]
    for day, (date, value) in zip(days, values, strict=True):
        if value is None:
            runs.append([])
        else:
            runs[-1].append(Point(date, value, _along(day, days), round(100 - _along(value, known), 1)))
    return Trend(label, source, values[-1][1], values[-2][1] if values[1:] else None, [*filter(None, runs)])


def _along(value: float, values: list[float] | list[int]) -> float:
    low, high = min(values), max(values)
    return round(100 * (value - low) / (high - low), 1) if high > low else 50


def _powers(most: int) -> list[int]:
    digits = len(str(most - 1))
    step = math.ceil(digits / 5)
    return [10**power for power in range(0, digits + step, step)]


def _round_numbers(most: int) -> list[int]:
    step = next(
        m * 10**power for power in range(len(str(most))) for m in (1, 2, 5) if 5 * m * 10**power >= most
    )
    return list(range(step, most + step, step))


def _brief(tick: int) -> str:
    thousands = (len(str(tick)) - 1) // 3
    return f"{tick / 1000**thousands:.3g}{' kMBT'[thousands]}".strip() if thousands < 5 else f"{tick:.0e}"
