from math import isclose
from pathlib import Path

import numpy as np

from benchmarks import inputs
from benchmarks.harness import Bench, mrsocial, peer
from mrsocial import betweenness, estimate_betweenness, read_graph

_SAMPLES, _SEEDS, _TOP = (256, 1000, "1%"), range(5), 1000


def _same_scores(ours: Path, theirs: Path) -> bool:
    mine, other = (dict(map(str.split, path.read_text().splitlines())) for path in (ours, theirs))
    return mine.keys() == other.keys() and all(
        isclose(float(mine[n]), float(other[n]), rel_tol=2e-9) for n in mine
    )


def run(bench: Bench) -> None:
    for label, path in map(inputs.graph, ("wiki-Vote", "ca-HepPh")):
        work, theirs = f"betweenness, {label}", peer("igraph_betweenness", path)
        bench.target(
            work, [bench.compare(work, mrsocial("betweenness", path), "igraph", theirs, _same_scores)], 8
        )
    for label, path in map(inputs.graph, ("wiki-Vote", "ca-HepPh", "email-Enron")):
        _accuracy(bench, label, path)


def _accuracy(bench: Bench, label: str, path: Path) -> None:
    """Of the estimates for those whose true scores are highest."""
    graph = read_graph(path)
    best = betweenness(graph, top=_TOP)
    truth = np.array(list(best.values()))
    for sample in _SAMPLES:
        runs = (estimate_betweenness(graph, sample, seed=seed) for seed in _SEEDS)
        estimates, errors = np.array([[found[name] for name in best] for found in runs]).transpose(2, 0, 1)
        missed_by, work = np.abs(estimates - truth), f"betweenness --sample {sample}, {label}"
        bench.report(f"{work}, mean relative error", 100 * np.mean(missed_by / truth), "%")
        covered = 100 * np.mean(missed_by <= 2 * errors)
        bench.report(f"{work}, within two standard errors", covered, "%", at_least=93)
