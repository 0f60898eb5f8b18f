"""The fewest regenerators that keep every optical hop within reach.

An ADM regenerates its own wavelength, so each lit hop is a problem of its own. On one hop, going as far as
the reach allows before each regenerator needs the fewest: no other placement's kth lies further on.
"""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.errors import InputError

from .hops import Hops, place_keys
from .instance import InstanceData
from .sites import milestones


def check_reach(reach: Any, instance: InstanceData | None = None) -> float | None:
    if reach is None:
        return None
    if isinstance(reach, bool) or not (isinstance(reach, Real | Decimal) and 0 < float(reach) < np.inf):
        raise InputError(f"reach must be a number of km above 0, not {reach!r:.60}")
    if instance is not None and instance.km is None:
        raise InputError("reach needs the length of each span; give --sites a column of km to the next site")
    return float(reach)


def spans_beyond(km: Sequence[float], hops: Hops, reach: float) -> Int64s:
    """The lit links on which no regenerator can help."""
    stuck = _farthest(km, reach)[: len(km)] == np.arange(len(km))
    return np.flatnonzero(stuck & (hops.by_link() > 0))


def regenerators(km: Sequence[float], hops: Hops, reach: float, installed: Int64s) -> Int64s:
    """The places that the lit hops need, as ``place_keys`` numbers them, with the installed ones in use.

    All the lit stretches between ADMs and installed regenerators are walked at once.
    """
    farthest = next_stops(km, reach)
    installed = np.setdiff1d(installed[np.isin(installed >> 32, hops.numbers)], hops.keys)
    stops = np.union1d(hops.keys, installed)
    wavelength, here = stops >> 32, stops & 0xFFFFFFFF
    opens = np.diff(wavelength, prepend=-1) != 0
    end = np.roll(here, -1)
    end[np.roll(opens, -1)] = here[opens] + hops.nodes
    going = hops.lit[hops.at(np.searchsorted(hops.numbers, wavelength), here)]
    placed = [np.intersect1d(stops[going], installed)]
    while (going := going & (farthest[here] < end)).any():
        wavelength, here, end, going = wavelength[going], farthest[here[going]], end[going], going[going]
        placed.append(place_keys(wavelength, here % hops.nodes))
    return np.sort(np.concatenate(placed))


def next_stops(km: Sequence[float], reach: float) -> Int64s:
    """As ``_farthest``, but a span beyond the reach is crossed all the same."""
    farthest = _farthest(km, reach)
    return np.asarray(farthest + (farthest == np.arange(len(farthest))))


def _farthest(km: Sequence[float], reach: float) -> Int64s:
    """For each node, twice round the ring, the last one that its light reaches."""
    at = milestones(km)
    twice_round = np.r_[at[:-1], at + at[-1]]
    ends = twice_round + min(round(reach * 1e6), at[-1])
    return np.asarray(np.searchsorted(twice_round, ends, "right") - 1)
