"""The command line that all analyses share."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

import click

from mrsocial.cli import output
from mrsocial.cli.flags import click_options, examples, output_option
from mrsocial.errors import MrsocialError, UsageError
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import RunOptions, Settings
from mrsocial.pipelines.analysis import Analysis
from mrsocial.references import resolve

RUNNERS = ("embedded", "inline", "local", "hadoop", "emr")
_CLUSTER_RUNNERS = ("hadoop", "emr")


def runner_option() -> click.Option:
    text = "This process on all cores, or one of mrjob's runners, whose own options then work too."
    return click.Option(
        ["-r", "--runner"], type=click.Choice(RUNNERS), default="embedded", show_default=True, help=text
    )


def inputs_and_mrjob_options(arguments: Sequence[str], runner: str) -> tuple[list[str], list[str]]:
    if runner != "embedded":
        from mrsocial.pipelines.cluster import separate_arguments

        return separate_arguments(arguments)
    for argument in arguments:
        if argument.startswith("-") and argument != "-" and not os.path.exists(argument):
            context = click.get_current_context()
            known = [spelling for parameter in context.command.params for spelling in parameter.opts]
            from difflib import get_close_matches

            raise click.NoSuchOption(argument, possibilities=get_close_matches(argument, known), ctx=context)
    return list(arguments), []


class AnalysisCommand(click.Command):
    def __init__(
        self,
        analysis: Analysis,
        help: str,
        *example_lines: str,
        inputs: str = "INPUT...",
        hidden: Sequence[str] = (),
    ) -> None:
        parameters = [
            click.Argument(["arguments"], nargs=-1, type=click.Path(readable=False), metavar=inputs),
            *click_options(analysis.options),
            output_option("Write there, atomically. A URI receives part files and _SUCCESS."),
            click.Option(
                ["--output-dir"],
                type=click.Path(readable=False),
                metavar="DIR",
                help="Write part files and _SUCCESS there. With -r hadoop, a plain path is on HDFS.",
            ),
            click.Option(
                ["--overwrite"], is_flag=True, help="Replace a folder's, or a cluster run's, earlier output."
            ),
            runner_option(),
            click.Option(
                ["--print-pipe"], is_flag=True, help="Print a shell pipe that gives the same output."
            ),
            *click_options(RunOptions, ReadOptions),
        ]
        for parameter in parameters:
            if isinstance(parameter, click.Option) and parameter.name in hidden:
                parameter.hidden = True
        super().__init__(
            analysis.name,
            params=parameters,
            callback=self.run,
            help=help,
            epilog=examples(*example_lines),
            context_settings={"ignore_unknown_options": True},  # they are mrjob's
        )
        self.analysis = analysis

    def run(
        self,
        arguments: Sequence[str],
        runner: str,
        output: str | None,
        output_dir: str | None,
        overwrite: bool,
        print_pipe: bool,
        **flags: Any,
    ) -> None:
        settings = Settings.from_flags(self.analysis.options, flags)
        inputs, mrjob_options = inputs_and_mrjob_options(arguments, runner)
        if not inputs:
            raise click.UsageError("Missing INPUT: a file, a folder, or - for standard input.")
        if output and output_dir:
            raise UsageError("give either -o or --output-dir")
        if print_pipe:
            click.echo(_pipe(self.analysis, inputs, settings, output or output_dir))
            return
        run = _Run(self.analysis, inputs, settings, runner, mrjob_options, overwrite)
        if output_dir or (output and "://" in output):
            run.into_folder(output_dir or output or "")
        else:
            run.into_file(output)


class _Run(NamedTuple):
    analysis: Analysis
    inputs: list[str]
    settings: Settings[Any]
    runner: str
    mrjob_options: list[str]
    overwrite: bool

    def into_file(self, path: str | None) -> None:
        output.refuse_input(path, self.inputs, self.settings.options)
        if path and self.runner in _CLUSTER_RUNNERS and os.path.isfile(path) and not self.overwrite:
            raise MrsocialError(f"{path} exists; --overwrite replaces it")
        self._write(path)

    def into_folder(self, folder: str) -> None:
        from mrsocial.formats.sources import is_remote
        from mrsocial.formats.text import chunks_of
        from mrsocial.jobs.destination import FIRST_PART, LocalDestination

        if is_remote(folder) or (self.runner == "hadoop" and "://" not in folder):
            self._store(folder)
            return
        destination = LocalDestination(folder, self.overwrite)
        destination.check(self.inputs, self.settings.options)
        with destination.drafted() as draft:
            self._write(os.path.join(draft, FIRST_PART))
        if "--cat-output" in self.mrjob_options:
            with open(os.path.join(destination.uri, FIRST_PART), "rb") as part:
                output.show(chunks_of(part))

    def _write(self, path: str | None) -> None:
        with closing(self._lines()) as lines:
            output.write(self.settings.options.table().write(lines, self.settings.output_format), path)

    def _lines(self) -> Generator[bytes, None, None]:
        analysis, inputs, settings, runner, mrjob_options, _ = self
        if runner == "embedded":
            yield from analysis.run_embedded(inputs, settings)
        elif runner == "emr" and (loop := analysis.loop(settings.options)):
            from mrsocial.pipelines.emr.loops import loop_lines

            yield from loop_lines(loop, inputs, settings, mrjob_options)
        else:
            from mrsocial.pipelines.cluster import Cluster

            with Cluster(runner, mrjob_options) as cluster:
                yield from cluster.lines(analysis.last_job(cluster, inputs, settings))

    def _store(self, uri: str) -> None:
        analysis, inputs, settings, runner, mrjob_options, overwrite = self
        if runner not in _CLUSTER_RUNNERS:
            raise UsageError(f"only -r hadoop and -r emr can write to {uri}")
        from mrsocial.jobs.destination import RemoteDestination
        from mrsocial.pipelines.cluster import Cluster

        loop = analysis.loop(settings.options)
        with Cluster(runner, mrjob_options) as cluster:
            if loop:  # a job checks its own destination, but a loop's last job starts late
                RemoteDestination(uri, cluster.idle_runner(), overwrite).check(inputs, settings.options)
            if loop and runner == "emr":
                from mrsocial.pipelines.emr.loops import store_loop

                store_loop(loop, inputs, settings, mrjob_options, uri, overwrite)
            else:
                cluster.store(analysis.last_job(cluster, inputs, settings), uri, overwrite=overwrite)
            if "--cat-output" in mrjob_options:
                output.write(cluster.stored_blocks(uri), None)


def _pipe(analysis: Analysis, inputs: list[str], settings: Settings[Any], destination: str | None) -> str:
    from mrsocial.jobs.inputs import default_partitions, text_size
    from mrsocial.streaming.pipes import chain

    if analysis.job is None or analysis.loop(settings.options):
        raise UsageError(
            f"this {analysis.name} run needs a loop of jobs, which no fixed pipe can do; use -r local"
        )
    if destination:
        raise UsageError(
            "--print-pipe writes nothing; redirect the pipe that it prints instead of naming an output"
        )
    job = resolve(analysis.job)([])
    files, settings = job.pipe_inputs(inputs, settings)
    size = sum(text_size(file, os.path.getsize(file)) for file in files if file != "-")
    settings = replace(
        settings, partitions=settings.partitions or default_partitions(size), threads=settings.threads or 1
    )
    return chain(job.plan(settings), files, settings)
