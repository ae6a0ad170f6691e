"""Publishing a folder, on a local disk and on moto's S3."""

import pytest

from mrsocial.analyses.graph import GraphOptions
from mrsocial.errors import MrsocialError, UsageError
from mrsocial.storage import locate
from mrsocial.storage.destination import Destination

EARLIER = {"part-00007": b"earlier\n", "_SUCCESS": b""}
NEW = {"part-00000": b"new\n", "_SUCCESS": b""}


@pytest.fixture(params=["local", "s3"])
def destination(request, tmp_path):
    """Makes a destination for a folder that holds EARLIER."""
    if request.param == "local":
        fill(locate(f"{tmp_path}/out"), EARLIER)
        return lambda overwrite: Destination.local(f"{tmp_path}/out/", overwrite)
    request.getfixturevalue("aws")
    fill(locate("s3://graphs/out"), EARLIER)
    return lambda overwrite: Destination.remote("s3://graphs/out/", locate, overwrite)


def fill(folder, files):
    for name, content in files.items():
        (folder / name).write([content])


def content(folder):
    """Hidden files too."""
    return {name: (folder / name).read() for name in locate(folder.text).sizes()}


def test_a_result_is_replaced_only_when_asked_and_nothing_else_is_touched(destination):
    with pytest.raises(MrsocialError, match="--overwrite replaces"):
        destination(False).check([], GraphOptions())
    out = destination(True)
    fill(locate(f"{out.folder}-of-reach"), EARLIER)
    with out.drafted():
        fill(out.draft, NEW)
    parent = locate(out.folder.text.rpartition("/")[0])
    assert sorted(parent.names()) == ["out", "out-of-reach"]
    assert sorted(out.folder.names()) == sorted(NEW)
    assert (content(out.folder), content(parent / "out-of-reach")) == (NEW, EARLIER)


def test_a_swap_that_fails_loses_neither_output(destination, monkeypatch):
    out = destination(True)
    plain_move = type(out.folder).move_to

    def move(folder, target):
        if folder.text.endswith(".new"):
            raise MrsocialError("no quota")
        plain_move(folder, target)

    monkeypatch.setattr(type(out.folder), "move_to", move)
    with pytest.raises(MrsocialError) as failure, out.drafted():
        fill(out.draft, NEW)
    assert str(failure.value) == f"no quota; the new results are in {out.draft}"
    assert content(out.draft) == NEW
    out.draft.remove()
    assert content(out.folder) == EARLIER


def test_a_file_that_arrives_during_the_run_is_kept(destination):
    out = destination(True)
    with pytest.raises(MrsocialError, match=r"holds thesis\.tex"), out.drafted():
        fill(out.draft, NEW)
        fill(out.folder, {"thesis.tex": b"mine"})
    out.draft.remove()
    assert content(out.folder) == EARLIER | {"thesis.tex": b"mine"}


def test_a_whole_bucket_is_no_destination():
    with pytest.raises(UsageError, match="a folder inside"):
        Destination.remote("s3://graphs", locate, overwrite=True)
