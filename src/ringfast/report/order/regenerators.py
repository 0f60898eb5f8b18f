"""The fewest regenerators that keep every optical hop within reach.

An ADM regenerates its own wavelength, so each lit hop is a problem of its own. On one hop, going as far as
the reach allows before each regenerator needs the fewest: no other placement's kth lies further on.
"""

from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.errors import InputError
from ringfast.model.instance import InstanceData
from ringfast.model.sites import milestones
from ringfast.report.hops import Hops, place_keys
from ringfast.report.text import listed
from ringfast.report.traffic import span_name

_SPANS_NAMED = 10
_NOWHERE: Int64s = np.empty(0, np.int64)


class Regenerators(NamedTuple):
    """Places, as ``place_keys`` numbers them. ``installed`` are those taken to be in service."""

    added: Int64s = _NOWHERE
    installed: Int64s = _NOWHERE


def check_reach(reach: Any, instance: InstanceData | None = None) -> float | None:
    if reach is None:
        return None
    if isinstance(reach, bool) or not (isinstance(reach, Real | Decimal) and 0 < float(reach) < np.inf):
        raise InputError(f"reach must be a number of km above 0, not {reach!r:.60}")
    if instance is not None and instance.km is None:
        raise InputError("reach needs the length of each span; give --sites a column of km to the next site")
    return float(reach)


def regenerators(instance: InstanceData, hops: Hops, before: Hops, reach: float | None) -> Regenerators:
    """No plan records its regenerators, so the ring in service is taken to have those of this same reach."""
    if reach is None or instance.km is None:
        return Regenerators()
    at = milestones(instance.km)
    twice_round = np.r_[at[:-1], at + at[-1]]
    farthest = np.searchsorted(twice_round, twice_round + min(round(reach * 1e6), at[-1]), "right") - 1
    stuck = farthest == np.arange(len(farthest))
    _refuse_long_spans(instance, np.flatnonzero(stuck[: instance.nodes] & (hops.by_link() > 0)), reach)
    farthest += stuck  # the ring in service may cross a span that the new plan leaves dark
    installed = _placed(before, farthest, _NOWHERE)
    return Regenerators(_placed(hops, farthest, installed), installed)


def _refuse_long_spans(instance: InstanceData, links: Int64s, reach: float) -> None:
    if instance.km and len(links):
        spans = [f"{span_name(instance, link)} ({instance.km[link]:g} km)" for link in links.tolist()]
        raise InputError(
            f"no regenerator can help on a span that is itself beyond the reach of {reach:g} km: "
            f"{listed(spans, _SPANS_NAMED)}; use optics that reach further, or add a site on the span"
        )


def _placed(hops: Hops, farthest: Int64s, installed: Int64s) -> Int64s:
    """Walk all the lit stretches between ADMs and installed regenerators at once."""
    stops = np.union1d(hops.keys, installed)
    wavelength, here = stops >> 32, stops & 0xFFFFFFFF
    opens = np.diff(wavelength, prepend=-1) != 0
    end = np.roll(here, -1)
    end[np.roll(opens, -1)] = here[opens] + hops.nodes
    going = hops.lit[hops.at(np.searchsorted(hops.numbers, wavelength), here)]
    placed = [_NOWHERE]
    while (going := going & (farthest[here] < end)).any():
        wavelength, here, end, going = wavelength[going], farthest[here[going]], end[going], going[going]
        placed.append(place_keys(wavelength, here % hops.nodes))
    return np.sort(np.concatenate(placed))
