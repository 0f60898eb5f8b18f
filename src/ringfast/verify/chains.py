"""Whether a plan's chains are trails of the kinds that their phases take, and cost what those state.

That each phase took all that it could, and in the paper's order, is the solver's own account.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.plan import CUT_SHORT, PlanData


class Kind(NamedTuple):
    """What a phase's chains must be. None leaves it open."""

    arcs: int | None
    closed: bool | None
    valid: bool | None


KINDS = {
    "Phase 1": Kind(2, closed=True, valid=True),
    "Phase 2": Kind(3, closed=True, valid=True),
    "Phase 3": Kind(1, closed=False, valid=True),
    "Phase 4": Kind(2, closed=False, valid=True),
    "Phase 4.1": Kind(None, closed=True, valid=True),
    "Phase 4.2": Kind(None, closed=False, valid=True),
    "Phase 4.3": Kind(None, closed=True, valid=None),
    "Phase 5": Kind(None, closed=None, valid=None),
}


class Walk:
    """The arcs in the order of the chains, of which chain k is first[k]:first[k + 1]."""

    def __init__(self, plan: PlanData) -> None:
        self.chain, self.lightpath = plan.chains.rows.T
        self.origin, self.termination = plan.instance.arcs.take(self.lightpath, axis=0).T
        self.goes_on = self.chain[1:] == self.chain[:-1]
        self.first = np.flatnonzero(np.r_[True, ~self.goes_on, True])
        self.root, self.end = self.origin[self.first[:-1]], self.termination[self.first[1:] - 1]
        self.root_at = np.repeat(self.root, np.diff(self.first))
        self.at_root = self.origin == self.root_at
        after, before = self.origin < self.root_at, self.root_at < self.termination
        self.cut = np.where(self.origin < self.termination, after & before, after | before)


def check_chains(plan: PlanData) -> None:
    if not len(rows := plan.chains.rows):
        return
    _check_rows(rows, len(plan.instance.arcs))
    walk = Walk(plan)
    for row in np.flatnonzero(walk.goes_on & (walk.termination[:-1] != walk.origin[1:])):
        raise InvalidPlan(f"chain {walk.chain[row]} breaks off after lightpath {walk.lightpath[row]}")
    is_open = walk.root != walk.end
    for node in walk.root[is_open & np.isin(walk.root, walk.end[is_open])]:
        raise InvalidPlan(f"open chains both start and end at node {node}, so not all are tight")
    _check_phases(plan, walk)
    if not plan.options.transform and plan.options.wavelength_limit is None:
        _check_rounding(plan.segments, walk)


def _check_rows(rows: NDArray[Any], lightpaths: int) -> None:
    chain, lightpath = rows.T
    held = np.zeros(lightpaths, bool)
    if len(rows) == lightpaths and 0 <= lightpath.min() <= lightpath.max() < lightpaths:
        held[lightpath] = True
    if len(rows) != lightpaths or not held.all():
        raise InvalidPlan("the chains do not hold each lightpath exactly once")
    rise = np.diff(chain)
    if chain[0] != 0 or not 0 <= rise.min(initial=0) <= rise.max(initial=0) <= 1:
        raise InvalidPlan("the chains are not numbered in order from 0")


def _check_phases(plan: PlanData, walk: Walk) -> None:
    sizes, closed = np.diff(walk.first), walk.root == walk.end
    cuts = np.bincount(walk.chain[walk.cut].astype(np.intp), minlength=len(sizes))
    valid = cuts == 0
    valid[walk.chain[1:][walk.goes_on & walk.at_root[1:]]] = False
    begin = 0
    for name, arcs, adms in (phase for phase in plan.phases if phase.arcs):
        end = int(np.searchsorted(walk.first, walk.first[begin] + arcs))
        kind = KINDS.get(name.removesuffix(CUT_SHORT))
        if kind is None or walk.first[end] != walk.first[begin] + arcs:
            raise InvalidPlan(f"the chains do not give the phase {name!r:.60} its {arcs} arcs")
        own = slice(begin, end)
        for wanted, found in zip(kind, (sizes[own], closed[own], valid[own]), strict=True):
            for chain in np.flatnonzero(found != wanted) if wanted is not None else ():
                raise InvalidPlan(f"chain {begin + chain} is not of the kind that {name} takes")
        if (cost := arcs + cuts[own].sum() + np.count_nonzero(~closed[own])) != adms:
            raise InvalidPlan(f"{name} states {adms} ADMs, but its chains cost {cost}")
        begin = end
    if begin < len(sizes):
        raise InvalidPlan(f"chain {begin} belongs to no phase")


def _check_rounding(segments: NDArray[Any], walk: Walk) -> None:
    """Where nothing has reworked the plan, a chain is split and changes wavelength only at its origin."""
    first = np.flatnonzero(np.r_[True, segments[1:, 0] != segments[:-1, 0], True]).astype(np.int32)
    begin = first[walk.lightpath]
    pieces, starts_on = first[1:][walk.lightpath] - begin, segments[begin, 3]
    wrong, cut = pieces != 1 + walk.cut, np.flatnonzero(walk.cut & (pieces > 1))
    wrong[cut] |= segments[begin[cut], 2] != walk.root_at[cut]
    ends_on = starts_on.copy()
    ends_on[cut] = segments[begin[cut] + 1, 3]
    wrong[:-1] |= walk.goes_on & (ends_on[:-1] != starts_on[1:]) & ~walk.at_root[1:]
    for row in np.flatnonzero(wrong):
        raise InvalidPlan(
            f"the segments of lightpath {walk.lightpath[row]} are not those that rounding "
            f"chain {walk.chain[row]} gives"
        )
