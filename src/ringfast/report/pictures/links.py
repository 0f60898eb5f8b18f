"""The ring cut open at node 0: links from left to right, wavelengths from top to bottom.

A plan of up to 128 wavelengths gets a bar for each segment. A larger one gets a heat map with a dot
for each ADM, whose size does not grow with the plan.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s
from ringfast.plan import Plan
from ringfast.report.text import counted

from . import style

_MOST_BARS = 128
_MOST_ROWS = 200
_MOST_COLUMNS = 640
_MOST_DOTS = 20_000
_HEIGHT_POINTS = 380  # about what the chart measures on the page
_WIDTH_POINTS = 420
_SHADES = LinearSegmentedColormap.from_list("lit", ["#ffffff", "#9ccbe9"])


def draw_links(plan: Plan, axes: Axes) -> None:
    subtitle = f"The busiest link carries {plan.link_load}"
    if plan.wavelengths <= _MOST_BARS and len(plan.segments) <= style.MOST_VECTORS:
        _draw_bars(plan, axes)
    else:
        _draw_heat_map(plan, axes)
        step = _draw_dots(plan, axes)
        subtitle += f"; dots for 1 wavelength in {step}" if step > 1 else ""
    style.add_title(axes, f"{counted(plan.wavelengths, 'wavelength')} by link", subtitle)
    style.add_legend(axes)
    _label_nodes(plan, axes)
    axes.set_ylim(max(plan.wavelengths, 1) - 0.5, -0.5)
    axes.set_ylabel("Wavelength", color=style.MUTED)
    axes.tick_params(length=0, pad=5, labelsize=8, labelcolor=style.INK)
    axes.spines[:].set_visible(False)


def _unrolled(nodes: int, segments: Int32s) -> NDArray[Any]:
    """Rows (left, right, wavelength). A segment that passes over node 0 gives two."""
    _, origin, termination, wavelength = segments.T
    wraps = termination < origin
    again = wraps & (termination > 0)
    heads = np.column_stack([origin, np.where(wraps, nodes, termination), wavelength])
    tails = np.column_stack([np.zeros_like(origin[again]), termination[again], wavelength[again]])
    return np.concatenate([heads, tails])


def _draw_bars(plan: Plan, axes: Axes) -> None:
    nodes = plan.instance.nodes
    bars = _unrolled(nodes, plan.segments)
    room = _HEIGHT_POINTS / max(plan.wavelengths, 1)
    lines = list(bars[:, [0, 2, 1, 2]].reshape(-1, 2, 2))
    colours = style.colours(bars[:, 2])
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=min(5.0, 0.5 * room), zorder=3))
    adms, splits = (_on_bars(nodes, bars, sites) for sites in style.marks(plan, np.arange(plan.wavelengths)))
    style.add_marks(axes, adms, splits, size=min(7.5, max(3.0, min(0.7 * room, _WIDTH_POINTS / nodes))))
    axes.grid(axis="x", color=style.FAINT, linewidth=0.8)
    ticks = range(0, plan.wavelengths, style.round_step(plan.wavelengths, 40))
    named = plan.channels
    axes.set_yticks(ticks, [f"{tick} ({named[tick]})" if tick in named else str(tick) for tick in ticks])


def _on_bars(nodes: int, bars: NDArray[Any], sites: NDArray[Any]) -> NDArray[Any]:
    """Node 0 is at both edges of the chart. Its marks go at whichever their wavelength's bars reach."""
    first = sites[:, 0] == 0
    left = first & np.isin(sites[:, 1], bars[bars[:, 0] == 0, 2])
    right = first & np.isin(sites[:, 1], bars[bars[:, 1] == nodes, 2])
    return np.concatenate([sites[~first | left], sites[right] + (nodes, 0)])


def _draw_heat_map(plan: Plan, axes: Axes) -> None:
    band = -(-plan.wavelengths // _MOST_ROWS)
    shares = lit_shares(plan, band, min(plan.instance.nodes, _MOST_COLUMNS))
    extent = (0, plan.instance.nodes, len(shares) * band - 0.5, -0.5)
    image = axes.imshow(
        shares, _SHADES, vmin=0, vmax=1, aspect="auto", interpolation="nearest", extent=extent
    )
    percents = PercentFormatter(1, is_latex=True)  # or the sign is escaped wherever text.usetex is set
    scale = axes.figure.colorbar(image, ax=axes, format=percents, aspect=40, shrink=0.5, pad=0.03)
    scale.set_label(f"Share lit, in bands of {counted(band, 'wavelength')}", color=style.MUTED, fontsize=9)
    scale.ax.tick_params(length=0, labelsize=8, labelcolor=style.INK)
    scale.ax.spines[:].set_color(style.FAINT)
    axes.yaxis.set_major_locator(MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="y", style="plain")


def _draw_dots(plan: Plan, axes: Axes) -> int:
    """Mark the ADMs of every few wavelengths, and return how few."""
    step = style.round_step(plan.adms, _MOST_DOTS)
    adms, splits = style.marks(plan, np.arange(0, plan.wavelengths, step))
    style.add_marks(axes, adms, splits, size=float(np.clip(150 / np.sqrt(len(adms)), 1.6, 3.5)))
    return step


def lit_shares(plan: Plan, band: int, columns: int) -> NDArray[Any]:
    """For each band of wavelengths, the share of them that is lit at ``columns`` evenly spaced links."""
    nodes = plan.instance.nodes
    bars = _unrolled(nodes, plan.segments).astype(np.int64)
    sizes = np.bincount(np.arange(plan.wavelengths) // band)
    row_start = bars[:, 2] // band * (columns + 1)
    begun, ended = (
        np.bincount(row_start - (-bars[:, side] * columns // nodes), minlength=len(sizes) * (columns + 1))
        for side in (0, 1)
    )
    lit = (begun - ended).reshape(len(sizes), columns + 1).cumsum(axis=1)
    return np.asarray(lit[:, :columns] / sizes[:, None])


def _label_nodes(plan: Plan, axes: Axes) -> None:
    instance = plan.instance
    step = style.round_step(instance.nodes, 32 if instance.names else 16 if instance.nodes < 1000 else 8)
    ticks = [*range(0, instance.nodes - step // 2, step), instance.nodes]
    labels = [style.node_label(instance, tick % instance.nodes) for tick in ticks]
    slanted: dict[str, Any] = (
        {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if instance.names else {}
    )
    axes.set_xticks(ticks, labels, **slanted, **style.LITERAL)
    axes.set_xlim(-0.01 * instance.nodes, 1.01 * instance.nodes)
    axes.set_xlabel("Node, clockwise", color=style.MUTED)
