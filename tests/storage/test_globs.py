"""Which files an input names: on S3, on the local disk, and by Hadoop's own account."""

import os
import re

import pytest

from mrsocial.errors import InputError
from mrsocial.formats.streams.sources import expand
from mrsocial.storage import locate
from mrsocial.storage.overlap import input_taking_in
from mrsocial.storage.s3 import S3Location
from tests.support.buckets import FakeBucket
from tests.support.hadoop import hadoop, new_folder

VISIBLE = ["a.tsv", "ab.tsv", "b.tsv", "c.tsv/part", "d/a.tsv", "d/e/a.tsv", "d/e/b.txt", "d2/a.tsv"]
ODD = ["x/a,b", "x/a;b", "x/a\\b", "x/a[1]", "x/a1", "x/a*", "x/{a", "x/é", "x/a\nb", "x/a b", "x/^", "x/]"]
HIDDEN = ["_SUCCESS", ".a.tsv", "_t/a.tsv", "d/_u/a.tsv", "d/.a.tsv.crc"]
FILES = [*VISIBLE, *ODD, *HIDDEN]

EVERYWHERE = {
    "*": [*VISIBLE, *ODD],
    "*.tsv": ["a.tsv", "ab.tsv", "b.tsv", "c.tsv/part"],
    "?.tsv": ["a.tsv", "b.tsv", "c.tsv/part"],
    "d": ["d/a.tsv", "d/e/a.tsv", "d/e/b.txt"],
    "d/": ["d/a.tsv", "d/e/a.tsv", "d/e/b.txt"],
    "d/**/a.tsv": ["d/_u/a.tsv", "d/e/a.tsv"],
    "*/a.tsv": ["_t/a.tsv", "d/a.tsv", "d2/a.tsv"],
    "d?a.tsv": [],
    "[a-b].tsv": ["a.tsv", "b.tsv"],
    "[^a].tsv": ["b.tsv", "c.tsv/part"],
    "[!ac].tsv": ["b.tsv"],
    "{a,b}.tsv": ["a.tsv", "b.tsv"],
    "a{,b}.tsv": ["a.tsv", "ab.tsv"],
    "{a*,*b}.tsv": ["a.tsv", "ab.tsv", "b.tsv"],
    "{b,d{2,/e}/a}.tsv": ["b.tsv", "d/e/a.tsv", "d2/a.tsv"],
    "{d,d/e,absent}": ["d/a.tsv", "d/e/a.tsv", "d/e/b.txt"],
    "{_SUCCESS,_t,a.tsv}": ["a.tsv"],
    "_*": [],
    "x/a,b": ["x/a,b"],
    "x/a?b": ["x/a,b", "x/a;b", "x/a\\b", "x/a\nb", "x/a b"],
    "x/?": ["x/é", "x/^", "x/]"],
    "x/[]é]": ["x/é", "x/]"],
    "x/^": ["x/^"],
}
REMOTE = {
    "x/a[1]": ["x/a1"],
    "x/a\\[1\\]": ["x/a[1]"],
    "x/a\\*": ["x/a*"],
    "x/a\\\\b": ["x/a\\b"],
    "x/{a\\,b,\\{a}": ["x/a,b", "x/{a"],
    "d//./e/../a.tsv": ["d/a.tsv"],
}
# Hadoop refuses or skips these, and a user means only one thing by them.
BEYOND_HADOOP = {
    "_SUCCESS": ["_SUCCESS"],
    "_t": ["_t/a.tsv"],
    "x/{a": ["x/{a"],
    "x/a\\b": ["x/a\\b"],
    "x/a[[]1]": ["x/a[1]"],
    "x/a[*]": ["x/a*"],
    "[b-a].tsv": [],
}
CASES = EVERYWHERE | REMOTE | BEYOND_HADOOP


def listed(root, globs):
    found = root.listed([f"{root}/{glob}" for glob in globs])
    return [[file.uri.removeprefix(f"{root}/") for file in files] for files in found]


