"""Connected components, as a loop of jobs."""

from mrsocial.analyses.settings import Settings
from mrsocial.mappers.graph import send_pairs
from mrsocial.pipelines.cluster import Cluster, Records, Source
from mrsocial.pipelines.rounds import round_job
from mrsocial.reducers.components import UNSETTLED, label_graph, settle_labels
from mrsocial.streaming.steps import Reducer, Step, fan_out


def find_components(
    cluster: Cluster, source: Source, settings: Settings, start: Reducer = label_graph
) -> Records:
    """The result holds FRIENDS, and what `own_labels` and `owned_components` read."""
    state = cluster.run(round_job([Step("label blocks", send_pairs, start)], source, settings))
    return cluster.repeat(
        round_job([Step("settle labels", fan_out, settle_labels)], state, settings), UNSETTLED
    )
