"""Spark on the YARN of the test cluster."""

import gzip
import os
import signal

import networkx as nx
import pytest

from tests.support.graphs import edge_list
from tests.support.hadoop import hadoop, launched, names_in, new_folder, processes, wait_for
from tests.support.running import MRSOCIAL, SAMPLES, output, process
from tests.support.spark import LOOPBACK, ON_SPARK, listening_addresses

pytestmark = [pytest.mark.hadoop, pytest.mark.slow, pytest.mark.spark]

ON_YARN = [*ON_SPARK, "--spark-master", "yarn"]
EXECUTOR = "org.apache.spark.executor.YarnCoarseGrainedExecutorBackend"


def test_executors_with_a_bare_python_read_and_write_hdfs(tmp_path, bare_python):
    logs, folder = tmp_path / "logs", new_folder()
    pairs = edge_list(nx.gnp_random_graph(80, 0.3, seed=5)).splitlines(keepends=True)
    logs.mkdir()
    (logs / "split 100% [é].csv").write_bytes(
        b"\xef\xbb\xbfsource,target\r\n" + b"".join(pairs[:600]).replace(b"\t", b",")
    )
    (logs / "rest.gz").write_bytes(gzip.compress(b"".join(pairs[600:])))
    (logs / "latin.tsv").write_bytes("José\tZoë\nZoë\tRenée\nRenée\tJosé\n".encode("latin-1"))
    (tmp_path / "local.tsv").write_bytes(b"x\ty\ny\tz\nz\tx\n")
    hadoop("fs", "-put", logs, f"{folder}/logs")

    small_splits = ["--jobconf", "spark.sql.files.maxPartitionBytes=1000"]
    flags = [*ON_YARN, *small_splits, "--python-bin", bare_python, "-o", f"{folder}/out"]
    result = process([*MRSOCIAL, "people", "--partitioned", f"{folder}/logs", tmp_path / "local.tsv", *flags])
    assert result.status == 0, result.err
    assert hadoop("fs", "-cat", f"{folder}/out/part-*") == output("people", logs, tmp_path / "local.tsv")
    assert names_in(f"{folder}/out") == ["_SUCCESS", "part-00000", "part-00001", "part-00002"]


def test_a_loop_outlives_an_executor_that_is_lost_after_a_checkpoint(tmp_path):
    command, log = ["pagerank", "--iterations", 24, "--partitioned", SAMPLES / "social.tsv"], tmp_path / "log"
    mark = os.urandom(6).hex()
    with launched(log, *command, *ON_YARN, "--jobconf", f"spark.executorEnv.RUN={mark}") as (job, _):
        wait_for(lambda: log.read_text().count("Running step") >= 19, job)
        executors = [pid for pid, variables in processes(EXECUTOR).items() if variables.get("RUN") == mark]
        addresses = listening_addresses([*executors, *processes("pyspark-shell")])
        assert len(executors) == 2 and addresses and addresses <= LOOPBACK
        os.kill(executors[0], signal.SIGKILL)
        assert (job.stdout.read(), job.wait()) == (output(*command), 0), log.read_text()
    assert "Lost executor" in log.read_text()
