"""A plan's two pictures, on Matplotlib figures that need no display and are unknown to pyplot."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from matplotlib import rc_context, rcdefaults, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from ringfast.errors import InputError
from ringfast.model.plan import PlanData

from .links import draw_links
from .ring import draw_ring
from .scene import Scene

_DRAWINGS = {"ring": draw_ring, "links": draw_links}
_PANEL_INCHES = 7.0

# The only settings of the user's that a file follows, as their names may need a font of their own.
_FONT_SETTINGS = r"^font\.(family|serif|sans-serif|monospace|cursive|fantasy)$"

# Matplotlib's settings are shared by all threads.
_settings_lock = threading.Lock()


class Picture(Figure):
    """A figure that a notebook shows whether or not pyplot was ever imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png")
        return stream.getvalue()


def plot(plan: PlanData, kind: str = "both", ax: Axes | None = None) -> Figure:
    if kind not in (*_DRAWINGS, "both"):
        raise InputError(f"unknown picture {kind!r:.60}; choose from ring, links, both")
    if ax is not None:
        if kind == "both":
            raise InputError('one Axes holds one picture; choose kind="ring" or kind="links"')
        _draw(plan, kind, ax)
        return ax.figure.figure
    kinds = list(_DRAWINGS) if kind == "both" else [kind]
    layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.12)
    figure = Picture(figsize=(_PANEL_INCHES * len(kinds), _PANEL_INCHES), layout=layout)
    for panel, name in zip(figure.subfigures(1, len(kinds), squeeze=False)[0], kinds, strict=True):
        _draw(plan, name, panel.add_subplot())
    return figure


def _draw(plan: PlanData, kind: str, axes: Axes) -> None:
    """Draw in the user's style, but not through LaTeX, which may be missing and takes "%" for a comment."""
    others = set(axes.figure.axes) - {axes}
    _DRAWINGS[kind](Scene(plan), axes)
    for drawn in {axes, *axes.figure.axes} - others:  # a heat map adds its scale
        for text in drawn.findobj(Text):
            text.set_usetex(False)


def write_png(plan: PlanData, stream: BinaryIO) -> None:
    with _own_settings():
        plot(plan).savefig(stream, format="png", dpi=150)


def write_svg(plan: PlanData, stream: BinaryIO) -> None:
    stream.write(svg(plan, "both").encode())


def svg(plan: PlanData, kind: str) -> str:
    """The same plan always gives the same text. Names stay text, for the viewer's own fonts to draw."""
    with _own_settings(), warnings.catch_warnings():
        rcParams.update({"svg.fonttype": "none", "svg.hashsalt": kind})
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        plot(plan, kind).savefig(text := io.StringIO(), format="svg", dpi=150, metadata=metadata)
    return text.getvalue()


@contextmanager
def _own_settings() -> Iterator[None]:
    """Matplotlib's defaults, so that no matplotlibrc can break a file or hide its text."""
    with _settings_lock, rc_context():
        fonts = rcParams.find_all(_FONT_SETTINGS)
        rcdefaults()
        rcParams.update(fonts)
        yield
