"""The Hadoop settings of a plan's steps: those that they need, and defaults that the user can override."""

from collections.abc import Sequence
from typing import Any

from mrjob.compat import translate_jobconf

from mrsocial.errors import UsageError

# A task is a JVM and a Python in one container. Default partitions keep Python under 1 GiB.
_CONTAINER_MIB = 2048
_HEAP_SHARE = 4  # one part in so many; Hadoop would give the JVM 80%
_SORT_SHARE = 4  # of a mapper's heap

# Starting a task's JVM costs as much CPU as reducing several partitions of the default size.
_PARTITIONS_PER_REDUCER = 8
_RECORDS_SPLIT_BYTES = 512 << 20


def default_reducers(partitions: int) -> int:
    """Where the user has not chosen the partitions either."""
    return max(2, -(-partitions // _PARTITIONS_PER_REDUCER))


def required(reducers: int, writes_results: bool) -> dict[str, Any]:
    if not writes_results:
        return {}
    # Without the second, a line that has no tab gains one at its end.
    return {"mapreduce.job.reduces": reducers, "stream.reduce.output": "keyonlytext"}


def add_defaults(runner: Any, sides: Sequence[Any]) -> None:
    """Give a cluster runner's steps what the user has not set. `sides` has None for a step not of a plan."""
    given = {translate_jobconf(name, "3"): value for name, value in runner._opts["jobconf"].items()}
    runner._opts["jobconf"] = given  # or a setting's old name would contradict a step's new one
    if "mapreduce.job.reduces" in given:
        _positive(given, "mapreduce.job.reduces")
    for number, (step, side) in enumerate(zip(runner._get_steps(), sides, strict=True), 1):
        if side:
            defaults = {
                "mapreduce.job.name": f"{runner._label()} {number}/{len(sides)}: {side.name}",
                "mapreduce.job.reduces": runner.job.task_config.reducers or side.reducers,
                "mapreduce.input.fileinputformat.input.dir.recursive": True,
                **_memory(given),
            }
            if not side.reads_input:
                defaults["mapreduce.input.fileinputformat.split.minsize"] = _RECORDS_SPLIT_BYTES
            unset = {name: value for name, value in defaults.items() if name not in given}
            step["jobconf"] = {**unset, **step.get("jobconf", {})}
    if runner.alias == "hadoop" and not runner.destination:  # its `cat_output` reads the parts as they are
        step["jobconf"] = {**step.get("jobconf", {}), "mapreduce.output.fileoutputformat.compress": "false"}


def _memory(given: dict[str, Any]) -> dict[str, Any]:
    defaults: dict[str, Any] = {}
    sets_heap = {"mapred.child.java.opts", "mapreduce.job.heap.memory-mb.ratio"} & set(given)
    for side in ("map", "reduce"):
        name = f"mapreduce.{side}.memory.mb"
        defaults[name] = container = _positive(given, name) if name in given else _CONTAINER_MIB
        if not sets_heap and f"mapreduce.{side}.java.opts" not in given:
            heap = container // _HEAP_SHARE
            defaults[f"mapreduce.{side}.java.opts"] = f"-Xmx{heap}m"
            if side == "map":
                defaults["mapreduce.task.io.sort.mb"] = min(max(1, heap // _SORT_SHARE), 256)
    return defaults


def _positive(given: dict[str, Any], name: str) -> int:
    if not str(given[name]).isdecimal() or not int(given[name]):
        raise UsageError(f"{name} must be a whole number above 0, not {given[name]}")
    return int(given[name])
