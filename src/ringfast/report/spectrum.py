"""A plan's channels, as an installer reads them, and how many are left."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ringfast.model.channels import GRIDS
from ringfast.model.plan import PlanData
from ringfast.model.slot_names import ranges


class Spectrum(NamedTuple):
    """The channels that have an ADM, idle or not, out of those at hand or else of the grid."""

    taken: int
    at_hand: int

    @property
    def left(self) -> int:
        return self.at_hand - self.taken


def spectrum(plan: PlanData) -> Spectrum:
    taken = len(np.unique(plan.adm_places[:, 0])) if plan.in_service else plan.wavelengths
    if (limit := plan.options.wavelength_limit) is not None:
        return Spectrum(taken, limit if plan.options.channels else min(limit, GRIDS[-1].channels))
    fitting = (
        grid for grid in GRIDS if taken <= grid.channels and set(plan.channels.values()) <= set(grid.names())
    )
    return Spectrum(taken, next(fitting, GRIDS[-1]).channels)


def channel_label(channels: Mapping[int, str], wavelength: int) -> str:
    return channels.get(wavelength) or f"wavelength {wavelength}"


def channel_list(channels: Mapping[int, str], wavelengths: Iterable[int]) -> str:
    """The channels of these wavelengths as ``--channels`` takes them, and then the numbers that have none.

    >>> channel_list({0: "C21", 1: "H21", 2: "C22", 3: "C30"}, range(6))
    'C21-C22, C30, H21, wavelengths 4-5'
    """
    listed = sorted(wavelengths)
    names = [channels[number] for number in listed if number in channels]
    runs = [
        run
        for letter in "CH"
        for run in ranges(sorted(int(name[1:]) for name in names if _is_of(letter, name)), letter)
    ]
    runs += [name for name in names if not (_is_of("C", name) or _is_of("H", name))]
    if unnamed := [number for number in listed if number not in channels]:
        runs.append(f"wavelength{'s' * (len(unnamed) > 1)} {', '.join(ranges(unnamed))}")
    return ", ".join(runs)


def _is_of(letter: str, name: str) -> bool:
    return name.startswith(letter) and name[1:].isdecimal()
