"""Carry warnings and summary counts from the process that collected them to the one that prints them.

They travel as records for partition 0, which each step passes on. That works on every runner and in a pipe.
A task that writes the result itself has no further output, so for that last hop they become counters,
except with `-r hadoop`, where they are in the task's tally.
"""

import json
import re
from collections import Counter, defaultdict

from mrsocial.runtime import diagnostics
from mrsocial.runtime.diagnostics import Diagnostics
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, Record

# Counts become counters that add up over tasks. A text is cut into pieces, which become counters' names.
_COUNTS_GROUP, _TEXTS_GROUP = "mrsocial totals", "mrsocial messages"
_PIECE = 50  # a name has at most 64 characters
_MOST_PIECES = 32  # a job has at most 120 counters, and Hadoop uses up to some 65
_UNESCAPED = " !\"#$&'()*+/:;<=>?@[\\]^`{|}"  # Hadoop's log keeps only ASCII, and a comma ends a name


class Messages(Record):
    """`Diagnostics` as JSON."""

    text: str


def as_records(collected: Diagnostics) -> Output:
    if collected.summary() or collected.warnings:
        yield Messages(json.dumps(vars(collected))).to(0)


def pass_on(partition: Partition) -> Output:
    """Take the partition's messages out of it, and merge them."""
    with diagnostics.collecting() as collected:
        replay(partition)
    partition.discard(Messages)
    return as_records(collected)


def replay(partition: Partition) -> None:
    """Report what earlier tasks have sent."""
    for text in sorted(messages.text for messages in partition.each(Messages)):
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
