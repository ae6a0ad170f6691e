from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.cliques import CliquesOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[CliquesOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.cliques import arrange, clique_lines, sorted_lines, sum_counts

    options = settings.options
    separator = options.separator(settings.output_format)
    if separator == b"\t" and not (options.count or options.unsorted):
        return sorted_lines(graph, options.min_size, settings.threads)
    lines = clique_lines(graph, options.min_size, settings.threads, options.count)
    if options.count:
        return sum_counts(lines)
    return arrange(lines, separator, not options.unsorted, settings.threads)


command = AnalysisCommand(
    Analysis("cliques", CliquesOptions, embedded, "mrsocial.jobs.cliques:MRCliques"),
    "Print a line per maximal clique: a group who all know each other, and whom nobody else could join.",
    "mrsocial cliques --min-size 4 friendships.tsv",
    "mrsocial cliques --count 'hdfs:///logs/*' -r hadoop",
)
