"""Read the starts of many files with one JVM. `hadoop fs -cat` cannot skip the rest of a file.

The Java half is BlockReader.java, which the JDK behind the `hadoop` command compiles when it is first needed.
"""

import os
import subprocess
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, BinaryIO

from mrsocial.errors import InputError
from mrsocial.formats.streams.text import stream_of
from mrsocial.storage.hadoop_fs import client_environment

_SOURCE = Path(__file__).with_name("BlockReader.java")
_READY = "BlockReader is ready"


class BlockReader:
    def __init__(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        self._requests, self._replies = requests, replies

    def open(self, uri: str) -> BinaryIO:
        """The stream must not be used once another has been opened."""
        return stream_of(self._blocks(uri))

    def _blocks(self, uri: str) -> Iterator[bytes]:
        request = os.fsencode(uri)
        while block := self._ask(request, uri):
            yield block
            request = b""

    def _ask(self, request: bytes, uri: str) -> bytes:
        with suppress(BrokenPipeError):  # and then no reply comes
            os.write(self._requests.fileno(), len(request).to_bytes(4) + request)
        size = int.from_bytes(length := self._replies.read(4), signed=True)
        reply = self._replies.read(abs(size))
        if len(length) < 4 or len(reply) < abs(size):
            raise InputError("the `hadoop` command ended while it was reading this file", uri)
        if size < 0:
            raise InputError(reply.decode(errors="replace").splitlines()[0], uri)
        return reply


@contextmanager
def block_reader(hadoop: Sequence[str], jar: bytes) -> Iterator[BlockReader]:
    pipes: dict[str, Any] = {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.DEVNULL,
    }
    with TemporaryDirectory(prefix="mrsocial-") as folder:
        (path := Path(folder, "reader.jar")).write_bytes(jar)
        command = [*hadoop, "jar", str(path), _SOURCE.stem, _READY]
        with subprocess.Popen(command, env=client_environment(), **pipes) as java:
            try:
                assert java.stdin and java.stdout
                any(line == f"{_READY}\n".encode() for line in java.stdout)
                yield BlockReader(java.stdin, java.stdout)
            finally:
                java.terminate()  # which lets Hadoop remove its copy of the jar


@cache
def compiled_jar(*hadoop: str) -> bytes | None:
    """None where Java has no compiler. Run through `hadoop jar`, the compiler has Hadoop's class path."""
    with TemporaryDirectory(prefix="mrsocial-") as folder:
        jar, compiled = Path(folder, "reader.jar"), Path(folder, f"{_SOURCE.stem}.class")
        zipfile.ZipFile(jar, "w").close()
        command = [*hadoop, "jar", str(jar), "com.sun.tools.javac.Main", "-proc:none", "-d", folder]
        subprocess.run([*command, str(_SOURCE)], input=b"", env=client_environment(), capture_output=True)
        if not compiled.exists():
            return None
        with zipfile.ZipFile(jar, "w") as archive:
            archive.write(compiled, compiled.name)
        return jar.read_bytes()
