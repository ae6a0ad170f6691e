"""A bucket in memory, for tests with more files than moto can serve quickly."""

import io
from bisect import bisect_left, bisect_right
from itertools import takewhile
from types import SimpleNamespace

from botocore.exceptions import ClientError


class NoSuchKey(ClientError):
    pass


class FakeBucket:
    """Stands for boto3's client, in listing and reading. `sizes` may claim more than a file's content."""

    exceptions = SimpleNamespace(ClientError=ClientError, NoSuchKey=NoSuchKey)

    def __init__(self, contents, sizes=None, page=1000):
        self.contents, self.sizes, self.page = contents, sizes or {}, page
        self.keys, self.listings, self.may_list = sorted(contents), 0, lambda prefix: True

    def get_object(self, *, Key, **_):
        return {"Body": io.BytesIO(self.contents[Key])}

    def list_objects_v2(self, **request):
        prefix, after = request["Prefix"], request.get("ContinuationToken") or request.get("StartAfter", "")
        if not self.may_list(prefix):
            raise ClientError({"Error": {"Code": "AccessDenied"}}, "ListObjectsV2")
        self.listings += 1
        start = max(bisect_left(self.keys, prefix), bisect_right(self.keys, after))
        keys = [*takewhile(lambda key: key.startswith(prefix), self.keys[start : start + self.page + 1])]
        entries = [
            {"Key": key, "Size": self.sizes.get(key, len(self.contents[key])), "ETag": '"0"'}
            for key in keys[: self.page]
        ]
        more = {"NextContinuationToken": keys[self.page - 1]} if keys[self.page :] else {}
        return {"Contents": entries, "IsTruncated": bool(more), **more}

    def get_paginator(self, _):
        return self

    def paginate(self, **request):
        yield (page := self.list_objects_v2(**request))
        while page["IsTruncated"]:
            yield (page := self.list_objects_v2(**request, ContinuationToken=page["NextContinuationToken"]))
