"""`path` for a graph of any size. Each round brings its two searches two steps nearer each other."""

from mrsocial.analyses.settings import Settings
from mrsocial.mappers.levels import drop, gather
from mrsocial.mappers.path import announce_routes
from mrsocial.pipelines.cluster import Records
from mrsocial.pipelines.levels import LevelLoop
from mrsocial.reducers import path
from mrsocial.reducers.levels import Unreached
from mrsocial.streaming.steps import Plan, Step

_STATE = (path.FromSource, path.ToTarget, Unreached)


def starting(settings: Settings) -> Plan:
    return Plan([Step("link friends", None, path.start_searches)])


def advancing(settings: Settings) -> Plan:
    return Plan([Step("search a level further from each end", announce_routes, path.extend_routes)])


def ending(settings: Settings) -> Plan:
    return Plan([Step("end the searches", drop(*_STATE), path.end_searches)], path.write_path, gathered=True)


def finishing(settings: Settings) -> Plan:
    return Plan([Step("search the rest", gather(*_STATE), path.end_searches)], path.write_path, gathered=True)


def is_over(state: Records) -> bool:
    frontiers = state.counter(path.FROM_SOURCE), state.counter(path.TO_TARGET)
    return bool(state.counter(path.MEETINGS)) or not all(frontiers)


last_job = LevelLoop(starting, advancing, ending, finishing, is_over).last_job
