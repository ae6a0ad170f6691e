"""Prepare the user's files for a job or a pipe."""

from mrsocial.analyses.settings import Settings
from mrsocial.runners.inputs.graph import GraphFiles
from mrsocial.runtime.references import resolve


def input_format(settings: Settings) -> GraphFiles:
    kind = GraphFiles if settings.options.READS_GRAPH else resolve(f"{__name__}.contest:ContestTables")
    return kind(settings)
