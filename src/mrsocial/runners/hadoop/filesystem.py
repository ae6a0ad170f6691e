"""mrjob's filesystem for Hadoop, on top of `HadoopShell`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from mrjob.cat import decompress
from mrjob.fs.hadoop import HadoopFilesystem

from mrsocial.errors import MrsocialError
from mrsocial.storage.hadoop_fs import HadoopShell


class ShellFilesystem(HadoopFilesystem):
    """mrjob knows a missing path only if its complaint is all that the command wrote to standard error."""

    def get_hadoop_version(self) -> str:
        """mrjob starts a JVM for this, though it only asks whether it is past version 1."""
        return "3"

    def exists(self, path_glob: str) -> bool:
        """mrjob takes status 255 for a missing path, but Hadoop 3 gives it for a bad address."""
        with self._output_of("-ls", "-d", path_glob, may_be_missing=True) as listing:
            return bool(listing.read())

    def invoke_hadoop(self, args: list[str], *how: object, **named: object) -> object:
        if args[0] != "fs":
            return super().invoke_hadoop(args, *how, **named)
        with self._output_of(*args[1:], may_be_missing=args[1] in ("-ls", "-du")) as stream:
            output = stream.read()
        return output if named.get("return_stdout") else 0

    def _cat_file(self, path: str) -> Iterator[bytes]:
        """mrjob logs each line of standard error as an error, and hangs if they fill the pipe."""
        with self._output_of("-cat", path) as stream:
            yield from decompress(stream, path)

    @contextmanager
    def _output_of(self, *arguments: str, may_be_missing: bool = False) -> Iterator[BinaryIO]:
        try:
            shell = HadoopShell(self.get_hadoop_bin())
            with shell.output_of(*arguments, may_be_missing=may_be_missing) as stream:
                yield stream
        except MrsocialError as error:  # mrjob and its users expect this type
            raise OSError(str(error)) from None
