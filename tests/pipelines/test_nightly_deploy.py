"""`nightly deploy`, `status` and `remove`, against moto."""

import io
import json
import zipfile
from fnmatch import fnmatchcase

import botocore.client
import pytest

from mrsocial import __version__
from mrsocial.errors import MrsocialError
from mrsocial.pipelines.nightly.emr import requests
from mrsocial.storage import aws as our_clients
from tests.support.aws import BUCKET, REGION, FakeEmr
from tests.support.nights import FIRST, SECOND, THIRD, Project
from tests.support.running import ROOT, cli, output

NAME = "mrsocial-social"
EMR = f'[emr]\nname = "social"\nregion = "{REGION}"\nfolder = "s3://{BUCKET}/ops"\n'


@pytest.fixture
def topic(aws):
    return aws.client("sns").create_topic(Name="alerts")["TopicArn"]


@pytest.fixture
def project(aws, topic, tmp_path):
    project = Project(tmp_path, f"s3://{BUCKET}")
    project.configure(tables=f'{EMR}topic = "{topic}"\n')
    return project


@pytest.fixture
def no_wheel(tmp_path):
    """An [emr] table that names a package, which saves building one."""
    (archive := tmp_path / f"mrsocial-{__version__}.tar.gz").touch()
    return f'{EMR}package = "{archive.name}"\n'


@pytest.fixture
def sent(monkeypatch):
    """Every call of a boto3 client."""
    calls, real = [], botocore.client.BaseClient._make_api_call

    def recorded(client, operation, parameters):
        calls.append((botocore.xform_name(operation), dict(parameters)))
        return real(client, operation, parameters)

    monkeypatch.setattr(botocore.client.BaseClient, "_make_api_call", recorded)
    return calls


def succeed(project, *arguments):
    return output("nightly", arguments[0], project.config, *arguments[1:]).decode()


def inventory(aws):
    iam = aws.client("iam")
    return {
        "keys": aws.keys(),
        "roles": sorted(role["RoleName"] for role in iam.list_roles()["Roles"]),
        "profiles": [len(each["Roles"]) for each in iam.list_instance_profiles()["InstanceProfiles"]],
        "rules": [rule["Name"] for rule in aws.client("events").list_rules()["Rules"]],
        "schedules": [each["Name"] for each in aws.client("scheduler").list_schedules()["Schedules"]],
    }


def stored_launch(aws):
    return json.loads(aws.client("scheduler").get_schedule(Name=NAME)["Target"]["Input"])


def topic_policy(aws, topic):
    return json.loads(aws.client("sns").get_topic_attributes(TopicArn=topic)["Attributes"]["Policy"])


def targets(aws):
    return aws.client("events").list_targets_by_rule(Rule=NAME)["Targets"]


def run_step_here(arguments):
    """A night's step, on the embedded runner in place of Hadoop."""
    words = arguments[arguments.index("nightly") :]
    at = words.index("-r")
    assert words[at + 1] == "hadoop"
    mrjobs = ("--no-bootstrap-mrjob", "--python-bin")
    return cli(*(word for word in words[:at] + words[at + 2 :] if not word.startswith(mrjobs)))


def due(aws, time):
    step = stored_launch(aws)["Steps"][0]["HadoopJarStep"]["Args"]
    return [word.replace("<aws.scheduler.scheduled-time>", time) for word in step]


def admitting_eventbridge(topic):
    principal = {"Service": "events.amazonaws.com"}
    return {
        "Sid": NAME,
        "Effect": "Allow",
        "Principal": principal,
        "Action": "sns:Publish",
        "Resource": topic,
    }


