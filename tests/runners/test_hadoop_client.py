"""What the launcher makes of the `hadoop` command's output, and the environment in which it starts it."""

import os
import shlex
import shutil

import pytest

from mrsocial.errors import MrsocialError
from mrsocial.runners.boot import cause_in
from mrsocial.runners.hadoop.client_log import ClientLog
from mrsocial.runners.status import idle_runner
from mrsocial.storage.hadoop_fs import HadoopShell, client_environment
from mrsocial.storage.hdfs import HdfsLocation
from tests.support.hadoop import fake_hadoop
from tests.support.running import ROOT, SAMPLES, cli, process

TIME = "2026-01-02 03:04:05,678"
STRAY = [
    "Picked up JAVA_TOOL_OPTIONS: -Dname=job_1_2",
    "NOTE: Picked up JDK_JAVA_OPTIONS: -Xss2m",
    "OpenJDK 64-Bit Server VM warning: Options -Xverify:none and -noverify were deprecated",
    "[0.002s][warning][perf,memops] Cannot use file /tmp/hsperfdata_a/7: No such file or directory",
    f"{TIME} WARN util.NativeCodeLoader: Unable to load native-hadoop library",
    "26/01/02 03:04:05 WARN hdfs.DFSClient: Error: slow",
    "SLF4J(W): Class path contains multiple SLF4J providers.",
    "log4j:ERROR setFile(null,true) call failed.",
    "WARNING: HADOOP_PREFIX has been replaced by HADOOP_HOME.",
    "ERROR StatusLogger No log4j2 configuration file found.",
    "ERROR: ld.so: object 'libx.so' from LD_PRELOAD cannot be preloaded: ignored.",
    "/bin/bash: warning: setlocale: LC_ALL: cannot change locale (en_US.UTF-8)",
]
UNHEARD_OF = "/etc/hadoop/hadoop-env.sh: line 9: /opt/site.sh: No such file or directory"
MISSING, DENIED = "ls: `hdfs:///a': No such file or directory", "ls: Permission denied: user=bo"


def saying(folder, lines, status):
    return fake_hadoop(folder, f"printf '%s\\n' {shlex.join([*STRAY, *lines, *STRAY])} >&2; exit {status}")


def filesystem(hadoop):
    return idle_runner(["-r", "hadoop", "--no-conf", "--hadoop-bin", hadoop]).fs


def test_a_missing_path_is_missing_whatever_else_is_said(tmp_path):
    hadoop = saying(tmp_path, [UNHEARD_OF, "agent started", MISSING], 1)
    assert HdfsLocation("hdfs:///a", HadoopShell([hadoop])).files() == []
    assert not filesystem(hadoop).exists("hdfs:///a") and not list(filesystem(hadoop).ls("hdfs:///a"))


@pytest.mark.parametrize(
    ("lines", "status", "cause"),
    [
        ([UNHEARD_OF, DENIED], 1, "Permission denied: user=bo"),
        ([MISSING, DENIED], 1, "Permission denied: user=bo"),
        (["-ls: Wrong FS: hdfs://b/a", "Usage: hadoop fs"], 255, "Wrong FS: hdfs://b/a"),
        ([MISSING, 'Exception in thread "main" java.lang.OutOfMemoryError'], 1, "OutOfMemoryError"),
        ([MISSING], 137, "(status 137)"),
        ([UNHEARD_OF], 1, "No such file or directory (status 1)"),
        ([UNHEARD_OF, "ERROR: JAVA_HOME is not set."], 1, "a: ERROR: JAVA_HOME is not set. (status 1)"),
        ([], 1, "a: it gave no reason (status 1)"),
    ],
)
def test_a_real_failure_fails_with_its_own_cause(lines, status, cause, tmp_path):
    hadoop = saying(tmp_path, lines, status)
    with pytest.raises(MrsocialError) as ours:
        HdfsLocation("hdfs:///a", HadoopShell([hadoop])).files()
    with pytest.raises(OSError) as mrjobs:
        filesystem(hadoop).exists("hdfs:///a")
    assert str(ours.value).endswith(cause) and str(mrjobs.value).endswith(cause)


def test_a_tracebacks_error_is_not_the_line_after_it():
    log = ["Traceback (most recent call last):", '  File "a.py", line 1', "KeyError: 7", *STRAY]
    assert cause_in("\n".join(log)) == "a task failed: KeyError: 7"


def java_options(folder, environment):
    """The JVM's properties, as the test cluster's `hadoop` gives them."""
    (folder / "bin").mkdir(exist_ok=True)
    shutil.move(fake_hadoop(folder, 'printf "%s\\n" "$@"'), folder / "bin" / "java")
    variables = {**environment, "JAVA_HOME": str(folder), "PATH": os.defpath}
    words = process([ROOT / "tools/hadoop/hadoop", "jar"], env=variables).out.decode().split()
    return dict(word[2:].split("=") for word in words if word.startswith("-D"))


