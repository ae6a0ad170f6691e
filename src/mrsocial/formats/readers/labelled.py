"""What Pajek, GML and GraphML share: nodes with an id and perhaps a label, and edges between ids."""

import math
import unicodedata
from array import array

import numpy as np

from mrsocial.errors import InputError
from mrsocial.formats.detect.head import shown
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.readers.faults import BadLines, name_fault, weight_fault
from mrsocial.formats.readers.pairs import Pairs
from mrsocial.kernels.text.tokenise import LONGEST_NAME
from mrsocial.names import PADDING, Names, has_control_character
from mrsocial.runtime import diagnostics

DEEPEST_NESTING = 100


class LabelledGraph:
    """Collects a file's nodes and edges, in any order. Labels are the names if each node has its own."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        self._name, self._options = name, options
        self.bad_lines = BadLines(name, options)
        self._numbers: dict[str, int] = {}
        self._first_lines: list[int] = []
        self._labels: dict[int, str | None] = {}  # of the nodes declared
        self._ends, self._weights = array("i"), array("d")

    def add_node(self, id: str | None, label: str | None, line: int) -> None:
        if id is None:
            self.bad_lines.report("a node has no id", line)
        elif (number := self._number(id, line)) in self._labels:
            self.bad_lines.report(f"two nodes have the id {shown(id)}", line)
        else:
            self._labels[number] = label

    def add_edge(
        self, source: str | None, target: str | None, weight: str | None, directed: bool, line: int
    ) -> None:
        if source is None or target is None:
            self.bad_lines.report("an edge lacks its source or target", line)
            return
        value = _number_or_nan(weight) if self._options.weighted and weight is not None else 1.0
        if not 0 <= value < math.inf:
            self.bad_lines.report(weight_fault(weight or "", value < 0), line)
            return
        ends = self._number(source, line), self._number(target, line)
        self._ends.extend(ends)
        self._weights.append(value + 0.0)
        if self._options.heeds_direction and not directed:
            self._ends.extend(ends[::-1])
            self._weights.append(self._weights[-1] * self._options.directed)

    def _number(self, id: str, line: int) -> int:
        number = self._numbers.setdefault(id, len(self._numbers))
        if number == len(self._first_lines):
            self._first_lines.append(line)
        return number

    def pairs(self) -> Pairs:
        """With the reverse of each undirected edge, where direction counts."""
        for id, number in self._numbers.items():
            if number not in self._labels:
                self.bad_lines.report(f"no node has the id {shown(id)}", self._first_lines[number])
        declared = sorted(self._labels)
        renumbered = np.full(len(self._numbers), -1, np.int32)
        renumbered[declared] = np.arange(len(declared))
        ends = renumbered[np.array(self._ends, np.int32)].reshape(-1, 2)
        kept = (ends >= 0).all(axis=1)
        weights = np.array(self._weights)[kept] if self._options.weighted else None
        return Pairs(Names.of(self._names(declared)), ends[kept, 0], ends[kept, 1], weights)

    def _names(self, declared: list[int]) -> list[str]:
        names = [_trimmed(self._labels[number] or "") for number in declared]
        if not all(names) or len(set(names)) < len(names):
            if any(names):
                diagnostics.warn(
                    f"{self._name}: some labels are missing or repeated, so the nodes' ids are the names"
                )
            ids = list(self._numbers)
            names = [_trimmed(ids[number]) for number in declared]
        seen = set()
        for number, name in zip(declared, names, strict=True):
            encoded = name.encode(errors="surrogatepass")
            if has_control_character(name):
                raise InputError(name_fault(encoded), self._name, self._first_lines[number])
            if not 0 < len(encoded) <= LONGEST_NAME or name in seen:
                cause = (
                    f"the name {shown(name)} is empty, repeated, or over the limit of {LONGEST_NAME:,} bytes"
                )
                raise InputError(cause, self._name, self._first_lines[number])
            seen.add(name)
        return names


def _trimmed(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip(PADDING))


def _number_or_nan(text: str) -> float:
    try:
        return float(text) if text.isascii() and "_" not in text else math.nan
    except ValueError:
        return math.nan
