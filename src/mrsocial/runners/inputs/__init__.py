"""Prepare the user's files for a job or a pipe."""

from mrsocial.analyses.settings import Settings
from mrsocial.runners.inputs.staging import InputFormat


def input_format(settings: Settings) -> InputFormat:
    if settings.options.READS_GRAPH:
        from mrsocial.runners.inputs.graph import GraphFiles

        return GraphFiles(settings)
    from mrsocial.runners.inputs.contest import ContestTables

    return ContestTables(settings)
