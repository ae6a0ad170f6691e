"""Hadoop's counters: a task reports them, and the launcher reads them back."""

import re
import textwrap
from collections import defaultdict
from typing import Any
from urllib.parse import unquote

from mrsocial import notes
from mrsocial.streaming import remarks

GROUP = "mrsocial"

# Where a job's last step writes to storage, its notes can reach the launcher only as counters' names.
_NOTES_GROUP = "mrsocial notes"
_PIECE = 54  # a name has at most 64 characters
_MOST_PIECES = 40  # a job has at most 120 counters, and Hadoop uses some 55

_held: list[str] = []


def hold_notes(said: notes.Notes) -> None:
    """Keep the notes of the whole job for `report`."""
    texts = [*(("w", warning) for warning in said.warnings), ("s", said.summary())]
    for number, (kind, text) in enumerate(texts):
        pieces = textwrap.wrap(text.replace("%", "%25").replace(",", "%2C"), _PIECE, drop_whitespace=False)
        _held.extend(f"{kind}{number}.{at:02} {piece}|" for at, piece in enumerate(pieces))


def report(job: Any) -> None:
    for name, amount in remarks.counters.items():
        job.increment_counter(GROUP, name, amount)
    for name in _held[:_MOST_PIECES]:
        job.increment_counter(_NOTES_GROUP, name)
    _held.clear()


def repeat_notes(steps: list[dict[str, dict[str, int]]]) -> None:
    """Make the notes that a job's last task held."""
    texts: dict[str, str] = defaultdict(str)
    for name in sorted(name for step in steps for name in step.get(_NOTES_GROUP, ())):
        if found := re.fullmatch(r"([ws]\d+)\.\d+ (.*)\|", name):
            texts[found[1]] += found[2]
    for key, text in texts.items():
        (notes.warn if key.startswith("w") else notes.note)(unquote(text))
