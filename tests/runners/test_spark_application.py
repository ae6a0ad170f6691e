"""Spark's application as a whole: where it listens, how it ends, and what it ships to executors."""

import os
import re
import signal
import sys
from contextlib import suppress

import pytest

from tests.support.hadoop import make_python, wait_for
from tests.support.running import MRSOCIAL, ROOT, SAMPLES, output, process
from tests.support.spark import LOOPBACK, ON_SPARK, launched, listening_addresses, processes_using

pytestmark = [pytest.mark.spark, pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")]

GRAPH = SAMPLES / "social.tsv"
# Executors in JVMs of their own, which see none of the launcher's packages.
ON_EXECUTORS = [*ON_SPARK, "--spark-master", "local-cluster[1,2,1024]"]


def is_searching(folder):
    """Whether a reducer has said that it is in the step that never ends."""
    with suppress(OSError):  # tasks' folders come and go
        return any("cliques" in log.read_text() for log in folder.glob("**/reducer.log"))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_it_listens_on_loopback_and_ends_with_the_launcher(stop, endless, tmp_path):
    with launched("cliques", "--count", endless, *ON_SPARK, folder=tmp_path) as launcher:
        wait_for(lambda: is_searching(tmp_path), launcher)
        addresses = listening_addresses(processes_using(tmp_path))
        assert addresses and addresses <= LOOPBACK
        launcher.send_signal(stop)
        out, err = launcher.communicate(timeout=120)
    wait_for(lambda: not processes_using(tmp_path), seconds=60)
    if stop == signal.SIGINT:
        assert (launcher.returncode, out, err) == (130, b"", b"mrsocial: stopped by SIGINT\n")
        assert not list(tmp_path.iterdir())


def test_a_job_script_ships_its_kernels_and_input(bare_python, tmp_path):
    script = [sys.executable, ROOT / "jobs/cliques.py", GRAPH, "--quiet"]
    result = process([*script, *ON_EXECUTORS, "--python-bin", bare_python], cwd=tmp_path)
    assert result == (0, output("cliques", GRAPH), "")
    assert not list(tmp_path.iterdir())


def test_a_program_keeps_its_own_session():
    program = f"""if True:
        from pyspark.sql import SparkSession
        from mrsocial.jobs.cliques import MRCliques

        builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
        context = builder.getOrCreate().sparkContext
        with MRCliques(["-r", "spark", "--no-conf", "--count", {str(GRAPH)!r}]).make_runner() as runner:
            runner.run()
            print(b"".join(runner.cat_output()).decode(), end="")
        print(context.range(3).sum(), context._jsc.getPersistentRDDs().size())
    """
    result = process([sys.executable, "-c", program], env={**os.environ, "SPARK_LOCAL_IP": "127.0.0.1"})
    assert result[:2] == (0, output("cliques", "--count", GRAPH) + b"3 0\n"), result.err


def test_a_driver_that_dies_is_one_line(endless, tmp_path):
    with launched("cliques", "--count", endless, *ON_SPARK, folder=tmp_path) as launcher:
        wait_for(lambda: is_searching(tmp_path), launcher)
        (driver,) = [pid for pid, line in processes_using(tmp_path).items() if "SparkSubmit" in line]
        os.kill(driver, signal.SIGKILL)
        _, err = launcher.communicate(timeout=120)
    assert launcher.returncode == 1 and re.fullmatch(rb"mrsocial: Spark's driver has ended.*\n", err)
    wait_for(lambda: not processes_using(tmp_path), seconds=60)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--spark-master", "nowhere"], "Spark could not start: .*[mM]aster"),
        (["--python-bin", "/no/python"], "have no /no/python of version"),
        (["--python-bin", "EMPTY"], "cannot import NumPy; install it on every node"),
    ],
)
def test_what_cannot_start_is_one_line(flags, words, tmp_path):
    flags = [make_python(tmp_path, with_numpy=False) if flag == "EMPTY" else flag for flag in flags]
    result = process([*MRSOCIAL, "stats", GRAPH, *ON_SPARK, *flags])
    assert result.status == 1 and re.fullmatch(f"mrsocial: .*{words}.*\n", result.err)
