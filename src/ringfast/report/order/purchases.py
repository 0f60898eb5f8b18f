"""The parts to buy, and where each goes. What the ring in service needs is taken to be there."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Int64s
from ringfast.model.plan import PlanData
from ringfast.report.hops import Hops, hand_overs
from ringfast.report.traffic import services_of

from .catalogue import Kind, Part

ANY_WAVELENGTH = -1  # of a part that serves a whole site
_FIXED_KINDS = (Kind.ADM, Kind.OPTIC, Kind.REGENERATOR, Kind.CROSS_CONNECT)


class Purchases(NamedTuple):
    """Columns with a row for each part at each node and wavelength. ``part`` indexes ``parts``."""

    parts: list[Part]
    node: Int64s
    wavelength: Int64s
    part: Int64s
    quantity: Int64s


def purchases(plan: PlanData, hops: Hops, before: Hops, regenerators: Int64s) -> Purchases:
    """In order of node, then of wavelength, with the parts for the whole site last."""
    line = plan.instance.line or ""
    services, ports = _ports(plan)
    parts = [Part(kind, "" if kind is Kind.CROSS_CONNECT else line) for kind in _FIXED_KINDS]
    lots = (
        _rows(hops.node, hops.wavelength, 0, ~np.isin(hops.keys, before.keys)),
        _rows(hops.node, hops.wavelength, 1, np.sum(new_sides(hops, before), axis=0)),
        _rows(regenerators & 0xFFFFFFFF, regenerators >> 32, 2, 1),
        _rows(_new_cross_connects(plan), ANY_WAVELENGTH, 3, 1),
        _rows(ports[0], ANY_WAVELENGTH, len(parts) + ports[1], ports[2]),
    )
    rows = np.concatenate(lots, axis=1)
    node, wavelength, part, _ = rows
    order = np.lexsort((part, wavelength, wavelength == ANY_WAVELENGTH, node))
    return Purchases([*parts, *(Part(Kind.PORT, service) for service in services)], *rows[:, order])


def new_sides(hops: Hops, before: Hops) -> tuple[Bools, Bools]:
    """For each ADM, whether its east and its west side needs a line optic that it does not yet have."""
    east, west = hops.lit.copy(), hops.lit[hops.west]
    installed = np.searchsorted(hops.keys, before.keys)
    east[installed] &= ~before.lit
    west[installed] &= ~before.lit[before.west]
    return east, west


def released(plan: PlanData) -> Int64s:
    """The circuits in service that are no longer wanted."""
    return np.setdiff1d(
        np.arange(len(plan.in_service.instance.arcs) if plan.in_service else 0), plan.kept_from
    )


def _rows(*columns: Any) -> Int64s:
    rows = np.array(np.broadcast_arrays(*columns), np.int64)
    return rows[:, rows[3] > 0]


def _new_cross_connects(plan: PlanData) -> Int64s:
    needed = hand_overs(plan.instance.nodes, plan.segments) > 0
    if plan.in_service:
        needed &= hand_overs(plan.instance.nodes, plan.in_service.segments) == 0
    return np.flatnonzero(needed)


def _ports(plan: PlanData) -> tuple[list[str], tuple[NDArray[Any], ...]]:
    """The services, and columns (node, service, quantity). A new circuit takes a port that is released."""
    services, codes = services_of(plan.instance)
    new = plan.kept_from < 0
    wanted = plan.instance.arcs[new].astype(np.int64) * len(services) + codes[new, None]
    keys, counts = np.unique(wanted, return_counts=True)
    if plan.in_service:
        live, gone = plan.in_service.instance, released(plan)
        old_services, old_codes = services_of(live)
        number = {service: code for code, service in enumerate(services)}
        same = np.array([number.get(service, -1) for service in old_services], np.int64)[old_codes[gone]]
        freed = np.sort((live.arcs[gone].astype(np.int64) * len(services) + same[:, None])[same >= 0], None)
        counts -= np.searchsorted(freed, keys, "right") - np.searchsorted(freed, keys)
    return services, (*np.divmod(keys, max(len(services), 1)), counts)
