"""Closeness centrality: everyone's exact score, the exact top k, or estimates from a sample.

A person's score is (r - 1)² / ((n - 1) s), for n people in all, r in the person's component and s the
sum of the distances to them (Wasserman and Faust). It is 0 for someone without friends.

The speed comes from `searches`, which runs 512 breadth-first searches at once. `closeness_top` and
`closeness_sample` need few of them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mrsocial.analyses import closeness_sample
from mrsocial.analyses.centrality import ALL, CentralityOptions, Estimate, Share
from mrsocial.analyses.closeness_sample import Estimates, Sums
from mrsocial.analyses.closeness_scores import Farness, scores
from mrsocial.analyses.closeness_top import best_of
from mrsocial.analyses.rankings import checked_top
from mrsocial.analyses.searches import Layout
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Floats, Ids
from mrsocial.graph import Graph, Names
from mrsocial.graph.columns import Named, column_lines
from mrsocial.options import DEFAULT_SEED
from mrsocial.runtime import diagnostics


@dataclass(frozen=True)
class ClosenessOptions(CentralityOptions):
    """Print each person's closeness centrality, highest first."""

    EXAMPLES = (
        "mrsocial closeness --top 10 friendships.tsv",
        "mrsocial closeness --sample 0.1% friendships.tsv",
    )

    def result_lines(self, graph: Graph, settings: Settings) -> Iterable[bytes]:
        if self.sample is None:
            return exact_lines(graph.names, farness(graph, self.top, settings.threads), graph.people)
        found = estimates(graph, self.sample, settings.seed, settings.threads)
        return score_lines(graph.names, *found.ranked(self.top))


def closeness(graph: Graph, *, top: int | None = None, threads: int | None = None) -> dict[str, float]:
    """Each person's exact closeness, or only the `top` few: highest first, ties by name.

    The score is (r - 1)² / ((n - 1) s), for n people in all, r in the person's component and s the sum
    of the distances to them. It is 0 for someone without friends.

    >>> closeness(Graph.from_pairs(["pq", "qr", "rs", "xy"]), top=3)
    {'q': 0.45, 'r': 0.45, 'p': 0.3}
    """
    found = farness(graph, checked_top(top), threads)
    values = scores(found.sizes, found.totals, graph.people)
    return dict(zip(graph.names.take(found.people), values.tolist(), strict=True))


def estimate_closeness(
    graph: Graph,
    sample: int | str,
    *,
    top: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
) -> dict[str, Estimate]:
    """Each person's closeness, estimated from a `sample` of searches: highest first, ties by name.

    `sample` is a count or a percentage such as ``"0.1%"``, and is raised to 8 if it is less. The people
    sampled, and everyone in a component of up to 64, get exact scores.

    >>> wheel = Graph.from_pairs([(i, other) for i in range(200) for other in ("hub", (i + 1) % 200)])
    >>> score, error = estimate_closeness(wheel, "10%")["7"]
    >>> abs(score - closeness(wheel)["7"]) < 2 * error
    True
    """
    found = estimates(graph, sample, seed, threads).ranked(checked_top(top))
    values = map(Estimate, found.scores.tolist(), found.errors.tolist())
    return dict(zip(graph.names.take(found.people), values, strict=True))


def top_people(graph: Graph, k: int, threads: int | None) -> Ids:
    """The numbers of the `k` people of highest closeness: best first, and then by number."""
    return farness(graph, k, threads).people if k > 0 else np.empty(0, np.int32)


def farness(graph: Graph, top: int | None, threads: int | None, share: Share = ALL) -> Farness:
    """A share of everyone, ranked. The shares' `top` few together hold the graph's."""
    layout = Layout(graph)
    places = np.arange(layout.people, dtype=np.int32)
    if top is not None and 4 * top < layout.people:  # or else there is little to rule out
        return best_of(layout, places % share.parts == share.part, top, threads)
    leaves, stems, extra = layout.leaves()
    sources = share.of(layout.localised(np.delete(places, leaves))[0])
    totals, known = np.zeros(layout.people, np.int64), np.zeros(layout.people, np.bool_)
    totals[sources], known[sources] = layout.totals(sources, threads), True
    totals[leaves], known[leaves] = totals[stems] + extra, known[stems]
    diagnostics.count("full searches", len(sources))
    return Farness(layout.order[known], layout.sizes[known], totals[known]).ranked(top)


def sample_sums(
    layout: Layout, names: Names, sample: int | str, seed: int, threads: int | None, share: Share
) -> Sums:
    """The sums, by place, over a share of the sample."""
    size = closeness_sample.sample_size(sample, layout.people)
    closeness_sample.report_sample(size)
    sources = closeness_sample.choose_sources(layout, closeness_sample.random_keys(names, seed), size)
    diagnostics.count("full searches", len(share.of(sources)))
    return closeness_sample.sums_from(layout, sources, share.of(sources), threads)


def estimates(graph: Graph, sample: int | str, seed: int, threads: int | None) -> Estimates:
    layout = Layout(graph)
    sums = sample_sums(layout, graph.names, sample, seed, threads, ALL)
    return Estimates(layout.order, *closeness_sample.estimate(sums, layout.sizes, layout.people))


def exact_lines(names: Names, found: Farness, everyone: int) -> Iterator[bytes]:
    return score_lines(names, found.people, scores(found.sizes, found.totals, everyone))


def score_lines(names: Names, people: Ids, *columns: Floats) -> Iterator[bytes]:
    """A line per person: the name, then their number from each column."""
    return column_lines(Named(names, people), *columns)
