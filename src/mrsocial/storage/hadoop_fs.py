"""List, read, move and remove files wherever a runner keeps them.

mrjob's filesystems give no sizes, cannot move, and start a JVM for each file that they read.
These borrow their `hadoop` command and their S3 connection.
"""

import io
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from typing import Any, BinaryIO, NamedTuple, TypeVar, cast

from mrsocial.errors import InputError, MrsocialError

Found = TypeVar("Found")

_READERS = 4  # at once; each may be a JVM
_SMALL_BYTES = 32 << 20  # reading so much takes about as long as starting a JVM
_FILES_PER_COMMAND = 200  # which keeps a command line far below the system's limit
_CHUNK_BYTES = 1 << 20

_LISTED_FILE = re.compile(r"-\S+ +\S+ .*? (\d+) \d{4}-\d\d-\d\d \d\d:\d\d (.+)")
_LOG_LINE = re.compile(r"\s|[\d/-]+ [\d:,]+ (INFO|WARN)|WARNING|SLF4J|log4j|Picked up ")


class StoredFile(NamedTuple):
    uri: str
    size: int


def literal(uri: str) -> str:
    """The glob with which Hadoop matches this one name. In a list of inputs no escape saves a comma."""
    return re.sub(r"([][*?{}\\])", r"\\\1", uri).replace(",", "?")


class Storage:
    def files(self, glob: str) -> list[StoredFile]:
        """The files that match, and all those in folders that match, hidden ones included."""
        raise NotImplementedError

    def open(self, uri: str) -> Any:
        """A context manager for a stream of the file's bytes, as stored. It may be left early."""
        raise NotImplementedError

    def move(self, folder: str, to: str) -> None:
        """Rename a folder to a name that is free."""
        raise NotImplementedError

    def remove(self, folder: str) -> None:
        """Remove a folder, if it exists."""
        raise NotImplementedError

    def remove_if_empty(self, folder: str) -> None:
        """Clear the way for `move`, which on some storage would otherwise land inside the folder."""

    def read_each(
        self, files: Sequence[StoredFile], read: Callable[[StoredFile, BinaryIO], Found]
    ) -> list[Found]:
        """What `read` makes of each file. It runs on several threads, and may stop after a file's head."""
        pool = ThreadPoolExecutor(_READERS)
        try:
            batches = pool.map(lambda batch: self._read_batch(batch, read), self._batches(files))
            found = {uri: result for batch in batches for uri, result in batch.items()}
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return [found[file.uri] for file in files]

    def _batches(self, files: Sequence[StoredFile]) -> list[Sequence[StoredFile]]:
        return [[file] for file in files]

    def _read_batch(
        self, batch: Sequence[StoredFile], read: Callable[[StoredFile, BinaryIO], Found]
    ) -> dict[str, Found]:
        (file,) = batch
        with self.open(file.uri) as stream:
            return {file.uri: read(file, stream)}


def storage_for(uri: str, filesystem: Any) -> Storage:
    """`filesystem` is a runner's `fs`."""
    known = vars(filesystem)
    if "://" not in uri or (uri.startswith("file://") and "hadoop" not in known):
        return LocalStorage()
    if "s3" in known and known["s3"].can_handle_path(uri):
        return S3Storage(known["s3"])
    if "s3" in known:
        raise InputError("-r emr reaches only s3:// from outside the cluster; there, use -r hadoop", uri)
    if "hadoop" in known:
        return HadoopStorage(known["hadoop"].get_hadoop_bin())
    raise InputError("only the cluster runners use a URI; give -r hadoop or -r emr", uri)


class LocalStorage(Storage):
    """For reading only. `LocalDestination` writes here."""

    def open(self, uri: str) -> Any:
        return open(uri, "rb")


class S3Storage(Storage):
    def __init__(self, s3: Any) -> None:
        self._s3 = s3

    def files(self, glob: str) -> list[StoredFile]:
        with _aws_errors(glob):
            return [StoredFile(uri, key.size) for uri, key in self._s3._ls(glob) if not uri.endswith("/")]

    @contextmanager
    def open(self, uri: str) -> Iterator[BinaryIO]:
        with _aws_errors(uri), closing(self._s3._get_s3_key(uri).get()["Body"]) as body:
            yield body

    def _batches(self, files: Sequence[StoredFile]) -> list[Sequence[StoredFile]]:
        if files:  # boto3 sets up its default session on first use, which is not thread-safe
            self._s3.make_s3_client()
        return super()._batches(files)

    def move(self, folder: str, to: str) -> None:
        """S3 has no rename, so _SUCCESS is the last to arrive and the first to go."""
        with _aws_errors(folder):
            keys = sorted(self._s3._ls(folder), key=lambda entry: entry[0].endswith("/_SUCCESS"))
            for uri, key in keys:
                source = {"Bucket": key.bucket_name, "Key": key.key}
                self._s3._get_s3_key(to + uri.removeprefix(folder)).copy(source)
            for _, key in reversed(keys):
                key.delete()

    def remove(self, folder: str) -> None:
        with _aws_errors(folder):
            self._s3.rm(folder)


@contextmanager
def _aws_errors(uri: str) -> Iterator[None]:
    from botocore.exceptions import BotoCoreError, ClientError

    try:
        yield
    except (BotoCoreError, ClientError) as error:
        raise MrsocialError(f"{uri}: {error}") from None


