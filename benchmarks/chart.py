"""Draw the last run's ratios: `python -m benchmarks.chart > docs/speed.svg`.

Not with matplotlib: igraph imports that wherever it is installed, which would slow the peer.
"""

import json
from collections.abc import Iterator
from html import escape
from math import log

from benchmarks.harness import WORK

_GROUPS = ("friends", "cliques", "max-clique", "min-cut", "closeness")
_LEFT, _WIDTH, _ROW = 270, 760, 38  # pixels
_TICKS = (1, 3, 10, 30, 100)


def _x(ratio: float) -> int:
    return _LEFT + round(200 * log(max(ratio, 1), 10))


def _shapes(rows: list[dict]) -> Iterator[str]:
    bottom = _ROW * len(rows) + 10
    for tick in _TICKS:
        yield f'<path d="M{_x(tick)} 8V{bottom}" stroke="#ddd"/>'
        yield f'<text x="{_x(tick)}" y="{bottom + 16}" text-anchor="middle">{tick}</text>'
    yield f'<text x="{_LEFT}" y="{bottom + 36}">times as fast, on a log scale</text>'
    for number, row in enumerate(rows):
        top, end = _ROW * number + 14, _x(row["value"])
        yield f'<text x="12" y="{top + 9}">{escape(row["what"])}</text>'
        yield f'<text x="12" y="{top + 23}" fill="#666" font-size="11">against {escape(row["peer"])}</text>'
        yield f'<rect x="{_LEFT}" y="{top}" width="{end - _LEFT}" height="22" fill="#6c9bd2"/>'
        yield f'<text x="{end + 6}" y="{top + 16}" font-weight="bold">{row["value"]:.3g}</text>'


def main() -> None:
    results = (json.loads((WORK / f"{group}.json").read_text())["results"] for group in _GROUPS)
    rows = [each for group in results for each in group if "peer" in each and "at_least" in each]
    size = f'width="{_WIDTH}" height="{_ROW * len(rows) + 58}"'
    print(f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">')
    print(f'<rect {size} fill="white"/>', *_shapes(rows), "</svg>", sep="\n")


if __name__ == "__main__":
    main()
