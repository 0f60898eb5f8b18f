"""The ring cut open at node 0: links from left to right, wavelengths from top to bottom.

A plan of up to 128 wavelengths gets a bar for each lit hop. A larger one gets a heat map with a dot
for each ADM, whose size does not grow with the plan.
"""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import NDArray

from ringfast.model.plan import PlanData
from ringfast.report.text import counted, share
from ringfast.report.traffic import is_plain, protections

from . import style
from .scene import Scene

_MOST_BARS = 128
_MOST_ROWS = 200
_MOST_COLUMNS = 640
_MOST_DOTS = 20_000
_MOST_DOTS_ON_FILL = 2_000  # more would hide the shades
_MOST_FIGURED = 24  # tracks or nodes; past this, a hop has no room for its fill in figures
_HEIGHT_POINTS = 380  # about what the chart measures on the page
_WIDTH_POINTS = 420
_SHADES = LinearSegmentedColormap.from_list("lit", ["#ffffff", "#9ccbe9"])


def draw_links(scene: Scene, axes: Axes) -> None:
    plan, step = scene.plan, 1
    if bars := scene.tracks <= _MOST_BARS and len(scene.strokes) <= style.MOST_VECTORS:
        _draw_bars(scene, axes)
    else:
        _draw_heat_map(scene, axes)
        step = _draw_dots(scene, axes)
    title = f"{counted(scene.tracks, 'wavelength')} by link"
    style.add_title(axes, title + ", and how full each is" * plan.instance.groomed, _subtitle(plan))
    _label_nodes(plan, axes, f"; dots for 1 wavelength in {step}" * (step > 1))
    axes.set_ylim(max(scene.tracks, 1) - 0.5, -0.5 - 0.3 * plan.instance.groomed)
    axes.set_ylabel(
        "Channel" if bars and plan.channels and not is_plain(plan) else "Wavelength", color=style.MUTED
    )
    axes.tick_params(length=0, pad=5, labelsize=8, labelcolor=style.INK)
    axes.spines[:].set_visible(False)
    style.add_legend(axes, scene, coloured=bars)


def _subtitle(plan: PlanData) -> str:
    instance = plan.instance
    if not (instance.groomed and len(instance.arcs)):
        return f"The busiest link carries {plan.link_load}"
    least, most = int(instance.sizes.min()), int(instance.sizes.max())
    sizes = f"{least} to " * (least < most) + counted(most, "slot")
    slots = np.unique(plan.wavelength_lines.capacities(plan.adm_places[:, 0])).tolist()
    return f"Circuits of {sizes} in {' or '.join(map(str, slots))}: {protections(instance)}"


def _unrolled(scene: Scene) -> tuple[NDArray[Any], NDArray[Any]]:
    """Rows (left, right, track), and the fill of each. A stroke that passes over node 0 gives two."""
    origin, termination, track = scene.strokes.T
    wraps = termination < origin
    again = wraps & (termination > 0)
    heads = np.column_stack([origin, np.where(wraps, scene.nodes, termination), track])
    tails = np.column_stack([np.zeros_like(origin[again]), termination[again], track[again]])
    return np.concatenate([heads, tails]), np.r_[scene.fill, scene.fill[again]]


def _draw_bars(scene: Scene, axes: Axes) -> None:
    (bars, fill), groomed = _unrolled(scene), scene.plan.instance.groomed
    room = _HEIGHT_POINTS / max(scene.tracks, 1)
    figured = groomed and max(scene.tracks, scene.nodes) <= _MOST_FIGURED
    width = min(12.0, (0.36 if figured else 0.7) * room) if groomed else min(5.0, 0.5 * room)
    lines = list(bars[:, [0, 2, 1, 2]].reshape(-1, 2, 2))
    style.add_strokes(axes, lines, style.track_colours(scene, bars[:, 2], bars[:, 2]), width, fill)
    if figured:
        _write_fills(axes, bars, fill, height=width / 2 + 1)
    marks = scene.marks(np.arange(scene.tracks)).placed(partial(_on_bars, scene.nodes, bars))
    style.add_marks(axes, marks, size=min(7.5, max(3.0, min(0.7 * room, _WIDTH_POINTS / scene.nodes))))
    axes.grid(axis="x", color=style.FAINT, linewidth=0.8)
    ticks = range(0, scene.tracks, style.round_step(scene.tracks, 40))
    axes.set_yticks(ticks, [_track_label(scene, tick) for tick in ticks], **style.LITERAL)


