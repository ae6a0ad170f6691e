"""The closeness kernel alone: threads, vector paths, long thin graphs, and the accuracy of a sample."""

import os
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from unittest import mock

import numpy as np

from benchmarks import inputs
from benchmarks.harness import Bench
from mrsocial import Graph, estimate_closeness, read_graph
from mrsocial.analyses.closeness_scores import scores
from mrsocial.analyses.searches import BATCH, Layout
from mrsocial.kernels.cpu import available_paths

_SEEDS = range(1, 6)
_CHECKED_PEOPLE = 20_000  # drawn at random, whose true scores the estimates are held against


def run(bench: Bench) -> None:
    label, path = inputs.graph("email-Enron")
    _threads_and_paths(bench, label, Layout(read_graph(path)))
    for label, rows, columns in ("a path", 1, 100_000), ("a strip", 8, 12_500), ("a grid", 316, 316):
        _against_plain_search(bench, f"{label} of {rows} by {columns:,}", Layout(_grid(rows, columns)))
    for label, path in map(inputs.graph, ("Slashdot", "tech-RL-caida")):
        _accuracy(bench, label, read_graph(path))


def _in_turns(bench: Bench, *works: Callable[[], object]) -> list[float]:
    def seconds(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    turns = [[seconds(work) for work in works] for _ in range(bench.runs)]
    return [median(side) for side in zip(*turns, strict=True)]


def _everyone(layout: Layout) -> np.ndarray:
    return layout.huddled(np.arange(layout.people, dtype=np.int32))[0]


def _threads_and_paths(bench: Bench, label: str, layout: Layout) -> None:
    search = partial(layout.totals, _everyone(layout))
    one, two = _in_turns(bench, partial(search, 1), partial(search, 2))
    bench.report(f"closeness kernel, {label}, two threads", one / two, "times as fast as one", at_least=1.7)

    def on(path: str) -> None:
        with mock.patch.dict(os.environ, MRSOCIAL_VECTOR=path):
            search(1)

    portable, *wider = _in_turns(bench, *(partial(on, path) for path in available_paths()))
    for path, seconds in zip(available_paths()[1:], wider, strict=True):
        bench.report(f"closeness kernel, {label}, {path}", portable / seconds, "times as fast as portable")


def _grid(rows: int, columns: int) -> Graph:
    people = rows * columns
    across = [(i, i + 1) for i in range(people) if (i + 1) % columns]
    return Graph.from_pairs([*across, *((i, i + columns) for i in range(people - columns))])


def _against_plain_search(bench: Bench, label: str, layout: Layout) -> None:
    sources = _everyone(layout)[layout.people // BATCH // 2 * BATCH :][:BATCH]
    ways = partial(layout.totals, sources, 1), partial(layout.totals, sources, 1, width=1)
    bench.check(f"batches and single searches agree on {label}", np.array_equal(ways[0](), ways[1]()))
    batched, plain = _in_turns(bench, *ways)
    bench.report(f"closeness kernel, {label}", plain / batched, "times as fast as plain BFS", at_least=0.8)


def _accuracy(bench: Bench, label: str, graph: Graph) -> None:
    layout = Layout(graph)
    checked = np.sort(np.random.default_rng(1).permutation(layout.people)[:_CHECKED_PEOPLE]).astype(np.int32)
    checked = layout.huddled(checked)[0]
    truth = scores(layout.sizes[checked], layout.totals(checked, None), layout.people)
    names = list(graph.names.take(layout.order[checked]))
    runs = (estimate_closeness(graph, "0.1%", seed=seed) for seed in _SEEDS)
    estimates, errors = np.array([[found[name] for name in names] for found in runs]).transpose(2, 0, 1)
    missed_by, work = np.abs(estimates - truth), f"closeness --sample 0.1%, {label}"
    bench.report(f"{work}, mean relative error", 100 * np.mean(missed_by / truth), "%", at_most=1)
    bench.report(
        f"{work}, within two standard errors", 100 * np.mean(missed_by <= 2 * errors), "%", at_least=93
    )
