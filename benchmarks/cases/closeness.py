from math import isclose
from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import Bench, mrsocial, peer


def _same_scores(ours: Path, theirs: Path) -> bool:
    """The same scores in the same order, and the same people except in a tie for the last place."""
    mine, other = (
        {name: float(score) for name, score in map(str.split, path.read_text().splitlines())}
        for path in (ours, theirs)
    )
    last = min(mine.values())
    pairs = [
        *zip(mine.values(), other.values(), strict=False),
        *((mine.get(n, last), other[n]) for n in other),
    ]
    return len(mine) == len(other) and all(isclose(a, b, rel_tol=1e-8) for a, b in pairs)


def run(bench: Bench) -> None:
    label, path = inputs.graph("email-Enron")
    work, theirs = f"closeness, {label}", peer("networkit_closeness", path)
    bench.target(
        work, [bench.compare(work, mrsocial("closeness", path), "NetworKit", theirs, _same_scores)], 40
    )

    ratios = [
        bench.compare(
            f"closeness --top 10, {label}",
            mrsocial("closeness", "--top", 10, path),
            "NetworKit's TopCloseness",
            peer("networkit_closeness", path, 10),
            _same_scores,
        )
        for label, path in map(inputs.graph, ("Slashdot", "tech-RL-caida"))
    ]
    bench.target("closeness --top 10", ratios, 10)
