"""Tests share the cluster, except those that kill its nodes."""

import fcntl
import os

import pytest


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: bool(item.get_closest_marker("kills_nodes")))


@pytest.fixture(autouse=True)
def turn_on_the_cluster(request):
    if not request.node.get_closest_marker("hadoop") or "HADOOP_HOME" not in os.environ:
        yield
        return
    lock = os.open(os.environ["HADOOP_HOME"], os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX if request.node.get_closest_marker("kills_nodes") else fcntl.LOCK_SH)
    yield
    os.close(lock)
