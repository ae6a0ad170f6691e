from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mrsocial.options import option
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Table


class _EdgeList(Table):
    def tsv(self, blocks: Iterable[bytes]) -> Iterable[bytes]:
        from mrsocial.formats.writing import graph_lines

        return graph_lines(blocks)

    def csv(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        from mrsocial.formats.writing import uncommented_csv

        return map(uncommented_csv, super().csv(blocks))


@dataclass(frozen=True)
class GraphOptions(AnalysisOptions):
    core: int | None = option(
        None, "Keep the largest subgraph in which everyone has K friends.", kind=int, metavar="K", minimum=0
    )
    largest_component: bool = option(False, "Keep the largest connected component, after --core.")

    @property
    def filters(self) -> bool:
        return self.core is not None or self.largest_component

    def table(self) -> Table:
        return _EdgeList("source", "target")


@dataclass(frozen=True)
class StatsOptions(AnalysisOptions):
    def table(self) -> Table:
        return Table("key", "value", numbers=("value",))