def test_deploy_twice_status_and_remove(project, aws, topic):
    project.run()
    before, own_policy = inventory(aws), topic_policy(aws, topic)
    assert f"{NAME}\tnot deployed" in succeed(project, "status")

    succeed(project, "deploy")
    deployed, launch = inventory(aws), stored_launch(aws)
    assert deployed["roles"] == [f"{NAME}-{each}" for each in ("nodes", "scheduler", "service")]
    assert (deployed["profiles"], deployed["rules"], deployed["schedules"]) == ([1], [NAME], [NAME])
    assert targets(aws) == [{"Id": "mrsocial", "Arn": topic}]
    succeed(project, "deploy")
    *kept, added = topic_policy(aws, topic)["Statement"]
    assert (kept, added) == (own_policy["Statement"], admitting_eventbridge(topic))
    assert (inventory(aws), stored_launch(aws)) == (deployed, launch)

    cluster = aws.client("emr").run_job_flow(**launch)["JobFlowId"]
    schedule, started, night = succeed(project, "status").splitlines()
    assert schedule == f"schedule\t{NAME}\tenabled, cron(0 2 * * ? *) in UTC"
    assert started.startswith(f"cluster\t{cluster}\t") and night.startswith(f"{FIRST}\tfinished")

    aws.clusters()[0].state = "RUNNING"
    succeed(project, "remove")
    assert (inventory(aws), topic_policy(aws, topic)) == (before, own_policy)
    assert aws.clusters()[0].state == "TERMINATED"
    assert "there was no schedule" in project.command("remove").err


def test_a_new_deployment_updates_the_old_and_spares_a_running_nights_files(project, aws, topic):
    succeed(project, "deploy")
    running = due(aws, "2026-03-02T02:00:00Z")
    project.configure({"all": "graph"}, f'{EMR}workers = 9\n[schedule]\nat = "4:30"\nenabled = false')
    assert "disabled, cron(30 4 * * ? *)" in succeed(project, "deploy")
    assert stored_launch(aws)["Instances"]["InstanceGroups"][1]["InstanceCount"] == 9
    assert (
        inventory(aws)["rules"] == []
        and admitting_eventbridge(topic) not in topic_policy(aws, topic)["Statement"]
    )
    assert run_step_here(running).status == 0
    assert "groups/part-00000" in project.files(FIRST)


def test_the_cluster_ends_itself_and_its_step_runs_the_day_before(project, aws, tmp_path):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists/staff.txt").write_text("1\n")
    project.configure({"near": "friends --people lists/staff.txt"}, f"{EMR}deadline_hours = 0.5")
    succeed(project, "deploy")
    launch, step = stored_launch(aws), due(aws, "2026-03-03T02:00:00Z")
    assert launch["Instances"]["KeepJobFlowAliveWhenNoSteps"] is False
    assert "AutoTerminationPolicy" not in launch and launch["Applications"] == [{"Name": "Hadoop"}]
    assert launch["Steps"][0]["ActionOnFailure"] == "TERMINATE_CLUSTER"
    assert step[:4] == ["timeout", "--kill-after=2m", "1800s", "/opt/mrsocial/bin/python"]
    wheel = aws.get(launch["BootstrapActions"][0]["ScriptBootstrapAction"]["Args"][0])
    assert "mrsocial/cli/main.py" in zipfile.ZipFile(io.BytesIO(wheel)).namelist()
    assert run_step_here(step).status == 0
    assert project.files(SECOND)["near/part-00000"].startswith(b"1\t")
    assert project.run(SECOND) == "unchanged"


def test_a_failed_night_tells_the_topic_why(project, aws, topic):
    sqs = aws.client("sqs")
    queue = sqs.create_queue(QueueName="inbox")["QueueUrl"]
    address = sqs.get_queue_attributes(QueueUrl=queue, AttributeNames=["QueueArn"])["Attributes"]["QueueArn"]
    aws.client("sns").subscribe(TopicArn=topic, Protocol="sqs", Endpoint=address)
    succeed(project, "deploy")
    assert run_step_here(due(aws, "2026-03-02T02:00:00Z")).status == 0
    assert run_step_here(due(aws, "2026-05-02T02:00:00Z")).status == 1
    (message,) = sqs.receive_message(QueueUrl=queue, MaxNumberOfMessages=10)["Messages"]
    assert json.loads(message["Body"])["Message"].startswith("2026-05-01: no input")

    project.log(SECOND, b"a\tb\nc\td\nlonely\n")
    assert run_step_here(due(aws, "2026-03-04T02:00:00Z")).status == 1
    (message,) = sqs.receive_message(QueueUrl=queue, MaxNumberOfMessages=10)["Messages"]
    assert f"\n{THIRD}\tfinished\t" in (text := json.loads(message["Body"])["Message"])
    assert text.startswith(f"1 of 2 dates failed, first {SECOND}: ")


