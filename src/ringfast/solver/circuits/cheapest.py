"""One solve with prices: the search for the least cost, which must beat all that a user could do by hand."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ringfast.errors import Infeasible
from ringfast.model.certificate import Bound
from ringfast.model.circuits import Protection
from ringfast.model.plan import Assignment, Baseline
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run

from .bounds.cost import COST_STEPS, cost_bound, quick_cost_bound
from .bounds.site_sets import MOST_SITES, sites_of
from .effort import TRIAL
from .lightpaths import Plain, recut
from .offers import offer_point_to_point
from .solver import CircuitSolver
from .starts.entries import hub_sets

FEWEST_SHARE = 0.3  # of a time limit, each of what is then left
BY_HAND_SHARE = 0.15
BOUND_SHARE = 0.2  # and of the steps of the search past the reach of site sets


class FewestAdms:
    """The very solve that a user gets with one line and no prices."""

    def __init__(self, run: Run, problem: Problem, share: float, effort: float = 1) -> None:
        self.problem = problem
        problem, label = problem.simplest(), f"fewest ADMs on {problem.circuits().capacity} slots"
        self.solver: Plain | CircuitSolver
        if problem.plain:
            self.solver = Plain(run, label, problem, share)
        else:
            self.solver = CircuitSolver(run.aside(label, problem, share))
        self.run = self.solver.run
        self.run.progress = lambda _: run.report("fewest ADMs")
        self.run.options = replace(self.run.options, gap=None, effort=self.run.options.effort * effort)

    def plan(self) -> Assignment | None:
        if isinstance(self.solver, Plain):
            return self.solver.plan()
        return self.run.best.lay_out() if self.run.best else None

    def bound(self) -> Bound:
        return self.solver.bound() if isinstance(self.solver, Plain) else self.run.bound


class CostSolver(CircuitSolver):
    """The run's plans are judged by their price. Its bound on ADMs comes from the solve for the fewest."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        run.cost_bound = quick_cost_bound(run.problem)
        self._running: FewestAdms | None = None
        self._unsplit_bounds: dict[int, Bound] = {}  # by the capacity of each line that was solved so

    def solve(self) -> None:
        run, stages = self.run, self._begin()
        first, *others = _by_hand(run.problem)
        fewest = self._solve_fewest(first)
        if run.problem.grooming and not stages.effort.small:
            self._raise_cost_bound()
            stages.solve(lasting=False)
            others = [problem for problem in others if self._may_win(problem, fewest)]
        for problem in filter(self._is_open, others):
            self._take(self._solved(FewestAdms(run, problem, BY_HAND_SHARE)))
        if not run.problem.grooming:
            self._offer_few_hubs(fewest.plan())
        if not stages.spells:
            self._raise_cost_bound()
        if run.lasting or not stages.spells:
            stages.solve()
        if not run.problem.kept and not run.over():
            offer_point_to_point(stages)
        stages.tidy()

    def wind_up(self) -> None:
        self.run.budget.halt()
        self.run.progress = None
        if self._running and isinstance(self._running.solver, CircuitSolver):
            self._running.solver.wind_up()
            self._take(self._running)
        super().wind_up()

    def _solve_fewest(self, problem: Problem) -> FewestAdms:
        run = self.run
        self._running = fewest = FewestAdms(run, problem, FEWEST_SHARE)
        fewest.solver.solve()
        run.raise_bound("prices", fewest.bound())
        run.prove("prices", fewest.run.proven)
        run.fresh_adms, cost = fewest.run.fresh_adms, self._take(fewest)
        run.fewest = None if cost is None else Baseline(fewest.run.adms, True, cost)
        return fewest

    def _raise_cost_bound(self) -> None:
        run, unsplit = self.run, self._unsplit_bounds.get(self.run.problem.circuits().capacity)
        if not run.over():
            effort, few_sites = self._begin().effort, len(sites_of(run.problem)) <= MOST_SITES
            steps = COST_STEPS * run.options.effort if few_sites else BOUND_SHARE * effort.steps
            meter = Meter(run.budget.share(BOUND_SHARE), steps)
            run.cost_bound = cost_bound(run.problem, meter, run.bound, unsplit)

    def _solved(self, solve: FewestAdms) -> FewestAdms:
        self._running = solve
        with suppress(Infeasible):
            if isinstance(solve.solver, Plain):
                solve.solver.solve()
            else:
                solve.solver.search()
        return solve

    def _take(self, solve: FewestAdms, whole: bool = True) -> int | None:
        """Offer its plan, and the one without splits if it made that too. Return the cost of the first."""
        stages, capacity, self._running = self._begin(), solve.problem.circuits().capacity, None
        inner = solve.solver.unsplit if isinstance(solve.solver, CircuitSolver) else None
        if whole and (inner or not solve.problem.split):
            self._unsplit_bounds[capacity] = inner.run.bound if inner else solve.bound()
        if inner and inner.run.best:
            stages.start_from("fewest ADMs", inner.run.best.lay_out().segments, capacity)
        plan = solve.plan()
        return stages.start_from("fewest ADMs", plan.segments, capacity).cost if plan else None

    def _offer_few_hubs(self, plan: Assignment | None) -> None:
        """A trail of lightpaths can be split at any one site, so a few cross-connects do most of the good."""
        run, stages = self.run, self._begin()
        for hubs in hub_sets(stages.kinds, run.cost, small=False) if plan and not run.problem.kept else ():
            hubs &= stages.kinds.rules.hand_over
            if plan and hubs.any() and not run.over():
                stages.start_from("few hubs", recut(run.problem.nodes, plan.segments, hubs), hubs=hubs)

    def _is_open(self, problem: Problem) -> bool:
        """Not if it is solved, or if a bound shows that no plan on its one line is cheaper than the best."""
        run, capacity = self.run, problem.circuits().capacity
        assert run.problem.costs
        if run.over() or (not problem.split and capacity in self._unsplit_bounds):
            return False
        one_line = run.problem.costs._replace(offered=run.problem.costs.capacity == capacity)
        return quick_cost_bound(run.problem._replace(split=problem.split, costs=one_line)) < run.cost

    def _may_win(self, problem: Problem, fewest: FewestAdms) -> bool:
        """On a large ring, a short trial shows most such solves to be far behind."""
        if not self._is_open(problem):
            return False
        capacity = problem.circuits().capacity
        made = fewest.solver.trial if isinstance(fewest.solver, CircuitSolver) else None
        if made and made.best and capacity == fewest.problem.circuits().capacity:
            cost: int | None = (
                self._begin().start_from("fewest ADMs", made.best.lay_out().segments, capacity).cost
            )
        else:
            trial = FewestAdms(self.run, problem, BY_HAND_SHARE * TRIAL.share, TRIAL.share)
            cost = self._take(self._solved(trial), whole=False)
        return cost is None or TRIAL.is_close(cost, self.run.cost)


def _by_hand(problem: Problem) -> Iterator[Problem]:
    """Each line that can carry all circuits, from the largest down, with splits and then without."""
    assert problem.costs
    capacity, sizes, protection = problem.circuits()
    needed = int((sizes * np.where(protection == Protection.BLSR, 2, 1)).max(initial=1))
    installed = problem.costs.capacity[problem.costs.kept_lines].astype(np.int32)
    needed = max(needed, int(installed.max(initial=1)))
    smaller = {
        int(line) for line in problem.costs.capacity[problem.costs.offered] if needed <= line < capacity
    }
    for line in [capacity, *sorted(smaller, reverse=True)]:
        single = problem._replace(costs=None)
        if problem.kept and problem.grooming and (installed != line).any():
            single = single._replace(kept=problem.kept._replace(capacities=installed))
        if problem.grooming:
            single = single._replace(grooming=problem.grooming._replace(capacity=line))
        yield single
        if problem.split and not _splits_kept(problem):
            yield single._replace(split=False)


def _splits_kept(problem: Problem) -> bool:
    return bool(problem.kept and (np.diff(problem.kept.segments[:, 0]) == 0).any())
