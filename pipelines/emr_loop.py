"""`-r emr` for an analysis that loops. The launcher leaves a request on S3, and the driver a reply.

On the primary node: `python -m mrsocial.pipelines.emr_loop REQUEST_URI`.
"""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from mrsocial.analyses.settings import Settings
from mrsocial.errors import MrsocialError, describe
from mrsocial.formats.reading import detect
from mrsocial.graph.rows import whole_lines
from mrsocial.jobs.table import ANALYSES, Analysis
from mrsocial.pipelines.runner import Runner
from mrsocial.runners.emr.driver import Driver, DriverFailed
from mrsocial.runners.inputs.listing import ListedInput, list_inputs
from mrsocial.runners.inputs.staging import local_files
from mrsocial.runtime import diagnostics, signals
from mrsocial.runtime.disks import filling_temporary
from mrsocial.storage import locate
from mrsocial.storage.copies import copy_name, with_original_names
from mrsocial.storage.location import StoredFile
from mrsocial.storage.s3 import S3Location

_INPUT, _RESULT, _REPLY = "input", "result.tsv", "reply.json"


class Request(NamedTuple):
    """Not a stored format: both ends run the same version."""

    command: str
    settings: dict[str, Any]
    files: list[StoredFile]  # as the launcher listed them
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
        remote = [file for listing in list_inputs(inputs, driver.locate) for file in listing.files]
        uploaded = _upload(driver, inputs, settings)
        names = {file.uri: name for file, name in uploaded.items()}
        work = analysis.command, settings.to_json(), [*remote, *uploaded], uri, overwrite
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


def _upload(driver: Driver, inputs: Sequence[str], settings: Settings) -> dict[StoredFile, str]:
    """Returns the copy of each local file, with the file's own name."""
    folder = driver.folder / _INPUT

    def upload(name_and_path: tuple[str, str]) -> tuple[StoredFile, str]:
        name, path = name_and_path
        (copy := folder / copy_name(name)).write(locate(path).blocks())
        return StoredFile(copy.text, os.path.getsize(path)), name

    with filling_temporary(), TemporaryDirectory(prefix="mrsocial-") as scratch:
        files = [*local_files(inputs, Path(scratch), sys.stdin.buffer)]
        for name, path in files:  # a fault that shows from here need not wait for a cluster
            with open(path, "rb") as stream, diagnostics.collecting():
                detect(stream, name, settings.reading)
        driver.fs.mkdir(folder.text)  # which makes the bucket
        return dict(folder.in_parallel(upload, files))


def _replay_reply(driver: Driver, names: dict[str, str]) -> str | None:
    """Report the driver's diagnostics. Returns the cause of its failure, if it failed."""
    collected, cause = json.loads(b"".join((driver.folder / _REPLY).blocks()))
    renamed = partial(with_original_names, folder=(driver.folder / _INPUT).text, originals=names)
    diagnostics.Diagnostics(**collected | {"warnings": map(renamed, collected["warnings"])}).replay()
    return cause and renamed(cause)


def carry_out(request: Request) -> None:
    analysis, runner = ANALYSES[request.command], Runner("hadoop", request.hadoop_options)
    inputs = [ListedInput.of(S3Location(file[0]), StoredFile(*file)) for file in request.files]
    work = analysis, inputs, Settings.from_json(analysis.options, request.settings)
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
