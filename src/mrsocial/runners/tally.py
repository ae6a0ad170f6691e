"""What a finished job tells its launcher: the counters of its last step, and its warnings and summary."""

import json
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from mrsocial.errors import MrsocialError
from mrsocial.runtime import diagnostics
from mrsocial.runtime.diagnostics import Diagnostics
from mrsocial.streaming import counters, relay
from mrsocial.streaming.ledger import incomplete
from mrsocial.streaming.tasks import REDUCED

VERSION = 1
WRITTEN = "bytes written"  # a counter that only reducers' lines have


class Tally(NamedTuple):
    counters: dict[str, int]
    diagnostics: Diagnostics  # empty if the output is records, since those carry them


def from_counters(steps: list[dict[str, dict[str, int]]], partitions: int) -> Tally:
    """From mrjob's counters for each step. A step checks the one before it, but nothing follows the last."""
    own = [step.get(counters.GROUP, {}) for step in steps]
    if any(step.get(REDUCED, partitions) != partitions for step in own):
        raise incomplete()
    with diagnostics.collecting() as collected:
        relay.replay_counters(steps)
    return Tally(own[-1] if own else {}, collected)


def as_line(partitions: list[int], tally: Tally) -> bytes:
    """One reducer's share, for the partitions that it has reduced."""
    share = {"partitions": partitions, "counters": tally.counters, "diagnostics": vars(tally.diagnostics)}
    return json.dumps({"version": VERSION, **share}).encode() + b"\n"


def from_lines(lines: Iterable[bytes], partitions: int) -> Tally:
    """The sum of the reducers' shares, which must hold each partition exactly once."""
    totals: Counter[str] = Counter()
    reduced: list[int] = []
    try:
        with diagnostics.collecting() as collected:
            for share in sorted(map(json.loads, lines), key=lambda share: share["partitions"]):
                if share["version"] != VERSION:
                    raise MrsocialError("the nodes have another version of mrsocial than the launcher")
                reduced += share["partitions"]
                totals.update(share["counters"])
                Diagnostics(**share["diagnostics"]).replay()
    except (ValueError, LookupError, TypeError):
        raise MrsocialError("a reducer's tally is damaged, so the job's outcome is not known") from None
    if sorted(reduced) != list(range(partitions)):
        raise incomplete()
    return Tally(dict(totals), collected)
