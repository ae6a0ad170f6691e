"""Parquet files and Excel workbooks, turned into CSV so that they are read like any other table."""

import io
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import islice
from typing import IO, Any

from mrsocial.errors import InputError
from mrsocial.formats.detect.head import shown

_ROWS_PER_BLOCK = 1 << 13
_LARGEST_WORKBOOK = 1 << 30  # unpacked; a full sheet of a million rows and ten columns takes half of it
_LARGEST_HELD_PART = 1 << 28  # openpyxl holds every part but the sheets in memory


def as_csv(chunks: Iterable[bytes], container: str, name: str, messages: list[str]) -> Iterator[bytes]:
    """A line for each row. A line break in a cell becomes a control character, which no name may hold."""
    with tempfile.TemporaryFile() as file:  # Both formats keep their index at the end.
        file.writelines(chunks)
        file.seek(0)
        try:
            yield from _parquet(file, name) if container == "Parquet" else _workbook(file, name, messages)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Each library raises many types for a damaged file.
            raise InputError(
                f"the {container} file is damaged or truncated: {shown(str(error))}", name
            ) from None


def _library(module: str, packages: str, name: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        needed = module.partition(".")[0]
        raise InputError(f"reading this file needs {needed}: pip install {packages}", name) from None


def _parquet(file: IO[bytes], name: str) -> Iterator[bytes]:
    table = _library("pyarrow.parquet", "pyarrow", name).ParquetFile(file)
    import pyarrow
    from pyarrow import compute, csv

    def as_text(column: Any) -> Any:
        try:
            return compute.replace_substring_regex(column.cast(pyarrow.string()), r"[\r\n]", "\v")
        except (pyarrow.ArrowNotImplementedError, pyarrow.ArrowInvalid):  # lists, records, raw bytes
            return pyarrow.nulls(len(column), pyarrow.string())

    yield _csv_line(table.schema_arrow.names)
    for batch in table.iter_batches(_ROWS_PER_BLOCK):
        out = io.BytesIO()
        columns = pyarrow.record_batch([as_text(column) for column in batch.columns], batch.schema.names)
        csv.write_csv(columns, out, csv.WriteOptions(include_header=False))
        yield out.getvalue()


def _workbook(file: IO[bytes], name: str, messages: list[str]) -> Iterator[bytes]:
    parts = zipfile.ZipFile(file).infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise InputError("this file is a zip archive, not an .xlsx workbook; unpack it first", name)
    held = sum(part.file_size for part in parts if not part.filename.startswith("xl/worksheets/"))
    if sum(part.file_size for part in parts) > _LARGEST_WORKBOOK or held > _LARGEST_HELD_PART:
        raise InputError("the workbook unpacks to more than the limit; save the sheet as CSV", name)
    with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
        book = _library("openpyxl", "openpyxl defusedxml", name).load_workbook(
            file, read_only=True, data_only=True
        )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some writers state them wrongly, and rows would be lost.
    filled = [sheet for sheet in book.worksheets if any(map(any, islice(sheet.values, 1000)))]
    if len(filled) > 1:
        messages.append(f"{name}: only the first of {len(filled)} sheets is read, {shown(filled[0].title)}")
    rows = iter(filled[0].values if filled else ())
    width = 0
    while block := list(islice(rows, _ROWS_PER_BLOCK)):
        width = max(width, *map(len, block))
        yield b"".join(_csv_line([*row, *[None] * (width - len(row))]) for row in block)


def _csv_line(values: Iterable[Any]) -> bytes:
    return (",".join(map(_csv_cell, values)) + "\n").encode(errors="surrogatepass")


def _csv_cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():  # A sheet holds the id 7 as 7.0.
        value = int(value)
    return "" if value is None else '"' + re.sub("[\r\n]", "\v", str(value)).replace('"', '""') + '"'
