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
