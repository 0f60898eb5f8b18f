"""The bound by spare room: which new circuits the installed ADMs can end. See docs/proofs.md."""

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.certificate import SPARE, Bound
from ringfast.model.circuits import Protection
from ringfast.model.problem import Problem

from .nodes import LARGE_SIZES, kept_loads


def spare_bound(problem: Problem, sites: Int64s, least: Int64s) -> Bound:
    """For a ring in service, whose sites need at least so many ADMs by the bound by node."""
    assert problem.kept
    capacity, sizes, protection = problem.circuits()
    new = np.ones(len(sizes), bool)
    new[problem.kept.segments[:, 0]] = False
    sizes, protection = sizes[new], protection[new]
    ends, at = np.searchsorted(sites, problem.arcs[new]), np.searchsorted(sites, problem.kept.adms[:, 1])
    upsr, blsr = protection == Protection.UPSR, protection == Protection.BLSR
    added = np.zeros((3, len(sites)), np.int64)
    classes = zip(added, (1 + upsr, upsr, blsr), _spare_slots(problem), strict=True)
    fresh = [(capacity, 2), (capacity, 1), (capacity // 2, 2)]  # the slots and the sides of a new ADM
    for (count, times, spare), (slots, sides) in zip(classes, fresh, strict=True):
        for unit in {int(np.gcd.reduce(sizes)) or 1, *np.unique(sizes)[-LARGE_SIZES:].tolist()}:
            wanted = sum(np.bincount(side, sizes // unit * times, len(sites)) for side in ends.T)
            short = (wanted - np.bincount(at, (spare // unit).sum(axis=0), len(sites))).astype(np.int64)
            np.maximum(count, -(-short // max(1, slots // unit * sides)), out=count)
    needed = np.bincount(at, minlength=len(sites)) + np.maximum(added[0], added[1] + added[2])
    return Bound(int(np.maximum(least, needed).sum()), SPARE)


def _spare_slots(problem: Problem) -> tuple[Int64s, Int64s, Int64s]:
    """For each side of each installed ADM, its room for any circuits, for upsr and for blsr."""
    assert problem.kept
    kept, (capacity, _, protection), loads = problem.kept, problem.circuits(), kept_loads(problem)
    numbers, ring = np.unique(kept.adms[:, 0], return_inverse=True)
    slots = capacity if kept.capacities is None else kept.capacities.clip(max=capacity)[ring]
    is_upsr, is_blsr = (
        np.isin(kept.adms[:, 0], kept.segments[protection[kept.segments[:, 0]] == kind, 3])
        for kind in (Protection.UPSR, Protection.BLSR)
    )
    busiest = np.zeros(len(numbers), np.int64)
    np.maximum.at(busiest, ring, loads[0])
    all_round = np.where(is_blsr, 0, slots - busiest[ring])[None]
    halved = np.where(is_upsr | (busiest[ring] > slots // 2), 0, slots // 2 - loads)
    return np.where(is_blsr, slots // 2, slots) - loads, all_round, halved
