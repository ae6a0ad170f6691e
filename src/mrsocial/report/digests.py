"""A small summary of one stored result: all that a page needs of it, short of a comparison.

`digest_shapes` lists its keys.
"""

from collections.abc import Callable, Iterable
from typing import Any

from mrsocial.analyses.settings import Settings
from mrsocial.graph.rows import split_rows
from mrsocial.report import rankings, stored
from mrsocial.report.digest_shapes import VERSION
from mrsocial.report.groups import GroupStats
from mrsocial.report.render import EDGES_SHOWN, GROUPS_SHOWN, MEMBERS_SHOWN, clipped

_WITHOUT_EFFECT = ("unsorted", "partitioned")  # options that change how a result is made, not what it says

Digest = dict[str, Any]


def digest(command: str, settings: Settings, lines: Iterable[bytes]) -> Digest:
    """`command` is the analysis's name or its whole line; `lines` are its parts' bytes, cut anywhere."""
    command, output_format = command.split()[0], settings.output_format
    changed = settings.to_json()
    options = {key: value for key, value in changed.get("options", {}).items() if key not in _WITHOUT_EFFECT}
    kind = settings.options.schema().kind
    # Commas sort differently from tabs, and CSV cannot tell every apostrophe of ours from a name's own.
    reordered = output_format == "csv" or command == "peaktraffic"
    head = {
        "version": VERSION,
        "kind": kind,
        "command": command,
        "format": output_format,
        "sorted": not (reordered or getattr(settings.options, "unsorted", False)),
        "question": {"options": options, "reading": changed.get("reading", {}), "seed": settings.seed},
    }
    blocks = stored.blocks_of(lines) if kind == "lines" else blocks_in(head, lines)
    return head | _SUMMARIES[kind](head, blocks)


def blocks_in(summary: Digest, lines: Iterable[bytes]) -> Iterable[bytes]:
    """The tab-separated lines of the result that this is the digest of."""
    return stored.tab_separated(lines, summary["command"], summary["format"])


def scores_in(summary: Digest, blocks: Iterable[bytes]) -> rankings.Scored:
    lists_friends = summary["command"] == "friends" and not summary["question"]["options"].get("count")
    return rankings.scored(blocks, by_length=lists_friends)


def _groups(_: Digest, blocks: Iterable[bytes]) -> Digest:
    stats = GroupStats()
    for block in blocks:
        stats.add(block.splitlines())
    largest = [_abridged(members) for members in stats.varied(GROUPS_SHOWN)]
    return {
        "count": stats.sizes.total(),
        "sizes": list(map(list, sorted(stats.sizes.items()))),
        "largest": largest,
    }


def _sizes(_: Digest, blocks: Iterable[bytes]) -> Digest:
    sizes = [[int(size), int(count)] for size, count in split_rows(blocks)]
    return {"count": sum(count for _, count in sizes), "sizes": sizes}


def _ranking(head: Digest, blocks: Iterable[bytes]) -> Digest:
    best, listed = rankings.leaders(scores_in(head, blocks))
    return {"count": listed, "leaders": [[clipped(name.decode()), score] for name, score in best]}


def _cut(_: Digest, blocks: Iterable[bytes]) -> Digest:
    cut: Digest = {"value": 0, "sides": [], "edges": [], "count": 0}
    for line in (line for block in blocks for line in block.splitlines()):
        kind, *fields = (
            field.decode() for field in line.split(b"\t", MEMBERS_SHOWN + 1)[: MEMBERS_SHOWN + 1]
        )
        if kind == "value":
            cut["value"] = int(fields[0]) if fields[0].isdigit() else float(fields[0])
        elif kind == "side":
            cut["sides"].append(_abridged(fields) | {"size": line.count(b"\t")})
        else:
            cut["count"] += 1
            if len(cut["edges"]) < EDGES_SHOWN:
                cut["edges"].append(list(map(clipped, fields)))
    return cut


def _figures(_: Digest, blocks: Iterable[bytes]) -> Digest:
    return {
        "figures": [
            [key, int(value) if value.isdigit() else float(value)] for key, value in split_rows(blocks)
        ]
    }


def _count(_: Digest, blocks: Iterable[bytes]) -> Digest:
    return {"count": sum(block.count(b"\n") for block in blocks)}


def _abridged(members: list[str]) -> Digest:
    return {"size": len(members), "members": list(map(clipped, members[:MEMBERS_SHOWN]))}


_SUMMARIES: dict[str, Callable[[Digest, Iterable[bytes]], Digest]] = {
    "groups": _groups,
    "sizes": _sizes,
    "ranking": _ranking,
    "pairs": _count,
    "cut": _cut,
    "figures": _figures,
    "lines": _count,
}
