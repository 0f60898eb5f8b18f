"""Whether a plan leaves the ring in service as it was."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ringfast.errors import InputError, InvalidPlan
from ringfast.model.channels import channel_at, ghz
from ringfast.model.equipment import OPTIC
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.lines import may_stay
from ringfast.model.plan import PlanData

from .segments import check_segments
from .slots import check_slots


def check_in_service(live: InService, instance: InstanceData) -> None:
    """It must be a feasible plan for the same ring and line."""
    then = live.instance
    if (then.nodes, then.names, then.capacity) != (instance.nodes, instance.names, instance.capacity):
        raise InvalidPlan("the plan in service is for another ring or line")
    wavelength, node = live.adms.T
    if (wavelength < 0).any() or (node < 0).any() or (node >= then.nodes).any():
        raise InvalidPlan("an installed ADM is off the ring, or on a negative wavelength")
    _check_slower(live.slower, instance, live.adms[:, 0])
    try:
        check_segments(then, live.segments, live.adms, live.wavelength_lines)
        check_slots(then, live.segments, live.slots, live.wavelength_lines)
        channels = [channel_at(ghz(channel)) for channel in live.channels.values()]
    except (InvalidPlan, InputError) as fault:
        raise InvalidPlan(f"in the plan in service, {fault}") from None
    if channels != list(live.channels.values()) or len(set(channels)) < len(channels):
        raise InvalidPlan("the channels in service must be distinct, and written as C21 or H21")
    for spare in sorted(live.channels.keys() - set(wavelength.tolist())):
        raise InvalidPlan(f"wavelength {spare} has a channel in service, but no ADM")
    optics = live.recorded.of_kind(OPTIC)
    at_adms = np.isin(
        optics[:, 1] * then.nodes + optics[:, 0], wavelength.astype(np.int64) * then.nodes + node
    )
    if (live.recorded.rows[:, 0] >= then.nodes).any() or not at_adms.all():
        raise InvalidPlan("an installed part is off the ring, or is a line optic with no ADM")


def check_lines(plan: PlanData) -> None:
    """An installed wavelength keeps its line, and a new one has one of those on offer."""
    live, lines = plan.in_service, plan.slower
    installed, before = (set(live.adms[:, 0].tolist()), live.slower) if live else (set(), {})
    for wavelength in sorted(lines.keys() | before.keys()):
        if wavelength in installed and lines.get(wavelength) != before.get(wavelength):
            raise InvalidPlan(f"wavelength {wavelength} is in service, but has changed its line")
        if wavelength not in installed and lines.get(wavelength) not in plan.instance.lines:
            raise InvalidPlan(
                f"wavelength {wavelength} has the line {lines.get(wavelength)!r:.60}, which is not on offer"
            )
    if lines:
        _check_slower(lines, plan.instance, np.append(plan.segments[..., -1], list(installed)))


def _check_slower(lines: dict[int, str], instance: InstanceData, wavelengths: Any) -> None:
    for wavelength in sorted(lines.keys() - set(wavelengths.tolist()) if lines else ()):
        raise InvalidPlan(f"wavelength {wavelength} has a line, but no ADM")
    for name in (name for name in lines.values() if not may_stay(name, instance)):
        raise InvalidPlan(f"{name!r:.60} is no slower line of the ring's family")


def check_kept(plan: PlanData) -> None:
    if not (live := plan.in_service):
        if plan.fresh_adms is not None:
            raise InvalidPlan("the plan states what a fresh one would need, but keeps no ring in service")
        return
    _check_pairs(live.instance, plan.instance, rows := plan.kept_from)
    here = np.flatnonzero(rows[plan.segments[:, 0]] >= 0)
    now = plan.segments[here]
    kept = np.flatnonzero(rows >= 0)
    first = np.searchsorted(live.segments[:, 0], np.arange(len(live.instance.arcs) + 1))
    pieces = np.bincount(now[:, 0], minlength=len(rows))[kept]
    moved = kept[pieces != np.diff(first)[rows[kept]]]
    if not len(moved):
        there = np.repeat(first[rows[kept]] - (pieces.cumsum() - pieces), pieces) + np.arange(len(now))
        moved = now[(now[:, 1:] != live.segments[there, 1:]).any(axis=1), 0]
    for circuit in moved:
        raise InvalidPlan(f"circuit {circuit} is in service, but has moved to another route or wavelength")
    if plan.instance.time_slots and len(plan.stated_slots.first) == len(plan.segments) + 1:
        slots = zip(now[:, 0], plan.stated_slots.of(here).rows(), live.slots.of(there).rows(), strict=True)
        for circuit in (circuit for circuit, stated, recorded in slots if stated != recorded):
            raise InvalidPlan(f"circuit {circuit} is in service, but its time slots are not those on record")
    if plan.fresh_adms is not None and not 0 <= plan.fresh_adms <= plan.adms:
        raise InvalidPlan(
            f"a fresh plan is said to need {plan.fresh_adms} ADMs, but this one has {plan.adms}"
        )


def _check_pairs(then: InstanceData, now: InstanceData, rows: Any) -> None:
    """Each kept circuit is a live one of its own and of its kind, and none is released only to be rebuilt."""
    kept = np.flatnonzero(rows >= 0)

    def kinds(side: InstanceData, chosen: Any) -> Any:
        ends = side.arcs if now.routing == "clockwise" else np.sort(side.arcs, axis=1)
        return np.column_stack([ends, side.sizes, side.protection_codes])[chosen]

    def named(side: InstanceData, chosen: Any) -> Iterator[object]:
        for circuit, kind in zip(chosen.tolist(), kinds(side, chosen).tolist(), strict=True):
            yield *kind, str(side.ids[circuit]) if side.ids and then.ids and now.ids else None

    if len(np.unique(rows[kept])) < len(kept) or (kinds(now, kept) != kinds(then, rows[kept])).any():
        raise InvalidPlan("a circuit is said to be kept, but is not in service")
    released, new = set(named(then, np.setdiff1d(np.arange(len(then.arcs)), rows))), np.flatnonzero(rows < 0)
    for circuit, name in zip(new, named(now, new), strict=True):
        if name in released:
            raise InvalidPlan(f"circuit {circuit} is in service, but is released and built again")
