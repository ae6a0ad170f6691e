"""What a job needs on a real cluster."""

from typing import Any


def adapt_runner(job: Any, kwargs: dict[str, Any]) -> dict[str, Any]:
    """The keyword arguments for mrjob's runner."""
    return kwargs


def step_jobconf(name: str, reducers: int, *, writes_results: bool) -> dict[str, Any]:
    jobconf: dict[str, Any] = {"mapreduce.job.name": f"mrsocial: {name}", "mapreduce.job.reduces": reducers}
    if writes_results:  # otherwise a line without a tab gains one at its end
        jobconf["stream.reduce.output" if reducers else "stream.map.output"] = "keyonlytext"
    return jobconf
