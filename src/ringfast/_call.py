"""One call of ``solve`` or ``lower_bound``: its checks, its solver, and the plan or error that it ends in."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ._engine.budget import Budget, Halted
from ._engine.reports import Reports
from ._engine.run import LOG, Run, usable_cores
from ._engine.team import Team
from ._grooming import solver as grooming
from ._grooming.bounds.nodes import node_bound
from ._grooming.refusals import check_rules, rules_in_words
from ._lightpaths import solver as lightpaths
from ._lightpaths.bounds.simple import simple_bound
from ._lightpaths.limit.overload import check_load
from ._lightpaths.presolve.unused_nodes import without_unused_nodes
from ._lightpaths.trails.renumbering import Renumbering
from ._support.counting import count_adms
from ._support.limits import check_circuits
from .certificate import Bound
from .errors import Infeasible, InputError, Interrupted, NoPlanFound
from .instance import Instance
from .keeping import in_service_for
from .methods import TABLE
from .options import MAX_THREADS, Options, Stop
from .plan import Assignment, Plan, Progress, Stopped, assemble
from .problem import Problem


class Call:
    """The paper's problem goes to the lightpath solver, and every other to the grooming one."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        keep: Any,
        progress: Callable[[Progress], object] | None,
        stop: Stop | None,
    ) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"expected an Instance, not {type(instance).__name__}")
        options.check_for(instance, keeps=keep is not None)
        self.instance, self.options = instance, options
        if stop is not None and not callable(getattr(stop, "is_set", None)):
            raise InputError(f"stop must have a method is_set, as a threading.Event has, not {stop!r:.60}")
        self.budget = Budget(options.time_limit, stop)
        self.progress = None if progress is None else Reports(progress, self.budget)
        self.live = None if keep is None else in_service_for(instance, options, keep)
        limits = options.wavelength_limit, options.max_adms_per_wavelength
        self.problem = Problem.of(instance, options.split, *limits, self.live)
        self.plain = self.problem.plain and not TABLE[options.method].classic

    def plan(self) -> Plan:
        ring, run = self._start()
        solver = lightpaths.Solver(run) if self.plain else grooming.Solver(run)
        try:
            solver.solve()
            stopped = self._why_stopped(run, solver.out_of_time())
            if self.plain and self.problem.km and self.problem.free:
                grooming.shorten_routes(run)
            run.team.dismiss()  # here too, so that a Ctrl-C while the helpers end still finds the plan
            return self._assemble(ring, run, stopped)
        except KeyboardInterrupt:
            solver.wind_up()
            if run.best is None:
                raise
            raise Interrupted(self._assemble(ring, run, "interrupted")) from None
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
        ring, run = self._start()
        try:
            (lightpaths if self.plain else grooming).bound_alone(run)
        except Halted:
            pass
        finally:
            run.team.dismiss()
        self._check_bound(run)
        return ring.restore_bound(run.bound)

    def counted_bound(self) -> Bound:
        return simple_bound(self.problem) if self.plain else node_bound(self.problem)

    def empty_plan(self) -> Plan:
        if not self.plain:
            check_rules(self.instance, self.problem)
        nothing = Assignment(np.empty((0, 4), np.int32), len(self.live.adms) if self.live else 0, 0)
        kept: dict[str, Any] = {"in_service": self.live, "fresh_adms": 0} if self.live else {}
        return assemble(self.instance, nothing, self.counted_bound(), self.options, threads=1, **kept)

    def _start(self) -> tuple[Renumbering, Run]:
        """Refuse what counting rules out, and presolve."""
        options, ring = self.options, Renumbering(self.problem)
        if self.plain:
            ring = without_unused_nodes(self.problem)
            check_load(self.instance, ring)
        else:
            check_circuits(len(self.problem.arcs))
            check_rules(self.instance, self.problem)
        if isinstance(options.cut_link, int):
            options = replace(options, cut_link=ring.link_for(options.cut_link))
        threads = options.threads or min(usable_cores(), MAX_THREADS) if TABLE[options.method].searches else 1
        LOG.info("%s on %r, with up to %d threads", options.method, self.instance, threads)
        return ring, Run(ring.problem, options, self.budget, Team(self.budget, threads), self.progress)

    def _why_stopped(self, run: Run, out_of_time: bool) -> Stopped:
        if self.budget.cancelled:
            return "cancelled"
        if self.options.gap is not None and run.adms <= run.target:
            return "gap"
        return "time-limit" if out_of_time else "finished"

    def _check_bound(self, run: Run) -> None:
        if not self.plain and run.lower_bound > self.problem.most_adms:
            certified = run.bound > self.problem.most_adms
            basis = "its certificate proves it" if certified else "by branch and bound, which is unchecked"
            fault = f"no plan keeps all the rules ({basis}): {rules_in_words(self.instance, self.problem)}"
            raise Infeasible(fault, run.bound.certificate if certified else None)

    def _assemble(self, ring: Renumbering, run: Run, stopped: Stopped) -> Plan:
        if run.best is None:
            self._check_bound(run)
            raise NoPlanFound(self._why_no_plan())
        assignment = ring.restore(run.best.lay_out())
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

    def _why_no_plan(self) -> str:
        if self.plain:
            advice = "allow more" if self.options.split else "allow more, or allow splitting"
            limit = self.problem.max_wavelengths
            return f"no plan within {limit} wavelengths was found, yet nothing rules one out; {advice}"
        rules = rules_in_words(self.instance, self.problem)
        if TABLE[self.options.method].classic:
            return f"no {self.options.method} design keeps all the rules, though 'auto' may: {rules}"
        return f"no plan was found that keeps all the rules, yet nothing rules one out: {rules}"
