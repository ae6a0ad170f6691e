"""The closeness kernel alone: threads, vector paths, long thin graphs, and the accuracy of a sample."""

from functools import partial

import numpy as np

from benchmarks import inputs
from benchmarks.harness import Bench
from benchmarks.kernels import seconds_in_turns, threads_and_paths
from mrsocial import Graph, estimate_closeness, read_graph
from mrsocial.analyses.closeness_scores import scores
from mrsocial.analyses.searches import BATCH, Layout

_SEEDS = range(1, 6)
_CHECKED_PEOPLE = 20_000  # drawn at random, whose true scores the estimates are held against


def run(bench: Bench) -> None:
    label, path = inputs.graph("email-Enron")
    layout = Layout(read_graph(path))
    threads_and_paths(bench, f"closeness kernel, {label}", partial(layout.totals, _everyone(layout)))
    for label, rows, columns in ("a path", 1, 100_000), ("a strip", 8, 12_500), ("a grid", 316, 316):
        _against_plain_search(bench, f"{label} of {rows} by {columns:,}", Layout(_grid(rows, columns)))
    for label, path in map(inputs.graph, ("Slashdot", "tech-RL-caida")):
        _accuracy(bench, label, read_graph(path))


def _everyone(layout: Layout) -> np.ndarray:
    return layout.localised(np.arange(layout.people, dtype=np.int32))[0]


def _grid(rows: int, columns: int) -> Graph:
    people = rows * columns
    across = [(i, i + 1) for i in range(people) if (i + 1) % columns]
    return Graph.from_pairs([*across, *((i, i + columns) for i in range(people - columns))])


def _against_plain_search(bench: Bench, label: str, layout: Layout) -> None:
    sources = _everyone(layout)[layout.people // BATCH // 2 * BATCH :][:BATCH]
    ways = partial(layout.totals, sources, 1), partial(layout.totals, sources, 1, width=1)
    bench.check(f"batches and single searches agree on {label}", np.array_equal(ways[0](), ways[1]()))
    batched, plain = seconds_in_turns(bench.runs, *ways)
    bench.report(f"closeness kernel, {label}", plain / batched, "times as fast as plain BFS", at_least=0.8)


def _accuracy(bench: Bench, label: str, graph: Graph) -> None:
    layout = Layout(graph)
    checked = np.sort(np.random.default_rng(1).permutation(layout.people)[:_CHECKED_PEOPLE]).astype(np.int32)
    checked = layout.localised(checked)[0]
    truth = scores(layout.sizes[checked], layout.totals(checked, None), layout.people)
    names = list(graph.names.take(layout.order[checked]))
    runs = (estimate_closeness(graph, "0.1%", seed=seed) for seed in _SEEDS)
    estimates, errors = np.array([[found[name] for name in names] for found in runs]).transpose(2, 0, 1)
    missed_by, work = np.abs(estimates - truth), f"closeness --sample 0.1%, {label}"
    bench.report(f"{work}, mean relative error", 100 * np.mean(missed_by / truth), "%", at_most=1)
    bench.report(
        f"{work}, within two standard errors", 100 * np.mean(missed_by <= 2 * errors), "%", at_least=93
    )
