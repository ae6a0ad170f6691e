"""The SIGMOD 2014 contest's queries: `python jobs/queries.py DATA_DIR QUERY_FILE`."""

from pathlib import Path
from typing import BinaryIO

from mrsocial.formats.contest_tables import read_stream, table_of
from mrsocial.jobs import contest_inputs
from mrsocial.jobs.base import AnalysisJob
from mrsocial.jobs.inputs import Inputs
from mrsocial.mappers.queries import send_rows
from mrsocial.mappers.routing import fan_out
from mrsocial.options.queries import QueriesOptions
from mrsocial.options.running import Settings
from mrsocial.reducers.queries import answer_share, finish, join_authors, join_parents, total_and_share
from mrsocial.streaming.steps import Plan, Step


class MRQueries(AnalysisJob):
    OPTIONS = QueriesOptions
    READS_PAIRS = False

    def plan(self, settings: Settings[QueriesOptions]) -> Plan:
        steps = [
            Step("join replies to authors, and members to tags", send_rows, join_authors),
            Step("join replies to their parents' authors", None, join_parents),
            Step("add up, and share the small tables", None, total_and_share),
            Step("answer queries", fan_out, answer_share),
        ]
        return Plan(steps, finish)

    def prepare_inputs(self, folder: Path) -> Inputs:
        inputs, settings, query_file = contest_inputs.for_job(
            self.options.args, self.briefing.settings, folder, self.filesystem
        )
        self.briefing = self.briefing._replace(settings=settings)
        self.options.upload_files = [*(self.options.upload_files or []), str(query_file)]
        return inputs

    def pipe_inputs(
        self, inputs: list[str], settings: Settings[QueriesOptions]
    ) -> tuple[list[str], Settings[QueriesOptions]]:
        return contest_inputs.for_pipe(inputs, settings)

    def check_input(self, stream: BinaryIO, name: str) -> None:
        if table := table_of(name):
            header = next(file.form for file in (self.briefing.files or {}).values() if file.name == name)
            for _ in read_stream(stream, table, name, header=header):
                pass


if __name__ == "__main__":
    MRQueries.run()
