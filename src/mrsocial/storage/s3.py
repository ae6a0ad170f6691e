"""Objects on S3, where a folder is a prefix and nothing can be renamed."""

import errno
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from mrsocial.errors import MrsocialError, is_from_aws
from mrsocial.formats.sources import is_input
from mrsocial.jobs import aws
from mrsocial.pipelines.storage.location import BLOCK_BYTES, SUCCESS, Fingerprinted, SharedLocation

_PART_BYTES = 32 << 20  # an upload has at most 10,000 parts, so this allows 312 GiB


class S3Location(SharedLocation):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.bucket, _, key = text.removeprefix("s3://").partition("/")
        self.key = key.rstrip("/")
        self._prefix = f"{self.key}/" if self.key else ""

    def names(self) -> list[str]:
        pages = self._pages(self._prefix, Delimiter="/")
        keys = [entry["Key"] for page in pages for entry in page.get("Contents", ())]
        keys += [entry["Prefix"] for page in pages for entry in page.get("CommonPrefixes", ())]
        return [key.removeprefix(self._prefix).rstrip("/") for key in keys if key != self._prefix]

    def sizes(self) -> dict[str, int]:
        return {entry["Key"].removeprefix(self._prefix): entry["Size"] for entry in self._files(self._prefix)}

    def matches(self) -> list[Fingerprinted]:
        return [
            Fingerprinted(f"s3://{self.bucket}/{entry['Key']}", entry["Size"], "etag:" + entry["ETag"][1:-1])
            for entry in self._files(re.split(r"[*?[]", self.key)[0])
            if is_input(entry["Key"], self.key or "*")
        ]

    def blocks(self) -> Iterator[bytes]:
        with self._client() as s3:
            try:
                body = s3.get_object(Bucket=self.bucket, Key=self.key)["Body"]
            except s3.exceptions.NoSuchKey:
                raise FileNotFoundError(errno.ENOENT, "no such object", self.text) from None
            yield from body.iter_chunks(BLOCK_BYTES)

    def write(self, blocks: Iterable[bytes]) -> None:
        with self._client() as s3:
            from boto3.s3.transfer import TransferConfig

            # Without threads, `blocks` runs on the caller's, where Ctrl-C can stop it.
            config = TransferConfig(multipart_chunksize=_PART_BYTES, use_threads=False)
            s3.upload_fileobj(io.BufferedReader(_Stream(blocks)), self.bucket, self.key, Config=config)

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
        return sorted(self.sizes(), key=lambda name: name == SUCCESS)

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
            yield aws.client("s3")
        except Exception as error:
            if is_from_aws(error):
                raise MrsocialError(f"{self}: {error}") from None
            raise


class _Stream(io.RawIOBase):
    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks, self._left = filter(None, blocks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = self._left or memoryview(next(self._blocks, b""))
        count = min(len(left), len(buffer))
        buffer[:count], self._left = left[:count], left[count:]
        return count
