"""A night's graph, cleaned once for all the analyses that read it the same way."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mrsocial.analyses.settings import AnalysisOptions, Settings, load_and_count
from mrsocial.errors import InputError
from mrsocial.pipelines.nightly.config import Task
from mrsocial.pipelines.nightly.inputs import Inputs
from mrsocial.pipelines.runner import Runner
from mrsocial.runtime import diagnostics, progress
from mrsocial.storage import locate

# Gives a task's tab-separated lines, and reports what the command by itself would.
Analyse = Callable[[Task], Iterable[bytes]]


def cleaned_graph(runner: Runner, inputs: Inputs, tasks: list[Task]) -> AbstractContextManager[Analyse]:
    """`tasks` share their ReadOptions."""
    partitions = max(task.settings.partitions for task in tasks)
    settings = replace(tasks[0].settings, options=AnalysisOptions(), partitions=partitions)
    if runner.is_embedded:
        return _in_memory(inputs, settings)
    return _as_records(runner, inputs, settings, shared=len(tasks) > 1)


@contextmanager
def _in_memory(inputs: Inputs, settings: Settings) -> Iterator[Analyse]:
    with _on_this_machine(inputs) as paths, diagnostics.collecting() as reading:
        graph = load_and_count(paths, settings)

    def analyse(task: Task) -> Iterable[bytes]:
        reading.replay()
        return task.settings.options.result_lines(graph, task.settings)

    yield analyse
    graph = None  # type: ignore[assignment]  # the caller still holds `analyse` while the next graph loads


@contextmanager
def _as_records(runner: Runner, inputs: Inputs, settings: Settings, shared: bool) -> Iterator[Analyse]:
    from mrsocial.pipelines.rounds import number_graph

    with _on_this_machine(inputs, runner.name != "hadoop") as paths, runner.cluster() as cluster:
        source: Any = paths
        with diagnostics.collecting() as reading:
            if shared:  # or else the job's own first step numbers the graph
                source = number_graph(cluster, paths, settings)
                source.is_shared = True

        def analyse(task: Task) -> Iterator[bytes]:
            reading.replay()
            return runner.lines(task.analysis, source, task.settings)

        yield analyse


@contextmanager
def _on_this_machine(inputs: Inputs, needed: bool = True) -> Iterator[list[str]]:
    """Paths for the inputs, with remote files fetched. An error still names the file's URI."""
    if not needed:
        local = [file.path for file in inputs.files if "://" not in file.path]
        yield [*local, *(glob for glob in inputs.globs if "://" in glob)]
        return
    with TemporaryDirectory(prefix="mrsocial-") as scratch:
        with progress.activity("fetching the input"):
            names = {locate(file.path).on_this_machine(Path(scratch)): file.path for file in inputs.files}
        try:
            yield list(names)
        except InputError as error:
            raise InputError(error.cause, names.get(error.source or "", error.source), error.line) from None
