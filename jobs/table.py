"""An analysis, and the ways to run it. Nothing heavy is imported until one is chosen."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from mrsocial import notes
from mrsocial.options.running import AnalysisOptions, Settings
from mrsocial.references import resolve

if TYPE_CHECKING:
    from mrsocial.graph import Graph
    from mrsocial.pipelines.cluster import Job


def load_and_count(inputs: Sequence[str], settings: Settings[Any]) -> "Graph":
    from mrsocial.formats.loading import load_graph

    graph = load_graph(inputs, settings.reading, settings.threads)
    notes.tally("people", graph.people)
    notes.tally("friendships", graph.friendships)
    return graph


class Analysis(NamedTuple):
    name: str
    options: type[AnalysisOptions]
    # The result's tab-separated lines, in blocks, from what `load` returns.
    embedded: Callable[[Any, Settings[Any]], Iterable[bytes]]
    # Its MRJob, as "module:class".
    job: str | None
    # For options that need a loop of jobs: its "module:function", which is called as
    # function(cluster, source, settings) and returns the last `Job`, not yet run.
    loop: Callable[[Any], str | None] = lambda options: None
    load: Callable[[Sequence[str], Settings[Any]], Any] = load_and_count

    def run_embedded(self, inputs: Sequence[str], settings: Settings[Any]) -> Iterable[bytes]:
        return self.embedded(self.load(inputs, settings), settings)

    def last_job(self, cluster: Any, source: Any, settings: Settings[Any]) -> "Job":
        """Run any earlier jobs on a `Cluster`. `source` is the inputs, or a cleaned graph's `Records`."""
        from mrsocial.pipelines.cluster import Job

        if loop := self.loop(settings.options):
            job: Job = resolve(loop)(cluster, source, settings)
            return job
        assert self.job
        return Job(resolve(self.job), source, settings)
