"""Whether circuits that share wavelengths fit them, under each one's protection."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.lines import Lines
from ringfast.model.problem import Grooming


class Loads(NamedTuple):
    """For each ADM in order of wavelength and node: the slots in use on the links that leave and reach it."""

    wavelength: NDArray[np.int64]
    node: NDArray[np.int64]
    east: NDArray[np.int64]
    west: NDArray[np.int64]


def loads_at_adms(nodes: int, circuits: Grooming, segments: NDArray[Any], installed: NDArray[Any]) -> Loads:
    """A load changes only at an ADM, so these are all the loads that there are."""
    circuit, start, end, wavelength = segments.astype(np.int64).T
    size, all_round = circuits.sizes[circuit], circuits.protection[circuit] == Protection.UPSR
    idle = installed[:, 0].astype(np.int64) * nodes + installed[:, 1]
    places, at = np.unique(
        np.r_[wavelength * nodes + start, wavelength * nodes + end, idle], return_inverse=True
    )
    routed = np.where(all_round, 0, size)
    change = np.bincount(at, np.r_[routed, -routed, 0 * idle], len(places)).astype(np.int64)
    ring = np.unique(places // nodes, return_inverse=True)[1]
    on_last_link = np.bincount(ring[at[: len(size)]], size * (all_round | (end < start)), len(places))
    east = on_last_link.astype(np.int64)[ring] + change.cumsum()  # each wavelength's changes add up to 0
    return Loads(places // nodes, places % nodes, east, east - change)


def check_loads(
    nodes: int, circuits: Grooming, segments: NDArray[Any], installed: NDArray[Any], lines: Lines
) -> None:
    loads, protection = (
        loads_at_adms(nodes, circuits, segments, installed),
        circuits.protection[segments[:, 0]],
    )
    upsr, blsr = (np.unique(segments[protection == kind, 3]) for kind in (Protection.UPSR, Protection.BLSR))
    for wavelength in np.intersect1d(upsr, blsr):
        raise InvalidPlan(f"wavelength {wavelength} carries both upsr and blsr circuits")
    halved = np.isin(loads.wavelength, blsr)
    room = lines.capacities(loads.wavelength) // (1 + halved)
    for adm in np.flatnonzero(loads.east > room):
        raise InvalidPlan(
            f"wavelength {loads.wavelength[adm]} is overfull on link {loads.node[adm]}: it carries "
            f"{loads.east[adm]} slots, and has room for {room[adm]}{' as a blsr' * int(halved[adm])}"
        )
    wavelengths, adms = np.unique(loads.wavelength[halved], return_counts=True)
    for wavelength, count in zip(wavelengths[adms > BLSR_ADMS], adms[adms > BLSR_ADMS], strict=True):
        raise InvalidPlan(f"wavelength {wavelength} is a blsr of {count} ADMs, past the limit of {BLSR_ADMS}")