def on_s3(keys, **how):
    return S3Location("s3://b/logs", FakeBucket({f"logs/{key}": b"" for key in keys}, **how))


@pytest.fixture(scope="module")
def on_disk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("globs") / "logs"
    for name in FILES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
    return folder


@pytest.mark.parametrize("glob", CASES)
def test_on_s3(glob):
    markers = ["d/", "d_$folder$", "d/e_$folder$", "c.tsv_$folder$", "empty.tsv/"]
    assert listed(on_s3([*FILES, *markers]), [glob]) == [sorted(CASES[glob])]


@pytest.mark.parametrize("glob", EVERYWHERE | BEYOND_HADOOP)
def test_on_the_local_disk(on_disk, glob):
    (found,) = locate(str(on_disk)).matches([f"{on_disk}/{glob}"])
    assert sorted(os.path.relpath(file.path, on_disk) for file in found) == sorted(CASES[glob])


@pytest.mark.hadoop
def test_on_hdfs_and_by_hadoops_own_account(on_disk, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    hadoop("fs", "-put", on_disk, home := new_folder())
    root = locate(f"{home}/logs")
    assert listed(root, CASES) == [*map(sorted, CASES.values())]
    assert len({file.fingerprint for file in root.matches([f"{root}/x"])[0]}) == len(ODD)

    # Each glob's matches, with a known path between them. FileInputFormat then skips the hidden ones.
    globs = [glob for glob in EVERYWHERE | REMOTE if glob != "d?a.tsv"]  # with no match, `-ls` fails
    arguments = [each for glob in globs for each in (f"{root}/{glob}", home)]
    printed = hadoop("fs", "-ls", "-C", "-d", *arguments).decode()
    for glob, lines in zip(globs, printed.split(f"{home}\n")[:-1], strict=True):
        matches = [line[:-1] for line in lines.split(f"{root}/")[1:]]
        taken = {
            file
            for match in matches
            for file in FILES
            if f"{file}/".startswith(f"{match}/")
            and not re.search("/[_.]", f"/{file}"[match.rfind("/") + 1 :])
        }
        assert taken == set(CASES[glob]), glob


def test_a_name_that_is_no_working_glob_is_taken_as_written():
    keys = ["day [1]/a.tsv", "{a,b}", "twice//a.tsv"]
    assert listed(on_s3(keys), ["day [1]/*.tsv", "{a,b}", "twice//*"]) == [[key] for key in keys]


def test_braces_in_a_local_name_stay_a_name(tmp_path):
    for name in ("{a,b}1", "a1"):
        (tmp_path / name).touch()
    assert expand([f"{tmp_path}/{{a,b}}*"]) == [f"{tmp_path}/{{a,b}}1"]


def test_braces_cannot_use_up_the_memory():
    with pytest.raises(InputError, match="more than 100,000 names"):
        listed(on_s3([]), ["{a,b}" * 40])


def test_an_output_that_braces_would_take_in_is_seen(tmp_path):
    for root in ("s3://b", tmp_path):
        written = [f"{root}/out/part-00000"]
        assert input_taking_in(written, [f"{root}/{{in,out}}"])
        assert input_taking_in(written, [f"{root}/[^i]*"])
        assert not input_taking_in(written, [f"{root}/{{in,out/x}}", f"{root}/[^o]*"])


@pytest.mark.parametrize(("step", "most_listings"), [(1, 101), (450, 24)])
def test_names_given_one_by_one_are_listed_by_the_page(step, most_listings):
    keys = [f"{number % 3}/{number:05}.log" for number in range(10_000)]
    root, wanted = on_s3(keys, page=100), keys[::step]
    assert listed(root, [*wanted, "1/absent"]) == [*([key] for key in wanted), []]
    assert root._given_client.listings <= most_listings


def test_a_policy_may_allow_only_the_inputs_own_prefixes():
    root = on_s3(keys := [f"{number}/a" for number in range(30)])
    root._given_client.may_list = lambda prefix: prefix.endswith("/a")
    assert listed(root, keys) == [[key] for key in keys]
