from collections.abc import Iterable, Sequence

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.queries import IDLE_READING_FLAGS, QueriesOptions, folder_and_query_file
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis


def load(inputs: Sequence[str], settings: Settings[QueriesOptions]) -> tuple[str, str]:
    """Tables are read later, as queries need them."""
    return folder_and_query_file(inputs)


def embedded(inputs: tuple[str, str], settings: Settings[QueriesOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.queries import answer_from_folder, answer_text
    from mrsocial.formats.contest_queries import Queries

    folder, query_file = inputs
    asked = Queries.read(query_file, settings.reading.encoding)
    answers = answer_from_folder(folder, asked, settings.reading, settings.threads)
    return ["\n".join([*map(answer_text, answers), ""]).encode()]


command = AnalysisCommand(
    Analysis("queries", QueriesOptions, embedded, "mrsocial.jobs.queries:MRQueries", load=load),
    "Answer the SIGMOD 2014 contest's four kinds of query on a folder of its tables, a line per query.",
    "mrsocial queries sample_data/contest sample_data/contest/queries.txt",
    "echo 'query3(5, 2, Asia)' | mrsocial queries sample_data/contest -",
    inputs="DATA_DIR QUERY_FILE",
    hidden=[name for name, _, _ in IDLE_READING_FLAGS],
)
