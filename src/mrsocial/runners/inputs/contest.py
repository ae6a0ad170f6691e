"""Ready the contest's tables and a query file for a job or a pipe. Only the needed tables are passed on."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, BinaryIO

from mrsocial.analyses.queries import files_in, needed_files
from mrsocial.errors import UsageError
from mrsocial.formats.contest_queries import Queries, query_text
from mrsocial.formats.contest_tables import find_header, open_text
from mrsocial.formats.form import Form
from mrsocial.formats.sources import is_remote, open_source, shown_name
from mrsocial.formats.text import chunks_of
from mrsocial.jobs import remote
from mrsocial.jobs.briefing import InputFile, file_key
from mrsocial.jobs.inputs import Inputs, text_size
from mrsocial.jobs.storage import Storage, StoredFile, literal, storage_for
from mrsocial.options.queries import QueriesOptions, folder_and_query_file
from mrsocial.options.running import Settings

QuerySettings = Settings[QueriesOptions]


def for_pipe(given: Sequence[str], settings: QuerySettings) -> tuple[list[str], QuerySettings]:
    tables, query_file = folder_and_query_file(given)
    asked = Queries.read(query_file, settings.reading.encoding) if query_file != "-" else None
    if asked is None or not os.path.isfile(query_file):
        raise UsageError("several stages of the pipe read the queries, so they must be in a file")
    files = list(needed_files(asked, tables, files_in(tables)))
    return files, replace(settings, values={"queries": [query_file, settings.reading.encoding, query_file]})


def for_job(
    given: Sequence[str], settings: QuerySettings, folder: Path, filesystem: Callable[[], Any]
) -> tuple[Inputs, QuerySettings, Path]:
    """The job's inputs, its tasks' settings, and a copy of the queries that each task must be given."""
    tables, query_file = (path.removeprefix("file://") for path in folder_and_query_file(given))
    encoding, source, copy = settings.reading.encoding, shown_name(query_file), folder / "mrsocial-queries"
    opener = storage_for(query_file, filesystem()).open if is_remote(query_file) else open_source
    with opener(query_file) as stream:
        copy.write_bytes(query_text(stream, source, encoding))
    asked = Queries.parse(copy.read_bytes(), source)

    inputs = _Gathered(folder, encoding)
    if is_remote(tables):
        inputs.add_remote(asked, tables, storage_for(tables, filesystem()))
    else:
        for path, table in needed_files(asked, tables, files_in(tables)).items():
            inputs.stage(table, path, path)
    if not inputs.paths:  # a runner needs some input
        inputs.stage("none", os.devnull, os.devnull)
    settings = replace(settings, values={"queries": [copy.name, None, source]})
    return Inputs(inputs.paths, inputs.files, inputs.size), settings, copy


class _Gathered:
    """The fields of `Inputs`. A file's form is its header, which a task with a later split cannot see."""

    def __init__(self, folder: Path, encoding: str | None) -> None:
        self.folder, self.encoding = folder, encoding
        self.paths: list[str] = []
        self.files: dict[str, InputFile] = {}
        self.size = 0

    def stage(self, table: str, name: str, path: str) -> None:
        """Add a local file, in a form that runners can split and with a suffix that tells its compression."""
        staged = self.folder / f"{len(self.files):05}-{table}"
        with open_source(path) as stream:
            opened = open_text(chunks_of(stream), name, self.encoding)
            first = next(opened.blocks, b"")
            header = "" if path == os.devnull else find_header(table, first, name)
            if opened.encoding == "utf-8" and os.path.isfile(path):
                staged = staged.with_suffix(f".{opened.compression or 'txt'}")
                staged.symlink_to(os.path.abspath(path))
            else:
                with staged.open("wb") as out:
                    out.write(first)
                    out.writelines(opened.blocks)
        self.paths.append(str(staged))
        self.files[staged.name] = InputFile(name, header)
        self.size += text_size(staged.name, staged.stat().st_size)

    def add_remote(self, asked: Queries, tables: str, storage: Storage) -> None:
        """Tasks read the tables where they lie, unless Hadoop would misread them there."""
        listed = remote.list_files(tables, storage)
        needed = needed_files(asked, tables, [file.uri for file in listed])
        files = [file for file in listed if file.uri in needed]

        def look(file: StoredFile, stream: BinaryIO) -> tuple[Form, str]:
            blocks, compression, encoding = open_text(chunks_of(stream), file.uri, self.encoding)
            header = find_header(needed[file.uri], next(blocks, b""), file.uri)
            return Form(compression=compression, encoding=encoding), header

        in_place: dict[str, list[str]] = {}
        others = []
        for file, (form, header) in zip(files, storage.read_each(files, look), strict=True):
            if form.encoding == "utf-8" and remote.is_usable(file, form):
                in_place.setdefault(needed[file.uri], []).append(file.uri)
                self.files[file_key(file.uri)] = InputFile(file.uri, header)
                self.size += text_size(*file)
            else:
                others.append(file)
        for table, parts in in_place.items():
            self.paths += _globs(table, parts, listed)
        for uri, path in remote.fetch(others, storage, self.folder, 0):
            self.stage(needed[uri], uri, path)


def _globs(table: str, parts: list[str], listed: list[StoredFile]) -> list[str]:
    """One glob for a table's parts where it matches just them: an EMR step's arguments must be short."""
    glob = f"{literal(parts[0].rpartition('/')[0])}/{table}_[0-9]*"
    matches = [file.uri for file in listed if fnmatchcase(file.uri, glob)]
    return [glob] if len(parts) > 1 and matches == parts else list(map(literal, parts))
