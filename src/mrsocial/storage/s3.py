"""Objects on S3, where a folder is a prefix and nothing can be renamed."""

import errno
import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, BinaryIO, Self

from mrsocial.errors import MrsocialError, is_from_aws
from mrsocial.formats.streams.globs import Glob
from mrsocial.formats.streams.text import stream_of
from mrsocial.storage import aws
from mrsocial.storage.location import SUCCESS, Fingerprinted, RemoteLocation, StoredFile

_PART_BYTES = 32 << 20  # an upload has at most 10,000 parts, so this allows 312 GiB
_FEW_PREFIXES = 20  # up to so many are listed one by one


class S3Location(RemoteLocation):
    AT_ONCE = 10  # the connections that a client keeps

    def __init__(self, text: str, client: Any = None) -> None:
        self.text, self._given_client = text, client

    @property
    def bucket(self) -> str:
        return self.text.split("/")[2]

    @property
    def key(self) -> str:
        return "/".join(self.text.split("/")[3:]).rstrip("/")

    @property
    def _prefix(self) -> str:
        return f"{self.key}/" if self.key else ""

    def names(self) -> list[str]:
        pages = self._pages(self._prefix, Delimiter="/")
        keys = [entry["Key"] for page in pages for entry in page.get("Contents", ())]
        keys += [entry["Prefix"] for page in pages for entry in page.get("CommonPrefixes", ())]
        return [key.removeprefix(self._prefix).rstrip("/") for key in keys if key != self._prefix]

    def sizes(self) -> dict[str, int]:
        below = (entry for entry in self._files(self.key) if f"{entry['Key']}/".startswith(self._prefix))
        return {entry["Key"][len(self._prefix) :]: entry["Size"] for entry in below}

    def matches(self, inputs: Sequence[str]) -> list[list[Fingerprinted]]:
        return [
            [Fingerprinted(file.uri, file.size, f"etag:{file.etag}") for file in files]
            for files in self.listed(inputs)
        ]

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        with self._client() as s3:
            try:
                body = s3.get_object(Bucket=self.bucket, Key=self.key)["Body"]
            except s3.exceptions.NoSuchKey:
                raise FileNotFoundError(errno.ENOENT, "no such object", self.text) from None
            with closing(body):
                yield body

    def write(self, blocks: Iterable[bytes]) -> None:
        with self._client() as s3:
            from boto3.s3.transfer import TransferConfig

            # Without threads, `blocks` runs on the caller's, where Ctrl-C can stop it.
            config = TransferConfig(multipart_chunksize=_PART_BYTES, use_threads=False)
            s3.upload_fileobj(stream_of(blocks), self.bucket, self.key, Config=config)

    def create(self, content: bytes) -> bool:
        with self._client() as s3:
            try:
                s3.put_object(Bucket=self.bucket, Key=self.key, Body=content, IfNoneMatch="*")
            except s3.exceptions.ClientError as error:
                if aws.code(error) in ("PreconditionFailed", "ConditionalRequestConflict"):
                    return False
                raise
        return True

    def remove(self) -> None:
        with self._client() as s3:
            for key in [*(self._prefix + name for name in reversed(self._in_copying_order())), self.key]:
                s3.delete_object(Bucket=self.bucket, Key=key)

    def move_to(self, target: Self) -> None:
        with self._client() as s3:
            for name in self._in_copying_order():
                s3.copy({"Bucket": self.bucket, "Key": (self / name).key}, target.bucket, (target / name).key)
        self.remove()

    def _in_copying_order(self) -> list[str]:
        names = (entry["Key"].removeprefix(self._prefix) for entry in self._files(self._prefix))
        return sorted(names, key=lambda name: name == SUCCESS)

    def _candidates(self, globs: Sequence[Glob]) -> list[StoredFile]:
        prefixes: list[str] = []
        for start in sorted(glob.start for glob in globs):
            if not (prefixes and start.startswith(prefixes[-1])):
                prefixes.append(start)
        entries = self._in_one_pass(prefixes) if len(prefixes) > _FEW_PREFIXES else None
        if entries is None:
            entries = [entry for some in self.in_parallel(self._files, prefixes) for entry in some]
        return [
            StoredFile(f"{self.root}/{entry['Key']}", entry["Size"], entry["ETag"].strip('"'))
            for entry in entries
        ]

    def _in_one_pass(self, prefixes: list[str]) -> list[dict[str, Any]] | None:
        """Page through the keys, and skip ahead wherever a page ends between two prefixes.

        The prefixes are sorted, and none starts with another. Returns None if a policy forbids the listing.
        """
        shared, entries = os.path.commonprefix(prefixes), []  # noqa: RUF071
        position = {"StartAfter": prefixes[0][:-1]}
        with self._client() as s3:
            while True:
                try:
                    page = s3.list_objects_v2(Bucket=self.bucket, Prefix=shared, **position)
                except s3.exceptions.ClientError as error:
                    if aws.code(error) == "AccessDenied":
                        return None
                    raise
                entries += _files_in(page)
                last = max((entry["Key"] for entry in page.get("Contents", ())), default="")
                passed = bisect_right(prefixes, last)
                is_between = passed and not last.startswith(prefixes[passed - 1])
                if not page["IsTruncated"] or (is_between and passed == len(prefixes)):
                    return entries
                position = {"ContinuationToken": page["NextContinuationToken"]}
                if is_between and prefixes[passed][:-1] > last:
                    position = {"StartAfter": prefixes[passed][:-1]}

    def _files(self, prefix: str) -> list[dict[str, Any]]:
        return [entry for page in self._pages(prefix) for entry in _files_in(page)]

    def _pages(self, prefix: str, **how: str) -> list[dict[str, Any]]:
        with self._client() as s3:
            return list(
                s3.get_paginator("list_objects_v2").paginate(Bucket=self.bucket, Prefix=prefix, **how)
            )

    @contextmanager
    def _client(self) -> Iterator[Any]:
        """AWS's errors do not say which object they are about."""
        try:
            yield self._given_client or aws.client("s3")
        except Exception as error:
            if is_from_aws(error):
                raise MrsocialError(f"{self}: {error}") from None
            raise


def _files_in(page: dict[str, Any]) -> list[dict[str, Any]]:
    """The S3 console and EMR's file system leave markers for folders."""
    return [entry for entry in page.get("Contents", ()) if not entry["Key"].endswith(("/", "_$folder$"))]