def test_the_nodes_role_covers_a_night_and_nothing_else(project, aws, sent):
    succeed(project, "deploy")
    policy = aws.client("iam").get_role_policy(RoleName=f"{NAME}-nodes", PolicyName="mrsocial")[
        "PolicyDocument"
    ]

    def allowed(action, key):
        listing = action == "ListBucket"
        resource = f"arn:aws:s3:::{BUCKET}" + ("" if listing else f"/{key}")
        return any(
            any(fnmatchcase(f"s3:{action}", pattern) for pattern in each["Action"])
            and any(fnmatchcase(resource, pattern) for pattern in each["Resource"])
            and (
                not (listing and "Condition" in each)
                or any(fnmatchcase(key, p) for p in each["Condition"]["StringLike"]["s3:prefix"])
            )
            for each in policy["Statement"]
        )

    step = due(aws, "2026-03-02T02:00:00Z")
    sent.clear()
    assert run_step_here(step).status == run_step_here([*step, "--force"]).status == 0
    actions = {"list": "ListBucket", "get": "GetObject", "head": "GetObject", "delete": "DeleteObject"}
    needs = {
        (actions.get(name.split("_")[0], "PutObject"), p.get("Key", p.get("Prefix"))) for name, p in sent
    }
    assert len({action for action, _ in needs}) == 4
    assert [need for need in needs if not allowed(*need)] == []

    for action in ("GetObject", "ListBucket"):
        assert not any(allowed(action, key) for key in ("", "payroll/a", "results-2/a", "ops/other/deploy/a"))
    for action in ("PutObject", "DeleteObject"):
        assert not any(allowed(action, key) for key in (f"logs/{FIRST}/a.tsv", "ops/social/deploy/a"))


def test_a_dry_run_prints_what_deploy_sends_and_sends_nothing(project, aws, topic, sent):
    (own,) = topic_policy(aws, topic)["Statement"]
    aws.client("sns").set_topic_attributes(
        TopicArn=topic, AttributeName="Policy", AttributeValue=json.dumps({"Statement": own})
    )
    sent.clear()
    text = succeed(project, "deploy", "--dry-run").replace("000000000000", "123456789012")
    stand_in, real = (
        json.dumps(json.dumps(each))[1:-1] for each in ({"Sid": "(the topic's other statements)"}, own)
    )
    printed = json.loads(text.replace(stand_in, real))
    assert sent == []
    succeed(project, "deploy")
    changes = [call for call in sent if not call[0].startswith(("get_", "list_"))]
    expected = json.loads(json.dumps(changes, default=lambda body: f"({len(body):,} bytes)"))
    assert [[each["operation"], each["parameters"]] for each in printed] == expected != []


def test_the_example_config_can_be_deployed(aws):
    aws.s3.create_bucket(Bucket="example-bucket")
    output("nightly", "deploy", ROOT / "examples/nightly-emr.toml")
    assert stored_launch(aws)["Instances"]["Ec2SubnetId"].startswith("subnet-")


def test_deploy_waits_until_scheduler_accepts_a_new_role(project, aws, monkeypatch):
    scheduler, refusals = our_clients.client("scheduler", REGION), [1, 2]
    create = scheduler.create_schedule

    def reluctant(**parameters):
        if refusals and refusals.pop():
            message = (
                "The execution role you provide must allow AWS EventBridge Scheduler to assume the role."
            )
            raise scheduler.exceptions.ValidationException({"Error": {"Message": message}}, "CreateSchedule")
        return create(**parameters)

    monkeypatch.setattr(scheduler, "create_schedule", reluctant)
    monkeypatch.setattr(requests, "_NEW_ROLE_SECONDS", 0)
    succeed(project, "deploy")
    assert (refusals, inventory(aws)["schedules"]) == ([], [NAME])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"tables": ""}, "emr: missing"),
        ({"input": "logs"}, "input: on EMR it must be an s3:// URI"),
        ({"output": f"s3://{BUCKET}/ops/social/deploy/out"}, "output: it lies in"),
        ({"analyses": {"a": "friends --people ../staff"}}, "analyses.a: on EMR, ../staff must be"),
        ({"analyses": {"a": "friends --people staff"}}, "analyses.a: there is no file"),
        ({"tables": EMR + 'package = "mrsocial"'}, "emr.package must name mrsocial-"),
        ({"tables": EMR.replace(BUCKET, "absent")}, "NoSuchBucket"),
    ],
)
def test_a_deployment_that_cannot_work_makes_nothing(project, aws, mistake, message):
    project.configure(**{"tables": EMR, **mistake})
    before, result = inventory(aws), project.command("deploy")
    assert (result.status, result.err.count("\n")) == (1, 1) and message in result.err
    assert inventory(aws) == before


