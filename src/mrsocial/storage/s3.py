"""Objects on S3, where a folder is a prefix and nothing can be renamed."""

import errno
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from fnmatch import fnmatchcase
from typing import Any, BinaryIO, Self

from mrsocial.errors import MrsocialError, is_from_aws
from mrsocial.formats.streams.sources import is_input
from mrsocial.formats.streams.text import stream_of
from mrsocial.storage import aws
from mrsocial.storage.location import SUCCESS, Fingerprinted, RemoteLocation, StoredFile

_PART_BYTES = 32 << 20  # an upload has at most 10,000 parts, so this allows 312 GiB


class S3Location(RemoteLocation):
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

    def files(self) -> list[StoredFile]:
        return [StoredFile(self._uri(entry), entry["Size"]) for entry in self._matching()]

    def matches(self) -> list[Fingerprinted]:
        return [
            Fingerprinted(self._uri(entry), entry["Size"], "etag:" + entry["ETag"][1:-1])
            for entry in self._matching()
            if is_input(entry["Key"], self.key or "*")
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

    def _matching(self) -> list[dict[str, Any]]:
        """As on Hadoop, a wildcard stays within one name."""
        patterns = self.key.split("/") if self.key else []

        def matches(names: list[str]) -> bool:
            pairs = zip(names, patterns, strict=False)
            return len(names) >= len(patterns) and all(a == b or fnmatchcase(a, b) for a, b in pairs)

        listed = self._files(re.split(r"[*?[]", self.key)[0])
        return [entry for entry in listed if matches(entry["Key"].split("/"))]

    def _uri(self, entry: dict[str, Any]) -> str:
        return f"{self.text.partition('://')[0]}://{self.bucket}/{entry['Key']}"

    def _files(self, prefix: str) -> list[dict[str, Any]]:
        entries = (entry for page in self._pages(prefix) for entry in page.get("Contents", ()))
        # The S3 console and EMR's file system leave such markers for folders.
        return [entry for entry in entries if not entry["Key"].endswith(("/", "_$folder$"))]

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
