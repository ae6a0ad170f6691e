"""The maximal clique kernel alone: threads and vector paths."""

from benchmarks import inputs
from benchmarks.harness import Bench
from benchmarks.kernels import threads_and_paths
from mrsocial import clique_counts, read_graph


def run(bench: Bench) -> None:
    label, path = inputs.graph("Northwestern25")
    graph = read_graph(path)
    threads_and_paths(bench, f"clique kernel, {label}", lambda threads: clique_counts(graph, threads=threads))
