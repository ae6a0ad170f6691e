"""Sum up the people whom others may know, and find the suggestions that came and went."""

from collections.abc import Iterable
from typing import NamedTuple

from mrsocial.graph.rows import split_rows
from mrsocial.report.changes import Fields, Shortlist, changed_rows
from mrsocial.report.digest_shapes import Digest
from mrsocial.report.render import clipped


class Change(NamedTuple):
    """An entry is minus the number of mutual friends, and then the two people."""

    new: Shortlist
    gone: Shortlist


def summary(_: Digest, blocks: Iterable[bytes]) -> Digest:
    strongest, people, last = Shortlist(), 0, ""
    for row in split_rows(blocks):
        people, last = people + (row[0] != last), row[0]
        _add(strongest, row)
    pairs = [[-mutual, clipped(one), clipped(other)] for mutual, one, other in strongest.entries]
    return {"count": strongest.total, "people": people, "strongest": pairs}


def compare(now: Iterable[bytes], before: Iterable[bytes]) -> Change:
    """A suggestion whose number of mutual friends changed is still the same suggestion."""
    change = Change(Shortlist(), Shortlist())
    for new, old in changed_rows(now, before, key_fields=2):
        if not (new and old):
            _add(change.new if new else change.gone, new or old)
    return change


def _add(strongest: Shortlist, row: Fields) -> None:
    """Two people who are suggested to each other count twice, but are shown once."""
    person, suggestion, mutual = row
    strongest.add(-int(mutual), min(person, suggestion), max(person, suggestion))
