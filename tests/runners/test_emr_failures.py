"""A cluster or a step that ends badly gives one line, with EMR's reason and the place of the logs."""

import io

import botocore.client
import botocore.exceptions
import pytest

from mrsocial.jobs.cliques import MRCliques
from mrsocial.runners.emr.failures import explain
from tests.support.aws import BUCKET, FakeEmr
from tests.support.nights import FIRST, Project
from tests.support.running import SAMPLES, cli

GRAPH = SAMPLES / "friendships.tsv"
# With a Python named, no wheel is built.
ON_EMR = [*FakeEmr.OPTIONS, *FakeEmr.OWN_PLACES, "--python-bin", "python3.11"]
BOOTSTRAP = "On the master instance (i-0a1), bootstrap action 1 returned a non-zero return code"


def ended(code, message, state="TERMINATED_WITH_ERRORS", **more):
    return {"State": state, "StateChangeReason": {"Code": code, "Message": message}, **more}


def refuse(monkeypatch, refused):
    real = botocore.client.BaseClient._make_api_call

    def call(client, operation, parameters):
        if operation == refused:
            raise botocore.exceptions.ClientError({"Error": {"Code": "Refused"}}, operation)
        return real(client, operation, parameters)

    monkeypatch.setattr(botocore.client.BaseClient, "_make_api_call", call)


def only_line(result):
    assert (result.status, result.err.count("\n")) == (1, 1), result.err
    return result.err.rstrip()


@pytest.fixture
def not_started(emr):
    emr.cluster_status, emr.step_status = ended("BOOTSTRAP_FAILURE", BOOTSTRAP), {"State": "CANCELLED"}
    return emr


def account_of(aws, step_name):
    cluster = aws.clusters()[-1].id
    return (
        f"the cluster {cluster} ended before {step_name} could finish (BOOTSTRAP_FAILURE: {BOOTSTRAP}); "
        f"for any logs, see s3://{BUCKET}/tmp/logs/{cluster}/node/i-0a1/bootstrap-actions/1/"
    )


def test_a_job_a_loop_and_a_night_say_why_their_cluster_did_not_start(not_started, aws, tmp_path):
    line = only_line(cli("cliques", GRAPH, *ON_EMR))
    assert line == f"mrsocial: {account_of(aws, f'step 1 of {len(not_started.steps)}')}"
    assert only_line(cli("stats", GRAPH, *ON_EMR)) == f"mrsocial: {account_of(aws, 'the run')}"
    night = Project(tmp_path, f"s3://{BUCKET}").command("run", "--date", FIRST, *ON_EMR)
    assert only_line(night) == f"mrsocial: {account_of(aws, 'the run')}"


def test_so_does_a_job_script(not_started, aws):
    job = MRCliques([str(GRAPH), "-q", *ON_EMR]).sandbox(stderr=(errors := io.BytesIO()))
    with pytest.raises(SystemExit):
        job.run_job()
    step_name = f"step 1 of {len(not_started.steps)}"
    assert errors.getvalue().decode() == f"mrsocial: {account_of(aws, step_name)}\n"


def test_a_cluster_that_ends_before_it_has_its_steps(not_started, aws, monkeypatch):
    refuse(monkeypatch, "AddTags")
    assert only_line(cli("cliques", GRAPH, *ON_EMR)) == f"mrsocial: {account_of(aws, 'the run')}"


def test_a_refusal_by_a_sound_cluster_is_shown_as_it_is(emr, monkeypatch):
    emr.cluster_status = ended("ALL_STEPS_COMPLETED", "Steps completed", "TERMINATING")
    refuse(monkeypatch, "AddJobFlowSteps")
    assert "(Refused) when calling the AddJobFlowSteps" in only_line(cli("cliques", GRAPH, *ON_EMR))


def test_a_failed_step_is_explained_though_its_logs_cannot_be_read(emr, aws):
    outcomes = iter([True])
    emr.run = lambda arguments: next(outcomes, False)
    emr.cluster_status = ended("STEP_FAILURE", "Shut down as step failed")
    emr.step_status = {"FailureDetails": {"Reason": "Out of memory.", "Message": "Java heap\n\tspace"}}
    line = only_line(cli("cliques", GRAPH, *ON_EMR, "--cloud-log-dir", "s3://absent/logs"))
    (cluster,) = aws.clusters()
    assert line == (
        f"mrsocial: step 2 of {len(emr.steps)} failed on the cluster {cluster.id} "
        "(Out of memory; Java heap space; STEP_FAILURE: Shut down as step failed); "
        f"for any logs, see s3://absent/logs/{cluster.id}/steps/{cluster.steps[1].id}/"
    )


def test_a_pooled_cluster_is_used_though_it_is_refused_an_idle_timeout(not_started, aws, monkeypatch):
    refuse(monkeypatch, "PutAutoTerminationPolicy")
    warning, line = cli("stats", GRAPH, *ON_EMR, "--pool-clusters").err.splitlines()
    assert f"warning: EMR will not end the cluster {aws.clusters()[0].id} when it is idle: " in warning
    assert line == f"mrsocial: {account_of(aws, 'the run')}"


CANCELLED = {"State": "CANCELLED", "StateChangeReason": {"Code": "NONE", "Message": "Cancelled by user"}}
ENDED, LOGS = "the cluster j-1 ended before it could finish", "for any logs, see s3://b/logs/j-1/"


@pytest.mark.parametrize(
    ("cluster", "step", "line"),
    [
        (
            ended("VALIDATION_ERROR", "No subnet."),
            CANCELLED,
            f"{ENDED} (VALIDATION_ERROR: No subnet); {LOGS}",
        ),
        (
            ended("INTERNAL_ERROR", "", "TERMINATING", ErrorDetails=[{"ErrorMessage": "No capacity"}] * 2),
            CANCELLED,
            f"{ENDED} (INTERNAL_ERROR; No capacity); {LOGS}",
        ),
        (
            ended("USER_REQUEST", "Terminated by user request", "TERMINATED"),
            {"State": "INTERRUPTED"},
            f"{ENDED} (USER_REQUEST: Terminated by user request); {LOGS}",
        ),
        (
            ended("", "Cluster ready", "WAITING"),
            CANCELLED,
            f"it was stopped on the cluster j-1 (CANCELLED; Cancelled by user); {LOGS}",
        ),
        (
            {"State": "WAITING"},
            {"State": "FAILED", "FailureDetails": {"LogFile": "s3n://b/logs/j-1/steps/s-1/stderr.gz"}},
            f"it failed on the cluster j-1 (EMR gives no reason); {LOGS}steps/s-1/stderr.gz",
        ),
        (
            {"State": "WAITING"},
            {"State": "FAILED", "FailureDetails": {"Message": "at " * 999, "LogFile": "/mnt/var/log/a"}},
            f"it failed on the cluster j-1 ({'at ' * 198}[...]); {LOGS}steps/s-1/",
        ),
    ],
)
def test_each_kind_of_ending(cluster, step, line):
    described = {"Id": "j-1", "LogUri": "s3n://b/logs/", "Status": cluster}
    assert explain(described, {"Id": "s-1", "Status": step}, "it") == line
