"""The ring in service on this year's ring, which may have gained sites or lost empty ones."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.model.equipment import Equipment
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData, with_routes
from ringfast.model.services import line_named


def check_line(then: InstanceData, now: InstanceData) -> None:
    names = {line_named(side.line) for side in (then, now)} - {None}
    if then.capacity != now.capacity or (len(names) > 1 and now.groomed):
        old, new = (_line(side) for side in (then, now))
        raise InputError(f"the ring in service has {old}, and the traffic is for {new}; give the same --line")


def on_ring(live: InService, ring: InstanceData) -> InService:
    """Its sites go by their names, and must come in the same order, from any start."""
    then = live.instance
    if (then.nodes, then.names) == (ring.nodes, ring.names):
        return live
    place = _places(live, ring)
    segments, adms, parts = live.segments.copy(), live.adms.copy(), live.recorded.rows.copy()
    for nodes in (segments[:, 1:3], adms[:, 1], parts[:, 0]):
        nodes[:] = place[nodes]
    moved = with_routes(then, place[then.arcs], nodes=ring.names or ring.nodes, km=ring.km, sites=None)
    recorded = Equipment.of(parts.T, services=live.recorded.services)
    return replace(live, instance=moved, segments=segments, adms=adms, recorded=recorded)


def _places(live: InService, ring: InstanceData) -> Int32s:
    """Where each of its nodes is now, or -1."""
    then, index = live.instance, {ring.name(node): node for node in range(ring.nodes)}
    place = np.array([index.get(then.name(node), -1) for node in range(then.nodes)], np.int32)
    used = np.r_[live.adms[:, 1], live.recorded.rows[:, 0]]
    for node in used[place[used] < 0][:1].tolist():
        raise InputError(
            f"site {then.name(node)!r:.60} has equipment in service, but is not on this ring; give the same "
            "--ring or --sites, or to take it out, keep a workbook without that site's rows"
        )
    stay = np.flatnonzero(place >= 0)
    onward = (place[stay] - place[stay[:1]]) % ring.nodes
    for (one, here), (other, there) in pairwise(zip(stay.tolist(), onward.tolist(), strict=True)):
        if there < here:
            raise InputError(
                f"clockwise from {then.name(stay[0])!r:.60}, the ring in service has {then.name(one)!r:.60} "
                f"before {then.name(other)!r:.60}, and this ring has it after; give both the same order with "
                "--ring or --sites"
            )
    return place


def _line(instance: InstanceData) -> str:
    if not instance.groomed:
        return "whole lightpaths"
    return (
        f"{instance.line} lines"
        if line_named(instance.line)
        else f"{instance.capacity} slots on a wavelength"
    )
