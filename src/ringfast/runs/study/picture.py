"""Gap and time by method: a dot for each run, and a bar at each method's median."""

from collections import Counter, defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullFormatter, PercentFormatter

from ringfast.errors import InputError
from ringfast.report.pictures import Picture
from ringfast.report.pictures.style import FAINT, INK, LITERAL, MOST_VECTORS, add_title
from ringfast.report.table import Row, Table
from ringfast.report.text import printable, shortened

WIDTH_INCHES, FRAME_INCHES, METHOD_INCHES = 10.0, 1.5, 0.5
SPREAD = 0.22  # of a method's dots either side of its line, so that equal runs do not hide each other
LABEL_LETTERS = 30
DOT = "#0072b2"
CAVEAT = "Some bounds rest on branch and bound, which is unchecked"


def plot(table: Table, unchecked: bool) -> Figure:
    """Rows with an error are counted beside their method's name, and not drawn."""
    runs, drawn = Counter(str(row["method"]) for row in table), defaultdict[str, list[Row]](list)
    for row in table:
        if row["error"] is None:
            drawn[str(row["method"])].append(row)
    if not drawn:
        raise InputError("the study has no row without an error, so there is nothing to plot")
    layout = ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.12)
    figure = Picture(figsize=(WIDTH_INCHES, FRAME_INCHES + METHOD_INCHES * len(runs)), layout=layout)
    gaps, times = figure.subplots(1, 2, sharey=True)
    for axes, column in ((gaps, "gap"), (times, "seconds")):
        _draw(axes, [[row[column] for row in drawn[method]] for method in runs])
    gaps.set_yticks(
        range(len(runs)), [_label(name, runs[name], len(drawn[name])) for name in runs], **LITERAL
    )
    gaps.set_ylim(len(runs) - 0.5, -0.5)
    widest = max(gaps.get_xlim()[1], 0.01)
    gaps.set_xlim(-0.03 * widest, widest)
    gaps.xaxis.set_major_formatter(PercentFormatter(1))
    times.set_xscale("log")
    times.xaxis.set_minor_formatter(NullFormatter())
    low, high = times.dataLim.intervalx
    times.set_xlim(low / 4, high * 4)  # over a decade, so that some power of ten is marked
    add_title(gaps, "Gap", "ADMs over the instance's best lower bound", CAVEAT * unchecked)
    add_title(times, "Seconds", "A dot for each run, and a bar at the median")
    return figure


def _draw(axes: Axes, values: list[list[object]]) -> None:
    for line, listed in enumerate(values):
        if not listed:
            continue
        found = np.array(listed, float)
        heights = line + np.linspace(-SPREAD, SPREAD, len(found) + 2)[1:-1]
        axes.scatter(found, heights, 22, color=DOT, alpha=0.7, lw=0, rasterized=len(found) > MOST_VECTORS)
        axes.vlines(np.median(found), line - 1.5 * SPREAD, line + 1.5 * SPREAD, color=INK, linewidth=1.5)
    axes.grid(axis="x", color=FAINT)
    axes.set_axisbelow(True)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _label(method: str, runs: int, drawn: int) -> str:
    return shortened(printable(method), LABEL_LETTERS) + f"\n{runs - drawn} of {runs} failed" * (drawn < runs)
