"""Sum up communities, and find those whose members changed. One line may hold most of the graph's people."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mrsocial.graph.rows import text_rows
from mrsocial.report.changes import Shortlist, changed_rows
from mrsocial.report.digest_shapes import Digest
from mrsocial.report.groups import abridged, fingerprint
from mrsocial.report.render import CHANGES_SHOWN, GROUPS_SHOWN, MEMBERS_OF_CHANGES


class Change(NamedTuple):
    """The communities that only one night has. An entry is minus the size, and then the first members."""

    formed: Shortlist
    dissolved: Shortlist


def summary(_: Digest, blocks: Iterable[bytes]) -> Digest:
    sizes: Counter[int] = Counter()
    largest: list[Digest] = []
    for block in blocks:
        lines = block.splitlines()
        sizes.update(line.count(b"\t") + 1 for line in lines)
        largest += map(abridged, lines[: GROUPS_SHOWN - len(largest)])  # the result starts with them
    return {"count": sizes.total(), "sizes": list(map(list, sorted(sizes.items()))), "largest": largest}


def stand_ins(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """A short line for each community, which sorts and compares in place of its own."""

    def fields(line: bytes) -> list[object]:
        group = abridged(line, MEMBERS_OF_CHANGES)
        return [fingerprint(line), group["size"], *group["members"]]

    return (text_rows(map(fields, block.splitlines())) for block in blocks)


def compare(now: Iterable[bytes], before: Iterable[bytes]) -> Change:
    """Both sides are sorted `stand_ins`."""
    change = Change(Shortlist(CHANGES_SHOWN), Shortlist(CHANGES_SHOWN))
    for new, old in changed_rows(now, before):
        _, size, *members = new or old
        (change.formed if new else change.dissolved).add(-int(size), members)
    return change
