"""As few wavelengths as the load needs, each ended at every site that has traffic and can hand it over.

A upsr circuit stays whole, as each of its segments would take the whole ring.
"""

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.circuits import BLSR_ADMS, Protection, routed_slots
from ringfast.model.counting import link_loads
from ringfast.model.instance import shorter_way
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Budget, Meter

from .first_fit import FirstFit, balance

MOST_CELLS = 50_000_000  # wavelengths times sites, and circuits times sites
MOST_SEGMENTS = 20_000_000
BALANCING_PASSES = 4
BATCH = 5000  # circuits between looks at the budget
SPARE = 3  # first fit takes fewer than this many times the wavelengths that the load needs, in all but traps


class PointToPoint:
    """Building this counts the design's ADMs. ``adms`` is None if the design is too large to build."""

    def __init__(self, problem: Problem, meter: Meter | None = None) -> None:
        self.problem = problem
        self.adms: int | None = None
        self._look = (meter or Meter(Budget())).leave_if_halted
        self.sites, ends = np.unique(problem.arcs, return_inverse=True)
        self.hands_over = problem.site_rules().hand_over[self.sites]
        if len(problem.arcs) * len(self.sites) > MOST_CELLS:
            return
        self.circuits, load = self._routed(ends.reshape(-1, 2).astype(np.int32))
        self._look()
        self._most_wavelengths = min(int(self._pieces().sum()), max(SPARE * load + 64, 4096))
        if self._most_wavelengths * len(self.sites) <= MOST_CELLS and self._pieces().sum() <= MOST_SEGMENTS:
            self._placed = self._place(None)
            self.adms = int(np.count_nonzero(self._placed.adms())) if self._placed else None

    def keeps_the_rules(self) -> bool:
        assert self._placed
        problem, rules, adms = self.problem, self.problem.site_rules(), self._placed.adms()
        on_each = adms.sum(axis=1)
        return bool(
            (problem.max_wavelengths is None or len(adms) <= problem.max_wavelengths)
            and (adms.sum(axis=0) <= rules.room[self.sites]).all()
            and on_each.max() <= rules.per_wavelength
            and on_each[: self._placed.blsrs].max(initial=0) <= BLSR_ADMS
        )

    def lay_out(self) -> Assignment:
        self._look = Meter(Budget()).leave_if_halted  # a plan that was accepted is laid out whatever happens
        segments = np.empty((self._pieces().sum(), 4), np.int32)
        placed = self._place(segments)
        assert placed
        assert self.adms
        segments = segments[np.argsort(segments[:, 0], kind="stable")]
        segments[:, 1:3] = self.sites.astype(np.int32)[segments[:, 1:3]]
        return Assignment(segments, self.adms, placed.wavelengths)

    def _routed(self, arcs: Int32s) -> tuple[Int32s, int]:
        """The circuits as first fit takes them, and the wavelengths that their load needs."""
        problem, nodes = self.problem, len(self.sites)
        capacity, sizes, protection = problem.circuits()
        if problem.free:
            turned = shorter_way(problem.nodes, problem.arcs, problem.km)[:, :1] != problem.arcs[:, :1]
            arcs = np.where(turned, arcs[:, ::-1], arcs)
        order = np.lexsort((arcs[:, 0], (arcs[:, 0] - arcs[:, 1]) % nodes))  # the longest first
        arcs, sizes, protection = np.ascontiguousarray(arcs[order]), sizes[order], protection[order]
        slots = routed_slots(sizes, protection)
        loads = link_loads(nodes, arcs, slots)
        if problem.free:
            for _ in range(BALANCING_PASSES):
                self._look()
                balance(arcs, slots, loads)
        load = (loads.max() + sizes[protection == Protection.UPSR].sum()) // capacity + 1
        circuits = np.column_stack([order, arcs, sizes, protection]).astype(np.int32)
        return circuits[np.lexsort((-sizes, -protection.astype(np.int8)))], int(load)

    def _pieces(self) -> Int64s:
        """How many segments each circuit has."""
        _, origin, termination, _, protection = self.circuits.T
        before = np.r_[0, self.hands_over.cumsum()]
        passed = before[termination] - before[origin + 1] + before[-1] * (termination < origin)
        return np.asarray(1 + passed * (protection != Protection.UPSR))

    def _place(self, segments: Int32s | None) -> FirstFit | None:
        fit = FirstFit(len(self.sites), self.problem.circuits().capacity, self._most_wavelengths)
        rows = np.r_[0, self._pieces().cumsum()]
        for first in range(0, len(self.circuits), BATCH):
            self._look()
            batch = self.circuits[first : first + BATCH]
            into = None if segments is None else segments[rows[first] :]
            if not fit.place(batch, self.hands_over.view(np.uint8), into):
                return None
        return fit
