"""A signal ends every task, removes the temporary files, and gives the status 128 + its number."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from mrsocial.runners.emr.runner import EmrRunner
from mrsocial.runtime import signals
from tests.support.aws import BUCKET, FakeEmr
from tests.support.hadoop import wait_for
from tests.support.nights import FIRST, Project
from tests.support.running import MRSOCIAL, SAMPLES, cli, process

NAMES = [
    "HUP",
    "INT",
    "QUIT",
    "ABRT",
    "TERM",
    "USR1",
    "USR2",
    "ALRM",
    "VTALRM",
    "PROF",
    "XCPU",
    "IO",
    "PWR",
    "RTMIN",
]


def descendants(scratch):
    """The working folder, by process id, of all that inherited this temporary folder."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it may have ended
            if f"TMPDIR={scratch}".encode() in (folder / "environ").read_bytes().split(b"\0"):
                found[int(folder.name)] = os.readlink(folder / "cwd")
    return found


@pytest.fixture
def scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    yield tmp_path / "scratch"
    for left in descendants(tmp_path / "scratch"):
        with suppress(ProcessLookupError):
            os.kill(left, signal.SIGKILL)


@contextmanager
def started(command, scratch):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    variables = os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen(list(map(str, command)), env=variables, **pipes) as running:
        try:
            yield running
        finally:
            running.kill()


def wait_for_last_reducer(running, scratch):
    """The endless one is the first task to use a second of CPU, far more than any before it needs."""

    def is_searching(process_id, folder):
        with suppress(OSError):
            ticks = int(Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()[11])
            return "/reducer/" in folder and ticks > os.sysconf("SC_CLK_TCK")

    wait_for(lambda: any(is_searching(*each) for each in descendants(scratch).items()), running)


def assert_stopped_by(number, running, scratch):
    out, err = running.communicate(timeout=120)
    assert (running.returncode, out, err.decode()) == (
        128 + number,
        b"",
        f"mrsocial: stopped by {number.name}\n",
    )
    wait_for(lambda: not descendants(scratch), seconds=10)
    assert os.listdir(scratch) == []


@pytest.mark.parametrize("name", NAMES)
def test_every_signal_stops_a_kernel_and_removes_the_draft(name, endless, scratch):
    number = signal.Signals[f"SIG{name}"]
    with started([*MRSOCIAL, "cliques", "--count", endless, "-o", scratch / "out"], scratch) as running:
        wait_for(lambda: os.listdir(scratch), running)
        running.send_signal(number)
        assert_stopped_by(number, running, scratch)


@pytest.mark.parametrize(
    ("launcher", "number"),
    [
        ([*MRSOCIAL, "cliques"], signal.SIGTERM),
        ([*MRSOCIAL, "cliques"], signal.SIGHUP),
        ([*MRSOCIAL, "cliques", "--setup", "true"], signal.SIGINT),  # each task is then a shell's child
        ([sys.executable, "-m", "mrsocial.jobs.cliques", "--quiet"], signal.SIGTERM),
    ],
    ids=["TERM", "HUP", "INT with setup", "script"],
)
def test_no_local_task_outlives_its_run(launcher, number, endless, scratch):
    command = [*launcher, "--count", endless, "-r", "local", "--output-dir", scratch / "out"]
    with started(command, scratch) as running:
        wait_for_last_reducer(running, scratch)
        for _ in range(2):  # as `timeout` does
            running.send_signal(number)
        assert_stopped_by(number, running, scratch)


def test_tasks_end_even_if_their_launcher_is_killed_outright(endless, scratch):
    with started([*MRSOCIAL, "cliques", "--count", endless, "-r", "local"], scratch) as running:
        wait_for_last_reducer(running, scratch)
        running.kill()
        wait_for(lambda: not descendants(scratch), seconds=60)


