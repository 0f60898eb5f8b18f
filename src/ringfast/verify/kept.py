"""Whether a plan leaves the ring in service as it was."""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import repeat

import numpy as np

from ringfast.errors import InputError, InvalidPlan
from ringfast.model.channels import channel_at, ghz
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.plan import PlanData

from .segments import check_segments


def check_in_service(live: InService, instance: InstanceData) -> None:
    """It must be a feasible plan for the same ring and line."""
    then = live.instance
    if (then.nodes, then.names, then.capacity) != (instance.nodes, instance.names, instance.capacity):
        raise InvalidPlan("the plan in service is for another ring or line")
    wavelength, node = live.adms.T
    if (wavelength < 0).any() or (node < 0).any() or (node >= then.nodes).any():
        raise InvalidPlan("an installed ADM is off the ring, or on a negative wavelength")
    try:
        check_segments(then, live.segments, live.adms)
        channels = [channel_at(ghz(channel)) for channel in live.channels.values()]
    except (InvalidPlan, InputError) as fault:
        raise InvalidPlan(f"in the plan in service, {fault}") from None
    if channels != list(live.channels.values()) or len(set(channels)) < len(channels):
        raise InvalidPlan("the channels in service must be distinct, and written as C21 or H21")
    for spare in sorted(live.channels.keys() - set(wavelength.tolist())):
        raise InvalidPlan(f"wavelength {spare} has a channel in service, but no ADM")


def check_kept(plan: PlanData) -> None:
    if not (live := plan.in_service):
        if plan.fresh_adms is not None:
            raise InvalidPlan("the plan states what a fresh one would need, but keeps no ring in service")
        return
    rows = np.array(_live_rows(live.instance, plan.instance), np.int64)
    now = plan.segments[rows[plan.segments[:, 0]] >= 0]
    kept = np.flatnonzero(rows >= 0)
    first = np.searchsorted(live.segments[:, 0], np.arange(len(live.instance.arcs) + 1))
    pieces = np.bincount(now[:, 0], minlength=len(rows))[kept]
    moved = kept[pieces != np.diff(first)[rows[kept]]]
    if not len(moved):
        then = live.segments[
            np.repeat(first[rows[kept]] - (pieces.cumsum() - pieces), pieces) + np.arange(len(now))
        ]
        moved = now[(now[:, 1:] != then[:, 1:]).any(axis=1), 0]
    for circuit in moved:
        raise InvalidPlan(f"circuit {circuit} is in service, but has moved to another route or wavelength")
    if plan.fresh_adms is not None and not 0 <= plan.fresh_adms <= plan.adms:
        raise InvalidPlan(
            f"a fresh plan is said to need {plan.fresh_adms} ADMs, but this one has {plan.adms}"
        )


def _live_rows(then: InstanceData, now: InstanceData) -> list[int]:
    """Like circuits pair up in order."""
    by_id, duplex = then.ids is not None and now.ids is not None, now.routing != "clockwise"

    def keys(side: InstanceData) -> Iterable[object]:
        ends = np.sort(side.arcs, axis=1) if duplex else side.arcs
        ids = map(str, side.ids or ()) if by_id else repeat(None)
        return zip(*ends.T.tolist(), side.sizes.tolist(), side.protection_codes.tolist(), ids, strict=False)

    waiting: defaultdict[object, deque[int]] = defaultdict(deque)
    for row, key in enumerate(keys(then)):
        waiting[key].append(row)
    return [waiting[key].popleft() if waiting.get(key) else -1 for key in keys(now)]
