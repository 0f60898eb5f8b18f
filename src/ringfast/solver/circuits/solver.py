"""One solve of any problem but the plain one: what is searched, and in which order."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ringfast._support.limits import MAX_CIRCUITS, check_circuits
from ringfast.errors import Infeasible, InputError, NoPlanFound
from ringfast.model.certificate import Bound
from ringfast.model.instance import InstanceData
from ringfast.model.plan import Phase
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.renumbering import Renumbering
from ringfast.solver.engine.run import Candidate, Run, laid_out
from ringfast.solver.engine.team import Team

from .bounds.quick import quick_bound
from .classic.point_to_point import PointToPoint
from .classic.single_hub import single_hub_plans
from .exact.proving import Prover
from .kinds import Kinds
from .lightpaths import Plain, recut
from .refusals import check_rules, rules_in_words
from .stages import Stages, tidy


@dataclass(frozen=True)
class Timing:
    """The shares of a time limit, each of what is then left."""

    lay_out_seconds: float = 1.5e-6  # for each circuit
    fresh: float = 0.3
    unsplit: float = 0.3
    plain: float = 0.5


TIMING = Timing()
BOUND_STEPS = 1e9  # of a bound alone
START_GAP = 0.01  # a plan for the additions alone is only a start, so it need be no closer
FEW_LIGHTPATHS = 500  # past this, the plain solver's plan with splits is far ahead of any without


class CircuitSolver:
    def __init__(self, run: Run) -> None:
        self.run = run
        run.budget.reserve(TIMING.lay_out_seconds * len(run.problem.arcs))
        run.bound = quick_bound(run.problem)
        self._stages: Stages | None = None
        self._unsplit: CircuitSolver | None = None

    @staticmethod
    def presolve(instance: InstanceData, problem: Problem) -> Renumbering:
        check_circuits(len(problem.arcs))
        check_rules(instance, problem)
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
            self._design(run.method.name)
        elif problem.kept and problem.afresh().plain and not run.lasting:
            self._search_beside_fresh()
        else:
            self._stages = Stages(run)
            if problem.kept:
                self._solve_afresh()
            self._search()

    def _search(self) -> None:
        run, problem = self.run, self.run.problem
        self._stages = stages = self._stages or Stages(run)
        if problem.split and (problem.grooming or not problem.kept or len(problem.arcs) <= FEW_LIGHTPATHS):
            self._solve_unsplit(stages)
        if not problem.grooming:
            self._start_from_plain_plan(stages)
        if not problem.kept:
            self._offer_classic_designs()
        stages.solve()

    def wind_up(self) -> None:
        """After an interrupt: give the run the best plan that can be had at once."""
        self.run.budget.halt()
        self.run.progress = None
        if self._unsplit:
            self._unsplit.wind_up()
            self._adopt(self._unsplit.run)
        if self._stages:
            self._stages.wind_up()

    def out_of_time(self) -> bool:
        return bool(self._stages and self._stages.out_of_time) or self.run.budget.spent()

    def _solve_unsplit(self, stages: Stages) -> None:
        """The very solve that forbids splits comes first, so that allowing them can never cost an ADM."""
        if self.run.over():
            return
        unsplit = self.run.problem._replace(split=False)
        self._unsplit = CircuitSolver(self.run.aside("without splits", unsplit, TIMING.unsplit))
        inner = self._unsplit.run
        inner.progress = lambda state: self._adopt(inner, state.stage)
        with suppress(Infeasible):
            self._unsplit._search()
        self._adopt(inner)
        if inner.best:
            stages.start_from("annealing", inner.best.lay_out().segments)

    def _adopt(self, inner: Run, stage: str = "annealing") -> None:
        if inner.best and inner.adms <= self.run.adms:
            self.run.best = inner.best
        self.run.report(stage)

    def _solve_afresh(self) -> None:
        run, problem = self.run, self.run.problem.afresh()
        if run.budget.spent():
            return
        if problem.plain:
            self._learn_from(Plain(run, "afresh", problem, TIMING.fresh).solve())
            return
        fresh = CircuitSolver(run.aside("afresh", problem, TIMING.fresh))
        fresh.solve()
        run.fresh_adms = fresh.run.adms if fresh.run.best else None
        # Its certificate is of no use here, as the checker would count what is installed.
        run.prove("prices", fresh.run.proven)

    def _search_beside_fresh(self) -> None:
        """For lightpaths the two take about as long, and neither gains much from a second thread."""
        run, team = self.run, self.run.team
        fresh = Plain(run, "afresh", run.problem.afresh(), 1, Team(run.budget))
        run.team = Team(run.budget)
        try:
            team.muster()
            team.map([self._search, fresh.solve])
        finally:
            run.team = team
        self._learn_from(fresh)

    def _learn_from(self, fresh: Plain) -> None:
        fresh.pass_bound_to(self.run)
        self.run.fresh_adms = fresh.adms

    def _start_from_plain_plan(self, stages: Stages) -> None:
        """Solve the new lightpaths without the rules. If they are all new, that also gives a bound."""
        run, problem, new = self.run, self.run.problem, np.sort(stages.kinds.circuits)
        if run.over() or not len(new):
            return
        if problem.kept:
            additions = problem.anywhere().unlimited()._replace(arcs=problem.arcs[new])
            plain = Plain(run, "the additions alone", additions, TIMING.plain, gap=START_GAP).solve()
        else:
            plain = Plain(run, "without the sites' rules", problem.anywhere(), TIMING.plain).solve()
            plain.pass_bound_to(run)
        if not run.over() and (segments := plain.segments()) is not None:
            segments = recut(problem.nodes, segments, stages.kinds.rules.hand_over)
            dark = stages.kinds.dark(int(segments[:, 3].max()) + 1)
            stages.start_from(
                "lightpaths", np.c_[new[segments[:, 0]], segments[:, 1:3], dark[segments[:, 3]]]
            )

    def _design(self, name: str) -> None:
        run, circuits = self.run, len(self.run.problem.arcs)
        if name == "single-hub":
            run.offer_each(name, single_hub_plans(run.problem, 4 * circuits + 1, run.budget))
        elif (design := PointToPoint(run.problem)).adms is None:
            raise InputError(f"a point-to-point design of {circuits:,} circuits is too large to build")
        elif design.keeps_the_rules():
            run.offer(name, Candidate(design.adms, design.lay_out, (Phase(name, circuits, design.adms),)))

    def _offer_classic_designs(self) -> None:
        run, problem = self.run, self.run.problem
        if run.adms <= run.target or (run.best and run.budget.is_halted()):
            return
        if (design := PointToPoint(problem, Meter(run.budget))).adms and design.keeps_the_rules():
            run.improve("point-to-point", design.adms, design.lay_out)
        if problem.free and problem.split:
            for plan in single_hub_plans(problem, run.adms, run.budget):
                run.improve("single-hub", plan.adms, laid_out(plan))


def shorten_routes(run: Run) -> None:
    """For a plain plan with free direction: take fewer kilometres, where that costs nothing."""
    if run.best and len(run.problem.arcs) <= MAX_CIRCUITS and not run.budget.spent():
        tidy(run, Kinds(run.problem), run.best.lay_out().segments)
