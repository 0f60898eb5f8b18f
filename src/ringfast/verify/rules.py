"""Whether a plan keeps the rules of its sites and of its options."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.channels import listed_channels
from ringfast.model.instance import InstanceData
from ringfast.model.plan import PlanData

from .segments import NO_ADMS, adm_rows


def check_sites(instance: InstanceData, segments: NDArray[Any], installed: NDArray[Any] = NO_ADMS) -> None:
    if not (sites := instance.sites):
        return
    adms = np.bincount(adm_rows(segments, installed)[:, 1], minlength=instance.nodes)
    splits = segments[1:][segments[1:, 0] == segments[:-1, 0]]
    split_at = dict(zip(splits[::-1, 1].tolist(), splits[::-1, 0].tolist(), strict=True))
    for node, site in sites.items():
        name = instance.name(node)
        if site.max_adms is not None and adms[node] > site.max_adms:
            raise InvalidPlan(f"site {name} has {adms[node]} ADMs, and room for {site.max_adms}")
        if not site.hand_over and node in split_at:
            raise InvalidPlan(f"circuit {split_at[node]} is split at site {name}, which has no hand-over")


def check_limits(instance: InstanceData, segments: NDArray[Any]) -> None:
    """Those of single circuits. The segments must be valid."""
    if not (instance.limited and len(segments)):
        return
    circuit, start, end, _ = segments.T
    pieces = np.bincount(circuit)
    for arc in np.flatnonzero((pieces > 1) & ~np.array(instance.splittable))[:1]:
        raise InvalidPlan(f"{instance.called(arc)} is handed over, which its own limit forbids")
    way = np.where(start[pieces.cumsum() - pieces] == instance.arcs[:, 0], "clockwise", "counterclockwise")
    for arc, stated in enumerate(instance.directions or ()):
        if stated not in (None, way[arc]):
            raise InvalidPlan(f"{instance.called(arc)} runs {way[arc]}, but must run {stated}")
    if instance.max_km and instance.km:
        at = np.cumsum([0, *(round(km * 1e6) for km in instance.km)])  # in millimetres, which add up exactly
        km = np.bincount(circuit, at[end] - at[start] + at[-1] * (end < start)) / 1e6
        for arc in np.flatnonzero(km > np.array(instance.max_km, float))[:1]:
            raise InvalidPlan(
                f"{instance.called(arc)} goes {km[arc]:g} km, past its limit of {instance.max_km[arc]:g}"
            )


def check_options(plan: PlanData) -> None:
    """A wavelength whose ADMs are all idle still holds its channel, and so counts against a limit."""
    options, live = plan.options, plan.in_service
    wavelengths = plan.wavelengths
    if live or options.max_adms_per_wavelength is not None:
        numbers, adms = np.unique(
            adm_rows(plan.segments, live.adms if live else NO_ADMS)[:, 0], return_counts=True
        )
        wavelengths, most = len(numbers), options.max_adms_per_wavelength
        if most is not None and adms.max(initial=0) > most:
            raise InvalidPlan(
                f"wavelength {numbers[adms.argmax()]} has {adms.max()} ADMs, over its limit of {most}"
            )
    if (limit := options.wavelength_limit) is not None and wavelengths > limit:
        raise InvalidPlan(f"the plan uses {wavelengths} wavelengths, over its limit of {limit}")
    if live and options.channels is not None:
        for channel in sorted(set(live.channels.values()) - set(listed_channels(options.channels))):
            raise InvalidPlan(f"channel {channel} is in service, but is not among those at hand")
    if plan.splits and not options.split:
        lightpaths = plan.segments[:, 0]
        first = lightpaths[(lightpaths[1:] == lightpaths[:-1]).argmax()]
        raise InvalidPlan(f"lightpath {first} is split, in a plan that allows no splits")
