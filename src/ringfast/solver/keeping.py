"""From what a caller passes as ``keep`` to a ring in service that suits the new instance and its rules."""

from typing import Any

import numpy as np

from ringfast.errors import Infeasible, InputError, InvalidPlan
from ringfast.model.channels import listed_channels
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.model.plan import PlanData
from ringfast.verify.kept import check_in_service


def checked_in_service(instance: InstanceData, options: Options, keep: Any) -> InService:
    """Raises InputError if it is infeasible or for another ring, and Infeasible if it breaks a new rule."""
    if not isinstance(keep, PlanData | InService):
        raise InputError(f"keep must be a Plan, or the path of a plan or a segment table, not {keep!r:.60}")
    try:
        if isinstance(keep, PlanData):
            _check_shape(keep)
            keep = InService(keep.instance, keep.segments, keep.adm_places, keep.channels)
        live = _on_ring(keep, instance)
        check_in_service(live, instance)
    except InvalidPlan as fault:
        raise InputError(f"keep: {fault}") from None
    _check_routes(live, instance, options)
    _check_wavelengths(live, options)
    return live


def _check_shape(plan: PlanData) -> None:
    """Just enough to work with it. It is checked in full once it is on the new ring."""
    segments = plan.segments
    rows_of_four = segments.dtype == np.int32 and segments.shape[1:] == (4,)
    if not rows_of_four or (segments < 0).any() or (segments[:, 1:3] >= plan.instance.nodes).any():
        raise InvalidPlan("in the plan in service, a segment has a number out of range")


def _on_ring(live: InService, instance: InstanceData) -> InService:
    """The same sites in the same order, though the list may start at another one."""
    then = live.instance
    if then.capacity != instance.capacity:
        slots = f"{then.capacity} slots on a wavelength, and the traffic is for {instance.capacity}"
        raise InputError(f"keep: the plan in service has {slots}; give the same --line")
    if then.nodes != instance.nodes:
        sizes = f"a ring of {then.nodes} nodes, and the traffic is on one of {instance.nodes}"
        raise InputError(f"keep: the plan in service is for {sizes}; give the same --ring or --sites")
    if then.names == instance.names:
        return live
    old, new = ([side.name(node) for node in range(side.nodes)] for side in (then, instance))
    shift = new.index(old[0]) if old[0] in new else 0
    for node, name in enumerate(old):
        if name != (other := new[(node + shift) % len(new)]):
            raise InputError(
                f"keep: node {node} of the plan in service is {name!r}, where this ring has {other!r}"
            )
    segments, adms = live.segments.copy(), live.adms.copy()
    for nodes in (segments[:, 1:3], adms[:, 1]):
        nodes[:] = (nodes + shift) % then.nodes
    arcs, km = (then.arcs + shift) % then.nodes, then.km and np.roll(then.km, shift)
    turned = then.replace(nodes=instance.names or instance.nodes, arcs=arcs, km=km, sites=None)
    return InService(turned, segments, adms, live.channels)


def _check_routes(live: InService, instance: InstanceData, options: Options) -> None:
    circuit, origin, _, _ = live.kept_segments(live.rows_for(instance)).T
    later = np.diff(circuit, prepend=-1) == 0

    def called(segment: int) -> str:
        number = int(circuit[segment])
        ends = " to ".join(map(instance.name, instance.arcs[number].tolist()))
        return f"circuit {instance.ids[number] if instance.ids else number} ({ends}) is in service and"

    if instance.routing != "free":
        for segment in np.flatnonzero(~later & (origin != instance.arcs[circuit, 0])).tolist():
            raise InputError(
                f"keep: {called(segment)} runs against {instance.routing} routing; use --routing free"
            )
    closed = [node for node, site in instance.sites.items() if not site.hand_over]
    for segment in np.flatnonzero(later & (np.isin(origin, closed) | (not options.split))).tolist():
        rule = "which has no hand-over" if options.split else "but splits are not allowed"
        raise Infeasible(f"{called(segment)} is split at site {instance.name(origin[segment])}, {rule}")


def _check_wavelengths(live: InService, options: Options) -> None:
    wavelengths, adms = np.unique(live.adms[:, 0], return_counts=True)
    if options.channels is not None:
        at_hand = listed_channels(options.channels)
        for channel in (channel for channel in live.channels.values() if channel not in at_hand):
            raise Infeasible(
                f"channel {channel} is in service, but is not among the channels {options.channels}"
            )
    if (limit := options.wavelength_limit) is not None and len(wavelengths) > limit:
        raise Infeasible(f"{len(wavelengths)} wavelengths are in service; the limit is {limit}")
    if (most := options.max_adms_per_wavelength) is not None and adms.max(initial=0) > most:
        raise Infeasible(
            f"wavelength {wavelengths[adms.argmax()]} has {adms.max()} ADMs in service; the limit is {most}"
        )
