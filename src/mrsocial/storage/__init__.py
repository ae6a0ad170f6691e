"""Files and folders on this machine, on S3 or on HDFS, behind one interface: `location.Location`."""

from mrsocial.errors import UsageError
from mrsocial.storage.location import Location


def locate(text: str) -> Location:
    """What a path or a URI names, reached with the default credentials. A runner has its own `locate`."""
    scheme = text.partition("://")[0] if "://" in text else "file"
    if scheme == "file":
        from mrsocial.storage.local import LocalLocation

        return LocalLocation(text.removeprefix("file://"))
    if scheme == "s3":
        from mrsocial.storage.s3 import S3Location

        return S3Location(text)
    if scheme == "hdfs":
        from mrsocial.storage.hdfs import HdfsLocation, default_shell

        return HdfsLocation(text, default_shell())
    raise UsageError(f"{text} is not a path, an s3:// URI or an hdfs:// URI")
