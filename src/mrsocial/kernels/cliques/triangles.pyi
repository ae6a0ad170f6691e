from mrsocial.arrays import Counts, Ids
from mrsocial.graph.csr import CSR
from mrsocial.kernels.common.control import Control

class TriangleCounter:
    counts: Counts
    def __init__(self, later: CSR) -> None: ...
    def add(self, heads: Ids, lists: CSR, partners: CSR, control: Control) -> None: ...
