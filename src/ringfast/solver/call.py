"""One call of ``solve`` or ``lower_bound``: its solver, and the plan or error that it ends in."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np

from ringfast._support.limits import MAX_CIRCUITS
from ringfast.errors import Error, Infeasible, InputError
from ringfast.model.certificate import Bound
from ringfast.model.counting import count_adms
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.lines import sizes_by_line, slots_of
from ringfast.model.methods import TABLE
from ringfast.model.options import MAX_THREADS, Options
from ringfast.model.plan import (
    Assignment,
    PlanData,
    Progress,
    Stopped,
    assemble,
    changed,
    with_cost,
    with_reach,
)
from ringfast.model.prices import PriceList, amount
from ringfast.model.pricing import WAY_OUT, costs_for
from ringfast.model.problem import Problem
from ringfast.model.purchases import totals

from .circuits.bounds.cost import quick_cost_bound
from .circuits.cheapest import CostSolver
from .circuits.slots.assigning import with_slots
from .circuits.solver import CircuitSolver, shorten_routes
from .engine.budget import Budget, Halted
from .engine.protocol import Solver
from .engine.renumbering import Renumbering
from .engine.reports import Reports
from .engine.run import LOG, Run, usable_cores
from .engine.team import Team
from .lightpaths.solver import LightpathSolver


def solver_for(problem: Problem, classic: bool = False) -> type[Solver]:
    """The paper's problem goes to the solver for lightpaths, unless a classic design is asked for."""
    if problem.costs and not classic:
        return CostSolver
    return LightpathSolver if problem.plain and not classic else CircuitSolver


def counted_bound(problem: Problem) -> Bound:
    return solver_for(problem).counted_bound(problem)


