"""Tell mrjob's options from inputs on a command line. Its public parser does not keep their spelling."""

from collections.abc import Sequence

from mrjob.job import MRJob
from mrjob.options import _STEP_OPTS, _parse_raw_args

from mrsocial.errors import UsageError

_REFUSED_OPTIONS = {
    "output_dir": "an analysis takes --output-dir written in full, and a nightly run its config's output",
    **dict.fromkeys(_STEP_OPTS, "run the job's script instead, as in `python -m mrsocial.jobs.cliques`"),
}


def separate_arguments(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """Divide a command line's leftovers into inputs and mrjob's own options."""
    try:
        probe = MRJob(list(arguments))
    except ValueError as error:
        raise UsageError(str(error)) from None
    options = []
    for name, spelling, values in _parse_raw_args(probe.arg_parser, list(arguments)):
        if name in _REFUSED_OPTIONS:
            raise UsageError(f"mrjob's {spelling} does not work here; {_REFUSED_OPTIONS[name]}")
        if spelling:
            options += (
                [f"{spelling}={values[0]}"]
                if len(values) == 1 and spelling[1] == "-"
                else [spelling, *values]
            )
    return probe.options.args, options
