"""Carry warnings and summary counts from the process that collected them to the one that prints them.

They travel as records for partition 0, which each step passes on. That works on every runner and in a pipe,
and their arrival proves that every step ran to its end. A task that writes the result itself has no further
output, so for that last hop they become Hadoop counters.
"""

import json
import re
from collections import Counter, defaultdict

from mrsocial.errors import MrsocialError
from mrsocial.runtime import diagnostics
from mrsocial.runtime.diagnostics import Diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import record

DIAGNOSTICS, FAILURE = "?", "!"

# Counts become counters that add up over tasks. A text is cut into pieces, which become counters' names.
_COUNTS_GROUP, _TEXTS_GROUP = "mrsocial totals", "mrsocial messages"
_PIECE = 50  # a name has at most 64 characters
_MOST_PIECES = 32  # a job has at most 120 counters, and Hadoop uses up to some 65
_UNESCAPED = " !\"#$&'()*+/:;<=>?@[\\]^`{|}"  # Hadoop's log keeps only ASCII, and a comma ends a name


class EarlierStageFailed(MrsocialError):
    """A stage before this one in a pipe has failed, and has printed the cause."""


def as_record(collected: Diagnostics) -> bytes:
    return record(DIAGNOSTICS, 0, [json.dumps(vars(collected))])


def failure_record() -> bytes:
    return record(FAILURE, 0, ["failed"])


def pass_on(partition: Partition) -> bytes:
    """The partition's diagnostics as one record, if it has any."""
    with diagnostics.collecting() as collected:
        replay(partition)
    return as_record(collected) if partition.has(DIAGNOSTICS) else b""


def replay(partition: Partition, *, required: bool = False) -> None:
    """Report what earlier tasks have sent."""
    if partition.has(FAILURE):
        raise EarlierStageFailed
    if required and not partition.has(DIAGNOSTICS):
        raise MrsocialError("the records are incomplete: an earlier stage did not run to its end")
    for (text,) in sorted(partition.fields(DIAGNOSTICS)):
        Diagnostics(**json.loads(text)).replay()


def as_counters(collected: Diagnostics) -> Counter[tuple[str, str]]:
    """Amounts by group and name. The pieces of one text share its checksum."""
    from urllib.parse import quote
    from zlib import crc32

    counters = Counter({(_COUNTS_GROUP, name): amount for name, amount in collected.counts.items()})
    room = _MOST_PIECES
    for kind, texts in (("w", collected.warnings), ("f", collected.facts)):
        for text in (quote(text, _UNESCAPED, errors="replace") for text in texts):
            pieces = [text[at : at + _PIECE] for at in range(0, len(text), _PIECE)]
            if len(pieces) <= room:
                room, key = room - len(pieces), f"{kind}{crc32(text.encode()):08x}"
                counters.update((_TEXTS_GROUP, f"{key}{n:02} {piece}|") for n, piece in enumerate(pieces))
            elif kind == "w":
                counters[_COUNTS_GROUP, "warnings not shown"] += 1
    return counters


def replay_counters(steps: list[dict[str, dict[str, int]]]) -> None:
    """Report what `as_counters` has put into a job's counters."""
    from urllib.parse import unquote

    texts: dict[str, str] = defaultdict(str)
    for groups in steps:
        Diagnostics(counts=groups.get(_COUNTS_GROUP, {})).replay()
        for name in sorted(groups.get(_TEXTS_GROUP, ())):
            if found := re.fullmatch(r"([wf]\w{8})\d\d (.*)\|", name):
                texts[found[1]] += found[2]
    for key, text in texts.items():
        (diagnostics.warn if key.startswith("w") else diagnostics.info)(unquote(text))
