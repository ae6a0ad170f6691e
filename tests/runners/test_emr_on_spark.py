"""The step of a schedule that chooses Spark, run on a local Spark with moto's S3."""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support.aws import BUCKET, REGION
from tests.support.nights import FIRST, Project, day_file
from tests.support.running import output, process

pytestmark = pytest.mark.spark

ANALYSES = {"near": "friends -k 1", "ranks": "pagerank --partitioned --iterations 2"}


def test_the_stored_step_gives_the_embedded_results(aws, tmp_path):
    project = Project(tmp_path, f"s3://{BUCKET}")
    table = f'name = "a"\nregion = "{REGION}"\nfolder = "s3://{BUCKET}/ops"\nrunner = "spark"\n'
    project.configure(ANALYSES, f'[emr]\n{table}jobconf = {{ "spark.ui.enabled" = false }}')
    output("nightly", "deploy", project.config)

    stored = aws.client("scheduler").get_schedule(Name="mrsocial-a")["Target"]["Input"]
    here = {
        "<aws.scheduler.scheduled-time>": "2026-03-02T02:00:00Z",
        "/opt/mrsocial/bin/python": sys.executable,
        "/usr/lib/spark": str(Path(find_spec("pyspark").origin).parent),
        '"yarn"': '"local[1]"',
    }
    for on_emr, value in here.items():
        assert on_emr in stored
        stored = stored.replace(on_emr, value)
    result = process(json.loads(stored)["Steps"][0]["HadoopJarStep"]["Args"])
    assert (result.status, "warning" in result.err) == (0, False), result.err

    assert {each["runner"] for each in project.manifest()["analyses"].values()} == {"spark"}
    for name, command in ANALYSES.items():
        assert project.files()[f"{name}/part-00000"] == output(*command.split(), day_file(FIRST))
