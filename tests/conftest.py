import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mrsocial.kernels.common.cpu import available_paths
from tests.support.graphs import edge_list, random_graph
from tests.support.hadoop import make_python

pytest_plugins = ["tests.support.aws", "tests.support.turns"]

# A background job, or one under nohup, starts with these ignored. The commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGQUIT, signal.SIG_DFL)
signal.signal(signal.SIGHUP, signal.SIG_DFL)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real graphs."""
    if not os.environ.get("MRSOCIAL_DATA"):
        pytest.skip("MRSOCIAL_DATA is not set")
    return Path(os.environ["MRSOCIAL_DATA"])


@pytest.fixture(params=available_paths())
def vector_path(request, monkeypatch):
    """Runs the test once on each vector path that this CPU has."""
    monkeypatch.setenv("MRSOCIAL_VECTOR", request.param)
    return request.param


@pytest.fixture(scope="session")
def bare_python(tmp_path_factory):
    """An interpreter that has NumPy and nothing else, as on a cluster's node."""
    return make_python(tmp_path_factory.mktemp("bare"), with_numpy=True)


@pytest.fixture(scope="session")
def endless(tmp_path_factory):
    """A graph with more cliques than can ever be listed or counted."""
    path = tmp_path_factory.mktemp("endless") / "dense.tsv"
    path.write_bytes(edge_list(random_graph(400, 0.9, seed=1)))
    return path


@pytest.fixture(scope="session", autouse=True)
def own_journals(tmp_path_factory):
    """Or a loop on Hadoop would resume from, and tidy, the journals of the user's own runs."""
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))
