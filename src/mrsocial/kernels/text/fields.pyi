from mrsocial.arrays import Counts, Ids, Offsets
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.names import Names

def parse(
    block: bytes, table: NameTable, numbers: int, add_names: bool
) -> tuple[Ids, Counts, Offsets, Ids]: ...
def write(
    names: Names,
    heads: Ids,
    values: Counts,
    indptr: Offsets,
    indices: Ids,
    prefixes: Names | None,
    max_per_line: int,
) -> bytes: ...
