"""Loading alone: its speed, and its peak memory at 100 million friendships. Needs some 2 GB of disk."""

import sys

from benchmarks import inputs
from benchmarks.harness import Bench, measure

EXTRA = True

_LOAD = "import mrsocial, sys; print(mrsocial.read_graph(sys.argv[1]).friendships)"


def run(bench: Bench) -> None:
    for millions in (10, 100):
        loaded = measure([sys.executable, "-c", _LOAD, inputs.social(millions * 10**6)])
        per_friendship = loaded.peak_mib * 2**20 / int(loaded.output.read_text())
        work = f"loading {millions} million friendships"
        bench.report(f"{work}: time", loaded.seconds, "s")
        bench.report(f"{work}: peak", per_friendship, "bytes per friendship", at_most=32)
