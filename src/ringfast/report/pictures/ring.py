"""The ring from above: a circular track for each wavelength, with node 0 at the top."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle
from numpy.typing import NDArray

from ringfast.model.instance import InstanceData
from ringfast.report.claims import caveat, cost_gap, footnote, optimal, starred
from ringfast.report.text import counted, percent
from ringfast.report.traffic import is_plain, noun

from . import style
from .scene import Scene

_MOST_TRACKS = 80  # every plan that fits a channel grid is drawn whole
_SAMPLED_TRACKS = 32
_MOST_UPRIGHT = 24  # more labels than this are turned to lie along their spokes
_RADIUS_POINTS = 185  # about what the fibre, of radius 1, measures on the page
_OUTERMOST = 0.94
_VERTICES_PER_TURN = 180


def draw_ring(scene: Scene, axes: Axes) -> None:
    plan, nodes, shown = scene.plan, scene.nodes, _shown(scene.tracks)
    pitch = min(0.075, 0.68 / max(len(shown), 1))
    radii = _OUTERMOST - pitch * (np.arange(len(shown)) + 0.3)

    def place(sites: NDArray[Any]) -> NDArray[Any]:
        return _points(sites[:, 0] / nodes, radii[np.searchsorted(shown, sites[:, 1])])

    room = pitch * _RADIUS_POINTS
    _draw_nodes(plan.instance, axes, inner=radii.min(initial=_OUTERMOST) - 0.03)
    width = 0.55 * room if plan.instance.groomed else min(4.0, 0.5 * room)
    _draw_arcs(axes, scene, shown, radii, width)
    style.add_marks(axes, scene.marks(shown).placed(place), size=min(6.5, max(room, 3.2)))
    axes.text(
        0, 0.02, f"{plan.adms}", ha="center", va="baseline", fontsize=15, weight="bold", color=style.INK
    )
    axes.text(0, -0.02, "ADMs", ha="center", va="top", fontsize=9, color=style.MUTED)
    gap, doubt = (
        (f"cost gap {cost_gap(plan)}", None)
        if plan.minimised == "cost"
        else (f"gap {percent(plan.gap)}", caveat(plan))
    )
    quality = starred(optimal(plan) if plan.optimal else gap, doubt)
    title = f"{counted(len(plan.instance.arcs), noun(plan.instance))} on {counted(nodes, 'node')}, {quality}"
    style.add_title(axes, title, _subtitle(scene, len(shown)), footnote(doubt))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0)
    axes.set_axis_off()
    style.add_legend(axes, scene)


def _shown(tracks: int) -> NDArray[Any]:
    if tracks <= _MOST_TRACKS:
        return np.arange(tracks)
    return np.linspace(0, tracks - 1, _SAMPLED_TRACKS).round().astype(np.int64)


def _subtitle(scene: Scene, shown: int) -> str:
    outermost = f"{scene.label(0) if shown and not is_plain(scene.plan) else 0} outermost"
    key = "; the fuller a span, the thicker its line" * scene.plan.instance.groomed
    if shown < scene.tracks:
        return f"An even sample of {shown} of the {scene.tracks} wavelengths, {outermost}{key}"
    return f"{counted(shown, 'wavelength')}, {outermost}{key or '; nodes in clockwise order'}"


def _points(turns: NDArray[Any], radius: NDArray[Any] | float) -> NDArray[Any]:
    """The (x, y) of places given as fractions of a clockwise turn from the top."""
    return np.column_stack([radius * np.sin(2 * np.pi * turns), radius * np.cos(2 * np.pi * turns)])


def _draw_arcs(axes: Axes, scene: Scene, shown: NDArray[Any], radii: NDArray[Any], width: float) -> None:
    drawn = np.isin(scene.strokes[:, 2], shown)
    origin, termination, track = scene.strokes[drawn].T
    places = np.searchsorted(shown, track)
    starts, spans = origin / scene.nodes, (termination - origin) % scene.nodes / scene.nodes
    steps = np.ceil(spans * _VERTICES_PER_TURN).astype(np.int64)
    ends = np.cumsum(steps + 1)
    owner = np.repeat(np.arange(len(track)), steps + 1)
    along = 1 - (ends[owner] - 1 - np.arange(len(owner))) / steps[owner]
    vertices = _points(starts[owner] + along * spans[owner], radii[places[owner]])
    colours = style.track_colours(scene, track, places)
    style.add_strokes(axes, np.split(vertices, ends)[:-1], colours, width, scene.fill[drawn])


def _draw_nodes(instance: InstanceData, axes: Axes, inner: float) -> None:
    """The fibre with its nodes and their spokes. A crowded ring labels only every few nodes."""
    step = style.round_step(instance.nodes, 64 if instance.names else 32)
    labelled = np.arange(0, max(instance.nodes - step // 2, 1), step)
    turns = labelled / instance.nodes
    spokes = np.stack([_points(turns, inner), _points(turns, 1.0)], axis=1)
    axes.add_collection(LineCollection(list(spokes), colors=style.FAINT, linewidths=0.8, zorder=1))
    axes.add_patch(Circle((0, 0), 1, fill=False, edgecolor=style.MUTED, linewidth=1))
    labels = [style.node_label(instance, node) for node in labelled.tolist()]
    upright = len(labels) <= _MOST_UPRIGHT or not instance.names
    axes.plot(
        *_points(turns, 1.0).T, "s", color=style.INK, markersize=5 if len(labels) <= _MOST_UPRIGHT else 3
    )
    size = 10 if len(labels) <= _MOST_UPRIGHT else 8
    for turn, label in zip(turns.tolist(), labels, strict=True):
        _label(axes, turn, label, size, upright)
    # Labels are sized in points, which the limits know nothing of, so room is left by estimate.
    reach = 0.62 * size * max(map(len, labels)) / _RADIUS_POINTS
    across, up = 1.08 + reach, 1.13 if upright else 1.08 + reach
    axes.update_datalim([(-across, -up), (across, up)])


def _label(axes: Axes, turn: float, text: str, size: int, upright: bool) -> None:
    x, y = _points(np.array([turn]), 1.045)[0]
    placing: dict[str, Any]
    if upright:
        placing = {
            "ha": "center" if abs(x) < 0.1 else "left" if x > 0 else "right",
            "va": "center" if abs(y) < 0.75 else "bottom" if y > 0 else "top",
        }
    else:
        placing = {
            "ha": "left" if turn < 0.5 else "right",
            "va": "center",
            "rotation": (90 if turn < 0.5 else 270) - 360 * turn,
            "rotation_mode": "anchor",
        }
    axes.text(x, y, text, fontsize=size, color=style.INK, in_layout=False, **placing, **style.LITERAL)
