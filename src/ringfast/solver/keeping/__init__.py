"""From what a caller passes as ``keep`` to a ring in service that suits the new instance and its rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from ringfast.errors import Infeasible, InputError, InvalidPlan
from ringfast.model.channels import listed_channels
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.model.plan import PlanData
from ringfast.model.purchases import as_built
from ringfast.verify.kept import check_in_service, check_lines
from ringfast.verify.segments import NO_ADMS, check_segments

from .circuits import Wanted, as_in_service, check_kept_circuits, refuse_wholesale_changes
from .ring import on_line, on_ring


def checked_in_service(instance: Wanted, options: Options, keep: Any) -> tuple[Wanted, InService]:
    """The instance as it is to be planned, and the ring in service on its sites.

    Raises InputError if that is infeasible or for another ring, and Infeasible if it breaks a new rule.
    """
    if not isinstance(keep, PlanData | InService):
        raise InputError(f"keep must be a Plan, or the path of a plan or a segment table, not {keep!r:.60}")
    try:
        live = _built(keep) if isinstance(keep, PlanData) else keep
        check_in_service(live, live.instance)
        live = on_line(live, instance)
        live = replace(on_ring(live, instance), literal_ids=False)
        instance = as_in_service(instance, live)
        refuse_wholesale_changes(instance, live)
        check_kept_circuits(instance, live, options)
    except (InvalidPlan, InputError) as fault:
        raise InputError(f"keep: {fault}") from None
    _check_wavelengths(live, options)
    return instance, live


def check_new_line(instance: InstanceData, live: InService) -> None:
    """For a call with no prices, where a line that the ring does not have yet may well be a slip."""
    if live.slower and len(live.slower) == len(live.hops.numbers):
        raise InputError(
            f"keep: the ring in service has {' and '.join(sorted(set(live.slower.values())))} lines, and the "
            f"traffic is for {instance.line}; give the same --line, or to grow with the new one, --prices"
        )


def _built(plan: PlanData) -> InService:
    check_lines(plan)
    if before := plan.in_service:
        check_in_service(before, plan.instance)
    try:
        check_segments(
            plan.instance, plan.segments, before.adms if before else NO_ADMS, plan.wavelength_lines
        )
    except InvalidPlan as fault:
        raise InvalidPlan(f"in the plan in service, {fault}") from None
    return as_built(plan)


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
