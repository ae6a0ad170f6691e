"""`-r emr` for an analysis that loops. The launcher leaves an order on S3, and the driver a reply.

On the primary node: `python -m mrsocial.pipelines.emr.loops ORDER_URI`.
"""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from mrsocial import notes, signals
from mrsocial.disks import filling_temporary
from mrsocial.errors import MrsocialError, describe
from mrsocial.formats.reading import detect
from mrsocial.formats.sources import expand, is_remote, open_source, shown_name
from mrsocial.jobs.remote import list_files
from mrsocial.jobs.storage import storage_for
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.cluster import Cluster
from mrsocial.pipelines.emr.driver import Driver, DriverFailed
from mrsocial.pipelines.storage import locate
from mrsocial.pipelines.storage.location import BLOCK_BYTES
from mrsocial.references import resolve
from mrsocial.rows import whole_lines

_RESULT, _REPLY = "result.tsv", "reply.json"


class Order(NamedTuple):
    """Not a stored format: both ends run the same version."""

    loop: str  # as `Analysis.loop` names it
    settings: dict[str, Any]
    inputs: list[str]
    destination: str | None
    overwrite: bool
    hadoop_options: list[str]
    folder: str  # for the reply, and for the result if it has no destination


def loop_lines(
    loop: str, inputs: Sequence[str], settings: Settings[Any], mrjob_options: Sequence[str]
) -> Iterator[bytes]:
    """Run a loop on one cluster, and yield its result as tab-separated lines."""
    with Driver.with_options(mrjob_options) as driver:
        _place_order(driver, loop, inputs, settings, None, False)
        with driver.open(_RESULT) as result:
            yield from whole_lines(iter(lambda: result.read(BLOCK_BYTES), b""))


def store_loop(
    loop: str,
    inputs: Sequence[str],
    settings: Settings[Any],
    mrjob_options: Sequence[str],
    uri: str,
    overwrite: bool,
) -> None:
    """Run a loop on one cluster, which leaves the formatted result at `uri`."""
    with Driver.with_options(mrjob_options) as driver:
        _place_order(driver, loop, inputs, settings, uri, overwrite)


def _place_order(
    driver: Driver,
    loop: str,
    inputs: Sequence[str],
    settings: Settings[Any],
    uri: str | None,
    overwrite: bool,
) -> None:
    """What can be found wrong from here does not wait for a cluster."""
    remote = [path for path in inputs if is_remote(path)]
    for glob in remote:
        list_files(glob, storage_for(glob, driver.fs))
    local = expand([path.removeprefix("file://") for path in inputs if path not in remote])
    names = _upload(driver, local or ([] if remote else [os.devnull]), settings.reading)
    order = Order(
        loop, settings.to_json(), [*remote, *names], uri, overwrite, driver.hadoop_options(), driver.uri("")
    )
    try:
        driver.drive(
            [*driver.python(), "-m", __name__, driver.put(json.dumps(order._asdict()).encode(), "order.json")]
        )
    except DriverFailed as failure:
        cause = None
        with suppress(MrsocialError):  # it may have failed before it could reply
            cause = _repeat_reply(driver, names)
        raise MrsocialError(cause or str(failure)) from None
    _repeat_reply(driver, names)


def _upload(driver: Driver, paths: list[str], reading: ReadOptions) -> dict[str, str]:
    """Returns the files' own names, by URI. Their suffixes stay, since they help to detect the format."""
    names = {}
    for number, path in enumerate(paths):
        name = shown_name(path)
        if not os.path.isfile(path) or path == "-":
            copy = os.path.join(driver._get_local_tmp_dir(), "stream")
            with filling_temporary(), open_source(path) as stream, open(copy, "wb") as out:
                shutil.copyfileobj(stream, out)
            path = copy
        with open_source(path) as stream, notes.collecting():
            detect(stream, name, reading)
        plain = re.sub("[^A-Za-z0-9.]", "-", os.path.basename(name))[-40:]
        names[driver.upload(path, f"input/{number:05}-{plain}")] = name
    return names


def _repeat_reply(driver: Driver, names: dict[str, str]) -> str | None:
    """Make the driver's notes. Returns the cause of its failure, if it failed."""
    with driver.open(_REPLY) as stream:
        text = stream.read().decode()
    for uri, name in names.items():
        text = text.replace(json.dumps(uri)[1:-1], json.dumps(name)[1:-1])
    reply, said = json.loads(text), notes.Notes()
    vars(said).update(reply["notes"])
    notes.repeat(said)
    cause: str | None = reply["failure"]
    return cause


def carry_out(order: Order) -> None:
    with Cluster("hadoop", order.hadoop_options) as cluster:
        job = resolve(order.loop)(cluster, order.inputs, Settings.from_json(order.settings))
        if order.destination:
            cluster.store(job, order.destination, overwrite=order.overwrite)
        else:
            (locate(order.folder) / _RESULT).write(cluster.lines(job))


def main(uri: str) -> str | None:
    """Returns the cause of a failure."""
    order, failure = Order(**json.loads(b"".join(locate(uri).blocks()))), None
    with notes.collecting() as said:
        try:
            carry_out(order)
        except Exception as error:
            if (failure := describe(error)) is None:
                raise
    (locate(order.folder) / _REPLY).write([json.dumps({"notes": vars(said), "failure": failure}).encode()])
    return failure


if __name__ == "__main__":
    sys.exit(signals.run_stoppable(lambda: sys.exit(main(sys.argv[1]))))
