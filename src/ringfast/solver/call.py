"""One call of ``solve`` or ``lower_bound``: its solver, and the plan or error that it ends in."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ringfast.errors import Infeasible
from ringfast.model.certificate import Bound
from ringfast.model.counting import count_adms
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.methods import TABLE
from ringfast.model.options import MAX_THREADS, Options
from ringfast.model.plan import Assignment, PlanData, Progress, Stopped, assemble
from ringfast.model.problem import Problem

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
    ) -> None:
        self.instance, self.options, self.budget, self.live = instance, options, budget, live
        self.progress = None if progress is None else Reports(progress, budget)
        self.whole, classic = Problem.of(instance, options, live), TABLE[options.method].classic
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
            return self._assemble(ring, run, stopped)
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

    def _empty_plan(self) -> PlanData:
        live = self.live
        if not self.problem.plain:  # what is installed may itself break a rule
            self.solver.presolve(self.instance, self.problem)
        nothing = Assignment(np.empty((0, 4), np.int32), len(live.adms) if live else 0, 0)
        bound, fresh = self.solver.counted_bound(self.problem), 0 if live else None
        return assemble(
            self.instance, nothing, bound, self.options, threads=1, in_service=live, fresh_adms=fresh
        )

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
        LOG.info(
            "stopped after %.3f s, %s: %d ADMs, bound %d",
            self.budget.elapsed(),
            "optimal" if run.adms == run.lower_bound else stopped,
            run.adms,
            run.lower_bound,
        )
        return assemble(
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
