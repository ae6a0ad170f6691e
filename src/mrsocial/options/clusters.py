"""The options of `clusters`."""

from dataclasses import dataclass

from mrsocial.options import option
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Table


@dataclass(frozen=True)
class ClustersOptions(AnalysisOptions):
    adopt: bool = option(False, "Add each person left over to a cluster that holds most of their friends.")

    def table(self) -> Table:
        return Table(rest="members", each="member", numbered="cluster")
