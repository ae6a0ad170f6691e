"""Repeat a job until it reports nothing left to do."""

from collections.abc import Callable

from mrsocial import notes
from mrsocial.errors import MrsocialError
from mrsocial.pipelines.cluster import Cluster, Job, Records


def counted(records: Records, counter: str) -> int:
    """A counter of a job's last step, which every reducer must report, if only as 0.

    mrjob gives no counters where it could not read the logs, and that must not pass for a 0.
    """
    if counter not in records.counters:
        raise MrsocialError(
            f"the job's counter {counter!r} could not be read, so it is not known whether it is done"
        )
    return records.counters[counter]


def repeat_until_done(
    cluster: Cluster, state: Records, next_job: Callable[[Records], Job], unfinished: str
) -> Records:
    """Run `next_job` on the latest output while its counter `unfinished` is above 0.

    Each output is discarded once the next exists, the given `state` included.
    """
    while counted(state, unfinished):
        previous, state = state, cluster.run(next_job(state))
        previous.discard()
        notes.tally("rounds")
    return state
