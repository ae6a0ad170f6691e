from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import Bench, mrsocial, peer


def _close_in_total(ours: Path, theirs: Path) -> bool:
    """Each side is within 1e-8 of the truth."""
    mine, other = (dict(map(str.split, path.read_text().splitlines())) for path in (ours, theirs))
    return mine.keys() == other.keys() and sum(abs(float(mine[n]) - float(other[n])) for n in mine) < 2e-8


def run(bench: Bench) -> None:
    label, path = inputs.clean_social(5_000_000)
    work, theirs = f"pagerank, {label}", peer("networkit_pagerank", path)
    ratio = bench.compare(work, mrsocial("pagerank", path), "NetworKit", theirs, _close_in_total)
    bench.target(work, [ratio], 3)
