"""What a run has to say beside its results: warnings, and facts for its one-line summary."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import SupportsInt, TextIO

from mrsocial.errors import MrsocialWarning

# Of warnings that agree up to these words only the least is kept, however many tasks made one.
EXAMPLE = ", for example "


class Notes:
    def __init__(self) -> None:
        self.facts: list[str] = []
        self.warnings: list[str] = []
        self.tallies: Counter[str] = Counter()

    def summary(self) -> str:
        counts = [f"{name}: {count:,}" for name, count in self.tallies.items()]
        return "; ".join([*self.facts, *counts])

    def print_to(self, stream: TextIO, *, summary: bool = True) -> None:
        for warning in self.warnings:
            print(f"mrsocial: warning: {warning}", file=stream)
        if summary and self.summary():
            print(f"mrsocial: {self.summary()}", file=stream)


_open: list[Notes] = []


@contextmanager
def collecting() -> Iterator[Notes]:
    """Gather the notes made inside the block."""
    said = Notes()
    _open.append(said)
    try:
        yield said
    finally:
        _open.remove(said)


def note(fact: str) -> None:
    """Add a phrase to the summary."""
    if _open and fact not in _open[-1].facts:
        _open[-1].facts.append(fact)


def tally(name: str, count: SupportsInt = 1) -> None:
    """Add to a count in the summary. In a job it is a counter: keep names few, fixed and short."""
    if _open:
        _open[-1].tallies[name] += int(count)


def repeat(said: Notes) -> None:
    """Make again the notes that were gathered elsewhere."""
    for fact in said.facts:
        note(fact)
    for warning in said.warnings:
        warn(warning)
    for name, count in said.tallies.items():
        tally(name, count)


def tallied(name: str) -> int | None:
    """A count so far, or None if nothing has counted it."""
    return _open[-1].tallies.get(name) if _open else None


def warned() -> list[str]:
    """The warnings so far."""
    return _open[-1].warnings[:] if _open else []


def warn(message: str) -> None:
    """Tell the user: on standard error from a command, as an MrsocialWarning from the library."""
    if not _open:
        warnings.warn(message, MrsocialWarning, stacklevel=3)
        return
    said, kind = _open[-1].warnings, message.partition(EXAMPLE)[0]
    at = next((at for at, other in enumerate(said) if other.partition(EXAMPLE)[0] == kind), len(said))
    said[at : at + 1] = [min([message, *said[at : at + 1]])]
