from mrsocial.arrays import Ids
from mrsocial.kernels.control import Control
from mrsocial.kernels.hops import Search
from mrsocial.lists import Lists

def best_pairs(
    search: Search, members: Ids, interests: Lists, followers: Lists, k: int, limit: int, control: Control
) -> Ids: ...
