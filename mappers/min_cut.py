"""The mapper of a minimum cut's random trials."""

from mrsocial.analyses.min_cut import MinCutOptions
from mrsocial.analyses.settings import Settings
from mrsocial.reducers.graph import Edges, WeightedEdges
from mrsocial.reducers.min_cut import trial_shares
from mrsocial.reducers.names import Directory
from mrsocial.streaming.records import Output, Rows
from mrsocial.streaming.steps import maps


@maps(Edges, WeightedEdges, Directory)
def copy_for_trials(rows: Rows, settings: Settings[MinCutOptions]) -> Output:
    yield rows.to(range(trial_shares(settings)))