def test_a_backfill_on_emr_takes_one_cluster_like_the_schedules(project, aws, emr):
    emr.run = lambda arguments: run_step_here(arguments).status == 0
    result = project.command("run", "--from", "2026-02-28", "--to", SECOND, *FakeEmr.OPTIONS)
    assert result.status == 1 and f"s3://{BUCKET}/ops/social/logs/j-" in result.err
    assert [line.split(b"\t")[1] for line in result.out.splitlines()] == [b"failed", b"finished", b"finished"]
    (launch,), (step,) = emr.launches, emr.steps
    assert (launch["JobFlowRole"], step["HadoopJarStep"]["Args"][0]) == (f"{NAME}-nodes", "timeout")
    assert aws.keys("ops/") == []

    assert "no input" in project.command("run", "--date", "2026-02-28", *FakeEmr.OPTIONS).err
    assert len(emr.launches) == 1


def test_status_says_why_a_cluster_failed_and_where_its_logs_are(project, aws, emr):
    cluster = aws.client("emr").run_job_flow(Name=NAME, Instances={"InstanceCount": 1})["JobFlowId"]
    reason = {"Code": "VALIDATION_ERROR", "Message": "No such\nsubnet"}
    emr.cluster_status = {"State": "TERMINATED_WITH_ERRORS", "StateChangeReason": reason}
    assert succeed(project, "status").endswith(
        f"VALIDATION_ERROR: No such subnet, for any logs, see s3://{BUCKET}/ops/social/logs/{cluster}/\n"
    )


def test_deploying_again_takes_the_role_from_an_earlier_versions_alert(project, aws, topic, no_wheel):
    project.configure(tables=f'{no_wheel}topic = "{topic}"')
    earlier, iam = aws.client("sns").create_topic(Name="earlier")["TopicArn"], aws.client("iam")
    role = iam.create_role(RoleName=f"{NAME}-alerts", AssumeRolePolicyDocument="{}")["Role"]["Arn"]
    allowed = {"Effect": "Allow", "Action": "sns:Publish", "Resource": earlier}
    document = json.dumps({"Version": "2012-10-17", "Statement": [allowed]})
    for name in ("mrsocial", "the-users-own"):
        iam.put_role_policy(RoleName=f"{NAME}-alerts", PolicyName=name, PolicyDocument=document)
    aws.client("events").put_rule(Name=NAME, EventPattern='{"source": ["aws.emr"]}')
    aws.client("events").put_targets(Rule=NAME, Targets=[{"Id": "mrsocial", "Arn": earlier, "RoleArn": role}])
    untouched = topic_policy(aws, earlier)

    result = project.command("deploy")
    assert result.status == 0 and f"the role {NAME}-alerts is no longer used, and stays" in result.err
    assert targets(aws) == [{"Id": "mrsocial", "Arn": topic}] and topic_policy(aws, earlier) == untouched

    iam.delete_role_policy(RoleName=f"{NAME}-alerts", PolicyName="the-users-own")
    project.configure(tables=f'{no_wheel}topic = "{topic}-unreadable"')
    result = project.command("deploy")
    assert (
        result.status == 0 and "only if its policy allows sns:Publish to events.amazonaws.com" in result.err
    )
    assert f"{NAME}-alerts" not in inventory(aws)["roles"]
    assert admitting_eventbridge(topic) not in topic_policy(aws, topic)["Statement"]


def test_a_target_that_eventbridge_refuses_is_an_error(aws, monkeypatch):
    response = {"FailedEntryCount": 1, "FailedEntries": [{"TargetId": "a", "ErrorMessage": "Try later"}]}
    monkeypatch.setattr(our_clients.client("events", REGION), "put_targets", lambda: response)
    with pytest.raises(MrsocialError, match="events put_targets: Try later"):
        requests.Request("events", "put_targets", {}).send(REGION)


