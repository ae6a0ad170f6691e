from dataclasses import dataclass

from mrsocial.options import option
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Table


@dataclass(frozen=True)
class FriendsOptions(AnalysisOptions):
    k: int = option(2, "How many steps away to look.", "-k", metavar="K", minimum=1)
    count: bool = option(False, "Print how many each person reaches, not who.")
    people: str | None = option(None, "Only the people in this file, a name per line.", is_file=True)
    unsorted: bool = option(False, "Allow lines in any order, which saves a job its last step.")

    def table(self) -> Table:
        if self.count:
            return Table("person", "count", numbers=("count",))
        return Table("person", rest="friends", each="friend")

    @property
    def in_any_order(self) -> bool:
        return self.unsorted and self.people is None
