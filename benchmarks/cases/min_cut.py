from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import Bench, mrsocial, peer


def _same_value(ours: Path, theirs: Path) -> bool:
    return ours.read_text().splitlines()[0] == theirs.read_text().strip()


def run(bench: Bench) -> None:
    ratios = [
        bench.compare(
            f"min-cut, {label}",
            mrsocial("min-cut", path),
            "igraph",
            peer("igraph_min_cut", path),
            _same_value,
        )
        for label, path in (inputs.core("ego-Facebook", k, connected=True) for k in (0, 10))
    ]
    bench.target("min-cut", ratios, 40)
