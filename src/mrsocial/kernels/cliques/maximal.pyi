from collections.abc import Callable

from mrsocial.arrays import Bits, Ids
from mrsocial.graph.csr import CSR
from mrsocial.kernels.cliques.packing import Packing
from mrsocial.kernels.common.control import Control
from mrsocial.names import Names

class Neighbourhoods:
    def __init__(self, later: CSR, earlier: CSR) -> None: ...
    def export(self, person: int) -> tuple[Ids, int, Bits]: ...

class Finder:
    def __init__(
        self,
        names: Names,
        min_size: int,
        largest: int,
        emit: Callable[[bytes], None] | None,
        packing: Packing | None = None,
    ) -> None: ...
    def flush(self) -> None: ...
    def counts(self) -> dict[int, int]: ...
    def search_people(
        self, source: Neighbourhoods, people: Ids, budget: int, control: Control
    ) -> list[int]: ...
    def search_share(
        self, members: Ids, own_column: int, matrix: Bits, share: int, shares: int, control: Control
    ) -> None: ...
