"""Warnings about a graph as a whole. A job gives the same ones as an embedded run."""

import numpy as np

from mrsocial.kernels.text.name_table import NameTable
from mrsocial.names import Names
from mrsocial.runtime import diagnostics


def warn_if_empty(people: int | None, friendships: int | None, mutual: bool) -> None:
    """A count is None where nothing has counted it."""
    if people == 0:
        diagnostics.warn("the input is empty, so the graph has no people")
    elif mutual and friendships == 0:
        diagnostics.warn("no pair appears in both directions, so --mutual leaves no friendship")


def warn_of_case_variants(names: Names) -> None:
    """The names must be sorted. Case variants share a partition, so a reducer can check its own."""
    lowered = names.normalised(lower=True)
    if lowered is names:
        return
    table = NameTable()
    numbers = table.number(lowered)
    if len(table) == len(names):
        return
    from mrsocial.formats.detect.head import shown  # most tasks need no reader

    groups: dict[int, list[str]] = {}
    variants = np.flatnonzero(np.bincount(numbers)[numbers] > 1).astype(np.int32)
    for number, name in zip(numbers[variants].tolist(), names.take(variants), strict=True):
        groups.setdefault(number, []).append(name)
    example = min(f"{shown(group[0])} and {shown(group[1])}" for group in groups.values())
    diagnostics.warn(
        f"without --ignore-case, names that differ only by case stay apart{diagnostics.EXAMPLE}{example}"
    )
