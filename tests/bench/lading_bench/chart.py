"""Draws Lading's time beside its peers', one panel for each case that has any."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from lading_bench.tables import Measured

LABELS = {
    "lading": "Lading",
    "duckdb": "DuckDB and PyIceberg",
    "spark-stream": "Spark file stream",
    "spark-batch": "Spark batch",
    "dlt": "dlt",
    "serial-fetch": "Fetching one by one",
}
COLOURS = {"lading": "#0b62a4", "duckdb": "#5b6670"}
PEER_COLOUR = "#8d97a1"


def draw(measured: Measured, file: Path) -> None:
    panels = [
        (case.work, {side: result.median(side).seconds for side in sides})
        for case, result in measured
        if len(sides := [side for side in LABELS if side in result.timings]) > 1
        and not result.faults
    ]
    if not panels:
        raise SystemExit("Cannot draw the chart: no saved result has a peer.")
    heights = [len(seconds) for _, seconds in panels]
    # Text stays text, and the same results give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "lading", "font.size": 9}):
        size = (7.5, 0.21 * sum(heights) + 0.35 * len(panels) + 0.3)
        figure = Figure(figsize=size, layout="constrained")
        figure.suptitle("Median seconds for the whole process; shorter is better", fontsize=10)
        grid = figure.add_gridspec(len(panels), 1, height_ratios=heights)
        for row, (work, seconds) in enumerate(panels):
            axes = figure.add_subplot(grid[row])
            bars = axes.barh(
                [LABELS[side] for side in seconds],
                list(seconds.values()),
                color=[COLOURS.get(side, PEER_COLOUR) for side in seconds],
            )
            axes.bar_label(bars, fmt="%.1f", padding=3)
            axes.set_title(work, loc="left", fontsize=9, fontweight="bold")
            axes.margins(x=0.08)
            axes.invert_yaxis()
            axes.tick_params(left=False, bottom=False, labelbottom=False)
            axes.set_frame_on(False)
        figure.savefig(file, metadata={"Date": None})
