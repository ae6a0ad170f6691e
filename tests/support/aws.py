"""A moto server on loopback, which is all of AWS that the tests can reach. It is imported on first use."""

import json
import logging
import os
import re
import shutil
import urllib.request
from contextlib import contextmanager

import pytest

from mrsocial.storage import aws as our_clients

REGION, BUCKET = "us-east-1", "graphs"


class Aws:
    def __init__(self, endpoint):
        self.endpoint = endpoint
        self.s3 = self.client("s3")
        self.s3.create_bucket(Bucket=BUCKET)

    def client(self, service):
        return our_clients.require_boto3().client(service, REGION, endpoint_url=self.endpoint)

    def put(self, key, content):
        self.s3.put_object(Bucket=BUCKET, Key=key, Body=content)

    def get(self, uri):
        return self.s3.get_object(Bucket=BUCKET, Key=uri.removeprefix(f"s3://{BUCKET}/"))["Body"].read()

    def keys(self, prefix=""):
        return [
            each["Key"] for each in self.s3.list_objects_v2(Bucket=BUCKET, Prefix=prefix).get("Contents", [])
        ]

    def clusters(self):
        """moto's own objects, from whichever region it filed them under."""
        from moto.emr.models import emr_backends

        regions = [backend for account in emr_backends.values() for backend in account.values()]
        return [cluster for backend in regions for cluster in backend.clusters.values()]


@contextmanager
def moto_server():
    """Yields its endpoint."""
    from moto.iam import models
    from moto.server import ThreadedMotoServer

    # Loading all of AWS's policies again would take most of each test's time.
    policies = json.loads(models.aws_managed_policies_data).items()
    models.aws_managed_policies_data = json.dumps({name: each for name, each in policies if "EMR" in name})
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture(scope="session")
def moto_endpoint():
    with moto_server() as endpoint:
        yield endpoint


@pytest.fixture
def aws(moto_endpoint, monkeypatch):
    yield empty_account(moto_endpoint, monkeypatch)
    our_clients.client.cache_clear()


def empty_account(moto_endpoint, monkeypatch):
    """An empty account but for one bucket. This process and its children know no other."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    settings = {
        "AWS_ENDPOINT_URL": moto_endpoint,
        "AWS_ACCESS_KEY_ID": "testing",
        "AWS_SECRET_ACCESS_KEY": "testing",
        "AWS_DEFAULT_REGION": REGION,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "MOTO_IAM_LOAD_MANAGED_POLICIES": "true",
        "MRJOB_CONF": os.devnull,
        "no_proxy": "127.0.0.1",
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        f"{moto_endpoint}/moto-api/reset", b""
    ).close()
    our_clients.client.cache_clear()
    return Aws(moto_endpoint)


@pytest.fixture
def hadoop_on_moto(aws, tmp_path, monkeypatch):
    """Makes the test cluster's s3:// lead to moto, for the jobs that this test starts."""
    site = shutil.copytree(os.environ["HADOOP_CONF_DIR"], tmp_path / "conf") / "core-site.xml"
    site.write_text(re.sub(r"http://127\.0\.0\.1:\d+", aws.endpoint, site.read_text()))
    monkeypatch.setenv("HADOOP_CONF_DIR", str(site.parent))


class FakeEmr:
    """moto runs no step. This passes each step's arguments to `run`, and ends it as that says."""

    OPTIONS = ("-r", "emr", "--check-cluster-every", "0.01", "--region", REGION)
    OWN_PLACES = (
        "--cloud-tmp-dir",
        f"s3://{BUCKET}/tmp/",
        "--iam-service-role",
        "a",
        "--iam-instance-profile",
        "b",
    )

    def __init__(self, aws):
        self.aws, self.steps, self.launches, self.scripts = aws, [], [], []
        self.run = lambda arguments: True
        self.cluster_status, self.step_status = {}, {}  # what EMR says, over what moto would

    def take(self, runner, steps):
        self.launches.append(runner._cluster_kwargs())
        self.scripts += [
            self.aws.get(each["ScriptBootstrapAction"]["Path"])
            for each in self.launches[-1]["BootstrapActions"]
        ]
        cluster = next(each for each in self.aws.clusters() if each.id == runner.get_cluster_id())
        for step, stored in zip(steps, cluster.steps[-len(steps) :], strict=True):
            self.steps.append(step)
            stored.state = "COMPLETED" if self.run(step["HadoopJarStep"]["Args"]) else "FAILED"


@pytest.fixture
def emr(aws, monkeypatch):
    from moto.emr.models import Cluster, Step

    from mrsocial.runners.emr.runner import EmrRunner

    fake, add_steps = FakeEmr(aws), EmrRunner._add_steps_to_cluster

    def add_and_run(runner, steps):
        add_steps(runner, steps)
        fake.take(runner, steps)

    monkeypatch.setattr(EmrRunner, "_add_steps_to_cluster", add_and_run)
    of_cluster, of_step = Cluster.status.fget, Step.status.fget
    monkeypatch.setattr(Cluster, "status", property(lambda each: of_cluster(each) | fake.cluster_status))
    monkeypatch.setattr(Step, "status", property(lambda each: of_step(each) | fake.step_status))
    return fake
