"""Sum up the table of people, and find who arrived, who left, and whose figures changed most."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mrsocial.graph.rows import split_rows
from mrsocial.report.changes import Shortlist, changed_rows
from mrsocial.report.digest_shapes import Digest
from mrsocial.report.render import clipped

_LABELS = ("person", "component", "community")  # the columns that measure nothing
_MOVERS_SHOWN = 5


class Change(NamedTuple):
    """An arrival or a departure is minus their friends, and then the name.

    In `moved`, by figure, an entry is what it sorts by, the name, and the figure before and now.
    """

    arrived: Shortlist
    left: Shortlist
    moved: dict[str, Shortlist]


def summary(head: Digest, blocks: Iterable[bytes]) -> Digest:
    figures, count = _figures(head["columns"]), 0
    totals, highest = dict.fromkeys(figures, 0.0), {figure: Shortlist(1) for figure in figures}
    for rows in filter(None, (list(split_rows([block])) for block in blocks)):
        count += len(rows)
        for figure, at in figures.items():
            values = np.array([row[at] for row in rows], np.float64)
            totals[figure] += float(values.sum())
            highest[figure].add(-float(values.max()), rows[values.argmax()][0])
    measures = [
        {"figure": figure, "mean": totals[figure] / count, "highest": abs(value), "holder": clipped(name)}
        for figure in figures
        for value, name in highest[figure].entries
    ]
    return {"count": count, "measures": measures}


def compare(columns: list[str], now: Iterable[bytes], before: Iterable[bytes]) -> Change:
    """Of equal changes, those of people with more friends come first."""
    figures = _figures(columns)
    change = Change(Shortlist(), Shortlist(), {figure: Shortlist(_MOVERS_SHOWN) for figure in figures})
    for new, old in changed_rows(now, before):
        name, friends = (new or old)[0], int((new or old)[figures["friends"]])
        if not (new and old):
            (change.arrived if new else change.left).add(-friends, name)
            continue
        for figure, at in figures.items():
            if new[at] != old[at]:
                value, was = float(new[at]), float(old[at])
                change.moved[figure].add((-abs(value - was), -friends), name, was, value)
    return change


def _figures(columns: list[str]) -> dict[str, int]:
    return {column: at for at, column in enumerate(columns) if column not in _LABELS}
