"""One solve of any problem but the plain one: what is searched, and in which order."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ringfast._engine.budget import Meter
from ringfast._engine.run import Candidate, Run, laid_out
from ringfast._support.limits import MAX_CIRCUITS
from ringfast.errors import Infeasible, InputError
from ringfast.plan import Assignment, Phase

from .bounds.nodes import node_bound
from .classic.point_to_point import PointToPoint
from .classic.single_hub import single_hub_plans
from .exact.proving import Prover
from .kinds import Kinds
from .lightpaths import plain_plan, recut
from .stages import Stages


@dataclass(frozen=True)
class Timing:
    """The shares of a time limit, each of what is then left."""

    lay_out_seconds: float = 1.5e-6  # for each circuit
    fresh: float = 0.3
    plain: float = 0.4
    unsplit: float = 0.3


TIMING = Timing()
BOUND_STEPS = 1e9  # of a bound alone
PLAIN_KINDS = ("deficiency", "parity", "counting", "packing", "chains", "trails", "wavelengths")


class Solver:
    def __init__(self, run: Run) -> None:
        self.run = run
        run.budget.reserve(TIMING.lay_out_seconds * len(run.problem.arcs))
        run.bound = node_bound(run.problem)
        self._stages: Stages | None = None
        self._inner: Solver | None = None
        self._out_of_time = False

    def solve(self) -> None:
        run, problem = self.run, self.run.problem
        if run.method.classic:
            self._design(run.method.name)
        else:
            if problem.kept:
                self._plan_afresh()
            self._search()

    def _search(self) -> None:
        run, problem = self.run, self.run.problem
        start = self._without_splits() if problem.split else None
        plain = None if problem.grooming or problem.kept else plain_plan(run, TIMING.plain)
        if plain and problem.split:
            plain = plain._replace(
                segments=recut(problem.nodes, plain.segments, problem.site_rules().hand_over)
            )
        self._stages = Stages(run, plain or (None if problem.kept else start), warm=not problem.grooming)
        if not problem.kept:
            self._offer_classic_designs()
        self._stages.solve()
        self._out_of_time = self._stages.out_of_time

    def _plan_afresh(self) -> None:
        """With a ring in service, also plan an empty one: planners ask what keeping costs them."""
        run, problem = self.run, self.run.problem
        Stages(run)  # a first plan, in case the caller cannot wait
        fresh = Run(
            problem.afresh(), replace(run.options, method="auto"), run.budget.share(TIMING.fresh), run.team
        )
        if fresh.problem.plain:
            plan = plain_plan(fresh, 1)
            run.fresh_adms = plan and plan.adms
        else:
            Solver(fresh).solve()
            run.fresh_adms = fresh.best and fresh.adms
        if fresh.bound.certificate.kind in PLAIN_KINDS:  # the others count what is installed
            run.raise_bound("prices", fresh.bound)
        run.prove("prices", fresh.proven)

    def wind_up(self) -> None:
        """After an interrupt: give the run the best plan that can be had at once."""
        self.run.budget.halt()
        self.run.progress = None
        if self._inner:
            self._inner.wind_up()
            self._adopt(self._inner.run)
        if self._stages:
            self._stages.wind_up()

    def out_of_time(self) -> bool:
        return self._out_of_time or self.run.budget.spent()

    def _without_splits(self) -> Assignment | None:
        """The very solve that forbids splits comes first, so that allowing them can never cost an ADM."""
        run = self.run
        inner = run.beside(run.problem._replace(split=False), TIMING.unsplit)
        inner.options, inner.method = replace(run.options, method="auto"), run.method._replace(persists=False)
        inner.progress = run.progress and (lambda state: self._adopt(inner, state.stage))
        self._inner = Solver(inner)
        try:
            self._inner._search()
        except Infeasible:
            return None
        self._adopt(inner)
        return inner.best and inner.best.lay_out()

    def _adopt(self, inner: Run, stage: str = "annealing") -> None:
        if inner.best and inner.adms <= self.run.adms:
            self.run.best = inner.best
        self.run.report(stage)

    def _design(self, name: str) -> None:
        run, problem = self.run, self.run.problem
        if name == "single-hub":
            run.offer_each(name, single_hub_plans(problem, 4 * len(problem.arcs) + 1, run.budget))
        elif (design := PointToPoint(problem)).adms is None:
            raise InputError(
                f"a point-to-point design of {len(problem.arcs):,} circuits is too large to build"
            )
        elif design.keeps_the_rules():
            run.offer(
                name, Candidate(design.adms, design.lay_out, (Phase(name, len(problem.arcs), design.adms),))
            )

    def _offer_classic_designs(self) -> None:
        run, problem = self.run, self.run.problem
        if run.adms > run.lower_bound and (design := PointToPoint(problem)).adms and design.keeps_the_rules():
            run.improve("point-to-point", design.adms, design.lay_out)
        if problem.free and problem.split:
            for plan in single_hub_plans(problem, run.adms, run.budget):
                run.improve("single-hub", plan.adms, laid_out(plan))


def bound_alone(run: Run) -> None:
    """Raise the run's bound as far as certificates go."""
    run.bound = node_bound(run.problem)
    if not run.problem.grooming:
        plain_plan(run, TIMING.plain)
    prover, meter = (
        Prover(run, Kinds(run.problem)),
        Meter(run.budget, None if run.budget.timed else BOUND_STEPS),
    )
    if prover.active:
        prover.price(meter, run.problem.most_adms + 1)
        prover.certify(meter)
        prover.report()


def shorten_routes(run: Run) -> None:
    """For a plain plan with free direction: take fewer kilometres, where that costs nothing."""
    if run.best and len(run.problem.arcs) <= MAX_CIRCUITS and not run.budget.spent():
        Stages(run, run.best.lay_out()).tidy()
