"""Files on HDFS, or on whatever else `hadoop fs` reaches. Calls are slow, so they are few."""

import errno
import io
import os
import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from typing import BinaryIO, Self

from mrjob.fs.hadoop import HadoopFilesystem

from mrsocial.errors import InputError, MrsocialError
from mrsocial.formats.streams.globs import Glob
from mrsocial.storage.block_reader import block_reader, compiled_jar
from mrsocial.storage.hadoop_fs import HadoopShell, literal, per_command
from mrsocial.storage.location import Fingerprinted, Found, RemoteLocation, StoredFile

_SMALL_BYTES = 32 << 20  # reading so much takes about as long as starting a JVM
_FEW_FILES = 8  # for more, compiling the block reader costs less than `hadoop fs` does
_ENTRY = r"[-d][-rwxtT]{9}\+? +\S+ .*? (\d+) \d{4}-\d\d-\d\d \d\d:\d\d "
_LISTED = re.compile(rf"^(?=-){_ENTRY}((?s:.+?))\n(?={_ENTRY}|\Z)", re.MULTILINE)  # a name may span lines
_CHECKSUM = re.compile(rb"\t\S+\t([0-9a-f]+)\n")

Opened = Generator[tuple[StoredFile, BinaryIO], None, None]


@cache
def default_shell() -> HadoopShell:
    return HadoopShell(HadoopFilesystem().get_hadoop_bin())


