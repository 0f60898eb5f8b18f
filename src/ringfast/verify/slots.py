"""Whether each segment has time slots of its own, in whole blocks, on every link that it takes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.circuits import Protection
from ringfast.model.instance import InstanceData
from ringfast.model.lines import Lines
from ringfast.model.methods import EXTERNAL
from ringfast.model.plan import PlanData
from ringfast.model.time_slots import TimeSlots


def check_plan_slots(plan: PlanData) -> None:
    """A search gives slots to every segment, except on a wavelength where a kept one has none on record."""
    if plan.slots is None:
        return
    if not plan.instance.time_slots:
        raise InvalidPlan("the plan states time slots, but none apply to its instance")
    check_slots(plan.instance, plan.segments, plan.slots, plan.wavelength_lines)
    circuit, _, _, wavelength = plan.segments.T
    known, kept = np.diff(plan.slots.first) > 0, plan.kept_from[circuit] >= 0
    unrecorded = np.isin(wavelength, wavelength[kept & ~known])
    for segment in np.flatnonzero(known & ~kept & unrecorded)[:1]:
        raise InvalidPlan(
            f"segment {segment} has time slots, which a live circuit with none on record may hold"
        )
    for segment in np.flatnonzero(~known & ~unrecorded)[: plan.options.method != EXTERNAL]:
        raise InvalidPlan(f"segment {segment} has no time slots")


def check_slots(
    instance: InstanceData,
    segments: NDArray[Any],
    slots: TimeSlots,
    lines: Lines,
    called: Callable[[int], str] = "segment {}".format,
) -> None:
    """The segments must be valid. Those whose slots are not known are passed over."""
    if len(slots.first) != len(segments) + 1:
        raise InvalidPlan(f"there are time slots for {len(slots.first) - 1} of {len(segments)} segments")
    circuit, _, _, wavelength = segments.T
    counts, sizes = np.diff(slots.first), instance.sizes[circuit]
    for k in np.flatnonzero((counts > 0) & (counts != sizes))[:1]:
        raise InvalidPlan(f"{called(k)} has {counts[k]} time slots for a circuit of {sizes[k]}")
    owner, slot = np.arange(len(segments)).repeat(counts), slots.numbers.astype(np.int64) - 1
    halved = np.isin(wavelength, wavelength[instance.protection_codes[circuit] == Protection.BLSR])
    usable = lines.capacities(wavelength) // (1 + halved)
    for entry in np.flatnonzero((slot < 0) | (slot >= usable[owner]))[:1]:
        k = owner[entry]
        whose = "the working slots of its blsr" if halved[k] else "its line's slots"
        raise InvalidPlan(f"{called(k)} has time slot {slot[entry] + 1}, but {whose} are 1 to {usable[k]}")
    block = instance.blocks[circuit][owner]
    within = (np.arange(len(slot)) - slots.first[owner]) % block
    broken = (slot % block != within) | ((within > 0) & (np.diff(slot, prepend=0) != 1))
    for entry in np.flatnonzero(broken)[:1]:
        size = block[entry]
        raise InvalidPlan(
            f"{called(owner[entry])} is not in whole blocks of {size} time slots, which start at "
            f"1, {size + 1}, {2 * size + 1} and so on"
        )
    _check_clashes(instance, segments, owner, slot, called)


def _check_clashes(
    instance: InstanceData,
    segments: NDArray[Any],
    owner: NDArray[Any],
    slot: NDArray[Any],
    called: Callable[[int], str],
) -> None:
    """The stretches of one slot, sorted by their start, must each end before the next starts."""
    nodes, (circuit, start, end, wavelength) = instance.nodes, segments.astype(np.int64).T
    links = np.where(instance.protection_codes[circuit] == Protection.UPSR, nodes, (end - start) % nodes)
    lane = wavelength[owner] << 32 | slot
    order = np.lexsort((start[owner], lane))
    owner, slot, lane = owner[order], slot[order], lane[order]
    last = np.diff(lane, append=-1) != 0
    following = np.where(last, np.searchsorted(lane, lane), np.arange(1, len(lane) + 1))
    clash = start[owner] + links[owner] > start[owner[following]] + nodes * last
    for entry in np.flatnonzero(clash)[:1]:
        one, other = sorted((owner[entry], owner[following[entry]]))
        link = start[owner[following[entry]]]
        raise InvalidPlan(
            f"{called(other)} shares time slot {slot[entry] + 1} with {called(one)}, between "
            f"{instance.name(link)} and {instance.name((link + 1) % nodes)}"
        )