def _track_label(scene: Scene, track: int) -> str:
    both = is_plain(scene.plan) and track in scene.plan.channels
    return f"{track} ({scene.label(track)})" if both else scene.label(track)


def _write_fills(axes: Axes, bars: NDArray[Any], fill: NDArray[Any], height: float) -> None:
    look: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 7, "color": style.INK}
    for (left, right, track), full in zip(bars.tolist(), fill.tolist(), strict=True):
        middle = (left + right) / 2, track
        axes.annotate(share(full), middle, (0, height), textcoords="offset points", in_layout=False, **look)


def _on_bars(nodes: int, bars: NDArray[Any], sites: NDArray[Any]) -> NDArray[Any]:
    """Node 0 is at both edges of the chart. Its marks go at whichever their wavelength's bars reach."""
    first = sites[:, 0] == 0
    right = first & np.isin(sites[:, 1], bars[bars[:, 1] == nodes, 2])
    left = ~right | np.isin(sites[:, 1], bars[bars[:, 0] == 0, 2])
    return np.concatenate([sites[left], sites[right] + (nodes, 0)])


def _draw_heat_map(scene: Scene, axes: Axes) -> None:
    band = -(-scene.tracks // _MOST_ROWS)
    shares = lit_shares(scene, band, min(scene.nodes, _MOST_COLUMNS))
    extent = (0, scene.nodes, len(shares) * band - 0.5, -0.5)
    image = axes.imshow(
        shares, _SHADES, vmin=0, vmax=1, aspect="auto", interpolation="nearest", extent=extent
    )
    percents = PercentFormatter(1, is_latex=True)  # or the sign is escaped wherever text.usetex is set
    scale = axes.figure.colorbar(image, ax=axes, format=percents, aspect=40, shrink=0.5, pad=0.03)
    what = "Fill" if scene.plan.instance.groomed else "Share lit"
    scale.set_label(f"{what}, in bands of {counted(band, 'wavelength')}", color=style.MUTED, fontsize=9)
    scale.ax.tick_params(length=0, labelsize=8, labelcolor=style.INK)
    scale.ax.spines[:].set_color(style.FAINT)
    axes.yaxis.set_major_locator(MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="y", style="plain")


def _draw_dots(scene: Scene, axes: Axes) -> int:
    """Mark the ADMs of every few wavelengths, and return how few."""
    step = style.round_step(scene.plan.adms, _MOST_DOTS if scene.protection is None else _MOST_DOTS_ON_FILL)
    marks = scene.marks(np.arange(0, scene.tracks, step))
    style.add_marks(axes, marks, size=float(np.clip(150 / np.sqrt(len(marks.adms)), 1.6, 3.5)))
    return step


def lit_shares(scene: Scene, band: int, columns: int) -> NDArray[Any]:
    """For each band of tracks, their mean fill at ``columns`` evenly spaced links. A dark one has none."""
    bars, fill = _unrolled(scene)
    left, right, track = bars.astype(np.int64).T
    sizes = np.bincount(np.arange(scene.tracks) // band)
    row_start = track // band * (columns + 1)
    begun, ended = (
        np.bincount(row_start - (-side * columns // scene.nodes), fill, len(sizes) * (columns + 1))
        for side in (left, right)
    )
    lit = (begun - ended).reshape(len(sizes), columns + 1).cumsum(axis=1)
    return np.asarray(lit[:, :columns] / sizes[:, None])


def _label_nodes(plan: PlanData, axes: Axes, remark: str) -> None:
    instance = plan.instance
    step = style.round_step(instance.nodes, 32 if instance.names else 16 if instance.nodes < 1000 else 8)
    ticks = [*range(0, instance.nodes - step // 2, step), instance.nodes]
    labels = [style.node_label(instance, tick % instance.nodes) for tick in ticks]
    slanted: dict[str, Any] = (
        {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if instance.names else {}
    )
    axes.set_xticks(ticks, labels, **slanted, **style.LITERAL)
    axes.set_xlim(-0.01 * instance.nodes, 1.01 * instance.nodes)
    axes.set_xlabel(f"Node, clockwise{remark}", color=style.MUTED)
