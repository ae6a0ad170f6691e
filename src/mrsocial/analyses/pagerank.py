"""PageRank (Brin and Page 1998): the share of its time that a random walk spends with each person.

At each step the walk follows an arc with a probability called the damping, and otherwise jumps to anyone.
From someone with no way out it always jumps. A friendship is an arc in each direction.

Each iteration pulls scores along the sorted lists of incoming arcs, so threads never write to the same
place. `power_iteration` has the rule that stops it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.power_iteration import Ranks, Rule, Totals, normalised
from mrsocial.analyses.rankings import by_printed_score, checked_top, ranking_lines
from mrsocial.analyses.settings import GatheringOptions, Settings
from mrsocial.arrays import Floats
from mrsocial.errors import UsageError
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.writers.results import Schema
from mrsocial.graph import CSR, Graph, adjacency, incoming
from mrsocial.options import option
from mrsocial.runtime import diagnostics, progress

ITERATIONS = "iterations"  # a count in the summary
MOST_PLANNED_ITERATIONS = 240  # each is a step, and EMR queues at most 256

_DAMPING = 0.85


@dataclass(frozen=True)
class PageRankOptions(GatheringOptions):
    """Print each person's PageRank, highest first. The scores add up to 1, and are within 1e-8 of the truth
    in total.
    """

    EXAMPLES = (
        "mrsocial pagerank --top 10 friendships.tsv",
        "mrsocial pagerank --directed --weighted messages.csv",
        "mrsocial pagerank --iterations 20 'hdfs:///follows/*' -r hadoop",
    )

    damping: float = option(
        _DAMPING, "The share of each score that flows on: from 0 to below 1.", metavar="D"
    )
    top: int | None = option(None, "Only the K best.", kind=int, metavar="K", minimum=1)
    directed: bool = option(False, "Let rank flow only from the first name of a pair to the second.")
    weighted: bool = option(False, "Share rank out by the weights in a third column. Repeats add up.")
    iterations: int | None = option(
        None,
        "Stop after N iterations from equal scores, whatever the error.",
        kind=int,
        metavar="N",
        minimum=0,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        _checked_damping(self.damping, "--damping")

    @property
    def rule(self) -> Rule:
        return Rule(self.damping, self.iterations)

    @property
    def is_planned(self) -> bool:
        """Whether the graph stays in pieces, and one job can have a step for each iteration."""
        is_fixed = self.partitioned and self.iterations is not None
        return is_fixed and self.rule.most_iterations <= MOST_PLANNED_ITERATIONS

    @property
    def needs_loop(self) -> bool:
        return not self.is_planned

    @property
    def has_pipe(self) -> bool:
        return self.is_planned or not self.partitioned

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        return replace(reading, directed=self.directed, weighted=self.weighted)

    def schema(self) -> Schema:
        return Schema("person", "score", numbers=("score",), kind="ranking")

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        scores = pagerank_scores(graph, self, settings.threads)
        return ranking_lines(graph.names, self.top, scores, threads=settings.threads)


def pagerank(
    graph: Graph,
    *,
    damping: float = _DAMPING,
    top: int | None = None,
    directed: bool = False,
    weighted: bool = False,
    iterations: int | None = None,
    threads: int | None = None,
) -> dict[str, float]:
    """Each person's PageRank, or only the `top` few: highest first to ten digits, and then by name.

    Everyone's scores add up to 1, since the rank of someone with no way out is shared among all. They are
    within 1e-8 of the truth in total, or else the result of that many `iterations` from equal scores.
    `directed` needs a graph that was built with ``directed=True``, and `weighted` one that has weights.

    >>> graph = Graph.from_pairs(["ab", "cb", "bd"], directed=True)
    >>> {name: round(score, 3) for name, score in pagerank(graph, top=2).items()}
    {'b': 0.48, 'a': 0.173}
    >>> list(pagerank(graph, directed=True))
    ['d', 'b', 'a', 'c']
    """
    if iterations is not None and not (isinstance(iterations, int | np.integer) and iterations >= 0):
        raise UsageError(f"iterations must be a whole number from 0 up, not {iterations}")
    options = PageRankOptions(
        damping=_checked_damping(damping, "damping"),
        top=checked_top(top),
        directed=directed,
        weighted=weighted,
        iterations=iterations,
    )
    scores = pagerank_scores(graph, options, threads)
    best = by_printed_score(scores, top)
    return dict(zip(graph.names.take(best), scores[best].tolist(), strict=True))


def pagerank_scores(graph: Graph, options: PageRankOptions, threads: int | None) -> Floats:
    """Everyone's score, in name order."""
    rule, done = options.rule, 0
    rule.warn_if_unprovable()
    sources, weights, outflows = _arcs(graph, options)
    ranks = Ranks(np.zeros(graph.people), outflows, graph.people, parallel.thread_count(threads))
    totals = Totals.of([ranks.start()])
    with progress.activity(ITERATIONS, rule.most_iterations if options.iterations else 0, lambda: done):
        while not rule.is_done(done, totals.change):
            totals = Totals.of([ranks.update(ranks.flows(sources, weights), totals, rule)])
            done += 1
    diagnostics.count(ITERATIONS, done)
    return ranks.scores


def _arcs(graph: Graph, options: PageRankOptions) -> tuple[CSR, Floats, Floats]:
    """The sources of each person's incoming arcs, those arcs' weights if any, and each person's outflow."""
    sources, weights = incoming(graph) if options.directed else (adjacency(graph), graph.weights)
    if not options.weighted:
        degrees = np.bincount(sources.indices, minlength=graph.people) if options.directed else graph.degrees
        return sources, np.empty(0), degrees.astype(np.float64)
    if weights is None:
        raise UsageError("this graph has no weights; read it with weighted=True, or build it with weights")
    return sources, *normalised(sources.indices, weights, graph.people)


def _checked_damping(damping: float, name: str) -> float:
    if not 0 <= damping < 1:
        raise UsageError(f"{name} must be at least 0 and below 1, not {damping}")
    return float(damping)
