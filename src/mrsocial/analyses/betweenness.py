"""Betweenness centrality: everyone's exact score, or estimates from a sample.

A person's score is the share of the shortest paths between two others that pass through them, averaged over
all pairs of others (Freeman, 1977). A pair without a path counts as 0.

The speed comes from `dependencies`, which runs 16 searches at once, and from `betweenness_folding`, which
shrinks the graph first.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from mrsocial.analyses.betweenness_folding import exact_sums
from mrsocial.analyses.betweenness_sample import estimate, sample_sums
from mrsocial.analyses.centrality import ALL, CentralityOptions, Estimate
from mrsocial.analyses.dependencies import from_limbs, normalised
from mrsocial.analyses.rankings import by_printed_score, checked_top, ranking_lines
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Floats
from mrsocial.graph import Graph
from mrsocial.options import DEFAULT_SEED


@dataclass(frozen=True)
class BetweennessOptions(CentralityOptions):
    """Print each person's betweenness centrality, highest first."""

    EXAMPLES = (
        "mrsocial betweenness --top 10 friendships.tsv",
        "mrsocial betweenness --sample 1000 friendships.tsv",
    )

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        if self.sample is None:
            columns: tuple[Floats, ...] = (betweenness_scores(graph, settings.threads),)
        else:
            columns = _estimates(graph, self.sample, settings.seed, settings.threads)
        return ranking_lines(graph.names, self.top, *columns, threads=settings.threads)


def betweenness(graph: Graph, *, top: int | None = None, threads: int | None = None) -> dict[str, float]:
    """Each person's exact betweenness, or only the `top` few: highest first, ties by name.

    The score is the share of the shortest paths between two others that pass through the person, averaged
    over all pairs of others, connected or not. It is NetworkX's normalised score, and weights are not used.

    >>> betweenness(Graph.from_pairs(["pq", "qr", "rs", "st"]), top=3)
    {'r': 0.6666666666666666, 'q': 0.5, 's': 0.5}
    """
    top = checked_top(top)
    scores = betweenness_scores(graph, threads)
    best = by_printed_score(scores, top)
    return dict(zip(graph.names.take(best), scores[best].tolist(), strict=True))


def estimate_betweenness(
    graph: Graph,
    sample: int | str,
    *,
    top: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
) -> dict[str, Estimate]:
    """Each person's betweenness, estimated from a `sample` of searches: highest first, ties by name.

    `sample` is a count or a percentage such as ``"1%"``, and is raised to 8 if it is less. Everyone in a
    component of up to 64, or of no more than the sample, gets an exact score.

    >>> wheel = Graph.from_pairs([(i, other) for i in range(200) for other in ("hub", (i + 1) % 200)])
    >>> score, error = estimate_betweenness(wheel, "10%")["hub"]
    >>> abs(score - betweenness(wheel)["hub"]) < 2 * error
    True
    """
    top = checked_top(top)
    scores, errors = _estimates(graph, sample, seed, threads)
    best = by_printed_score(scores, top)
    values = map(Estimate, scores[best].tolist(), errors[best].tolist())
    return dict(zip(graph.names.take(best), values, strict=True))


def betweenness_scores(graph: Graph, threads: int | None) -> Floats:
    """Everyone's exact score, in name order."""
    return exact_scores(exact_sums(graph, threads, ALL), graph.people)


def exact_scores(sums: Counts, everyone: int) -> Floats:
    """From the total of all the shares' `exact_sums`."""
    return normalised(from_limbs(sums), everyone)


def _estimates(graph: Graph, sample: int | str, seed: int, threads: int | None) -> tuple[Floats, Floats]:
    return estimate(*sample_sums(graph, sample, seed, threads, ALL), graph.people)
