"""How the files of a graph are staged. The contest's tables have a class with the same methods."""

from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from mrsocial.analyses.settings import Settings
from mrsocial.formats import reading
from mrsocial.formats.form import Form
from mrsocial.formats.streams.sources import expand, is_hidden, is_remote
from mrsocial.runners.inputs.staging import Staging, list_files, local_files
from mrsocial.runners.task_config import InputFile
from mrsocial.storage.hadoop_fs import literal

# Named one by one, inputs cannot change under a job. But an EMR step has only 10,240 characters in all.
_LONGEST_LIST = 4000


class GraphFiles(NamedTuple):
    settings: Settings

    def stage(self, given: Sequence[str], staging: Staging) -> Settings:
        """Add the inputs, and return the tasks' settings."""
        globs = [*filter(is_remote, given)]
        for place in map(staging.locate, globs):
            files = list_files(place)
            names = [*map(literal, staging.add_remote(place, files))]
            is_long = sum(map(len, names)) > _LONGEST_LIST // len(globs)
            as_glob = is_long and len(names) == len(files) and not is_hidden(place.text.rstrip("/"))
            staging.paths += [place.text] if as_glob else names
        for name, path in local_files(given, staging.folder, staging.stdin):
            staging.add_local(name, path)
        return self.settings

    def for_pipe(self, given: Sequence[str]) -> tuple[list[str], Settings]:
        """The files that a shell pipe reads, and the settings of its stages."""
        return expand(given), self.settings

    def detect(self, stream: BinaryIO, name: str) -> tuple[Form, str | None]:
        """The file's form, and that as text for its mappers, or None if it cannot be split as it is."""
        form = reading.detect(stream, name, self.settings.reading)
        return form, form.to_json() if form.splittable else None

    def convert(self, stream: BinaryIO, name: str, out: BinaryIO) -> str:
        """Rewrite a file so that it can be split, and return the text for its mappers."""
        return reading.convert(stream, name, self.settings.reading, out).to_json()

    def read_through(self, stream: BinaryIO, file: InputFile) -> None:
        """Read a whole file, to raise its first error with the true line number."""
        for _ in reading.read_pairs(stream, file.name, self.settings.reading):
            pass
