"""What the two pictures share: colours, markers, titles, and names drawn as plain text."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from ringfast.instance import Instance
from ringfast.plan import Plan
from ringfast.report.parts import adm_sites, continues
from ringfast.report.text import printable, shortened

INK = "#1f2933"
MUTED = "#616e7c"
FAINT = "#dde2e8"
CAUTION = "#8a4b00"

# Matplotlib would otherwise read a name with two dollar signs as mathematics.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}

# Past this many marks, an SVG holds them as an image, or viewers would crawl.
MOST_VECTORS = 4_000

# Neighbouring wavelengths differ clearly. Red is kept for splits.
_COLOURS = to_rgba_array(["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8172b3"])
_ADM: dict[str, Any] = {"marker": "o", "markerfacecolor": "white", "markeredgecolor": INK, "linestyle": ""}
_SPLIT: dict[str, Any] = _ADM | {"marker": "D", "markerfacecolor": "#d0021b"}


def colours(tracks: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(_COLOURS[tracks % len(_COLOURS)])


def node_label(instance: Instance, node: int) -> str:
    return shortened(printable(instance.name(node)), 18)


def round_step(count: int, most: int) -> int:
    """The least of 1, 2, 5, 10, 20... that picks at most ``most`` out of ``count``."""
    steps: Iterator[int] = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
    return next(step for step in steps if count <= most * step)


def add_title(axes: Axes, title: str, subtitle: str, footnote: str = "") -> None:
    axes.set_title(title, loc="left", fontsize=13, fontweight="bold", color=INK, pad=42 if footnote else 26)
    if footnote:
        _add_line(axes, footnote, height=26, color=CAUTION)
    _add_line(axes, subtitle, height=10, color=MUTED)


def _add_line(axes: Axes, text: str, height: float, color: str) -> None:
    """Small print, ``height`` points above the picture."""
    axes.annotate(
        text,
        (0, 1),
        (0, height),
        xycoords="axes fraction",
        textcoords="offset points",
        fontsize=9,
        color=color,
    )


def marks(plan: Plan, wavelengths: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Rows (node, wavelength) of the ADMs on these wavelengths, and of those among them at a split."""
    segments = plan.segments
    shown = np.isin(segments[:, 3], wavelengths)
    later = continues(segments)
    splits = np.concatenate(
        [segments[later & shown][:, [1, 3]], segments[np.roll(later, -1) & shown][:, [2, 3]]]
    )
    return adm_sites(plan.instance.nodes, segments[shown]), splits


def add_marks(axes: Axes, adms: NDArray[Any], splits: NDArray[Any], size: float) -> None:
    """Mark the (x, y) points of each kind, ``size`` points wide."""
    for points, style in ((adms, _ADM), (splits, _SPLIT)):
        axes.plot(
            *points.T,
            markersize=size,
            markeredgewidth=max(size / 7, 0.4),
            clip_on=False,
            in_layout=False,
            zorder=4,
            rasterized=len(points) > MOST_VECTORS,
            **style,
        )


def add_legend(axes: Axes) -> None:
    handles = [
        Line2D([], [], label="ADM", markersize=6, **_ADM),
        Line2D([], [], label="ADM at a split", markersize=5, **_SPLIT),
    ]
    axes.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=9,
        labelcolor=MUTED,
        handletextpad=0.1,
        borderaxespad=0.2,
    )
