"""A task's counters, which loops read and the summary leaves out."""

from collections import Counter
from typing import SupportsInt

GROUP = "mrsocial"
totals: Counter[str] = Counter()
reduced: list[int] = []  # the partitions that the totals speak for


def increment(name: str, amount: SupportsInt = 1) -> None:
    """Hadoop cuts a name off at 64 characters."""
    totals[name] += int(amount)
