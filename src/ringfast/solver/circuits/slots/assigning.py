"""The time slots of a finished plan."""

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.circuits import Protection
from ringfast.model.counting import adms_of
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.model.time_slots import SlotBlocks
from ringfast.solver.circuits.kinds import NOTHING_KEPT

from .colouring import Colouring, colour


def colouring_for(problem: Problem, hops: int, segments: int) -> Colouring:
    """It knows the wavelengths in service by their places among those, as a layout does."""
    assert problem.blocks is not None
    kept, (capacity, _, protection) = problem.kept or NOTHING_KEPT, problem.circuits()
    capacity = capacity if kept.capacities is None else int(kept.capacities.max(initial=capacity))
    order = np.argsort(kept.segments[:, 3], kind="stable")
    circuit, origin, termination, wavelength = kept.segments[order].T
    table = np.column_stack([origin, termination, protection[circuit], problem.blocks[circuit]])
    rows = np.r_[np.searchsorted(wavelength, np.unique(kept.adms[:, 0])), len(order)]
    return Colouring(
        capacity, hops, segments, (table.astype(np.int32), rows, *_kept_slots(problem).of(order))
    )


def with_slots(problem: Problem, assignment: Assignment) -> Assignment | None:
    """The plan as it is if it needs none, and None if some wavelength does not fit."""
    if problem.blocks is None or assignment.slots is not None:
        return assignment
    kept, segments = problem.kept or NOTHING_KEPT, assignment.segments
    capacity, sizes, protection = problem.circuits()
    adms = adms_of(segments, kept.adms)
    numbers = np.unique(adms[:, 0])
    place = np.argsort(np.argsort(~np.isin(numbers, kept.adms[:, 0]), kind="stable")).astype(np.int32)
    adms[:, 0] = place[np.searchsorted(numbers, adms[:, 0])]
    circuit, wavelength = segments[:, 0], place[np.searchsorted(numbers, segments[:, 3])]
    usable = np.full(len(numbers), capacity, np.int32)
    if assignment.capacities is not None:
        usable[wavelength] = assignment.capacities
    usable[np.unique(wavelength[protection[circuit] == Protection.BLSR])] //= 2
    is_kept = np.isin(circuit, kept.segments[:, 0])
    new = np.flatnonzero(~is_kept)
    new = new[np.argsort(wavelength[new], kind="stable")]
    blocks = problem.blocks[circuit[new]]
    table = np.column_stack([wavelength[new], segments[new, 1:3], protection[circuit[new]], blocks])
    first = np.r_[0, (sizes[circuit[new]] // blocks).cumsum()]
    colouring = colouring_for(problem, _most(adms[:, 0]), _most(wavelength))
    adms = adms[np.argsort(adms[:, 0], kind="stable")]
    starts = colour(colouring, adms, table.astype(np.int32), usable, first)
    if starts is None:
        return None
    slots = _joined(_kept_slots(problem), _known(first, starts))
    return assignment._replace(slots=slots.of(np.argsort(np.r_[np.flatnonzero(is_kept), new])))


def _kept_slots(problem: Problem) -> SlotBlocks:
    kept = problem.kept or NOTHING_KEPT
    return kept.slots or SlotBlocks(np.zeros(len(kept.segments) + 1, np.int64), np.empty(0, np.int32))


def _known(first: Int64s, starts: Int32s) -> SlotBlocks:
    known = starts >= 0
    return SlotBlocks(np.r_[0, known.cumsum()][first], starts[known])


def _joined(one: SlotBlocks, other: SlotBlocks) -> SlotBlocks:
    return SlotBlocks(np.r_[one.first, other.first[1:] + one.first[-1]], np.r_[one.starts, other.starts])


def _most(wavelengths: Int32s) -> int:
    return int(np.bincount(wavelengths).max(initial=0))
