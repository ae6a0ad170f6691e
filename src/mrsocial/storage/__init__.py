"""Files and folders on this machine, on S3 or on HDFS, behind one interface."""

from mrsocial.errors import UsageError
from mrsocial.pipelines.storage.location import Location


def locate(text: str) -> Location:
    """What a path or a URI names. Only the storage that it needs is imported."""
    scheme = text.partition("://")[0] if "://" in text else "file"
    if scheme == "file":
        from mrsocial.pipelines.storage.local import LocalLocation

        return LocalLocation(text.removeprefix("file://"))
    if scheme == "s3":
        from mrsocial.pipelines.storage.s3 import S3Location

        return S3Location(text)
    if scheme == "hdfs":
        from mrsocial.pipelines.storage.hdfs import HdfsLocation

        return HdfsLocation(text)
    raise UsageError(f"{text} is not a path, an s3:// URI or an hdfs:// URI")