def test_a_signal_that_nohup_ignores_stays_ignored(endless, scratch):
    command = ["nohup", *MRSOCIAL, "cliques", "--count", endless, "-o", scratch / "out"]
    with started(command, scratch) as running:
        wait_for(lambda: os.listdir(scratch), running)
        running.send_signal(signal.SIGHUP)
        running.send_signal(signal.SIGTERM)
        assert_stopped_by(signal.SIGTERM, running, scratch)


def signalled_at(moment, *arguments):
    """A command that gets Ctrl-C as it first imports a module, or calls a function, of that name."""
    program = (
        "import signal, sys\n"
        "from mrsocial.__main__ import main\n"
        "def watch(frame, event, _):\n"
        f"    if {moment!r} in (frame.f_code.co_name, frame.f_globals.get('__name__')):\n"
        "        sys.setprofile(None)\n"
        "        signal.raise_signal(signal.SIGINT)\n"
        "sys.setprofile(watch)\n"
        "main()\n"
    )
    return [sys.executable, "-c", program, *arguments]


@pytest.mark.parametrize(
    ("moment", "runner"),
    [
        ("click", "embedded"),
        ("numpy", "embedded"),
        ("_label_clusters", "embedded"),
        ("mrjob.job", "inline"),
        ("_label_clusters", "inline"),
        ("_write_task_config", "inline"),
        ("_cleanup_local_tmp", "inline"),
    ],
)
def test_clusters_interrupted_at_any_moment(moment, runner, scratch):
    command = signalled_at(moment, "clusters", SAMPLES / "social.tsv", "-r", runner, "-o", scratch / "out")
    with started(command, scratch) as running:
        assert_stopped_by(signal.SIGINT, running, scratch)


def test_a_stopped_night_says_why_and_can_be_run_again(tmp_path, scratch):
    project = Project(tmp_path)
    with started(
        signalled_at("nightly_page", "nightly", "run", project.config, "--date", FIRST), scratch
    ) as run:
        assert_stopped_by(signal.SIGINT, run, scratch)
    assert b"failed\tstopped by a signal" in project.command("status").out
    assert project.run() == "finished"


def test_the_library_leaves_a_programs_handlers_alone():
    program = (
        "import signal, sys\n"
        "from mrsocial.jobs.cliques import MRCliques\n"
        "with MRCliques(sys.argv[1:]).make_runner() as runner:\n"
        "    runner.run()\n"
        "    print(signal.getsignal(signal.SIGTERM) is signal.SIG_DFL)\n"
    )
    assert process([sys.executable, "-c", program, SAMPLES / "friendships.tsv"]).out == b"True\n"


def test_a_stopped_runs_steps_are_cancelled_on_a_shared_cluster(aws, monkeypatch):
    client, cancelled = aws.client("emr"), []
    nodes = {"MasterInstanceType": "m5.xlarge", "InstanceCount": 1, "KeepJobFlowAliveWhenNoSteps": True}
    software = {"ReleaseLabel": "emr-7.12.0", "Applications": [{"Name": "Hadoop"}]}
    shared = client.run_job_flow(Name="shared", Instances=nodes, **software)["JobFlowId"]
    client.cancel_steps = lambda **request: cancelled.append(request)  # which moto lacks
    monkeypatch.setattr(EmrRunner, "make_emr_client", lambda _: client)
    monkeypatch.setattr(
        EmrRunner, "_wait_for_steps_to_complete", lambda _: signal.raise_signal(signal.SIGTERM)
    )

    run = [
        "cliques",
        SAMPLES / "friendships.tsv",
        *FakeEmr.OPTIONS,
        *FakeEmr.OWN_PLACES,
        "--cluster-id",
        shared,
    ]
    assert signals.run_stoppable(lambda: cli(*run, "-o", f"s3://{BUCKET}/out").status) == 143
    steps = [step.id for step in aws.clusters()[0].steps]
    assert steps and cancelled == [{"ClusterId": shared, "StepIds": steps}]
    assert aws.keys() == []
