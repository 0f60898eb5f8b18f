"""The ring in service on this year's ring, which may have gained sites or lost empty ones."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.model.equipment import Equipment
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData, with_routes
from ringfast.model.lines import is_own, may_stay, slots_of, way_out
from ringfast.model.services import OTN, Line, line_named


def on_line(live: InService, now: InstanceData) -> InService:
    """Each wavelength keeps its line, which is one of those on offer or a slower one of their family."""
    then = live.instance
    names = {line_named(side.line) for side in (then, now)} - {None}
    same = then.capacity == now.capacity and not (len(names) > 1 and now.groomed)
    if not (same or (then.groomed and slots_of(then.line or "") == then.capacity)):
        raise _other_line(_line(then), now, "give the same --line")
    lines = {} if same else dict.fromkeys(live.hops.numbers.tolist(), str(then.line))
    lines = {number: name for number, name in (lines | live.slower).items() if not is_own(name, now)}
    for name in sorted(set(lines.values())):
        if not (line := may_stay(name, now)):
            raise _other_line(f"{name} lines", now, way_out(name, now))
        _check_sizes(line, now)
    if same and not lines:
        return live
    offered = {slots_of(name): name for name in now.lines}
    if not same:
        then = then.replace(line=now.line, capacity=now.capacity, sizes=then.sizes, blocks=then.blocks)
    return replace(
        live, instance=then, slower={w: offered.get(slots_of(name), name) for w, name in lines.items()}
    )


def _other_line(then: str, now: InstanceData, advice: str) -> InputError:
    return InputError(f"the ring in service has {then}, and the traffic is for {_line(now)}; {advice}")


def _check_sizes(line: Line, now: InstanceData) -> None:
    """On OTN a service may take more slots of a slower line, and it has one size for all."""
    if line.family != OTN or line.name in now.lines or not now.services:
        return
    for text, size in set(zip(now.services, now.sizes.tolist(), strict=True)):
        if (service := line.service(text)) and size <= line.slots and size < line.safe_size(service):
            raise InputError(
                f"{text:.60} needs more than its {size} slots on the {line.name} in service; to size it for "
                f"that too, give --line {','.join([str(line.name), *(now.lines or [str(now.line)])])}"
            )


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
    before = [then.name(node) for node in range(then.nodes)]
    recased = {name.casefold(): index[name] for name in sorted(index.keys() - set(before))}
    place = np.array(
        [index[name] if name in index else recased.pop(name.casefold(), -1) for name in before], np.int32
    )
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
