"""From a design, which is the site sets of some wavelengths, to a plan or to the proof that it has none."""

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.circuits import Protection
from ringfast.solver.circuits.bounds.site_sets import BLSR_BIT
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.search.annealing import Annealing
from ringfast.solver.engine.budget import Budget, Meter

from .fitting import Fitting

ANNEALING_STEPS = 3000  # for each kind
BACKTRACKING_STEPS = 1e6
FEW_CIRCUITS = 200  # past these, backtracking would never end


class Fit(NamedTuple):
    """With no pieces and no refutation, it is not known whether the circuits fit."""

    pieces: Int32s | None = None
    refuted: bool = False
    steps: int = 0


def fit(kinds: Kinds, sites: Int64s, sets: Int32s, seed: int, budget: Budget) -> Fit:
    """Bit k of a set stands for node ``sites[k]``. Nothing may be kept."""
    tried = Fit()
    if not kinds.problem.split and kinds.copies.sum() <= FEW_CIRCUITS:
        tried = _by_backtracking(kinds, sites, sets, Meter(budget, BACKTRACKING_STEPS))
        if tried.refuted or tried.pieces is not None:
            return tried
    wavelength, site = np.nonzero(sets[:, None] >> np.arange(len(sites)) & 1)
    meter, adms = Meter(budget, ANNEALING_STEPS * len(kinds)), np.c_[wavelength, sites[site]].astype(np.int32)
    return Fit(
        Annealing(kinds, seed, design=adms).fitted(meter, len(adms)).pieces, steps=tried.steps + meter.steps
    )


def _by_backtracking(kinds: Kinds, sites: Int64s, sets: Int32s, meter: Meter) -> Fit:
    kind, wavelength, origin, termination = _options(kinds, sites, sets)
    counts, link = np.bincount(kind, minlength=len(kinds)), np.arange(len(sites))
    if not counts.all():
        return Fit(refuted=True)
    on_route = (link - origin[:, None]) % len(sites) < ((termination - origin) % len(sites))[:, None]
    links = (on_route | kinds.all_round[kind, None]) @ (1 << link)
    order = np.lexsort((-kinds.size, counts))  # those with the least choice first
    circuits = np.repeat(order, kinds.copies[order])
    ends, twin = counts.cumsum(), np.diff(circuits, prepend=-1) == 0
    table = np.c_[kinds.size[circuits], (ends - counts)[circuits], ends[circuits], twin]
    room = np.where(sets[:, None] & BLSR_BIT, kinds.capacity // 2, kinds.capacity).repeat(len(sites), axis=1)
    tables = (np.ascontiguousarray(each, np.int32) for each in (table, np.c_[wavelength, links], room))
    taken = Fitting(*tables).search(meter)
    if taken is None:
        return Fit(refuted=not meter.stopped, steps=meter.steps)
    routes = np.c_[sites[origin], sites[termination], wavelength]
    pieces = np.c_[circuits, np.ones_like(taken), routes[taken], np.zeros_like(taken)]
    return Fit(pieces.astype(np.int32), steps=meter.steps)


def _options(kinds: Kinds, sites: Int64s, sets: Int32s) -> tuple[Int64s, Int64s, Int64s, Int64s]:
    """Each kind, wavelength, and clockwise route between sites that the design allows, in order of kind."""
    one, other = np.searchsorted(sites, kinds.table[:, :2]).T
    pair = (1 << one | 1 << other)[:, None]
    barred = np.where(sets & BLSR_BIT, Protection.UPSR, Protection.BLSR)
    allowed = (sets & pair == pair) & (kinds.protection[:, None] != barred)
    ways = np.c_[np.ones(len(kinds), bool), ~kinds.all_round & (kinds.free == 1)]
    kind, wavelength, turned = np.nonzero(allowed[:, :, None] & ways[:, None, :])
    ends = np.c_[one, other]
    return kind, wavelength, ends[kind, turned], ends[kind, 1 - turned]
