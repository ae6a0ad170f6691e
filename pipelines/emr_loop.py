"""`-r emr` for an analysis that loops. The launcher leaves a request on S3, and the driver a reply.

On the primary node: `python -m mrsocial.pipelines.emr_loop REQUEST_URI`.
"""

import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from mrsocial.analyses.settings import Settings
from mrsocial.errors import MrsocialError, describe
from mrsocial.formats.reading import detect
from mrsocial.formats.streams.sources import is_remote
from mrsocial.graph.rows import whole_lines
from mrsocial.jobs.table import ANALYSES, Analysis
from mrsocial.pipelines.runner import Runner
from mrsocial.runners.emr.driver import Driver, DriverFailed
from mrsocial.runners.inputs.staging import list_files, local_files
from mrsocial.runtime import diagnostics, signals
from mrsocial.runtime.disks import filling_temporary
from mrsocial.storage import locate

_RESULT, _REPLY = "result.tsv", "reply.json"


class Request(NamedTuple):
    """Not a stored format: both ends run the same version."""

    command: str
    settings: dict[str, Any]
    inputs: list[str]
    destination: str | None
    overwrite: bool
    hadoop_options: list[str]
    folder: str  # for the reply, and for the result if it has no destination


def run_loop(
    analysis: Analysis,
    inputs: Sequence[str],
    settings: Settings,
    mrjob_options: Sequence[str],
    uri: str | None = None,
    overwrite: bool = False,
) -> Iterator[bytes]:
    """Run a loop on one cluster. It leaves the formatted result at `uri`, or else yields its lines."""
    with Driver.with_options(mrjob_options) as driver:
        remote = [*filter(is_remote, inputs)]
        for glob in remote:  # a fault that shows from here need not wait for a cluster
            list_files(driver.locate(glob))
        names = _upload(driver, inputs, settings)
        work = analysis.command, settings.to_json(), [*remote, *names], uri, overwrite
        request = json.dumps(Request(*work, driver.hadoop_options(), driver.folder.text)._asdict())
        try:
            driver.drive([*driver.python(), "-m", __name__, driver.put([request.encode()], "request.json")])
        except DriverFailed as failure:
            cause = None
            with suppress(MrsocialError, FileNotFoundError):  # it may have failed before it could reply
                cause = _replay_reply(driver, names)
            raise MrsocialError(cause or str(failure)) from None
        _replay_reply(driver, names)
        if not uri:
            yield from whole_lines((driver.folder / _RESULT).blocks())


def _upload(driver: Driver, inputs: Sequence[str], settings: Settings) -> dict[str, str]:
    """Returns the local files' names, by URI. Their suffixes stay, since they help to detect the format."""
    names = {}
    with filling_temporary(), TemporaryDirectory(prefix="mrsocial-") as folder:
        for number, (name, path) in enumerate(local_files(inputs, Path(folder), sys.stdin.buffer)):
            with open(path, "rb") as stream, diagnostics.collecting():
                detect(stream, name, settings.reading)
            plain = re.sub("[^A-Za-z0-9.]", "-", os.path.basename(name))[-40:]
            names[driver.put(locate(path).blocks(), f"input/{number:05}-{plain}")] = name
    return names


def _replay_reply(driver: Driver, names: dict[str, str]) -> str | None:
    """Report the driver's diagnostics. Returns the cause of its failure, if it failed."""
    text = b"".join((driver.folder / _REPLY).blocks()).decode()
    for uri, name in names.items():
        text = text.replace(json.dumps(uri)[1:-1], json.dumps(name)[1:-1])
    collected, cause = json.loads(text)
    diagnostics.Diagnostics(**collected).replay()
    return cause


def carry_out(request: Request) -> None:
    analysis, runner = ANALYSES[request.command], Runner("hadoop", request.hadoop_options)
    work = analysis, request.inputs, Settings.from_json(analysis.options, request.settings)
    if request.destination:
        runner.store_remote(*work, request.destination, request.overwrite)
    else:
        (locate(request.folder) / _RESULT).write(runner.lines(*work))


def main(uri: str) -> str | None:
    """Returns the cause of a failure."""
    request, failure = Request(**json.loads(b"".join(locate(uri).blocks()))), None
    with diagnostics.collecting() as collected:
        try:
            carry_out(request)
        except Exception as error:
            if (failure := describe(error)) is None:
                raise
    (locate(request.folder) / _REPLY).write([json.dumps([vars(collected), failure]).encode()])
    return failure


if __name__ == "__main__":
    sys.exit(signals.run_stoppable(lambda: sys.exit(main(sys.argv[1]))))
