"""Ten times the input, embedded: time and memory against the work."""

from benchmarks import inputs
from benchmarks.harness import Bench, mrsocial
from mrsocial import read_graph

EXTRA = True

_COMMANDS = [
    "stats",
    "graph",
    "friends -k 2 --count",
    "cliques",
    "max-clique",
    "min-cut",
    "clusters",
    "closeness --sample 256",
]


def run(bench: Bench) -> None:
    paths = [inputs.social(millions * 10**6) for millions in (1, 10)]
    fewer, more = (int((read_graph(path).degrees ** 2).sum()) for path in paths)
    bench.report("walks of two steps, which are the work of friends -k 2", more / fewer, "times as many")
    for command in _COMMANDS:
        small, large = bench.in_turns(*(mrsocial(*command.split(), path) for path in paths))
        bench.report(f"{command}: time at 10 million friendships", large.seconds, "s")
        bench.report(f"{command}: time", large.seconds / small.seconds, "times that at 1 million")
        bench.report(f"{command}: memory", large.peak_mib / small.peak_mib, "times that at 1 million")