@pytest.mark.parametrize("name", ["HADOOP_OPTS", "HADOOP_CLIENT_OPTS", "HADOOP_JAR_OPTS"])
def test_an_inherited_logger_is_overridden_and_other_options_stay(name, tmp_path):
    step = {name: "-Da=1 -Dhadoop.root.logger=INFO,DRFA -Db=2", "HADOOP_ROOT_LOGGER": "INFO,console"}
    inherited = java_options(tmp_path, step)
    assert (inherited["hadoop.root.logger"], inherited["a"], inherited["b"]) == ("INFO,DRFA", "1", "2")
    assert java_options(tmp_path, client_environment(step)) == inherited | {
        "hadoop.root.logger": "INFO,console"
    }


def test_a_job_whose_client_dies_is_killed_and_every_command_logs_to_the_console(tmp_path, monkeypatch):
    monkeypatch.setenv("HADOOP_OPTS", "-Dhadoop.root.logger=INFO,DRFA")
    script = f"""echo "$1 $2 $HADOOP_OPTS" >>{tmp_path}/calls
        [ $1 != jar ] || {{ echo '{logged("Running job: job_17_0004")}'; exit 1; }}"""
    options = ["--hadoop-bin", fake_hadoop(tmp_path, script), "--hadoop-streaming-jar", "a.jar"]
    assert cli("cliques", SAMPLES / "friendships.tsv", "-r", "hadoop", "--no-conf", *options).status == 1
    calls = [line.rsplit(" ", 1) for line in (tmp_path / "calls").read_text().splitlines()]
    assert {"fs -put", "jar a.jar", "job -kill", "fs -rm"} <= {command for command, _ in calls}
    assert {options for _, options in calls} == {"-Dhadoop.root.logger=INFO,console"}


def logged(message):
    return f"{TIME} INFO mapreduce.Job: {message}"


def attempt(task, *diagnosis):
    return [logged(f"Task Id : attempt_17_0004_{task}_0, Status : FAILED"), *diagnosis]


def ending(task):
    return [logged(f"Job job_17_0004 failed with state FAILED due to: Task failed task_17_0004_{task}")]


def exited(status):
    return f"Error: PipeMapRed.waitOutputThreads(): subprocess failed with code {status}"


MAP, REDUCE = "m_000000", "r_000001"
LOST = [
    *attempt(MAP, "Too many fetch failures. Failing the attempt."),
    *attempt(REDUCE, "Error: Shuffle$ShuffleError: error in shuffle in fetcher#1", "Caused by: refused"),
    *attempt("r_000002", "Container killed on request. Exit code is 137", "Error: killed"),
]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (
            [
                *attempt(REDUCE, "[03:04:05]Container is 9B beyond the 'PHYSICAL' memory limit."),
                *ending(REDUCE),
            ],
            "a task of job_17_0004 ran out of memory; give more --partitions",
        ),
        (
            [
                *attempt(REDUCE, "AttemptID:attempt_17 task timeout set: 4s, taskTimedOut: true"),
                *ending(REDUCE),
            ],
            "silent for longer than mapreduce.task.timeout",
        ),
        (
            [*attempt(REDUCE, exited(139), "\tat x.y"), *LOST, *ending(REDUCE)],
            "failed with status 139; `yarn logs -applicationId application_17_0004` has its log",
        ),
        (
            [*attempt(MAP, "Error: java.io.EOFException: Unexpected end of input stream"), *ending(MAP)],
            "a compressed input is damaged or cut short",
        ),
        ([*LOST, *attempt(REDUCE, exited(65))], "failed with status 65"),
        ([*LOST, *ending(MAP)], "failed (Too many fetch failures"),
        (
            [*LOST, logged("Job job_17_0004 failed with state KILLED due to: Killed by root")],
            "Hadoop could not run the job: Killed by root",
        ),
        (LOST, "Hadoop could not run the job: it gave no reason"),
        (
            ["Error: of an agent", f"{TIME} ERROR streaming.StreamJob: Error Launching job : no queue q"],
            "Hadoop could not run the job: no queue q",
        ),
        (["Error: no main class", "Caused by: x"], "Hadoop could not run the job: no main class"),
        (["JAR does not exist"], "Hadoop could not run the job: JAR does not exist"),
    ],
)
@pytest.mark.parametrize("noise", [[], STRAY], ids=["quiet", "noisy"])
def test_the_clients_log_gives_a_cause(lines, cause, noise):
    log = ClientLog()
    for line in [logged("Running job: job_17_0004"), *lines]:
        for each in (*noise, line, *noise):
            log.read(each + "\n")
    assert cause in log.cause()
    assert log.is_hopeless == (exited(65) in lines)
