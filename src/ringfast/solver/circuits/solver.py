"""One solve of any problem but the plain one: what is searched, and in which order."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from ringfast._support.limits import MAX_CIRCUITS, check_circuits
from ringfast.errors import Infeasible, NoPlanFound
from ringfast.model.certificate import Bound
from ringfast.model.instance import InstanceData
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.renumbering import Renumbering
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.team import Team

from .bounds.priced import priced_bound
from .bounds.quick import quick_bound
from .effort import TRIAL
from .exact.proving import Prover
from .kinds import Kinds
from .lightpaths import Plain
from .offers import classic_design, offer_other_hubs, offer_starts
from .refusals import check_rules, rules_in_words
from .stages import Stages, tidy


@dataclass(frozen=True)
class Timing:
    """The shares of a time limit, each of what is then left."""

    lay_out_seconds: float = 1.5e-6  # for each circuit
    fresh: float = 0.15
    unsplit: float = 0.3
    plain: float = 0.5
    pricing: float = 0.15


TIMING = Timing()
BOUND_STEPS = 1e9  # of a bound alone
PRICING_STEPS = 3e8  # of the bounds for any number of sites
FRESH_SHARE, LEAST_FRESH_STEPS = 0.5, 2e7
FEW_LIGHTPATHS = 500  # past this, the plain solver's plan with splits is far ahead of any without


class CircuitSolver:
    def __init__(self, run: Run) -> None:
        self.run = run
        run.budget.reserve(TIMING.lay_out_seconds * len(run.problem.arcs))
        run.bound = quick_bound(run.problem)
        self._stages: Stages | None = None
        self.unsplit: CircuitSolver | None = None
        self.trial: Run | None = None  # which stood in for the solve without splits

    @staticmethod
    def presolve(instance: InstanceData, problem: Problem) -> Renumbering:
        check_circuits(len(problem.arcs))
        check_rules(instance, problem.for_bounds())
        return Renumbering(problem)

    @staticmethod
    def counted_bound(problem: Problem) -> Bound:
        return quick_bound(problem)

    @staticmethod
    def bound_alone(run: Run) -> None:
        """Raise the run's bound as far as certificates go."""
        run.bound = quick_bound(run.problem)
        if not run.problem.grooming:
            plain = Plain(run, "without the sites' rules", run.problem.anywhere(), TIMING.plain)
            plain.solve().pass_bound_to(run)
        run.raise_bound("prices", priced_bound(run.problem, Meter(run.budget, PRICING_STEPS)))
        prover = Prover(run, Kinds(run.problem))
        meter = Meter(run.budget, None if run.budget.timed else BOUND_STEPS)
        if prover.active:
            prover.price(meter, run.problem.most_adms + 1)
            prover.certify(meter)
            prover.report()

    @staticmethod
    def refusal(instance: InstanceData, problem: Problem, run: Run) -> Exception:
        rules = rules_in_words(instance, problem)
        if run.lower_bound > problem.most_adms:
            certified = run.bound > problem.most_adms
            basis = "its certificate proves it" if certified else "by branch and bound, which is unchecked"
            fault = f"no plan keeps all the rules ({basis}): {rules}"
            return Infeasible(fault, run.bound.certificate if certified else None)
        if run.method.classic:
            return NoPlanFound(f"no {run.method.name} design keeps all the rules, though 'auto' may: {rules}")
        return NoPlanFound(f"no plan was found that keeps all the rules, yet nothing rules one out: {rules}")

    def solve(self) -> None:
        """With a ring in service, an empty one is planned too: planners ask what keeping costs them."""
        run, problem = self.run, self.run.problem
        if run.method.classic:
            classic_design(run)
        elif problem.kept and problem.afresh().plain and not run.lasting:
            self._search_beside_fresh()
        else:
            stages = self._begin()
            if problem.kept:
                self._solve_afresh(stages.effort.steps)
            self.search()

    def search(self) -> None:
        run, problem, stages = self.run, self.run.problem, self._begin()
        # On few sites, the bound by site sets is the stronger.
        if not run.over() and not (stages.prover.active and (stages.effort.small or not problem.split)):
            meter = Meter(run.budget.share(TIMING.pricing), PRICING_STEPS * min(1, run.options.effort))
            run.raise_bound("prices", priced_bound(problem, meter))
        unsplit_first = problem.split and self._unsplit_goes_first(stages)
        if unsplit_first:
            self._solve_unsplit(stages)
        offer_starts(stages, symmetric=not unsplit_first)
        stages.solve(lasting=False)
        offer_other_hubs(stages)
        if problem.grooming and problem.split and not unsplit_first and self._unsplit_is_close():
            self._solve_unsplit(stages)
        if run.lasting:
            stages.solve()
        stages.tidy()

    def _unsplit_goes_first(self, stages: Stages) -> bool:
        problem = self.run.problem
        if problem.grooming:
            return stages.effort.after_unsplit
        return not problem.kept or len(problem.arcs) <= FEW_LIGHTPATHS

    def _begin(self) -> Stages:
        if not self._stages:
            self._stages = Stages(self.run)
            if start := self.run.start:
                self._stages.take(start)
        return self._stages

    def wind_up(self) -> None:
        """After an interrupt: give the run the best plan that can be had at once."""
        self.run.budget.halt()
        self.run.progress = None
        if self.unsplit:
            self.unsplit.wind_up()
            self._adopt(self.unsplit.run)
        if self._stages:
            self._stages.wind_up()

    def out_of_time(self) -> bool:
        return bool(self._stages and self._stages.out_of_time) or self.run.budget.spent()

    def _solve_unsplit(self, stages: Stages) -> None:
        """The very solve that forbids splits, so that allowing them can never cost an ADM."""
        if self.run.over():
            return
        unsplit = self.run.problem._replace(split=False)
        self.unsplit = CircuitSolver(self.run.aside("without splits", unsplit, TIMING.unsplit))
        inner = self.unsplit.run
        inner.progress = lambda state: self._adopt(inner, state.stage)
        with suppress(Infeasible):
            self.unsplit.search()
        self._adopt(inner)
        if inner.best and inner.adms <= self.run.adms:
            stages.start_from("annealing", inner.best.lay_out().segments)

    def _unsplit_is_close(self) -> bool:
        """On a large ring splits save so much that a short trial shows the whole solve to be needless."""
        run, unsplit = self.run, self.run.problem._replace(split=False)
        if run.over() or (bound := quick_bound(unsplit)) >= run.adms:
            return False
        self.trial = trial = run.aside("a trial without splits", unsplit, TIMING.unsplit * TRIAL.share)
        trial.bound = bound
        stages = Stages(trial)
        stages.shorten(TRIAL.share * stages.effort.steps)
        stages.solve(lasting=False)
        return TRIAL.is_close(trial.adms, run.adms)

    def _adopt(self, inner: Run, stage: str = "annealing") -> None:
        if inner.best and inner.adms <= self.run.adms:
            self.run.best = inner.best
        self.run.report(stage)

    def _solve_afresh(self, kept_steps: float) -> None:
        """It is only for comparison, so it takes less than the search beside what is kept."""
        run, problem = self.run, self.run.problem.afresh()
        if run.budget.spent():
            return
        if problem.plain:
            self._learn_from(Plain(run, "afresh", problem, TIMING.fresh).solve())
            return
        fresh = run.aside("afresh", problem, TIMING.fresh)
        fresh.bound = quick_bound(problem)
        stages = Stages(fresh)
        stages.shorten(max(FRESH_SHARE * kept_steps, LEAST_FRESH_STEPS))
        stages.solve(lasting=False)
        run.fresh_adms = fresh.adms if fresh.best else None
        # Its certificate is of no use here, as the checker would count what is installed.
        run.prove("prices", fresh.proven)

    def _search_beside_fresh(self) -> None:
        """For lightpaths the two take about as long, and neither gains much from a second thread."""
        run, team = self.run, self.run.team
        fresh = Plain(run, "afresh", run.problem.afresh(), 1, Team(run.budget))
        run.team = Team(run.budget)
        try:
            team.muster()
            team.map([self.search, fresh.solve])
        finally:
            run.team = team
        self._learn_from(fresh)

    def _learn_from(self, fresh: Plain) -> None:
        fresh.pass_bound_to(self.run)
        self.run.fresh_adms = fresh.adms


def shorten_routes(run: Run) -> None:
    """For a plain plan with free direction: take fewer kilometres, where that costs nothing."""
    if run.best and len(run.problem.arcs) <= MAX_CIRCUITS and not run.budget.spent():
        tidy(run, Kinds(run.problem), run.best.lay_out().segments)
