"""The search within a limit on wavelengths, from a plan that was made without one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ringfast.errors import Infeasible
from ringfast.model.plan import Assignment
from ringfast.solver.engine.branching import STAGE, Question, settle
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Candidate, Run, laid_out
from ringfast.solver.lightpaths.bounds.wavelengths import Wavelengths
from ringfast.solver.lightpaths.exact.flows import model_size
from ringfast.solver.lightpaths.exact.limit_model import limit_question
from ringfast.solver.lightpaths.exact.reach import Reach
from ringfast.solver.lightpaths.limit.fitting import fit, improved_within, steps_for
from ringfast.solver.lightpaths.packing.packer import Packer
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.tuning import FREEZING, TOLERANCE
from ringfast.solver.lightpaths.presolve.opposite_arcs import settled_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool

from .effort import DIVISION, Effort, factor_of
from .rerouting import rerouted_plans

FITTING = "wavelength limit"


@dataclass(frozen=True)
class LimitEffort:
    most_routings: int = 40  # in one epoch
    routed_lightpaths: int = 1000  # in all of an epoch's routings together
    pricing: float = 2  # times the usual effort, as every column is a whole wavelength
    columns: float = 2  # times the usual number, for beliefs, as an arc that is left out breaks the limit
    packings: int = 5
    margin: int = 2  # wavelengths held back, beyond those that the last packing was over by


EFFORT = LimitEffort()


class WithinLimit:
    """The run gets only plans that fit."""

    def __init__(self, run: Run) -> None:
        assert run.problem.max_wavelengths is not None
        self.run, self.limit = run, run.problem.max_wavelengths
        self.epochs = self._fits = 0
        self._start: Candidate  # the method's latest plan, whose phases the fitted ones continue

    def start_from(self, start: Candidate) -> None:
        """With splits this always gives a plan, even with the budget spent."""
        self._start = start
        self._fit(start.lay_out())
        if self.run.best is None and self.run.problem.free:
            self._reroute(range(1))

    def epoch(self) -> None:
        """Search on. Raises Infeasible if that ends in a proof that nothing fits."""
        run, problem = self.run, self.run.problem
        if run.start:
            self._improve_best()
        if problem.free:
            count = min(EFFORT.most_routings, 1 + EFFORT.routed_lightpaths // len(problem.arcs))
            count = math.ceil(count * factor_of(run))
            self._reroute(range(self.epochs * count, (self.epochs + 1) * count))
        elif not problem.split and self._prices:
            self._pack_wavelengths(self._prices)
        elif self.epochs:
            self._fit(self._start.lay_out())
        self.epochs += 1
        if not run.over():
            self._branch()
        if run.best is None and run.proven > problem.most_adms:
            raise Infeasible(
                f"no plan fits {self.limit} wavelengths; that rests on branch and bound, and is unchecked"
            )

    def _fit(self, plan: Assignment) -> None:
        run, problem = self.run, self.run.problem
        seed, self._fits = (run.options.seed + self._fits) % 2**64, self._fits + 1
        nodes, split, effort = problem.nodes, problem.split, factor_of(run)
        if fitted := fit(nodes, plan, self.limit, split=split, seed=seed, budget=run.budget, effort=effort):
            self._offer(FITTING, fitted)

    def _improve_best(self) -> None:
        """The caller's plan may fit better than any that is fitted here."""
        run, problem = self.run, self.run.problem
        assert run.best is not None
        seed = (run.options.seed + self.epochs) % 2**64
        meter = Meter(run.budget, factor_of(run) * steps_for(len(problem.arcs)))
        plan = run.best.lay_out()
        plan = improved_within(
            problem.nodes, plan, self.limit, split=problem.split, enough=run.target, seed=seed, meter=meter
        )
        run.improve("exchange", plan.adms, laid_out(plan))

    def _offer(self, stage: str, plan: Assignment) -> None:
        self.run.offer(stage, self._start.followed_by(stage, plan.adms, laid_out(plan)))

    def _reroute(self, attempts: range) -> None:
        run = self.run
        if run.best and run.over():
            return
        for plan in rerouted_plans(run, self.limit, attempts):
            self._fit(plan)
            if run.adms <= self._start.adms or run.over():
                return

    @cached_property
    def _pool(self) -> ArcPool:
        return ArcPool(self.run.problem.nodes, self.run.problem.arcs)

    @cached_property
    def _effort(self) -> Effort:
        return Effort.of(self.run, self._pool)

    @cached_property
    def _prices(self) -> Prices | None:
        return None if self.run.over() else self._new_prices(gaps_cost=True)

    def _new_prices(self, gaps_cost: bool) -> Prices | None:
        relaxation = Wavelengths(settled_trails(self.run.problem, self._pool), self.run.problem, gaps_cost)
        steps = EFFORT.pricing * self._effort.round
        return Prices(relaxation) if relaxation.edges and relaxation.round_work <= steps else None

    def _pack_wavelengths(self, prices: Prices) -> None:
        run, relaxation = self.run, prices.relaxation
        assert isinstance(relaxation, Wavelengths)
        if run.best is None and not self.epochs:
            self._look_for_obstacle()
        tolerance = 0 if self.epochs else TOLERANCE.coarse
        self._improve(prices, lambda: prices.within(tolerance) or prices.proves(run.enough))
        if (bound := prices.bound()) and bound > run.problem.most_adms:
            raise self._infeasible(prices)
        run.raise_bound("prices", bound)
        if run.over() or not prices.rounds:
            return
        seed, meter = (run.options.seed + self._fits) % 2**64, Meter(run.budget)
        packer = Packer(prices, EFFORT.columns, self._effort.columns, seed, run.team, meter)
        self._fit(self._packed(packer, relaxation, seed, meter))

    def _packed(self, packer: Packer, relaxation: Wavelengths, seed: int, meter: Meter) -> Assignment:
        """Beliefs leave a few arcs out, and each takes a wavelength. So a retry holds some back for them."""
        room, plans = packer.columns.capacity.copy(), []
        for attempt in range(EFFORT.packings):
            packing = packer.believed((seed + attempt) % 2**64, meter, FREEZING, room)
            plans.append(relaxation.assignment(packer.columns, packing))
            over = plans[-1].wavelengths - self.limit
            if over <= 0 or meter.stopped:
                break
            room[-1] = max(0, room[-1] - over - EFFORT.margin * (1 + attempt))
        return min(plans, key=lambda plan: plan.wavelengths)

    def _look_for_obstacle(self) -> None:
        """If even fractions of wavelengths cannot carry every arc, the prices prove it."""
        if prices := self._new_prices(gaps_cost=False):
            short = len(self.run.problem.arcs) + 1
            self._improve(
                prices, lambda: prices.proves(short) or prices.ceiling <= short - 1 + TOLERANCE.near
            )
            if prices.proves(short):
                raise self._infeasible(prices)

    def _improve(self, prices: Prices, until: Callable[[], bool]) -> None:
        run = self.run
        meter = Meter(run.budget, EFFORT.pricing * DIVISION.pricing * self._effort.total)
        prices.improve(until, run.team, meter)

    def _infeasible(self, prices: Prices) -> Infeasible:
        bound = prices.bound()
        assert bound is not None
        return Infeasible(
            f"without splits, no plan fits {self.limit} wavelengths: at the certificate's prices, "
            "the lightpaths are worth more than so many can carry; allow more, or allow splitting",
            bound.certificate,
        )

    def _branch(self) -> None:
        run = self.run
        reach = Reach.within_limit(self.epochs, run)
        if model_size(run.problem, self._pool.edges) > reach.flows:
            return
        if run.best is None and run.method.persists and self.epochs > 1:
            # Any plan at all, however long it takes. With no costs, the first that HiGHS finds is the best.
            question = self._question()
            aimless = question.model._replace(cost=np.zeros_like(question.model.cost))
            settle(run, question._replace(model=aimless), None, None)
        if run.may_branch and not run.over():
            settle(run, self._question(), reach.nodes, None)

    def _question(self) -> Question:
        return limit_question(self.run.problem, self.run.adms - 1, lambda plan: self._offer(STAGE, plan))
