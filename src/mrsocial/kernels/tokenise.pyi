from mrsocial.arrays import Floats, Ids
from mrsocial.kernels.name_table import NameTable

def tokenise(
    block: bytes, names: NameTable, delimiter: int, is_log: bool, weighted: bool
) -> tuple[Ids, Ids, Floats | None]: ...
