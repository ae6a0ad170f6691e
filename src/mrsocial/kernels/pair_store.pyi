from mrsocial.arrays import Bits, Floats, Ids, Offsets, Text
from mrsocial.kernels.name_table import NameTable

class Numerals:
    def __init__(self, bits: Bits) -> None: ...
    def export(self) -> tuple[Text, Offsets]: ...

class PairStore:
    table: NameTable
    numerals: Bits
    largest_numeral: int
    def __len__(self) -> int: ...
    def drain(
        self, numbers: Ids, numerals: Numerals, sources: Ids, targets: Ids, weights: Floats
    ) -> None: ...
