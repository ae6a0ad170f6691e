"""Draw the last run's ratios and their targets: `python -m benchmarks.chart docs/speed.svg`."""

import json
import sys

import matplotlib as mpl
from matplotlib.figure import Figure

from benchmarks.harness import WORK

_GROUPS = ("friends", "cliques", "max-clique", "min-cut", "closeness")


def main(path: str) -> None:
    results = [
        each for group in _GROUPS for each in json.loads((WORK / f"{group}.json").read_text())["results"]
    ]
    rows = [each for each in reversed(results) if "peer" in each and "at_least" in each]
    labels = [f"{row['what']}\nagainst {row['peer']}" for row in rows]
    ratios = [row["value"] for row in rows]

    mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9})
    figure = Figure((8, 0.45 * len(rows) + 0.6), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(labels, [ratio - 1 for ratio in ratios], left=1, height=0.55, color="#6c9bd2")
    axes.scatter([row["at_least"] for row in rows], labels, marker="|", s=330, color="black", label="target")
    for bar, row in zip(bars, rows, strict=True):
        end, middle = max(row["value"], row["at_least"]), bar.get_center()[1]
        axes.text(end * 1.07, middle, f"{row['value']:.3g}", va="center", weight="bold")
    axes.set(xscale="log", xlim=(0.9, 1.6 * max(ratios)), xlabel="times as fast as the peer, whole process")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, markerscale=0.6)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(sys.argv[1])
