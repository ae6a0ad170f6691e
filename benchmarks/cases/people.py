from math import isclose
from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import WORK, Bench, mrsocial, peer, same_bytes
from mrsocial.storage.atomic import replacing

_FOLLOWERS, _HUBS = 1_000_000, 3


def _same_coefficients(ours: Path, theirs: Path) -> bool:
    mine, other = (
        {fields[0]: float(fields[at]) for fields in map(str.split, path.read_text().splitlines())}
        for path, at in ((ours, 3), (theirs, 1))
    )
    return mine.keys() == other.keys() and all(isclose(mine[n], other[n], rel_tol=1e-8) for n in mine)


def _with_hubs(friendships: int) -> Path:
    """A social graph, and a few hubs who know each other and everyone in it."""
    path, hubs = WORK / f"hubs-{_HUBS}-{_FOLLOWERS}-{friendships}.tsv", range(_HUBS)
    if not path.exists():
        text = inputs.social(friendships, _FOLLOWERS).read_bytes()
        with replacing(path) as out:
            out.write(text)
            for hub in hubs:
                friends = [*range(_FOLLOWERS), *(f"hub{other}" for other in hubs[:hub])]
                out.write("".join(f"hub{hub}\t{friend}\n" for friend in friends).encode())
    return path


def run(bench: Bench) -> None:
    label, path = inputs.clean_social(5_000_000)
    work, theirs = f"people, {label}", peer("networkit_clustering", path)
    ratio = bench.compare(
        work, mrsocial("people", path), "NetworKit's clustering", theirs, _same_coefficients
    )
    bench.target(work, [ratio], 3)

    # Both graphs have as many people and friendships.
    graphs = _with_hubs(2 * _FOLLOWERS), inputs.social((2 + _HUBS) * _FOLLOWERS, _FOLLOWERS)
    in_pieces = ("--partitioned", "-r", "local", "--partitions", 8)
    commands = (mrsocial("people", *flags, graph) for flags in ((), in_pieces) for graph in graphs)
    hubs, plain, hubs_in_pieces, plain_in_pieces = bench.in_turns(*commands, runs=1)
    bench.check("people --partitioned agrees on hubs", same_bytes(hubs.output, hubs_in_pieces.output))
    for work, skewed, even in (
        ("people", hubs, plain),
        ("people --partitioned", hubs_in_pieces, plain_in_pieces),
    ):
        what = f"{work}, {_HUBS} hubs who share {_FOLLOWERS:,} friends"
        bench.report(what, skewed.cpu_seconds / even.cpu_seconds, "times the CPU without hubs", at_most=2)
