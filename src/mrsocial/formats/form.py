"""Everything that is settled about a file before its rows are read."""

import json
from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Form:
    format: str = "edges"
    compression: str | None = None
    delimiter: str = " "
    head_lines: int = 0

    @property
    def splittable(self) -> bool:
        """Whether any run of whole lines can be read without the others."""
        return True

    def describe(self) -> str:
        return f"{self.format}, {'header skipped' if self.head_lines else 'no header'}"

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Form":
        return cls(**json.loads(text))
