"""Inputs on HDFS or S3."""

from collections.abc import Callable, Sequence
from typing import Any

from mrsocial.errors import InputError
from mrsocial.jobs.briefing import InputFile
from mrsocial.options.reading import ReadOptions


def is_remote(path: str) -> bool:
    return "://" in path and not path.startswith("file://")


def prepare(
    uris: Sequence[str], reading: ReadOptions, filesystem: Callable[[], Any]
) -> tuple[list[str], dict[str, InputFile], int]:
    """The fields of `Inputs` for these URIs and globs."""
    raise InputError("only the cluster runners read a URI; use -r hadoop or -r emr", uris[0])