class HdfsLocation(RemoteLocation):
    AT_ONCE = 4  # each is a JVM

    def __init__(self, text: str, shell: HadoopShell) -> None:
        self.text, self._shell = text, shell

    def names(self) -> list[str]:
        listing = self._listing("-C", [literal(self.text)])
        return [line.rpartition("/")[2] for line in listing.split("\n") if line]

    def files(self) -> list[StoredFile]:
        """This file, or all those below this folder, hidden ones included."""
        return self._below([literal(self.text)])

    def sizes(self) -> dict[str, int]:
        folder = os.path.normpath(f"/{self._path(self.text).lstrip('/')}")
        return {f"/{self._path(uri)}".removeprefix(folder).lstrip("/"): size for uri, size, _ in self.files()}

    def matches(self, inputs: Sequence[str]) -> list[list[Fingerprinted]]:
        """HDFS makes a file's checksum from those of its blocks, without reading it."""
        found = self.listed(inputs)
        uris = sorted({file.uri for files in found for file in files})
        values = self.in_parallel(self._checksums, per_command(map(literal, uris)))
        sums = dict(zip(uris, (value for some in values for value in some), strict=True))
        return [[Fingerprinted(uri, size, f"hdfs:{sums[uri]}") for uri, size, _ in files] for files in found]

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        try:
            with self._shell.output_of("-cat", literal(self.text)) as stream:
                yield stream
        except MrsocialError as error:
            if _is(error, errno.ENOENT):
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), self.text) from None
            raise

    def write(self, blocks: Iterable[bytes]) -> None:
        draft = self._draft(blocks)
        if not self._take(draft):
            self.remove()
            draft.move_to(self)

    def create(self, content: bytes) -> bool:
        draft = self._draft([content])
        if not (created := self._take(draft)):
            draft.remove()
        return created

    def remove(self) -> None:
        self._shell.run("-rm", "-R", "-f", "-skipTrash", literal(self.text))

    def remove_empty(self) -> None:
        self._shell.run("-rmdir", literal(self.text), may_be_missing=True)

    def move_to(self, target: Self) -> None:
        self._shell.run("-mv", literal(self.text), target.text)

    def read_each(
        self, files: Sequence[StoredFile], read: Callable[[StoredFile, BinaryIO], Found]
    ) -> list[Found]:
        def read_batch(opened: Opened) -> dict[StoredFile, Found]:
            with closing(opened):
                return {file: read(file, stream) for file, stream in opened}

        batches = self.in_parallel(read_batch, self._batches([*dict.fromkeys(files)]))
        found = {file: result for batch in batches for file, result in batch.items()}
        return [found[file] for file in files]

    def _candidates(self, globs: Sequence[Glob]) -> list[StoredFile]:
        try:
            return self._below_any(glob.for_hadoop() for glob in globs)
        except MrsocialError as error:
            if "URISyntaxException" not in str(error):
                raise
        # Hadoop cannot match a name with a colon, which S3 allows, but it can list a folder that holds one.
        return self._below_any(literal(glob.start.partition(":")[0].rpartition("/")[0]) for glob in globs)

    def _below_any(self, globs: Iterable[str]) -> list[StoredFile]:
        commands = per_command(dict.fromkeys(f"{self.root}/{glob}" for glob in globs))
        return [file for some in self.in_parallel(self._below, commands) for file in some]

    def _below(self, globs: list[str]) -> list[StoredFile]:
        """Hadoop may spell the scheme and the host otherwise than the user did."""
        entries = (found.group(1, 2) for found in _LISTED.finditer(self._listing("-R", globs)))
        return [
            StoredFile(self.root + re.sub(r"^[^/]*:(//[^/]*)?", "", path), int(size))
            for size, path in entries
        ]

    def _listing(self, flag: str, globs: list[str]) -> str:
        with self._shell.output_of("-ls", flag, *globs, may_be_missing=True) as stream:
            return os.fsdecode(stream.read())

    def _checksums(self, globs: list[str]) -> list[str]:
        with self._shell.output_of("-checksum", *globs) as stream:
            return [value.decode() for value in _CHECKSUM.findall(stream.read())]

    def _batches(self, files: list[StoredFile]) -> list[Opened]:
        """Each starts one JVM. `hadoop fs` cannot open a name with a colon."""
        is_costly = sum(min(file.size, _SMALL_BYTES) for file in files) > _FEW_FILES * _SMALL_BYTES
        has_colon = any(":" in self._path(file.uri) for file in files)
        if (is_costly or has_colon) and (jar := compiled_jar(*self._shell.hadoop)):
            shares = (files[at :: self.AT_ONCE] for at in range(self.AT_ONCE))
            return [self._open_in_turn(jar, share) for share in shares if share]
        small = {literal(file.uri): file for file in files if file.size <= _SMALL_BYTES}
        return [
            *(self._open_together([small[glob] for glob in globs]) for globs in per_command(small)),
            *(self._open_alone(file) for file in files if file.size > _SMALL_BYTES),
        ]

    def _open_in_turn(self, jar: bytes, files: list[StoredFile]) -> Opened:
        with block_reader(self._shell.hadoop, jar) as reader:
            yield from ((file, reader.open(file.uri)) for file in files)

    def _open_alone(self, file: StoredFile) -> Opened:
        with self.at(file.uri).open() as stream:
            yield file, stream

    def _open_together(self, files: list[StoredFile]) -> Opened:
        """Small files share one `hadoop fs -cat`, and their sizes tell where each ends."""
        with self._shell.output_of("-cat", *(literal(file.uri) for file in files)) as stream:
            for file in files:
                content = stream.read(file.size)
                if len(content) < file.size or (file is files[-1] and stream.read(1)):
                    raise InputError("this file, or one listed before it, is still being written", file.uri)
                yield file, io.BytesIO(content)

    def _draft(self, blocks: Iterable[bytes]) -> Self:
        """Hadoop cannot tell a stream that ended from one whose writer was killed."""
        folder, _, name = self.text.rpartition("/")
        draft = self.at(f"{folder}/.{name}.{os.urandom(4).hex()}.part")
        self._shell.run("-put", "-", draft.text, feed=blocks)
        return draft

    def _take(self, draft: Self) -> bool:
        """A rename is atomic, and never replaces a file."""
        try:
            draft.move_to(self)
        except MrsocialError as error:
            if _is(error, errno.EEXIST):
                return False
            raise
        return True


def _is(error: MrsocialError, number: int) -> bool:
    """Hadoop's shell words its complaints as the C library does."""
    return str(error).endswith(os.strerror(number))
