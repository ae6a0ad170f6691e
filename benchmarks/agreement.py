"""Compare our sorted output with a peer's, whose lines and members come in any order."""

from collections import Counter
from pathlib import Path


def same_sets(ours: Path, theirs: Path) -> bool:
    return _fingerprints(ours, 0) == _fingerprints(theirs, 0)


def same_sets_by_person(ours: Path, theirs: Path) -> bool:
    return _fingerprints(ours, 1) == _fingerprints(theirs, 1)


def _fingerprints(path: Path, fixed: int) -> Counter[int]:
    with path.open("rb") as lines:
        rows = (line.split() for line in lines)
        return Counter(hash((*row[:fixed], frozenset(row[fixed:]), len(row))) for row in rows)
