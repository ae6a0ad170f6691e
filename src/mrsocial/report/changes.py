"""Compare two nights' sorted lines, and keep the few that a page shows, in bounded memory."""

from bisect import bisect_right, insort
from collections.abc import Callable, Iterable, Iterator
from typing import Any

SHORTLISTED = 8

Fields = list[str]


class Shortlist:
    """Counts the entries that it is given, and keeps the least few, once each."""

    def __init__(self, most: int = SHORTLISTED) -> None:
        self.total, self._most = 0, most
        self.entries: list[tuple[Any, ...]] = []

    def add(self, *entry: Any) -> None:
        self.total += 1
        if (len(self.entries) < self._most or entry < self.entries[-1]) and entry not in self.entries:
            insort(self.entries, entry)
            del self.entries[self._most :]


def changed_rows(
    now: Iterable[bytes], before: Iterable[bytes], key_fields: int = 1
) -> Iterator[tuple[Fields, Fields]]:
    """Each row that differs, as it is now and as it was; a side that lacks it gives no fields.

    Both sides are sorted blocks of lines, which their first `key_fields` fields tell apart.
    """

    def key(line: bytes) -> bytes:
        return b"\t".join(line.split(b"\t", key_fields)[:key_fields])

    def rows(lines: set[bytes]) -> dict[bytes, Fields]:
        return {key(line): line.decode().split("\t") for line in lines}

    for new_lines, old_lines in aligned_runs(now, before, key=key):
        new, old = rows(set(new_lines).difference(old_lines)), rows(set(old_lines).difference(new_lines))
        yield from ((new.get(each, []), old.get(each, [])) for each in new.keys() | old.keys())


def aligned_runs(
    *sides: Iterable[bytes], key: Callable[[bytes], bytes] = bytes
) -> Iterator[list[list[bytes]]]:
    """Runs of lines from each side, cut so that lines with equal keys come together."""
    readers = [filter(None, side) for side in sides]
    buffers: list[list[bytes]] = [[] for _ in sides]
    while True:
        buffers = [
            lines or next(blocks, b"").splitlines() for lines, blocks in zip(buffers, readers, strict=True)
        ]
        if not any(buffers):
            return
        bound = min(key(lines[-1]) for lines in buffers if lines)
        cuts = [(lines, bisect_right(lines, bound, key=key)) for lines in buffers]
        yield [lines[:cut] for lines, cut in cuts]
        buffers = [lines[cut:] for lines, cut in cuts]
