from itertools import cycle

from benchmarks.cases.communities import against_igraph, real_graphs
from benchmarks.harness import Bench

EXTRA = True


def run(bench: Bench) -> None:
    for graph, partitions in zip(real_graphs(), cycle([8, 40, 2, 16, 4]), strict=False):
        against_igraph(bench, graph, 98, "-r", "local", "--partitioned", "--partitions", partitions)