class HadoopStorage(Storage):
    """Whatever `hadoop fs` reaches. Each call starts a JVM, which takes about a second."""

    def __init__(self, hadoop: Sequence[str]) -> None:
        if not shutil.which(hadoop[0]):
            raise MrsocialError(
                f"the command {hadoop[0]!r} was not found; put it on PATH, or set HADOOP_HOME or --hadoop-bin"
            )
        self._hadoop = list(hadoop)

    def files(self, glob: str) -> list[StoredFile]:
        with self._output_of("-ls", "-R", glob, may_be_missing=True) as stream:
            lines = os.fsdecode(stream.read()).split("\n")
        scheme = glob.partition("://")[0]
        listed = (found.groups() for line in lines if (found := _LISTED_FILE.fullmatch(line)))
        return [StoredFile(_qualified(path, scheme), int(size)) for size, path in listed]

    def names(self, folder: str) -> list[str]:
        """The files and folders directly in it."""
        with self._output_of("-ls", "-C", folder, may_be_missing=True) as stream:
            return [line.rpartition("/")[2] for line in os.fsdecode(stream.read()).splitlines()]

    def checksums(self, uris: Sequence[str]) -> list[str]:
        """HDFS makes them from its blocks' own, without reading the files."""
        sums: list[str] = []
        for at in range(0, len(uris), _FILES_PER_COMMAND):
            with self._output_of("-checksum", *map(literal, uris[at : at + _FILES_PER_COMMAND])) as stream:
                sums += (line.split()[-1].decode() for line in stream)
        return sums

    def put(self, blocks: Iterable[bytes], uri: str) -> None:
        """Write a file under a name that is free. A failure may leave a part of it there."""
        self._call("-put", "-", uri, feed=blocks)

    def open(self, uri: str) -> Any:
        return self.concatenated(literal(uri))

    def concatenated(self, *globs: str, may_be_missing: bool = False) -> Any:
        """Like `open`, for all the files that match, one after another."""
        return self._output_of("-cat", *globs, may_be_missing=may_be_missing)

    def upload(self, folder: str, to: str) -> None:
        """Copy a local folder to a name that is free."""
        self._call("-mkdir", "-p", to.rstrip("/").rpartition("/")[0])
        self._call("-put", folder, to.rstrip("/"))

    def move(self, folder: str, to: str) -> None:
        self._call("-mv", folder, to)

    def remove(self, folder: str) -> None:
        self._call("-rm", "-R", "-f", "-skipTrash", folder)

    def remove_if_empty(self, folder: str) -> None:
        self._call("-rmdir", folder, may_be_missing=True)

    def _batches(self, files: Sequence[StoredFile]) -> list[Sequence[StoredFile]]:
        """Small files share one `hadoop fs -cat`, and their sizes tell where each ends."""
        small = [file for file in files if file.size <= _SMALL_BYTES]
        shared = [small[at : at + _FILES_PER_COMMAND] for at in range(0, len(small), _FILES_PER_COMMAND)]
        return [*shared, *([file] for file in files if file.size > _SMALL_BYTES)]

    def _read_batch(
        self, batch: Sequence[StoredFile], read: Callable[[StoredFile, BinaryIO], Found]
    ) -> dict[str, Found]:
        if len(batch) == 1:
            return super()._read_batch(batch, read)
        found = {}
        with self.concatenated(*(literal(file.uri) for file in batch)) as stream:
            for file in batch:
                content = stream.read(file.size)
                if len(content) < file.size or (file is batch[-1] and stream.read(1)):
                    raise InputError("this file, or one listed before it, is still being written", file.uri)
                found[file.uri] = read(file, io.BytesIO(content))
        return found

    def _call(self, *arguments: str, may_be_missing: bool = False, feed: Iterable[bytes] = ()) -> None:
        with self._output_of(*arguments, may_be_missing=may_be_missing, feed=feed) as stream:
            stream.read()

    @contextmanager
    def _output_of(
        self, *arguments: str, may_be_missing: bool = False, feed: Iterable[bytes] = ()
    ) -> Iterator[BinaryIO]:
        command = [*self._hadoop, "fs", *arguments]
        with (
            tempfile.TemporaryFile() as errors,
            subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
            ) as shell,
        ):

            def check() -> None:
                if shell.wait():
                    errors.seek(0)
                    cause = _complaint(errors.read().decode(errors="replace"))
                    if not (may_be_missing and cause.endswith("No such file or directory")):
                        raise MrsocialError(f"`hadoop fs {arguments[0]}` failed on {arguments[-1]}: {cause}")

            try:
                # A command that stops reading has failed, and `check` will say why.
                with suppress(BrokenPipeError), io.BufferedWriter(cast(Any, shell.stdin)) as given:
                    given.writelines(feed)
                yield cast(BinaryIO, io.BufferedReader(_Checked(shell.stdout, check), _CHUNK_BYTES))
            finally:
                shell.kill()


class _Checked(io.RawIOBase):
    """A command's output, whose end is an error if the command failed: a cut-off file must not look whole."""

    def __init__(self, pipe: Any, check: Callable[[], None]) -> None:
        self._pipe, self._check = pipe, check

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count: int = self._pipe.readinto(buffer)
        if not count:
            self._check()
        return count


def _qualified(path: str, scheme: str) -> str:
    return path if "://" in path else f"{scheme}://{path.removeprefix(scheme + ':')}"


def _complaint(errors: str) -> str:
    lines = [line for line in errors.splitlines() if line and not _LOG_LINE.match(line)]
    return re.sub(r"^-?[a-z]+: ", "", lines[0]) if lines else "it gave no reason"
