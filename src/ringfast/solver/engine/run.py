"""The state of one solve: its problem, its clock and threads, and the best plan and bound so far."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from ringfast.model.certificate import PARITY, Bound
from ringfast.model.methods import TABLE
from ringfast.model.options import Options
from ringfast.model.plan import Assignment, Baseline, Phase, Progress
from ringfast.model.prices import amount
from ringfast.model.problem import Problem

from .budget import Budget
from .team import Team

NO_PRICE = 2**62  # more than any plan's
LOG = logging.getLogger("ringfast")


class Candidate(NamedTuple):
    """A plan that is known by its cost. Most are soon beaten, so only the last is laid out in segments."""

    adms: int
    lay_out: Callable[[], Assignment]
    phases: tuple[Phase, ...]
    price: int | None = None  # where the problem has costs

    @property
    def cost(self) -> int:
        return self.adms if self.price is None else self.price

    def followed_by(
        self, stage: str, adms: int, lay_out: Callable[[], Assignment], price: int | None = None
    ) -> Candidate:
        """A plan made from this one, with the change in ADMs added to the stage's line."""
        phases, change = self.phases, adms - self.adms
        if change and all(phase.name != stage for phase in phases):
            phases = (*phases, Phase(stage, 0, change))
        elif change:
            phases = tuple(
                old._replace(adms=old.adms + change) if old.name == stage else old for old in phases
            )
        return Candidate(adms, lay_out, phases, price)


class Run:
    """Methods report here as they go, so that an interrupt at any moment finds the best plan whole."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        budget: Budget,
        team: Team,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.problem, self.options, self.method = problem, options, TABLE[options.method]
        self.budget, self.team = budget, team
        self.progress = progress
        self.label = ""  # for the log
        self._logged: object = None
        self.start: Assignment | None = None  # the caller's plan of this problem, to search on from
        self.best: Candidate | None = None
        self.bound = Bound(0, PARITY)  # a stand-in, until the method gives a first bound
        self.cost_bound: Bound | None = None  # where the problem has costs
        self.fewest: Baseline | None = None  # and then the plan of the fewest ADMs
        self.proven = 0  # a bound from branch and bound
        self.fresh_adms: int | None = None  # with a ring in service, of the best plan for an empty one
        self.may_branch = self.method.searches and problem.least_sizes is None

    def beside(self, problem: Problem, share: float) -> Run:
        """A run on a related problem with the same threads and reports, for a share of the time left."""
        run = Run(problem, self.options, self.budget.share(share), self.team, self.progress)
        run.label = self.label
        return run

    def aside(self, label: str, problem: Problem, share: float) -> Run:
        """A run of "auto" whose plans are not this one's."""
        run = Run(problem, replace(self.options, method="auto"), self.budget.share(share), self.team)
        run.label = f"{self.label}{label}: "
        return run

    @property
    def adms(self) -> int:
        """Those of the best plan, or more than any plan's."""
        return self.best.adms if self.best else self.problem.most_adms + 1

    @property
    def cost(self) -> int:
        """Likewise of what is minimised: the price, or else the ADMs."""
        if self.best:
            return self.best.cost
        return NO_PRICE if self.problem.costs else self.adms

    @property
    def lower_bound(self) -> int:
        return max(int(self.bound), self.proven)

    @property
    def lasting(self) -> bool:
        """Whether to search until the run is over, and not for a fixed effort."""
        return self.method.searches and (self.budget.timed or (self.method.persists and self.may_branch))

    @property
    def target(self) -> int:
        """A plan of this cost ends the run: it meets the bound, or is within the gap asked for."""
        if self.problem.costs:
            least = int(self.cost_bound or 0)
            return min(least + math.floor(least * (self.options.gap or 0)), NO_PRICE - 1)
        return min(
            math.floor(self.lower_bound * (1 + (self.options.gap or 0))),
            max(self.lower_bound, self.problem.most_adms),
        )

    @property
    def enough(self) -> int:
        """Likewise a bound of so many."""
        return math.ceil(self.adms / (1 + (self.options.gap or 0))) if self.best else self.adms

    def over(self) -> bool:
        """Whether plan and bound are close enough, or time is up."""
        return self.cost <= self.target or self.budget.spent()

    def offer(self, stage: str, candidate: Candidate) -> None:
        """Keep a plan if it is the first or the best."""
        if self.best is None or candidate.cost < self.best.cost:
            self.best = candidate
        self.report(stage)

    def offer_each(self, stage: str, assignments: Iterable[Assignment]) -> None:
        """Offer plans that were each made from nothing."""
        for assignment in assignments:
            phase = Phase(stage, len(self.problem.arcs), assignment.adms)
            self.offer(stage, Candidate(assignment.adms, laid_out(assignment), (phase,)))

    def improve(
        self, stage: str, adms: int, lay_out: Callable[[], Assignment], price: int | None = None
    ) -> None:
        """Keep a plan if it beats the best, and credit the stage with the saving."""
        if self.best:
            self.offer(stage, self.best.followed_by(stage, adms, lay_out, price))
        elif adms < self.adms:
            self.offer(stage, Candidate(adms, lay_out, (Phase(stage, len(self.problem.arcs), adms),), price))

    def replace(self, stage: str, assignment: Assignment, price: int | None = None) -> None:
        """Take a plan in place of the best, whatever its cost."""
        assert self.best is not None
        self.best = self.best.followed_by(stage, assignment.adms, laid_out(assignment), price)
        self.report(stage)

    def raise_bound(self, stage: str, bound: Bound | None) -> None:
        if bound is not None and bound > self.bound:
            self.bound = bound
        self.report(stage)

    def prove(self, stage: str, adms: int) -> None:
        """Record a bound from a branch and bound that ran to its end."""
        self.proven = max(self.proven, adms)
        self.report(stage)

    def report(self, stage: str) -> None:
        if LOG.isEnabledFor(logging.DEBUG) and (news := self.figures()) != self._logged:
            self._logged = news
            LOG.debug("%.3f s, %s: %s", self.budget.elapsed(), self.label + stage, news)
        if self.progress and self.best:
            state = Progress(stage, self.budget.elapsed(), self.best.adms, self.lower_bound)
            if costs := self.problem.costs:
                state.cost, state.cost_bound = (
                    amount(costs.money(x)) for x in (self.cost, self.cost_bound or 0)
                )
            self.progress(state)

    def figures(self) -> str:
        adms = f"{f'{self.adms} ADMs' if self.best else 'no plan'}, bound {self.lower_bound}"
        if self.best and (costs := self.problem.costs):
            return f"cost {costs.money(self.cost)}, bound {costs.money(self.cost_bound or 0)}; {adms}"
        return adms


def laid_out(assignment: Assignment) -> Callable[[], Assignment]:
    return lambda: assignment


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
