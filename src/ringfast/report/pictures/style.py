"""What the two pictures share: colours, markers, titles, and names drawn as plain text."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from ringfast.model.instance import InstanceData
from ringfast.report.text import printable, shortened

from .scene import Marks, Scene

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
_NEW: dict[str, Any] = _ADM | {"marker": "s", "markerfacecolor": "none"}
_NEW_SCALE = 1.7  # the square goes round the ADM's own mark

# Where circuits share wavelengths, a wavelength's colour tells its protection, by its code.
_PROTECTION_COLOURS = to_rgba_array(["#e69f00", "#0072b2", "#009e73"])
_PROTECTION_NAMES = ("unprotected", "upsr", "blsr")
_ROOM_ALPHA = 0.22  # of a lit hop's whole width, inside which its fill is drawn


def colours(places: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(_COLOURS[places % len(_COLOURS)])


def track_colours(scene: Scene, tracks: NDArray[Any], places: NDArray[Any]) -> NDArray[Any]:
    """For tracks that are drawn at these places, counted from the first."""
    if scene.protection is not None:
        return np.asarray(_PROTECTION_COLOURS[scene.protection[tracks]])
    return colours(places)


def node_label(instance: InstanceData, node: int) -> str:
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
        in_layout=False,  # a long line must not squeeze the picture
    )


def add_strokes(
    axes: Axes, lines: list[NDArray[Any]], colours: NDArray[Any], width: float, fill: NDArray[Any]
) -> None:
    """Each line as wide as it is full, inside a pale one of the whole width."""
    layers = [(width, _ROOM_ALPHA), (width * fill, 1.0)] if (fill < 1).any() else [(width, 1.0)]
    for widths, alpha in layers:
        strokes = LineCollection(lines, colors=colours, linewidths=widths, zorder=3)
        strokes.set(capstyle="butt", alpha=alpha if lines else None, rasterized=len(lines) > MOST_VECTORS)
        axes.add_collection(strokes, autolim=False)


def add_marks(axes: Axes, marks: Marks, size: float) -> None:
    """Mark the (x, y) points of each kind, ``size`` points wide."""
    for points, style, scale in zip(marks, (_ADM, _SPLIT, _NEW), (1, 1, _NEW_SCALE), strict=True):
        axes.plot(
            *points.T,
            markersize=size * scale,
            markeredgewidth=max(size / 7, 0.4),
            clip_on=False,
            in_layout=False,
            zorder=4,
            rasterized=len(points) > MOST_VECTORS,
            **style,
        )


def add_legend(axes: Axes, scene: Scene, coloured: bool = True) -> None:
    """Beside the title, or below the picture if it has more to explain than fits there."""
    handles = [
        Line2D([], [], label="ADM", markersize=6, **_ADM),
        Line2D([], [], label="ADM at a split", markersize=5, **_SPLIT),
    ]
    if scene.plan.in_service:
        handles.append(Line2D([], [], label="to add", markersize=9, **_NEW))
    if scene.protection is not None and coloured:
        handles += [
            Line2D([], [], label=_PROTECTION_NAMES[code], color=_PROTECTION_COLOURS[code], linewidth=5)
            for code in np.unique(scene.protection).tolist()
        ]
    look: dict[str, Any] = {"handles": handles, "frameon": False, "fontsize": 9, "labelcolor": MUTED}
    if scene.protection is None and not scene.plan.in_service:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), handletextpad=0.1, borderaxespad=0.2, **look)
        return
    below = ScaledTranslation(0, -_depth_inches(axes), axes.figure.dpi_scale_trans)
    look |= {"ncols": len(handles), "handlelength": 1.2, "columnspacing": 1.0, "handletextpad": 0.5}
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=axes.transAxes + below, **look)


def _depth_inches(axes: Axes) -> float:
    """How far the labels reach below the picture."""
    labels = axes.xaxis.get_tightbbox() if axes.axison else None
    return 0.0 if labels is None else float(axes.bbox.y0 - labels.y0) / axes.figure.dpi
