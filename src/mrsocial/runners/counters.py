"""Hadoop's counters: a task reports them, and the launcher reads them back."""

import re
import string
import zlib
from collections import Counter, defaultdict
from typing import Any
from urllib.parse import quote, unquote

from mrsocial import notes
from mrsocial.streaming import remarks

GROUP = "mrsocial"

# Where a job's last step writes to storage, its notes can reach the launcher only as counters. Several tasks
# may each have some, so tallies are counters that add up, and a text's pieces are named by its checksum.
_TALLIES_GROUP = "mrsocial totals"
_TEXTS_GROUP = "mrsocial notes"
_PIECE = 50  # a name has at most 64 characters
_MOST_PIECES = 32  # a job has at most 120 counters, and Hadoop uses up to some 65
_PLAIN = " " + string.punctuation.replace(",", "").replace("%", "")  # Hadoop's log keeps only ASCII

_held: Counter[tuple[str, str]] = Counter()


def hold_notes(said: notes.Notes) -> None:
    """Keep a last step's notes for `report`."""
    _held.update({(_TALLIES_GROUP, name): amount for name, amount in said.tallies.items()})
    room = _MOST_PIECES
    for kind, texts in (("w", said.warnings), ("f", said.facts)):
        for text in texts:
            pieces = _pieces(kind, text)
            if len(pieces) <= room:
                room -= len(pieces)
                _held.update((_TEXTS_GROUP, piece) for piece in pieces)
            elif kind == "w":
                _held[_TALLIES_GROUP, "warnings not shown"] += 1


def _pieces(kind: str, text: str) -> list[str]:
    plain = quote(text, _PLAIN, errors="replace")
    starts = enumerate(range(0, len(plain), _PIECE))
    return [f"{kind}{zlib.crc32(plain.encode()):08x}{n:02} {plain[at : at + _PIECE]}|" for n, at in starts]


def report(job: Any) -> None:
    for name, amount in remarks.counters.items():
        job.increment_counter(GROUP, name, amount)
    for (group, name), amount in _held.items():
        job.increment_counter(group, name, amount)
    _held.clear()


def repeat_notes(steps: list[dict[str, dict[str, int]]]) -> None:
    """Make the notes that a job's last tasks held."""
    texts: dict[str, str] = defaultdict(str)
    for step in steps:
        for name, amount in step.get(_TALLIES_GROUP, {}).items():
            notes.tally(name, amount)
        for name in sorted(step.get(_TEXTS_GROUP, ())):
            if found := re.fullmatch(r"([wf]\w{8})\d\d (.*)\|", name):
                texts[found[1]] += found[2]
    for key, text in texts.items():
        (notes.warn if key.startswith("w") else notes.note)(unquote(text))
