"""Which remote files a job reads in place, against moto."""

import gzip
from pathlib import Path

import pytest

from mrsocial.errors import InputError
from mrsocial.jobs.graph import MRGraph
from mrsocial.runtime import diagnostics
from mrsocial.storage import locate
from tests.support.aws import FakeEmr
from tests.support.running import SAMPLES, output

FRIENDSHIPS = SAMPLES / "friendships.tsv"


def runner_on(*inputs):
    with diagnostics.collecting():
        return MRGraph([*inputs, "--no-conf", *FakeEmr.OPTIONS, *FakeEmr.OWN_PLACES]).make_runner()


def test_emr_reads_in_place_what_hadoop_can_split(aws):
    text = FRIENDSHIPS.read_bytes()
    files = {"a.gz": gzip.compress(text), "b": text.decode().encode("utf-16"), "_tmp/c": text, "folder/": b""}
    for name, content in files.items():
        aws.client("s3").put_object(Bucket="graphs", Key=f"logs/{name}", Body=content)
    with runner_on("s3://graphs/logs/*") as runner:
        converted, in_place = runner.staging.paths
        assert in_place == "s3://graphs/logs/a.gz"
        assert runner.staging.files[Path(converted).name].name == "s3://graphs/logs/b"
        assert b"\0" not in Path(converted).read_bytes()
        assert output("graph", converted) == output("graph", FRIENDSHIPS)


@pytest.mark.parametrize(("uri", "cause"), [("s3://graphs/lo", "no such file"), ("hdfs:///a", "only s3://")])
def test_emr_refuses_what_it_cannot_read(aws, uri, cause):
    locate("s3://graphs/logs/a").write([b"a\tb\n"])
    with pytest.raises(InputError, match=cause):
        runner_on(uri)


def test_a_wildcard_on_s3_stays_within_one_name_as_on_a_disk(aws):
    for name in ("a.tsv", "old/b.tsv", "c.tsv/part-00000"):
        locate(f"s3://graphs/logs/{name}").write([b"a\tb\n"])
    with runner_on("s3://graphs/logs/*.tsv") as runner:
        assert runner.staging.paths == ["s3://graphs/logs/a.tsv", "s3://graphs/logs/c.tsv/part-00000"]
