"""Ready the contest's tables and a query file for a job or a pipe. Only the needed tables are passed on."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mrsocial.analyses.queries import files_in, needed_files
from mrsocial.errors import UsageError
from mrsocial.formats.contest_queries import Queries, query_text
from mrsocial.formats.contest_tables import find_header, open_text
from mrsocial.formats.sources import open_source, shown_name
from mrsocial.formats.text import chunks_of
from mrsocial.jobs.briefing import InputFile
from mrsocial.jobs.inputs import Inputs, text_size
from mrsocial.options.queries import QueriesOptions, folder_and_query_file
from mrsocial.options.running import Settings

QuerySettings = Settings[QueriesOptions]


def for_pipe(given: Sequence[str], settings: QuerySettings) -> tuple[list[str], QuerySettings]:
    tables, query_file = folder_and_query_file(given)
    asked = Queries.read(query_file, settings.reading.encoding) if query_file != "-" else None
    if asked is None or not os.path.isfile(query_file):
        raise UsageError("several stages of the pipe read the queries, so they must be in a file")
    files = [path for paths in needed_files(asked, tables, files_in(tables)).values() for path in paths]
    return files, replace(settings, values={"queries": [query_file, settings.reading.encoding, query_file]})


def for_job(
    given: Sequence[str], settings: QuerySettings, folder: Path, filesystem: Callable[[], Any]
) -> tuple[Inputs, QuerySettings, Path]:
    """The job's inputs, its tasks' settings, and a copy of the queries that each task must be given."""
    tables, query_file = (path.removeprefix("file://") for path in folder_and_query_file(given))
    encoding, copy = settings.reading.encoding, folder / "mrsocial-queries"
    copy.write_bytes(query_text(query_file, encoding))
    asked = Queries.parse(copy.read_bytes(), shown_name(query_file))
    needed = needed_files(asked, tables, files_in(tables))
    parts = [(table, path) for table, paths in needed.items() for path in paths] or [("person", os.devnull)]
    paths, files, size = [], {}, 0
    for number, (table, path) in enumerate(parts):
        staged, header = _stage(table, path, folder / f"{number:05}-{table}", encoding)
        paths.append(str(staged))
        files[staged.name] = InputFile(path, header)
        size += text_size(staged.name, staged.stat().st_size)
    settings = replace(settings, values={"queries": [copy.name, None, asked.source]})
    return Inputs(paths, files, size), settings, copy


def _stage(table: str, path: str, staged: Path, encoding: str | None) -> tuple[Path, str]:
    """A file that runners can split, with a suffix that tells its compression; and its header."""
    with open_source(path) as stream:
        opened = open_text(chunks_of(stream), path, encoding)
        first = next(opened.blocks, b"")
        header = find_header(table, first, path)
        if opened.encoding == "utf-8" and os.path.isfile(path):
            staged = staged.with_suffix(f".{opened.compression or 'txt'}")
            staged.symlink_to(os.path.abspath(path))
        else:
            with staged.open("wb") as out:
                out.write(first)
                out.writelines(opened.blocks)
    return staged, header
