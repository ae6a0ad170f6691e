from mrsocial.arrays import Counts, Ids, Offsets
from mrsocial.names import Names

def write(names: Names, heads: Ids, values: Counts, indptr: Offsets, indices: Ids) -> bytes: ...
