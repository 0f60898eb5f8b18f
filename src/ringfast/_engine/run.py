"""The state of one solve: its problem, its clock, and the best plan and bound so far."""

import os
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ringfast._lightpaths.presolve.renumbering import Ring
from ringfast.certificate import DEFICIENCY, Bound
from ringfast.options import Options
from ringfast.plan import Assignment, Phase, Progress

from .budget import Budget


class Candidate(NamedTuple):
    """A plan that is known by its cost. Most are soon beaten, so only the last is laid out in segments."""

    adms: int
    lay_out: Callable[[], Assignment]
    phases: tuple[Phase, ...]


class Run:
    """Methods report here as they go, so that an interrupt at any moment finds the best plan whole."""

    def __init__(
        self,
        ring: Ring,
        free: bool,
        options: Options,
        budget: Budget,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.ring, self.free, self.options, self.budget = ring, free, options, budget
        self.progress, self.reported = progress, 0.0
        self.best: Candidate | None = None
        self.bound = Bound(len(ring.arcs), DEFICIENCY)
        self.proven = 0  # a bound from branch and bound

    @property
    def threads(self) -> int:
        if self.options.threads:
            return self.options.threads
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    @property
    def adms(self) -> int:
        """The best plan's cost, or more than any plan's."""
        return self.best.adms if self.best else 2 * len(self.ring.arcs) + 1

    @property
    def lower_bound(self) -> int:
        return max(int(self.bound), self.proven)

    def over(self) -> bool:
        """Whether plan and bound have met, or time is up."""
        return self.adms <= self.lower_bound or self.budget.spent()

    def offer(self, stage: str, candidate: Candidate) -> None:
        """Keep a plan that was made from nothing, if it is the best."""
        if self.best is None or candidate.adms < self.best.adms:
            self.best = candidate
        self.report(stage)

    def offer_each(self, stage: str, assignments: Iterable[Assignment]) -> None:
        for assignment in assignments:
            phase = Phase(stage, len(self.ring.arcs), assignment.adms)
            self.offer(stage, Candidate(assignment.adms, _laid_out(assignment), (phase,)))

    def improve(self, stage: str, adms: int, lay_out: Callable[[], Assignment]) -> None:
        """Keep a plan if it beats the best, and credit the stage with the saving."""
        if adms < self.adms:
            self._supersede(stage, adms, lay_out)
        self.report(stage)

    def replace(self, stage: str, assignment: Assignment) -> None:
        """Take a plan in place of the best, whatever its cost."""
        self._supersede(stage, assignment.adms, _laid_out(assignment))
        self.report(stage)

    def _supersede(self, stage: str, adms: int, lay_out: Callable[[], Assignment]) -> None:
        assert self.best is not None
        self.best = Candidate(adms, lay_out, credit(self.best.phases, stage, adms - self.best.adms))

    def raise_bound(self, stage: str, bound: Bound | None) -> None:
        if bound is not None and bound > self.bound:
            self.bound = bound
        self.report(stage)

    def prove(self, stage: str, adms: int) -> None:
        """Record a bound from a branch and bound that ran to its end."""
        self.proven = max(self.proven, adms)
        self.report(stage)

    def report(self, stage: str) -> None:
        if self.progress and self.best:
            self.reported = self.budget.elapsed()
            self.progress(Progress(stage, self.reported, self.best.adms, self.lower_bound))

    def remind(self, stage: str) -> None:
        """Report again if it has been a while: a callback is also how a caller stops a solve."""
        if self.budget.elapsed() > self.reported + 0.1:
            self.report(stage)


def _laid_out(assignment: Assignment) -> Callable[[], Assignment]:
    return lambda: assignment


def credit(phases: tuple[Phase, ...], stage: str, change: int) -> tuple[Phase, ...]:
    """The phases with a change in ADMs added to the stage's line."""
    if not change:
        return phases
    if all(phase.name != stage for phase in phases):
        return (*phases, Phase(stage, 0, change))
    return tuple(old._replace(adms=old.adms + change) if old.name == stage else old for old in phases)
