"""The bound by spare room: a node needs new ADMs for the circuits that its installed ones cannot end."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.model.certificate import Certificate
from ringfast.model.circuits import Protection
from ringfast.model.problem import Problem, Rule
from ringfast.verify.loads import loads_at_adms

from .checker import EVERY_RULE, Checker
from .nodes import LARGE_SIZES, used_nodes


def _bound(problem: Problem, _certificate: Certificate) -> int:
    assert problem.kept
    circuits, (segments, adms, _, capacities) = problem.circuits(), problem.kept
    (used, least), loads = used_nodes(problem), loads_at_adms(problem.nodes, circuits, segments, adms)
    at, ring = np.searchsorted(used, loads.node), np.unique(loads.wavelength, return_inverse=True)[1]
    full = np.minimum(circuits.capacity, circuits.capacity if capacities is None else capacities[ring])
    half, highest = full // 2, np.maximum.reduceat(loads.east, np.unique(ring, return_index=True)[1])[ring]
    carried = circuits.protection[segments[:, 0]]
    has_upsr = np.isin(loads.wavelength, segments[carried == Protection.UPSR, 3])
    has_blsr = np.isin(loads.wavelength, segments[carried == Protection.BLSR, 3])
    new = np.setdiff1d(np.arange(len(problem.arcs)), segments[:, 0])
    sizes, protection = circuits.sizes[new].astype(np.int64), circuits.protection[new]
    ends = np.searchsorted(used, problem.arcs[new]).ravel()

    def adms_for(sides_taken: NDArray[Any], spare: list[NDArray[Any]], slots: int) -> NDArray[Any]:
        """A new ADM has so many slots on as many sides as ``spare`` lists for the installed ones."""
        most = np.zeros(len(used), np.int64)
        for unit in {int(np.gcd.reduce(sizes)) or 1, *np.unique(sizes)[-LARGE_SIZES:].tolist()}:
            left = np.zeros(len(used), np.int64)
            np.add.at(left, ends, (sizes // unit * sides_taken).repeat(2))
            np.subtract.at(left, at, sum(side // unit for side in spare))
            most = np.maximum(most, -(-left // max(len(spare) * (slots // unit), 1)))
        return most

    sides, room = (loads.east, loads.west), np.where(has_blsr, half, full)
    may_halve = ~has_upsr & (highest <= half)
    upsr, blsr = protection == Protection.UPSR, protection == Protection.BLSR
    for_all = adms_for(np.where(upsr, 2, 1), [room - load for load in sides], circuits.capacity)
    for_upsr = adms_for(upsr, [(full - highest) * ~has_blsr], circuits.capacity)
    for_blsr = adms_for(blsr, [(half - load) * may_halve for load in sides], circuits.capacity // 2)
    installed = np.bincount(at, minlength=len(used))
    return int(np.maximum(least, installed + np.maximum(for_all, for_upsr + for_blsr)).sum())


CHECKER = Checker("spare", _bound, needs=Rule.KEPT, allows=EVERY_RULE, sees=EVERY_RULE)