def test_security_groups_and_spark_reach_both_kinds_of_cluster(project, aws, emr, no_wheel):
    ec2 = aws.client("ec2")
    a, b, c, d, e = (
        ec2.create_security_group(GroupName=name, Description=name)["GroupId"] for name in "abcde"
    )
    tag = "for-use-with-amazon-emr-managed-policies"
    ec2.create_tags(Resources=[a, c, d], Tags=[{"Key": tag, "Value": "true"}])
    ec2.create_tags(Resources=[b], Tags=[{"Key": tag, "Value": "false"}])
    project.configure(
        tables=f'{no_wheel}runner = "spark"\nsubnet = "subnet-1"\njobconf = {{ "spark.a" = 1 }}\n'
        f"[emr.security_groups]\nprimary = {a!r}\nworkers = {b!r}\nservice_access = {c!r}\n"
        f"additional_primary = {[d]}\nadditional_workers = {[d, e]}"
    )
    result = project.command("deploy")
    assert result.status == 0 and result.err.endswith(f"without the tag {tag}=true on subnet-1, {b}, {e}\n")

    succeed(project, "run", "--date", FIRST, *FakeEmr.OPTIONS)
    scheduled = stored_launch(aws)
    for launch, (step,) in [(scheduled, scheduled["Steps"]), (*emr.launches, emr.steps)]:
        assert {name: ids for name, ids in launch["Instances"].items() if "SecurityGroup" in name} == {
            "EmrManagedMasterSecurityGroup": a,
            "EmrManagedSlaveSecurityGroup": b,
            "ServiceAccessSecurityGroup": c,
            "AdditionalMasterSecurityGroups": [d],
            "AdditionalSlaveSecurityGroups": [d, e],
        }
        assert launch["Applications"] == [{"Name": "Hadoop"}, {"Name": "Spark"}]
        assert launch["Tags"] == [{"Key": tag, "Value": "true"}]
        assert (
            "-r spark --spark-master yarn --spark-submit-bin /usr/lib/spark/bin/spark-submit "
            "--no-bootstrap-mrjob --python-bin=/opt/mrsocial/bin/python --jobconf=spark.a=1 "
        ) in " ".join(step["HadoopJarStep"]["Args"])


def test_a_scheduled_time_given_by_hand_makes_up_dates_on_emr_too(project, aws, emr, no_wheel):
    project.configure(tables=no_wheel)
    aws.put(f"results/_work/{SECOND}/failure.txt", b"no room")
    flag = "--scheduled-time=2026-03-04T03:00:00+01:00"
    printed = succeed(project, "run", flag, *FakeEmr.OPTIONS)
    assert emr.steps[0]["HadoopJarStep"]["Args"][-1] == flag
    assert [line.split("\t")[0] for line in printed.splitlines()] == [THIRD, SECOND]


@pytest.mark.parametrize(("days", "maker"), [(1, "the next run"), (0, "nothing")])
def test_deploy_warns_of_a_time_that_clocks_skip(tmp_path, no_wheel, days, maker):
    project = Project(tmp_path)
    tables = f'{no_wheel}[schedule]\ntimezone = "Europe/Paris"\ncatch_up_days = {days}'
    project.configure(tables=tables, input="s3://a/{date}", output="s3://b")
    warnings = project.command("deploy", "--dry-run").err
    assert "clocks in Europe/Paris skip 02:00 on " in warnings and f"{maker} makes up its date" in warnings


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ('runner = "flink"', "emr.runner: must be hadoop or spark, not 'flink'"),
        ('security_groups.primary = "sg-1"', "emr.security_groups.workers: missing"),
        ('security_groups.service_access = "sg-1"', "emr.security_groups.primary: missing"),
        ('security_groups.additional_workers = ["sg-1", "web"]', "must be a security group's id, not 'web'"),
    ],
)
def test_mistakes_in_the_runner_and_the_security_groups(tmp_path, key, message):
    project = Project(tmp_path)
    project.configure(tables=EMR + key)
    result = project.command("deploy", "--dry-run")
    assert (result.status, result.err.count("\n")) == (1, 1) and message in result.err
