from collections.abc import Sequence
from dataclasses import dataclass

from mrsocial.errors import UsageError
from mrsocial.options import flags
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Number, Table

# The tables have one format, so most ways of reading a graph mean nothing for them.
IDLE_READING_FLAGS = [entry for entry in flags(ReadOptions) if entry[0] not in ("mutual", "encoding")]


class _Answers(Table):
    def csv_rows(self, fields: list[str], line: int) -> list[list[str]]:
        # The answer for "no path" is no formula, so it needs no apostrophe.
        return super().csv_rows([Number(text) if text == "-1" else text for text in fields], line)


@dataclass(frozen=True)
class QueriesOptions(AnalysisOptions):
    def table(self) -> Table:
        return _Answers("answer", numbered="query")

    def reads(self, path: str) -> bool:
        from mrsocial.formats.contest_tables import table_of

        return table_of(path) is not None

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        for name, default, flag in IDLE_READING_FLAGS:
            if getattr(reading, name) != default:
                raise UsageError(f"{flag.spellings[0]} does not apply to the contest's tables")
        return reading


def folder_and_query_file(inputs: Sequence[str]) -> tuple[str, str]:
    if len(inputs) != 2:
        raise UsageError("queries takes two inputs: DATA_DIR and QUERY_FILE")
    return inputs[0], inputs[1]