class Call:
    """The options and the ring in service have been checked against the instance."""

    def __init__(
        self,
        instance: InstanceData,
        options: Options,
        budget: Budget,
        live: InService | None = None,
        progress: Callable[[Progress], object] | None = None,
        prices: PriceList | None = None,
        reach: float | None = None,
    ) -> None:
        self.instance, self.options, self.budget, self.live = instance, options, budget, live
        self.progress = None if progress is None else Reports(progress, budget)
        self.whole, classic = Problem.of(instance, options, live), TABLE[options.method].classic
        self.prices, self.reach = prices, reach
        if prices and options.seeks_cost:
            if len(instance.arcs) > MAX_CIRCUITS:
                raise InputError(
                    f"the search for the least cost takes up to {MAX_CIRCUITS:,} lightpaths; {WAY_OUT}"
                )
            self.whole = self.whole._replace(costs=costs_for(self.whole, instance, live, prices, reach))
        self.problem = self.whole if classic else self.whole.simplest()
        self.solver = solver_for(self.problem, classic)

    def plan(self, start: Assignment | None = None) -> PlanData:
        """Ctrl-C gives the best plan so far, as "interrupted". With none, the interrupt goes on."""
        if not len(self.problem.arcs):
            return self._empty_plan()
        ring, run = self._start(start)
        run.start = start and ring.renumber(start)
        solver = self.solver(run)
        try:
            solver.solve()
            stopped = self._why_stopped(run, solver.out_of_time())
            if self.solver is LightpathSolver and self.problem.km and self.problem.free:
                shorten_routes(run)
            run.team.dismiss()  # here too, so that a Ctrl-C while the helpers end still finds the plan
            plan = self._assemble(ring, run, stopped)
            return min([plan, *self._on_one_line(run)], key=lambda each: each.cost or 0)
        except KeyboardInterrupt:
            solver.wind_up()
            if run.best is None:
                raise
            return self._assemble(ring, run, "interrupted")
        except Halted:
            solver.wind_up()
            return self._assemble(ring, run, "cancelled")
        except Infeasible as error:
            error.certificate = error.certificate and ring.restore_certificate(error.certificate)
            raise
        finally:
            self.budget.pulse = None  # or it would keep the callback alive until the collector runs
            run.team.dismiss()

    def bound(self) -> Bound:
        if not len(self.problem.arcs):
            return self.solver.counted_bound(self.problem)
        ring, run = self._start()
        try:
            self.solver.bound_alone(run)
        except Halted:
            pass
        finally:
            run.team.dismiss()
        if run.lower_bound > self.problem.most_adms:
            raise self.solver.refusal(self.instance, self.problem, run)
        return ring.restore_bound(run.bound)

    def _on_one_line(self, run: Run) -> Iterator[PlanData]:
        """The search gives a service its largest size on every line. One line alone may need less."""
        if self.problem.least_sizes is None or not self.problem.costs or self.live:
            return
        for line, sizes in sizes_by_line(self.instance).items():
            with suppress(Error):  # it may not carry every circuit
                ring, threads = self.instance.replace(sizes=sizes), run.team.size
                alone = ring.replace(line=line, capacity=slots_of(line), sizes=sizes)
                budget, options = self.budget.share(1), replace(self.options, gap=None)
                plan = Call(alone, options, budget, prices=self.prices, reach=self.reach).plan()
                lines = np.full(len(plan.segments), slots_of(line), np.int32)
                found = Assignment(plan.segments, plan.adms, plan.wavelengths, capacities=lines)
                mixed = assemble(ring, found, run.bound, self.options, stopped=plan.stopped, threads=threads)
                yield self._priced(changed(mixed, phases=plan.phases), run)

    def _empty_plan(self) -> PlanData:
        live = self.live
        if not self.problem.plain:  # what is installed may itself break a rule
            self.solver.presolve(self.instance, self.problem)
        nothing = Assignment(np.empty((0, 4), np.int32), len(live.adms) if live else 0, 0)
        bound, fresh = self.solver.counted_bound(self.problem), 0 if live else None
        plan = assemble(
            self.instance, nothing, bound, self.options, threads=1, in_service=live, fresh_adms=fresh
        )
        return self._priced(plan)

    def _priced(self, plan: PlanData, run: Run | None = None) -> PlanData:
        """A plan that was not sought by cost gets a quick bound on it, if the prices allow one."""
        plan, prices, problem = with_reach(plan, self.reach), self.prices, self.whole
        if not prices:
            return plan
        if not problem.costs and len(problem.arcs) <= MAX_CIRCUITS:
            with suppress(InputError):
                problem = problem._replace(
                    costs=costs_for(problem, self.instance, self.live, prices, self.reach)
                )
        cost = prices.total(totals(plan, prices))
        if not (costs := problem.costs):
            return with_cost(plan, cost, None, prices=prices)
        bound = run.cost_bound if run and run.cost_bound is not None else quick_cost_bound(problem)
        fewest = run.fewest if run else None
        fewest = fewest and fewest._replace(cost=amount(costs.money(int(fewest.cost or 0))))
        evidence = {"prices": prices, "cost_certificate": bound.certificate, "fewest": fewest}
        return with_cost(plan, cost or Decimal(0), costs.money(bound), **evidence)

    def _start(self, start: Assignment | None = None) -> tuple[Renumbering, Run]:
        options, ring = self.options, self.solver.presolve(self.instance, self.problem)
        if start and ring.original is not None and not np.isin(start.segments[:, 1], ring.original).all():
            ring = Renumbering(self.problem)  # the plan splits at a node that has no traffic
        if isinstance(options.cut_link, int):
            options = replace(options, cut_link=ring.link_for(options.cut_link))
        threads = options.threads or min(usable_cores(), MAX_THREADS) if TABLE[options.method].searches else 1
        LOG.info("%s on %r, with up to %d threads", options.method, self.instance, threads)
        return ring, Run(ring.problem, options, self.budget, Team(self.budget, threads), self.progress)

    def _why_stopped(self, run: Run, out_of_time: bool) -> Stopped:
        if self.budget.cancelled:
            return "cancelled"
        if self.options.gap is not None and run.cost <= run.target:
            return "gap"
        return "time-limit" if out_of_time else "finished"

    def _assemble(self, ring: Renumbering, run: Run, stopped: Stopped) -> PlanData:
        if run.best is None:
            raise self.solver.refusal(self.instance, self.problem, run)
        assignment = with_slots(self.whole, ring.restore(run.best.lay_out()))
        assert assignment, "only lightpaths come without their time slots, and those always fit"
        fresh = run.fresh_adms  # the kept plan without its idle ADMs is a fresh one too
        fresh = fresh and min(fresh, count_adms(self.instance.nodes, assignment.segments))
        plan = assemble(
            self.instance,
            assignment,
            ring.restore_bound(run.bound),
            self.options,
            phases=run.best.phases,
            stopped=stopped,
            proven=run.proven,
            threads=run.team.size,
            in_service=self.live,
            fresh_adms=fresh,
        )
        plan = self._priced(plan, run)
        why = f"optimal in {plan.minimised.replace('adms', 'ADMs')}" if plan.optimal else stopped
        LOG.info("stopped after %.3f s, %s: %s", self.budget.elapsed(), why, run.figures())
        return plan
