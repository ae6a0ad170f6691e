from mrsocial.arrays import Ids
from mrsocial.graph.csr import CSR
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.contest.hops import Search

def best_pairs(
    search: Search, members: Ids, interests: CSR, followers: CSR, k: int, limit: int, control: Control
) -> Ids: ...
