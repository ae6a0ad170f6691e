from mrsocial.arrays import Ids, Offsets, Text
from mrsocial.kernels.common.control import Control

def drop_edges_outside_triangles(indptr: Offsets, indices: Ids, kept: Text, control: Control) -> None: ...
def label_clusters(
    indptr: Offsets, indices: Ids, component: Ids, place: Ids, cluster: Ids, control: Control
) -> None: ...
