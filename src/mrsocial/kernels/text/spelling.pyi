from typing import Any

from mrsocial.arrays import Ids

def edit_distances(names: Any, wanted: str, most: int) -> Ids: ...
